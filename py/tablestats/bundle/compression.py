"""Zstandard for the runtime's parts. It makes them a fifth smaller than gzip does."""

import sys
from functools import cache
from importlib import import_module
from pathlib import Path
from threading import Lock
from types import ModuleType

from tablestats.bundle import tools
from tablestats.bundle.places import cached, fingerprint

ZSTANDARD_WHEEL = "zstandard==0.26.0"
QUICK, THOROUGH = 3, 19

_installing = Lock()


def compress(content: bytes, level: int) -> bytes:
    with _installing:
        compressor = zstandard().ZstdCompressor(level=level, write_checksum=True)
    return bytes(compressor.compress(content))


def compressed(content: bytes) -> bytes:
    """As small as can be, and from the cache where it has been made before."""

    def write(folder: Path) -> None:
        (folder / "content").write_bytes(compress(content, THOROUGH))

    key = fingerprint(ZSTANDARD_WHEEL, content)
    return (cached("compressed", key, write) / "content").read_bytes()


@cache
def zstandard() -> ModuleType:
    sys.path.append(str(cached("zstandard", fingerprint(ZSTANDARD_WHEEL, sys.version), _install)))
    return import_module("zstandard")


def _install(folder: Path) -> None:
    tools.announce("Downloading Zstandard, which compresses the runtime…")
    tools.pip("install", "--no-deps", "--target", folder, ZSTANDARD_WHEEL, purpose="get Zstandard")
