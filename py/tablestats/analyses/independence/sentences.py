"""The findings in plain words, with the user's own labels."""

import numpy as np

from tablestats.analyses.counting.verdict import level_text
from tablestats.analyses.independence.count_table import CountTable
from tablestats.report.wording import apa_number, count, number, percent
from tablestats.stats.contingency import TwoWayFit
from tablestats.stats.estimate import Estimate


def with_detail(verdict: str, detail: str) -> str:
    return f"{verdict} {detail}".strip()


def related(table: CountTable) -> str:
    return f"{table.rows.name} and {table.columns.name} are related"


def two_shares(table: CountTable) -> str:
    """For a 2×2 table: the first column's share of each row."""
    first, second = (
        f"{share_text(table.counts[i, 0], table.counts[i].sum())} for {table.rows.level(i)}"
        for i in (0, 1)
    )
    return f"In this sample, the share of {table.columns.level(0)} is {first} against {second}."


def share_text(part: float, whole: float) -> str:
    return f"{percent(part / whole)} ({count(part)} of {count(whole)})"


def largest_departures(table: CountTable, fit: TwoWayFit) -> str:
    """The cell furthest above expectation and the one furthest below, the more striking first."""
    if np.isnan(fit.residuals).all():
        return ""
    # Rounded so that cells which tie in theory are taken in the same order on every machine.
    residuals = np.nan_to_num(fit.residuals).round(6)
    cells = [divmod(int(at), len(table.columns)) for at in (residuals.argmax(), residuals.argmin())]
    first, second = (
        f"{table.rows.level(i)} goes with {table.columns.level(j)} "
        f"{'more' if residuals[i, j] > 0 else 'less'} often than expected "
        f"({count(fit.counts[i, j])} against {number(fit.expected[i, j], 3)})"
        for i, j in sorted(cells, key=lambda cell: -abs(residuals[cell]))
    )
    return f"Most strikingly, {first}, and {second}."


def apa_variables(table: CountTable) -> str:
    if not table.rows.title and not table.columns.title:
        return "the row and column variables"
    return " and ".join(
        side.title or f"the {side.noun} variable" for side in (table.rows, table.columns)
    )


def apa_finding(subject: str, significant: bool) -> str:
    return f"showed {'a' if significant else 'no'} statistically significant {subject}"


def apa_association(table: CountTable, significant: bool) -> str:
    return apa_finding(f"association between {apa_variables(table)}", significant)


def apa_estimate(symbol: str, estimate: Estimate, confidence: float, bounded: bool = False) -> str:
    """Such as "OR = 2.10, 95% CI [1.20, 3.68]"; an undefined interval is left out."""
    text = f"{symbol} = {apa_number(estimate.value, bounded)}"
    if np.isnan([estimate.low, estimate.high]).any():
        return text
    low, high = (apa_number(limit, bounded) for limit in (estimate.low, estimate.high))
    return f"{text}, {level_text(confidence)} CI [{low}, {high}]"
