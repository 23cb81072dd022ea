"""The findings in plain words, with the user's own labels."""

import numpy as np

from tablestats.analyses.counting.verdict import share_text
from tablestats.analyses.independence.count_table import MOST_LISTED, CountTable, Side
from tablestats.report.wording import count, number
from tablestats.stats.contingency import TwoWayFit


def with_detail(verdict: str, detail: str) -> str:
    return f"{verdict} {detail}".strip()


def related(table: CountTable) -> str:
    """Completes "There is evidence that …", by the labels where a side has no title."""
    rows, columns = table.rows, table.columns
    if table.is_two_by_two and not (rows.title and columns.title):
        return f"the share of {columns.level(0)} differs between {rows.listed}"
    if columns.title or not columns.is_labelled:
        return f"{rows.described} and {columns.name} are related"
    groups = f"depends on {rows.name}" if rows.title else f"differs between {rows.described}"
    return f"the split into {columns.listed} {groups}"


def two_shares(table: CountTable) -> str:
    """For a 2×2 table: the first column's share of each row."""
    first, second = (
        f"{share_text(table.counts[i, 0], table.counts[i].sum())} for {table.rows.level(i)}"
        for i in (0, 1)
    )
    return f"In this sample, the share of {table.columns.level(0)} is {first} against {second}."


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
    return f"{_apa_variable(table.rows)} and {_apa_variable(table.columns)}"


def _apa_variable(side: Side) -> str:
    if not side.title and side.is_labelled and len(side) <= MOST_LISTED:
        return "/".join(side.labels)
    return side.title or f"the {side.noun} variable"


def apa_finding(subject: str, significant: bool) -> str:
    return f"showed {'a' if significant else 'no'} statistically significant {subject}"


def apa_association(table: CountTable, significant: bool) -> str:
    return apa_finding(f"association between {apa_variables(table)}", significant)
