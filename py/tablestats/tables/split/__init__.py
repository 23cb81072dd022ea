"""Text → cells."""

from dataclasses import dataclass

from tablestats.tables.cells import Cells
from tablestats.tables.limits import check_length
from tablestats.tables.split.delimited import DELIMITERS, split_delimited


@dataclass(frozen=True, eq=False)
class Split:
    cells: Cells
    separator: str
    reason: str = ""


def split_text(text: str, separator: str | None) -> Split:
    check_length(len(text))
    text = text.replace("\r\n", "\n").replace("\0", "")
    found = (name for name, mark in DELIMITERS.items() if mark in text)
    separator = separator or next(found, "spaces")
    if separator not in DELIMITERS:
        return Split(Cells.from_rows(line.split() for line in text.splitlines()), separator)
    return Split(split_delimited(text, DELIMITERS[separator]), separator)
