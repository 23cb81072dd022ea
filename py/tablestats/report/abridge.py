"""Cutting a large table down to what a reader of the steps can take in."""

from dataclasses import replace

from tablestats.report.table import Column, Row, Table
from tablestats.report.wording import plural

MOST_ROWS, MOST_COLUMNS = 12, 10
# The last ones stay because they are often the totals.
KEPT_AT_END = 2
ELLIPSIS = "…"


def abridged(table: Table) -> Table:
    """The table with its middle rows and columns replaced by "…", and a footnote saying so."""
    kept_rows = _kept(len(table.rows), MOST_ROWS)
    kept_columns = _kept(len(table.columns), MOST_COLUMNS)
    if None not in kept_rows and None not in kept_columns:
        return table
    gap = Row(ELLIPSIS, ELLIPSIS, [ELLIPSIS] * len(kept_columns))
    size = f"{plural(len(table.rows), 'row')} and {plural(len(table.columns), 'column')}"
    return replace(
        table,
        columns=[
            Column(ELLIPSIS, ELLIPSIS, "text") if j is None else table.columns[j]
            for j in kept_columns
        ],
        rows=[gap if i is None else _cut(table.rows[i], kept_columns) for i in kept_rows],
        footnotes=[*table.footnotes, f"Abridged from {size}."],
    )


def _kept(size: int, most: int) -> list[int | None]:
    if size <= most:
        return list(range(size))
    return [*range(most - KEPT_AT_END - 1), None, *range(size - KEPT_AT_END, size)]


def _cut(row: Row, kept: list[int | None]) -> Row:
    return replace(
        row,
        cells=[ELLIPSIS if j is None else row.cells[j] for j in kept],
        marks={new: row.marks[j] for new, j in enumerate(kept) if j is not None and j in row.marks},
    )
