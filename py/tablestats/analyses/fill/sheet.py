"""The user's table as a list of cells, and results put back in its shape."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tablestats.errors import Action, TableError
from tablestats.report import Table, matrix_table
from tablestats.report.table import Mark
from tablestats.report.wording import count, join_words
from tablestats.stats.arrays import Floats, Indices, Mask
from tablestats.stats.fill.design import Design
from tablestats.tables import Grid

# Every cell appears in several tables of the report, which has to stay small enough to show.
MOST_CELLS = 250_000
# The levels of all factors but the largest; the work grows with the cube of their number.
MOST_NARROW_LEVELS = 1000

Marks = Mapping[Mark, Mask]


@dataclass(frozen=True)
class Term:
    """A factor: the rows or columns of a grid, or a column of long data."""

    id: str
    # As a heading, and within a sentence.
    title: str
    noun: str
    labels: tuple[str, ...]


@dataclass(frozen=True)
class Sheet(ABC):
    terms: tuple[Term, ...]
    cells: Design
    # NaN in the gaps.
    values: Floats
    value_name: str

    @property
    def labels(self) -> list[str]:
        """Of every level, in the design's order."""
        return [label for term in self.terms for label in term.labels]

    def place(self, cell: int) -> str:
        """Such as "North, 2021"."""
        return self.places(np.array([cell]))[0]

    def places(self, cells: Indices) -> list[str]:
        labels = self.level_names
        return [", ".join(labels[k] for k in own) for own in self.cells.levels[:, cells].T.tolist()]

    @property
    def level_names(self) -> list[str]:
        """The labels, with the factor's name before any that is a bare number."""
        return [
            f"{term.title} {label}" if label.replace(".", "").isdecimal() else label
            for term in self.terms
            for label in term.labels
        ]

    def list_cells(self, cells: Indices, limit: int = 4) -> str:
        """Such as "(North, 2021), (South, 2020) and 3 more"."""
        named = [f"({place})" for place in self.places(cells[:limit])]
        return join_words(named + [""] * (len(cells) - len(named)), limit)

    @abstractmethod
    def table(self, table_id: str, title: str, values: Floats, marks: Marks) -> Table:
        """One number per cell, laid out as the input is."""

    @abstractmethod
    def completed(self, title: str, values: Floats, marks: Marks) -> Table:
        """The `filled` table, which copies back in the shape that was pasted."""

    @abstractmethod
    def positions(self, cells: Indices) -> list[str]:
        """Where cells are in the completed table, as "ROW,COLUMN" from one."""

    @abstractmethod
    def cell_at(self, row: int, column: int) -> int | None:
        """The cell at a position of the completed table, counted from zero, if there is one."""

    @abstractmethod
    def refuse(self, cell: int, code: str, problem: str, actions: Sequence[Action]) -> TableError:
        """A refusal that names an observed cell and its content."""

    @abstractmethod
    def onward(self) -> list[Action]:
        """The analyses that could come next. They read the user's text, so see no filled value."""


@dataclass(frozen=True)
class GridSheet(Sheet):
    grid: Grid

    def table(self, table_id: str, title: str, values: Floats, marks: Marks) -> Table:
        shape, grid = self.cells.sizes, self.grid
        return matrix_table(
            table_id,
            title,
            values.reshape(shape),
            grid.row_labels,
            grid.column_labels,
            row_header=grid.row_title,
            marks={mark: mask.reshape(shape) for mark, mask in marks.items()},
        )

    def completed(self, title: str, values: Floats, marks: Marks) -> Table:
        table = self.table("filled", title, values, marks)
        return replace(
            table,
            columns=[replace(column, format="exact") for column in table.columns],
            copy_row_labels=self.grid.has_row_labels,
            copy_column_labels=self.grid.has_column_labels,
        )

    def positions(self, cells: Indices) -> list[str]:
        width = self.cells.sizes[1]
        return [f"{cell // width + 1},{cell % width + 1}" for cell in cells.tolist()]

    def cell_at(self, row: int, column: int) -> int | None:
        height, width = self.cells.sizes
        return row * width + column if 0 <= row < height and 0 <= column < width else None

    def refuse(self, cell: int, code: str, problem: str, actions: Sequence[Action]) -> TableError:
        return self.grid.refuse(*divmod(cell, self.cells.sizes[1]), code, problem, actions)

    def onward(self) -> list[Action]:
        actions = [Action("Two-way ANOVA", {"two_way": True}, "anova")]
        known = self.values[~np.isnan(self.values)]
        if ((known >= 0) & (known == np.round(known))).all():
            actions.append(Action("Test of independence, if these are counts", {}, "independence"))
        return actions


def grid_sheet(grid: Grid) -> GridSheet:
    height, width = grid.values.shape
    if min(height, width) < 2:
        raise TableError(
            "too_small",
            "Gaps are filled from the other rows and columns, so the table needs at least two of "
            f"each. This one has {height} × {width} cells.",
        )
    check_size(height * width, (height, width))
    terms = (
        Term("rows", grid.row_title or "Row", grid.row_title or "row", grid.row_labels),
        Term(
            "columns",
            grid.column_title or "Column",
            grid.column_title or "column",
            grid.column_labels,
        ),
    )
    return GridSheet(terms, Design.crossing((height, width)), grid.values.ravel(), "Value", grid)


def check_size(cell_count: int, sizes: Sequence[int], actions: Sequence[Action] = ()) -> None:
    if cell_count > MOST_CELLS:
        raise TableError(
            "too_large",
            f"Gap filling takes up to {count(MOST_CELLS)} cells, gaps included, and this table has "
            f"{count(cell_count)}.",
            actions=actions,
        )
    if (narrow := sum(sizes) - max(sizes)) > MOST_NARROW_LEVELS:
        raise TableError(
            "too_large",
            f"Apart from the largest factor, gap filling takes up to {MOST_NARROW_LEVELS} levels in "
            f"all, and these factors have {count(narrow)}.",
        )
