"""Long data: which columns hold categories."""

from collections.abc import Sequence

from tablestats.tables import DataColumn, Records

# A column with more distinct values than this is more likely a measurement or a name.
USUAL_LEVELS = 12


def candidates(records: Records, taken: Sequence[str]) -> list[DataColumn]:
    """The free columns, those most like a set of categories first, and otherwise in order."""
    free = [each for each in records.columns if each.name not in taken and each.level_count]
    return sorted(free, key=lambda column: _unlikeliness(column, records.row_count))


def is_categorical(column: DataColumn, row_count: int) -> bool:
    return _unlikeliness(column, row_count) <= 1


def _unlikeliness(column: DataColumn, row_count: int) -> int:
    if column.level_count < 2:
        return 5
    if column.is_numeric and not column.is_whole:
        return 2 if column.level_count <= min(USUAL_LEVELS, row_count / 2) else 4
    if column.level_count == row_count > 2:
        return 4
    if column.level_count > USUAL_LEVELS:
        return 3 if column.is_numeric else 2
    return int(column.is_numeric)
