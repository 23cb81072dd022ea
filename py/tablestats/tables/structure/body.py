"""What every view of a table shares: its header, and the rows beneath that hold data."""

from dataclasses import dataclass

import numpy as np

from tablestats.stats.arrays import Indices
from tablestats.tables.choices import Choices, Remark
from tablestats.tables.labels import quote_all
from tablestats.tables.numbers import Kind
from tablestats.tables.sheet import Sheet, is_word
from tablestats.tables.structure.extent import find_extent
from tablestats.tables.structure.guess import Guess
from tablestats.tables.structure.header import Top
from tablestats.tables.structure.stub import Stub

# Labels are judged from this many rows.
SAMPLE = 300


@dataclass(frozen=True)
class Body:
    sheet: Sheet
    rows: Indices
    columns: Indices
    header_rows: tuple[int, ...]
    skipped: int
    header: Guess
    # The label columns, if it is read as a grid.
    stub: Guess
    # Each column's lowest heading; none if there is no header.
    names: list[str]
    # Whether the cells are like "B 12.4", as in a Latin square.
    is_lettered: bool
    remarks: tuple[Remark, ...]

    @property
    def names_are_on_top(self) -> bool:
        """Whether the first of several header rows names every column, so the rest only gloss."""
        if len(self.header_rows) < 2:
            return False
        names = self.sheet.labels(self.sheet.codes[self.header_rows[0], self.columns])
        return all(names) and len(set(names)) == len(names)


def find_body(sheet: Sheet, choices: Choices) -> Body:
    extent = find_extent(sheet, choices.skip_rows)
    rows, columns = extent.rows, extent.columns
    top = sheet.block(rows[:SAMPLE], columns)
    square = _lettered_margins(sheet, top)
    if choices.header_rows is not None:
        header = Guess(choices.header_rows)
    else:
        header = Guess(square[0]) if square else Top(sheet, top).guess()
    header_rows, rows = rows[: header.count], rows[header.count :]
    rows, repeats = _without_headers(sheet, rows, header_rows)
    names = [
        next(filter(None, sheet.labels(column[::-1])), "") for column in top[: header.count].T
    ] * bool(len(header_rows))
    if choices.label_columns is not None:
        stub = Guess(choices.label_columns)
    elif square:
        stub = Guess(square[1])
    else:
        sample = rows if len(rows) <= SAMPLE else np.r_[rows[: SAMPLE - 10], rows[-10:]]
        stub = Stub(sheet, sheet.block(sample, columns), names).guess()
    remarks = (*header.remarks, *repeats, *_footnote_remarks(sheet, extent.footnotes))
    return Body(
        sheet,
        rows,
        columns,
        tuple(header_rows.tolist()),
        extent.skipped,
        header,
        stub,
        names,
        square is not None,
        remarks,
    )


def _lettered_margins(sheet: Sheet, codes: Indices) -> tuple[int, int] | None:
    """The header rows and label columns around a square of cells such as "B 12.4", if it is one."""
    kinds = sheet.kind_of[codes]
    for top, left in ((0, 0), (1, 1), (1, 0), (0, 1)):
        square = kinds[top:, left:]
        if not 3 <= len(square) == square.shape[1] or not codes[top, left]:
            continue
        is_varied = len(set(codes[top:, left:].ravel().tolist())) > 1.5 * len(square)
        edges_are_alike = min(
            (square[0] == Kind.TAGGED).mean(), (square[:, 0] == Kind.TAGGED).mean()
        )
        if is_varied and edges_are_alike > 0.6 and (square == Kind.TAGGED.value).mean() >= 0.75:
            return top, left
    return None


def _without_headers(sheet: Sheet, rows: Indices, header: Indices) -> tuple[Indices, list[Remark]]:
    """A table that ran over several pages, or was joined from files, repeats its header."""
    is_repeat = np.zeros(len(sheet.codes), np.bool_)
    for row in header.tolist():
        words = np.flatnonzero(is_word(sheet.kinds[row]))
        if len(words) > 1 or (len(words) and np.count_nonzero(sheet.filled[row]) > 1):
            alike = np.flatnonzero(sheet.codes[:, words[-1]] == sheet.codes[row, words[-1]])
            is_repeat[alike[(sheet.codes[alike] == sheet.codes[row]).all(axis=1)]] = True
    count = np.count_nonzero(is_repeat[rows])
    if not count:
        return rows, []
    text = f"Rows that repeat the header were set aside: {count:,}."
    return rows[~is_repeat[rows]], [Remark("header_repeated", text)]


def _footnote_remarks(sheet: Sheet, rows: Indices) -> list[Remark]:
    if not len(rows):
        return []
    texts = [", ".join(filter(None, sheet.labels(sheet.codes[row]))) for row in rows]
    return [Remark("footnotes_removed", f"Text under the table was set aside: {quote_all(texts)}.")]
