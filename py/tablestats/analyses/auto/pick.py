"""A choice of analysis, and the buttons that lead to the others."""

from dataclasses import dataclass

from tablestats.errors import Action

AS_MEASUREMENTS = Action("These are measurements: compare their means", analysis="anova")
AS_TWO_WAY_COUNTS = Action("These are counts: test independence", analysis="independence")
AS_ONE_WAY_COUNTS = Action("These are counts: test goodness of fit", analysis="goodness")
AS_MANY_WAY_COUNTS = Action("These are counts in three or more ways", analysis="multiway")
FILL_GAPS = Action("Estimate the missing values", analysis="fill")


@dataclass(frozen=True)
class Pick:
    analysis: str
    reason: str
    alternatives: tuple[Action, ...] = ()
