"""The tests of independence side by side, with Fisher's worked out only as soon as it is needed."""

from collections.abc import Iterator, Sequence

from tablestats.analyses.counting.settings import setting
from tablestats.analyses.counting.tests_table import (
    G_WILLIAMS,
    PEARSON,
    G,
    blank_row,
    chi_square_row,
    exact_row,
    table_of_tests,
)
from tablestats.analyses.declaration import SEED, Options
from tablestats.report import Part, Pending, Row, Section
from tablestats.stats.contingency import TwoWayFit, williams_test, yates_test
from tablestats.stats.exact import ExactTest, are_whole
from tablestats.stats.fisher_network import fisher_exact
from tablestats.stats.fisher_simulation import simulate_fisher

FISHER = "Fisher's exact test"
TOO_LARGE = "The table is too large to list its outcomes, or even to simulate them."


def result_section(rows: Sequence[Row], lead: str) -> Section:
    return Section("tests", "Tests", [table_of_tests(rows, lead)], folded=False)


def pearson_and_g_rows(fit: TwoWayFit) -> list[Row]:
    return [chi_square_row("pearson", PEARSON, fit.pearson), chi_square_row("g", G, fit.g)]


class Rivals:
    """The `tests` table, which gains Fisher's row once that is known."""

    def __init__(self, fit: TwoWayFit, options: Options, first_rows: Sequence[Row] = ()) -> None:
        self.fisher: ExactTest | None = None
        self._counts, self._options = fit.counts, options
        self._fisher_is_due = are_whole(fit.counts)
        self._rows = [
            *first_rows,
            *pearson_and_g_rows(fit),
            chi_square_row("g_williams", G_WILLIAMS, williams_test(fit)),
        ]
        if fit.counts.shape == (2, 2):
            self._rows.append(
                chi_square_row("yates", "χ² with Yates's correction", yates_test(fit))
            )
            self.settle_fisher()

    def section(self, lead: str) -> Section:
        return result_section(self._rows, lead)

    def settle_fisher(self) -> None:
        for _ in self._fisher_stages():
            pass

    def seed_setting(self) -> Iterator[Part]:
        if self._options.seed != SEED.default or (self.fisher and self.fisher.simulated):
            yield setting(SEED, self._options)

    def finish(self, lead: str) -> Iterator[Part]:
        """Add Fisher's test last of all, where the answer did not have to wait for it."""
        yield from self._fisher_stages()
        yield from self.seed_setting()
        yield self.section(lead)

    def _fisher_stages(self) -> Iterator[Pending]:
        if not self._fisher_is_due:
            return
        self._fisher_is_due = False
        yield Pending("Working out Fisher's exact test…")
        self.fisher = fisher_exact(self._counts)
        if self.fisher is None:
            for estimate in simulate_fisher(self._counts, self._options.seed):
                self.fisher = estimate
                yield Pending("Simulating Fisher's exact test…")
        self._rows.append(
            exact_row("fisher", FISHER, self.fisher)
            if self.fisher
            else blank_row("fisher", FISHER, TOO_LARGE)
        )
