"""The analyses. Each is a module that exposes `ANALYSIS`; naming it here is all it takes."""

from importlib import import_module
from typing import cast

from tablestats.analyses.declaration import CONFIDENCE, SEED, Analysis, Option

NAMES = ("independence", "goodness", "multiway", "anova", "fill")

# `auto` is no analysis of its own: it picks one of the others.
AUTO = "auto"
AUTO_OPTIONS: tuple[Option, ...] = (CONFIDENCE, SEED)


def load(name: str) -> Analysis:
    """Import an analysis when it is first needed, so that the others cost no start-up time."""
    return cast(Analysis, import_module(f"{__name__}.{name}").ANALYSIS)
