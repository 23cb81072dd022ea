"""One side of a grid, the rows or the columns, so that the same rules serve both."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tablestats.stats.arrays import Floats, Indices, Mask
from tablestats.tables.cells import distinct
from tablestats.tables.headings import carried_codes
from tablestats.tables.labels import without_leaders
from tablestats.tables.sheet import Kinds, Sheet, is_word
from tablestats.tables.structure.guess import Side

# With more different labels than this, only those at the ends are looked up.
_MANY_LABELS = 2_000
_ENDS = 12


@dataclass(frozen=True)
class Lines:
    sheet: Sheet
    side: Side
    # Each line's place in the sheet.
    places: Indices
    # Levels of labels × lines, outermost first, as typed.
    labels: Indices
    # Lines × the lines that cross them.
    values: Floats
    kinds: Kinds

    def __len__(self) -> int:
        return len(self.places)

    def crossed_by(self, across: Mask) -> "Lines":
        return replace(self, values=self.values[:, across], kinds=self.kinds[:, across])

    def named(self, test: Callable[[str], bool], *, spanning: bool = False) -> Mask:
        """The lines with a label that passes; if `spanning`, also those under an outer one."""
        found = np.zeros(len(self), np.bool_)
        for depth, level in enumerate(self.labels):
            is_outer = spanning and depth < len(self.labels) - 1
            codes = carried_codes(self.sheet, level) if is_outer else level
            found |= passing(self.sheet, codes, test)
        return found

    def name(self, line: int) -> str:
        labels = self.sheet.labels(self.labels[:, line])
        label = " / ".join(filter(None, map(without_leaders, labels)))
        return f"“{label}”" if label else f"{self.side} {self.places[line] + 1}"

    def is_unlabelled(self, line: int) -> bool:
        """Whether it lacks the label that the line before it has."""
        has_label = self.sheet.kind_of[self.labels].any(axis=0)
        return bool(has_label[0] and not has_label[line])

    def follows_blank(self, line: int) -> bool:
        """Whether it, alone of the lines, is set off by a blank one."""
        steps = np.diff(self.places[: line + 1])
        return bool(len(steps) and steps[-1] > 1 and (steps[:-1] == 1).all())


def passing(sheet: Sheet, codes: Indices, test: Callable[[str], bool]) -> Mask:
    words = distinct(codes[is_word(sheet.kind_of[codes])])[0]
    if len(words) > _MANY_LABELS:
        words = np.r_[words[:_ENDS], words[-_ENDS:]]
    hits = [code for code, text in zip(words, sheet.labels(words), strict=True) if test(text)]
    return np.isin(codes, hits) if hits else np.zeros(len(codes), np.bool_)


def rounding(values: Floats) -> Floats:
    """Half a unit in the last decimal place of each value: how far off it may have been printed."""
    error = np.zeros(values.shape)
    for places in range(6, -1, -1):
        scaled = values * 10.0**places
        error[np.abs(scaled - np.rint(scaled)) < 1e-6] = 0.5 / 10.0**places
    return error + 1e-9 * np.abs(values)
