"""CSV and its kin."""

import csv
import io
from collections.abc import Iterable, Sequence

from tablestats.tables.cells import Cells

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ","}


def split_delimited(text: str, delimiter: str) -> Cells:
    return Cells.from_rows(csv.reader(io.StringIO(text), delimiter=delimiter))


def write_tsv(rows: Iterable[Sequence[str]]) -> str:
    output = io.StringIO()
    csv.writer(output, delimiter="\t", lineterminator="\n").writerows(rows)
    return output.getvalue()
