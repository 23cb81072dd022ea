"""Finds the table in a sheet."""

import numpy as np

from tablestats.tables.cells import distinct
from tablestats.tables.choices import Choices, Layout
from tablestats.tables.frame import Frame, View
from tablestats.tables.sheet import Sheet, is_word


class Structure:
    def __init__(self, sheet: Sheet, choices: Choices) -> None:
        self._sheet = sheet
        rows = np.flatnonzero(sheet.filled.any(axis=1))
        columns = np.flatnonzero(sheet.filled.any(axis=0))
        words = is_word(sheet.kinds[np.ix_(rows, columns)])
        headers = int(bool(words.size) and bool(words[0, -1]))
        labels = int(bool(words.size) and bool(words[-1, 0]))
        headers = headers if choices.header_rows is None else choices.header_rows
        labels = labels if choices.label_columns is None else choices.label_columns
        top = tuple(rows[:headers].tolist())
        self._grid = Frame(rows[headers:], columns[labels:], top, tuple(columns[:labels].tolist()))
        self._long = Frame(rows[headers:], columns, top)
        body = rows[headers:]
        repeats = any(2 <= len(distinct(sheet.codes[body, j])[0]) <= len(body) / 3 for j in columns)
        is_long = words[headers:, 1:].any() or (headers and repeats)
        self.layout: tuple[Layout, str] = ("long" if is_long else "grid", "")

    def frame(self, view: View) -> Frame:
        return self._long if view == "long" else self._grid
