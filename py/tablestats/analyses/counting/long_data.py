"""Long data: which column, if any, says how many cases each row stands for."""

import math
from collections.abc import Collection, Iterator, Sequence

from tablestats.analyses.counting.roles import is_categorical
from tablestats.analyses.declaration import Option, Options
from tablestats.errors import Action, TableError
from tablestats.report import Note, Setting
from tablestats.report.wording import join_words, quoted
from tablestats.tables import DataColumn, Records, count_column

# More than this make a survey, whose other questions are not expected to be in the table.
MOST_POOLED_NAMED = 3
COUNT = Option(
    "count",
    "Counts in",
    "name",
    "The column that says how many cases each row stands for; without one, each row is one case.",
)


def choose_count(
    records: Records, options: Options, taken: Collection[str] = ()
) -> tuple[DataColumn | None, Setting]:
    """The column of counts, given or guessed among those not `taken`, and its setting."""
    given = options.text(COUNT.name)
    reason = ""
    if given is None:
        column = count_column(records)
        if column is None or column.name in taken:
            column = _count_by_shape(records, taken)
        reason = "It looks like a column of counts." if column else "Each row is taken as one case."
    else:
        column = records.column(given) if given else None
    choices = [each.name for each in records.columns if each.is_numeric]
    name = column.name if column else ""
    return column, Setting(COUNT.name, name, choices, optional=True, reason=reason)


def pooled_note(
    others: Sequence[DataColumn], records: Records, actions: Sequence[Action] = ()
) -> Iterator[Note]:
    """`others` are the columns that a guess has left out."""
    names = [quoted(column.name) for column in others if is_categorical(column, records.row_count)]
    if len(names) > MOST_POOLED_NAMED:
        text = f"Two of the {len(records.columns)} columns are crossed; others can be chosen."
        yield Note("columns_pooled", text)
    elif names:
        yield Note(
            "columns_pooled",
            f"The counts are added up over {join_words(names)}, which can hide or even reverse a "
            "relationship.",
            actions=actions,
        )


def check_count_is_free(count: DataColumn | None, factors: Collection[str]) -> None:
    if count is not None and count.name in factors:
        raise TableError(
            "column_used_twice",
            f"{quoted(count.name)} cannot both hold the counts and name the categories.",
        )


def _count_by_shape(records: Records, taken: Collection[str]) -> DataColumn | None:
    """Whatever its name, the last column of whole numbers holds counts if the others list cells.

    They do if no combination comes twice and at least half of those possible come once. Taken as
    cases, such rows would give a table of nothing but zeros and ones.
    """
    free = [column for column in records.columns if column.is_whole and column.name not in taken]
    others = [column for column in records.columns if not free or column is not free[-1]]
    if not free or not others:
        return None
    if len(others) == 1:
        are_categories = not others[0].is_numeric or others[0].name in taken
    else:
        are_categories = all(column.level_count < records.row_count for column in others)
    cells = math.prod(column.level_count for column in others)
    if not are_categories or not records.row_count <= cells <= 2 * records.row_count:
        return None
    combinations = set(zip(*(column.factor().codes.tolist() for column in others), strict=True))
    return free[-1] if len(combinations) == records.row_count else None
