"""Long data: which two columns to cross."""

from collections.abc import Sequence
from itertools import combinations

from tablestats.tables import DataColumn, Records

# A column with more distinct values than this is more likely a measurement or a name.
USUAL_LEVELS = 12
# Pairs are sought among this many of the likeliest columns.
PAIRING_CANDIDATES = 30


def candidates(records: Records, taken: Sequence[str]) -> list[DataColumn]:
    """The free columns, those most like a set of categories first, and otherwise in order."""
    free = [each for each in records.columns if each.name not in taken and each.level_count]
    return sorted(free, key=lambda column: _unlikeliness(column, records.row_count))


def is_categorical(column: DataColumn, row_count: int) -> bool:
    return _unlikeliness(column, row_count) <= 1


def guess_factors(
    named: Sequence[DataColumn], free: Sequence[DataColumn], paired: bool
) -> list[DataColumn]:
    """The columns to add to those named, to make two. Paired ones should share their levels."""
    wanted = 2 - len(named)
    if not paired or len(free) <= wanted:
        return list(free[:wanted])
    likely = free[:PAIRING_CANDIDATES]
    levels = {
        column.name: {level.casefold() for level in column.factor().levels}
        for column in (*named, *likely)
    }

    def overlap(guess: tuple[DataColumn, ...]) -> float:
        first, second = (levels[column.name] for column in (*named, *guess))
        return len(first & second) / max(len(first | second), 1)

    return list(max(combinations(likely, wanted), key=overlap))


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
