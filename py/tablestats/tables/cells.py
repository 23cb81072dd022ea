"""A rectangle of text, stored as codes into its distinct strings.

Real tables repeat themselves, so everything that costs a Python call is done once for each
distinct string, and NumPy spreads the result over the cells.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, count, islice
from typing import overload

import numpy as np

from tablestats.stats.arrays import Indices
from tablestats.tables.limits import check_size

BLANK_CODE = 0
_ROWS_AT_ONCE = 2_000


class Coder:
    """Numbers strings in the order in which they first appear, after the empty one."""

    def __init__(self) -> None:
        self._codes: defaultdict[str, int] = defaultdict(count().__next__)
        self.encode([""])

    def encode(self, texts: Sequence[str]) -> Indices:
        return np.fromiter(map(self._codes.__getitem__, texts), np.intp, len(texts))

    def texts(self) -> list[str]:
        return list(self._codes)


class Cells(Sequence[Sequence[str]]):
    """Reads as a sequence of rows of equal length."""

    def __init__(self, texts: list[str], codes: Indices) -> None:
        self.texts = texts
        self.codes = codes

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[str]]) -> "Cells":
        """Short rows are padded on the right."""
        coder, remaining = Coder(), iter(rows)
        lengths: list[int] = []
        batches = [coder.encode([])]
        width = 0
        while batch := list(islice(remaining, _ROWS_AT_ONCE)):
            lengths.extend(map(len, batch))
            width = max(width, max(map(len, batch)))
            check_size(len(lengths), width)
            batches.append(coder.encode(list(chain.from_iterable(batch))))
        codes = np.full((len(lengths), width), BLANK_CODE, np.intp)
        codes[np.arange(width) < np.array(lengths, np.intp)[:, None]] = np.concatenate(batches)
        return cls(coder.texts(), codes)

    def transposed(self) -> "Cells":
        return Cells(self.texts, self.codes.T)

    def text(self, row: int, column: int) -> str:
        return self.texts[self.codes[row, column]]

    def decode(self, codes: Indices) -> list[str]:
        return list(map(self.texts.__getitem__, codes.tolist()))

    def __len__(self) -> int:
        return len(self.codes)

    @overload
    def __getitem__(self, index: int) -> list[str]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[str]]: ...
    def __getitem__(self, index: int | slice) -> list[str] | list[list[str]]:
        if isinstance(index, slice):
            return [self.decode(row) for row in self.codes[index]]
        return self.decode(self.codes[index])


def distinct(codes: Indices) -> tuple[Indices, Indices]:
    """The distinct codes by first appearance, and each entry's position among them."""
    if not len(codes):
        return codes, codes
    span = int(codes.max()) + 1
    if span > 16 * len(codes):
        # A few cells of a large table: not worth an array as long as all its strings.
        positions: dict[int, int] = {}
        inverse = [positions.setdefault(code, len(positions)) for code in codes.tolist()]
        return np.array(list(positions), np.intp), np.array(inverse, np.intp)
    order = np.arange(len(codes))
    first = np.full(span, len(codes), np.intp)
    np.minimum.at(first, codes, order)
    found = codes[first[codes] == order]
    first[found] = np.arange(len(found))
    return found, first[codes]
