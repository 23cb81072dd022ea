"""Picks the analysis that suits a table."""

from dataclasses import dataclass

import numpy as np

from tablestats.errors import Action
from tablestats.tables import Source, count_column


@dataclass(frozen=True)
class Pick:
    analysis: str
    reason: str
    alternatives: tuple[Action, ...] = ()


def choose(source: Source) -> Pick:
    if source.layout == "long":
        records = source.records()
        count = count_column(records)
        if count is None and any(column.is_numeric for column in records.columns):
            return Pick("anova", "There are measurements and groups.")
        factors = len(records.columns) - (count is not None)
        return Pick({1: "goodness", 2: "independence"}.get(factors, "multiway"), "Categories.")
    values = source.grid().values
    if 1 in values.shape:
        return Pick("goodness", "There is one line of counts.")
    if (values == np.floor(values)).all():
        return Pick("independence", "The cells are whole numbers.")
    return Pick("anova", "The cells are measurements.")
