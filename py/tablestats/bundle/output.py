"""Writes the site into a folder without touching anything that an earlier build did not write."""

from contextlib import suppress
from pathlib import Path

from tablestats.bundle.places import write_tree
from tablestats.errors import TableError

RECORD = ".tablestats-files"


def write_site(directory: Path, files: dict[str, bytes]) -> None:
    earlier = _written_earlier(directory)
    for name, content in files.items():
        path = directory / name
        if name not in earlier and path.exists() and path.read_bytes() != content:
            raise TableError(
                "folder_in_use",
                f"{path} is not from an earlier build and would be overwritten. "
                "Move it, or build into another folder.",
            )
    # Recorded first, so that an interrupted build still knows its files as its own.
    _record(directory, earlier | set(files))
    write_tree(directory, files)
    for name in earlier - set(files):
        (directory / name).unlink(missing_ok=True)
        with suppress(OSError):
            (directory / name).parent.rmdir()
    _record(directory, set(files))


def _written_earlier(directory: Path) -> set[str]:
    if not (directory / RECORD).is_file():
        return set()
    names = (directory / RECORD).read_text(encoding="utf-8").splitlines()
    inside = directory.resolve()
    return {name for name in names if inside in (directory / name).resolve().parents}


def _record(directory: Path, names: set[str]) -> None:
    write_tree(directory, {RECORD: "".join(f"{name}\n" for name in sorted(names)).encode()})
