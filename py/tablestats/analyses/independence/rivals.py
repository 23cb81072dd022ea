"""The tests of independence side by side, with Fisher's worked out only as soon as it is needed."""

from collections.abc import Iterator, Sequence

from tablestats.analyses.counting.settings import setting
from tablestats.analyses.counting.tests_table import (
    G_WILLIAMS,
    PEARSON,
    YATES,
    G,
    blank_row,
    chi_square_row,
    exact_row,
    section_of_tests,
)
from tablestats.analyses.declaration import SEED, Options
from tablestats.report import Part, Pending, Row, Section
from tablestats.stats.contingency import TwoWayFit, williams_test, yates_test
from tablestats.stats.exact import ExactTest, are_whole
from tablestats.stats.fisher_network import fisher_exact
from tablestats.stats.fisher_simulation import simulate_fisher

FISHER = "Fisher's exact test"
TOO_LARGE = "The table is too large to list its outcomes, or even to simulate them."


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
            self._rows.append(chi_square_row("yates", YATES, yates_test(fit)))
            if self._fisher_is_due:
                self._add_fisher(fisher_exact(fit.counts))

    def section(self, lead: str) -> Section:
        return section_of_tests(self._rows, lead)

    def finish(self, lead: str) -> Iterator[Part]:
        """Add Fisher's test last of all, where the answer did not have to wait for it."""
        if self._fisher_is_due:
            yield Pending("Working out Fisher's exact test…")
        yield from self.settle_fisher()
        if self._options.seed != SEED.default or (self.fisher and self.fisher.simulated):
            yield setting(SEED, self._options)
        yield self.section(lead)

    def settle_fisher(self) -> Iterator[Pending]:
        """A simulation pauses after each batch, so that it can be cancelled."""
        if not self._fisher_is_due:
            return
        test = fisher_exact(self._counts)
        if test is None:
            for estimate in simulate_fisher(self._counts, self._options.seed):
                test = estimate
                yield Pending("Simulating Fisher's exact test…")
        self._add_fisher(test)

    def _add_fisher(self, test: ExactTest | None) -> None:
        self.fisher, self._fisher_is_due = test, False
        self._rows.append(
            exact_row("fisher", FISHER, test) if test else blank_row("fisher", FISHER, TOO_LARGE)
        )
