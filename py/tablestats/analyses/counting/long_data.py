"""Long data: which column, if any, says how many cases each row stands for."""

from collections.abc import Collection

from tablestats.analyses.declaration import Option, Options
from tablestats.errors import TableError
from tablestats.report import Setting
from tablestats.report.wording import quoted
from tablestats.tables import DataColumn, Records, count_column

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
        if column is not None and column.name in taken:
            column = None
        reason = "It looks like a column of counts." if column else "Each row is taken as one case."
    else:
        column = records.column(given) if given else None
    choices = [each.name for each in records.columns if each.is_numeric]
    name = column.name if column else ""
    return column, Setting(COUNT.name, name, choices, optional=True, reason=reason)


def check_count_is_free(count: DataColumn | None, factors: Collection[str]) -> None:
    if count is not None and count.name in factors:
        raise TableError(
            "column_used_twice",
            f"{quoted(count.name)} cannot both hold the counts and name the categories.",
        )
