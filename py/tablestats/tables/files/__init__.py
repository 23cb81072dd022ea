"""Bytes → text."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Document:
    text: str
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    encoding_guessed: bool = False


def read_file(
    data: bytes, *, name: str = "", sheet: str | None = None, encoding: str | None = None
) -> Document:
    return Document(data.decode(encoding or "utf-8-sig", "replace"), encoding=encoding or "utf-8")
