"""Which criterion predicts best: leave known cells out, fill them, and measure the misses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tablestats.stats.arrays import Floats, Indices, Mask
from tablestats.stats.fill.criteria import VARIANCE_POWER, Criterion
from tablestats.stats.fill.design import Design
from tablestats.stats.fill.fit import Fit, fit_table
from tablestats.stats.fill.links import find_links

# Up to this many cells are left out one at a time; more are left out in folds.
ONE_AT_A_TIME = 100
FOLDS = 10
# From this many cells, five folds judge as surely as ten.
FEWER_FOLDS_FROM = 5000
# A criterion that can refill less than this share of the cells is not ranked.
LEAST_SHARE = 0.8
# Mean misses within this ratio of the least are a practical tie.
CLOSE = 1.05
# A law of variance must gain this much in −2 log likelihood to displace an earlier criterion's.
CLEAR_GAIN = 4.0
# Misses below this share of the values are rounding error, and all count as equal.
NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class Misses:
    mean_absolute: float
    root_mean_square: float
    # The median of |miss / value| over the values other than zero.
    median_relative: float


@dataclass(frozen=True)
class Comparison:
    # How many cells every ranked criterion refilled; all scores are over these.
    cell_count: int
    criteria: Mapping[Criterion, Misses]
    # Per factor: filling a cell with the plain mean of its level.
    baselines: Sequence[Misses]
    recommended: Criterion
    # The criteria that miss by about as little as the best.
    close: tuple[Criterion, ...]


def measure_misses(values: Floats, predicted: Floats) -> Misses:
    misses = np.abs(predicted - values)
    relative = np.sort(misses[values != 0] / np.abs(values[values != 0]))
    middle = relative[(len(relative) - 1) // 2 : len(relative) // 2 + 1]
    with np.errstate(over="ignore"):
        squares = float((misses**2).mean())
    return Misses(
        float(misses.mean()), squares**0.5, float(middle.mean()) if len(middle) else np.nan
    )


def plan_folds(candidates: Indices, seed: int) -> list[Indices]:
    """The sets of cells to leave out together."""
    if len(candidates) <= ONE_AT_A_TIME:
        return list(candidates[:, None])
    count = FOLDS if len(candidates) < FEWER_FOLDS_FROM else FOLDS // 2
    shuffled = np.random.default_rng(seed).permutation(candidates)
    return [shuffled[k::count] for k in range(count)]


def compare(
    fits: Sequence[Fit], design: Design, values: Floats, folds: Sequence[Indices]
) -> Comparison | None:
    """Cross-validate the criteria of `fits`; None if no cell can be refilled."""
    predicted = {fit.criterion: np.full(len(values), np.nan) for fit in fits}
    means = np.full((len(design.sizes), len(values)), np.nan)
    for fold in folds:
        rest = np.ones(len(values), dtype=np.bool_)
        rest[fold] = False
        links, left_out = find_links(design.select(rest)), design.select(fold)
        level_means = links.design.gather(values[rest]) / np.maximum(links.design.counts(), 1)
        means[:, fold] = level_means[left_out.levels]
        for fit in fits:
            refit = fit_table(fit.criterion, links, values[rest], near=fit)
            if refit.converged:
                predicted[fit.criterion][fold] = refit.predict(left_out)
    ranked, common = _rankable(predicted)
    if not common.any():
        return None
    truth = values[common]
    refilled = {criterion: predicted[criterion][common] for criterion in ranked}
    scores = {criterion: measure_misses(truth, each) for criterion, each in refilled.items()}
    least = min(score.mean_absolute for score in scores.values())
    negligible = NEGLIGIBLE * float(np.abs(truth - truth.mean()).mean())
    close = tuple(c for c in ranked if scores[c].mean_absolute <= CLOSE * least + negligible)
    best = close[0] if least <= negligible else _best_law(truth, {c: refilled[c] for c in close})
    baselines = [measure_misses(truth, each[common]) for each in means]
    return Comparison(len(truth), scores, baselines, best, close)


def _rankable(predicted: Mapping[Criterion, Floats]) -> tuple[list[Criterion], Mask]:
    refilled = {criterion: ~np.isnan(each) for criterion, each in predicted.items()}
    most = max(int(mask.sum()) for mask in refilled.values())
    ranked = [criterion for criterion, mask in refilled.items() if mask.sum() >= LEAST_SHARE * most]
    return ranked, np.logical_and.reduce([refilled[criterion] for criterion in ranked])


def _best_law(values: Floats, refilled: Mapping[Criterion, Floats]) -> Criterion:
    """The first criterion whose law of variance describes its misses about as well as any."""
    usable = np.logical_and.reduce([each != 0 for each in refilled.values()])
    scores = {}
    with np.errstate(all="ignore"):
        for criterion, predicted in refilled.items():
            variances = np.abs(predicted[usable]) ** VARIANCE_POWER[criterion]
            squares = ((values - predicted)[usable] ** 2 / variances).sum()
            scores[criterion] = float(np.log(variances * squares).sum())
    least = min(scores.values())
    return next(criterion for criterion, score in scores.items() if not score > least + CLEAR_GAIN)
