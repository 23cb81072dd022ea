"""A one-way study from each group's n, mean and SD, as papers print them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tablestats.analyses.anova.designs.digits import from_numbers
from tablestats.analyses.anova.study import Origins, Reporting, Study
from tablestats.analyses.declaration import Options
from tablestats.errors import Action, TableError
from tablestats.report import Setting
from tablestats.report.wording import join_words, quoted
from tablestats.stats.anova.sample import Levels, Sample, Summaries
from tablestats.tables import Source, TextGrid
from tablestats.tables.vocabulary import is_statistic, may_be_statistic

MAX_GROUPS = 1000
_SEPARATE = r"(?i)(?<![^\W\d_])(?:{})(?![^\W\d_])"
PATTERNS = {
    name: re.compile(_SEPARATE.format(words))
    for name, words in {
        "size": r"^n(?!\s*=)|size|count|^no\.?$|^number|anzahl|effectif",
        "mean": r"means?|average|avg|^m$|x̄|mittelwert|moyenne|m[eé]dia|promedio",
        "se": r"s\.?e\.?m?\.?|(?:std\.?|standard)[ _]?err(?:or)?|standardfehler",
        "variance": r"var|variance|varianz",
        "sd": r"s\.?d\.?|^s$|st(?:d|andard)?\.?[ _]?dev(?:iation)?|std|standardabweichung|"
        r"[ée]cart.type|desviaci[oó]n",
    }.items()
}
SPREADS = ("se", "variance", "sd")
# "12.3 ± 1.2" or "12.3 (1.2)", perhaps followed by the letters of a comparison.
WITH_SPREAD = re.compile(r"(.*?\d)\s*(?:±|\+/?-|\()\s*([^()a-z]*\d(?:e[-+]?\d+)?)\s*\)?\s*[a-z*]*")
SIZE_IN_LABEL = re.compile(r"(?i)[\s,(\[]*\bn\s*=\s*(\d+)[)\]]?")
LABELS = {"size": "Group size", "mean": "Mean", "spread": "Spread"}


@dataclass(frozen=True)
class _Table:
    """The grid with a group in each row, whichever way it was typed."""

    grid: TextGrid
    flipped: bool

    @property
    def groups(self) -> Sequence[str]:
        return self.grid.column_labels if self.flipped else self.grid.row_labels

    @property
    def statistics(self) -> Sequence[str]:
        return self.grid.row_labels if self.flipped else self.grid.column_labels

    def text(self, group: int, statistic: str) -> str:
        return self.grid.text(*self._place(group, statistic))

    def refuse(self, group: int, statistic: str, problem: str) -> TableError:
        return self.grid.refuse(*self._place(group, statistic), "bad_summary", problem)

    def named(self, *kinds: str) -> list[str]:
        return [name for kind in kinds for name in self.statistics if PATTERNS[kind].search(name)]

    def joins_spread(self, statistic: str) -> bool:
        return bool(WITH_SPREAD.fullmatch(self.text(0, statistic)))

    def guess(self) -> dict[str, str]:
        joined = [name for name in self.statistics if self.joins_spread(name)]
        means = self.named("mean") or joined
        spreads = [n for n in means[:1] if n in joined] or self.named("sd", "se", "variance")
        sizes = [name for name in self.named("size") if name not in means + spreads]
        return {
            "size": "".join(sizes[:1]),
            "mean": "".join(means[:1]),
            "spread": "".join(spreads[:1]),
        }

    def _place(self, group: int, statistic: str) -> tuple[int, int]:
        position = self.statistics.index(statistic)
        return (position, group) if self.flipped else (group, position)


def looks_like_summaries(source: Source) -> bool:
    if not 1 < min(source.size) <= max(source.size) <= MAX_GROUPS or min(source.size) > 20:
        return False
    try:
        table = _oriented(source.text_grid())
    except TableError:
        return False
    guess = table.guess()
    sized = guess["size"] or all(SIZE_IN_LABEL.search(group) for group in table.groups)
    if not guess["mean"] or not guess["spread"]:
        return False
    # Raw values with their summaries beneath are analysed as raw values.
    raw = [n for n in table.statistics if n not in guess.values() and not _is_statistic(n)]
    return len(raw) <= 1 or (bool(sized) and table.joins_spread(guess["mean"]))


def summaries_study(source: Source, options: Options) -> Reporting[Study]:
    yield Setting("design", "summaries", reason="The table gives means and their spread.")
    table = _oriented(source.text_grid())
    lines = {
        role: guess if (given := options.text(role)) is None else given
        for role, guess in table.guess().items()
    }
    for role, line in lines.items():
        yield Setting(role, line, table.statistics, optional=role == "size" or not line)
    heard = (kind for kind in SPREADS if PATTERNS[kind].search(lines["spread"]))
    kind = options.text("spread_is") or next(heard, "sd")
    yield Setting("spread_is", kind)
    _check_lines(table, lines)

    counts, means, spreads = np.array([_read(table, i, lines) for i in range(len(table.groups))]).T
    variances = spreads if kind == "variance" else spreads**2 * (counts if kind == "se" else 1)
    reference, y = from_numbers(means)
    rows = np.arange(len(y))
    factors = {"groups": Levels(rows, _group_names(table, lines))}
    sample = Sample(y, reference, factors, rows, {}, Summaries(counts, (counts - 1) * variances))
    origins = Origins(
        table.groups.__getitem__, lambda i, _, why: table.refuse(i, lines["mean"], why)
    )
    title = table.grid.column_title if table.flipped else table.grid.row_title
    response = "" if _is_statistic(lines["mean"]) else lines["mean"]
    return Study(
        "summaries", sample, (("groups",),), response, origins, {"groups": title or "Groups"}
    )


def _is_statistic(name: str) -> bool:
    return (
        is_statistic(name)
        or may_be_statistic(name)
        or any(p.search(name) for p in PATTERNS.values())
    )


def _oriented(grid: TextGrid) -> _Table:
    def evidence(table: _Table) -> tuple[int, bool]:
        in_labels = bool(SIZE_IN_LABEL.search(table.groups[0]))
        return sum(map(bool, table.guess().values())) + in_labels, bool(table.named("mean"))

    return max(_Table(grid, False), _Table(grid, True), key=evidence)


def _check_lines(table: _Table, lines: dict[str, str]) -> None:
    in_labels = all(SIZE_IN_LABEL.search(group) for group in table.groups)
    for role, line in lines.items():
        if line not in table.statistics and (line or role != "size" or not in_labels):
            names = join_words([quoted(name) for name in table.statistics], 10)
            lack = f"there is no {quoted(line)}" if line else "nothing gives it"
            raise TableError(
                "missing_role",
                f"An ANOVA from summaries needs each group's n, mean and spread. For "
                f"{quoted(LABELS[role])}, {lack}: the table has {names}.",
                actions=[Action("These are raw values", {"design": "one_way"})],
            )


def _read(table: _Table, group: int, lines: dict[str, str]) -> tuple[float, float, float]:
    def number(role: str, piece: int) -> float:
        text = table.text(group, lines[role])
        if lines["mean"] == lines["spread"] and (joined := WITH_SPREAD.fullmatch(text)) and piece:
            text = joined[piece]
        elif lines["mean"] == lines["spread"] and piece == 2:
            text = ""
        value = table.grid.number(text)
        return np.nan if value is None else value

    in_label = SIZE_IN_LABEL.search(table.groups[group])
    size = float(in_label[1]) if in_label and not lines["size"] else number("size", 0)
    if not (1 <= size <= 1e12 and size.is_integer()):
        problem = "a group's size must be a whole number, one or more."
        raise table.refuse(group, lines["size"] or lines["mean"], problem)
    mean, spread = number("mean", 1), number("spread", 2) if size > 1 else 0.0
    if np.isnan(mean):
        raise table.refuse(group, lines["mean"], "each group needs a number for its mean.")
    if not 0 <= spread < 1e60:
        raise table.refuse(group, lines["spread"], "each group needs a spread of zero or more.")
    return size, mean, spread


def _group_names(table: _Table, lines: dict[str, str]) -> tuple[str, ...]:
    """The labels without their sizes or, if there are none, a leading column of codes."""
    labelled = table.grid.has_column_labels if table.flipped else table.grid.has_row_labels
    first, names = table.statistics[0], [SIZE_IN_LABEL.sub("", group) for group in table.groups]
    if not labelled and first not in lines.values():
        names = [table.text(i, first) for i in range(len(names))]
    return tuple(names if all(names) and len(set(names)) == len(names) else table.groups)
