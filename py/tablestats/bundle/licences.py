"""One text file with the licence of everything that the site bundles."""

import json
import re
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from tablestats.bundle.places import SITE, read_tree

_LICENCE_FILE = re.compile(r"(licen[cs]e|copying|notice)", re.IGNORECASE)
_RULE = "=" * 78

Notice = tuple[str, bytes]


def licences_text(wheels: Iterable[Path], npm_packages: Iterable[Path]) -> bytes:
    # Pyodide's package comes without the licences of what is compiled into it, so we keep them.
    notices = [(Path(name).stem, text) for name, text in read_tree(SITE / "licences").items()]
    for wheel in wheels:
        notices += _of_wheel(wheel)
    for package in npm_packages:
        notices += _of_npm_package(package)
    parts = (f"{_RULE}\n{title}\n{_RULE}\n\n".encode() + text.strip() for title, text in notices)
    # The byte-order mark makes browsers read it as UTF-8 whatever the host declares.
    return "\ufeffThis site bundles the software below.\n\n".encode() + b"\n\n".join(parts) + b"\n"


def _of_wheel(wheel: Path) -> Iterator[Notice]:
    title = " ".join(wheel.name.split("-")[:2])
    with zipfile.ZipFile(wheel) as archive:
        for name in archive.namelist():
            _, is_metadata, path = name.partition(".dist-info/")
            if is_metadata and _LICENCE_FILE.search(path) and not name.endswith("/"):
                yield f"{title}: {path.removeprefix('licenses/')}", archive.read(name)
            elif path.endswith(".cyclonedx.json"):
                yield f"{title}: its Rust libraries", _list_components(archive.read(name))


def _list_components(bill_of_materials: bytes) -> bytes:
    lines = (
        f"{part['name']} {part['version']}: {part['licenses'][0]['expression']}. "
        f"{part.get('author', '')}"
        for part in json.loads(bill_of_materials)["components"]
    )
    return "\n".join(lines).encode()


def _of_npm_package(folder: Path) -> Iterator[Notice]:
    about = json.loads((folder / "package.json").read_bytes())
    title = f"{about['name']} {about['version']}"
    texts = [path.read_bytes() for path in sorted(folder.iterdir()) if _is_licence(path)]
    yield title, b"\n\n".join(texts) or f"Licence: {about['license']}".encode()


def _is_licence(path: Path) -> bool:
    return path.is_file() and _LICENCE_FILE.match(path.name) is not None
