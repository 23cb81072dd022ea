"""Under a true null, the tests of a ratio and of a model reject about 5% of the time."""

import numpy as np
import pytest

from tests.support.calibration import (
    assert_about_level,
    assert_within_level,
    rejection_rate,
    simulate,
)

DIHYBRID = np.array([9, 3, 3, 1]) / 16


@pytest.mark.parametrize("total", [24, 200])
def test_a_true_ratio(total):
    reports = simulate(
        lambda random: random.multinomial(total, DIHYBRID, 1), "goodness", expected="9:3:3:1"
    )
    assert_about_level(rejection_rate(reports))


@pytest.mark.parametrize(
    ("size", "between"), [(8, "pearson_heterogeneity"), (40, "g_heterogeneity")]
)
def test_replicates_of_a_true_ratio(size, between):
    reports = simulate(
        lambda random: random.multinomial(size, [0.75, 0.25], 15), "goodness", expected="3:1"
    )
    assert_about_level(rejection_rate(reports, "g_pooled"))
    assert_about_level(rejection_rate(reports, between))
    differ = np.mean(["should not be pooled" in report["answer"]["text"] for report in reports])
    assert differ == rejection_rate(reports, between)


def independent_within(scale, shape):
    """A and B are independent within each C, and both are related to it."""
    random = np.random.default_rng(0)
    first, second = (random.uniform(0.6, 1.4, (size, shape[2])) for size in shape[:2])
    return lambda random: random.poisson(scale * first[:, None] * second[None])


@pytest.mark.parametrize(
    ("scale", "shape", "options"),
    [
        (40, (2, 3, 3), {"model": "A*C + B*C"}),
        (4, (2, 3, 3), {"model": "A*C + B*C"}),
        (15, (2, 3, 3), {"model": "(A + B + C)^2"}),
        (5, (2, 2, 6), {"strata": "C"}),
        (3, (3, 3, 5), {"strata": "C"}),
    ],
)
def test_a_true_model(scale, shape, options):
    reports = simulate(independent_within(scale, shape), "multiway", **options)
    assert_about_level(rejection_rate(reports))


def test_tiny_strata_stay_within_the_level():
    reports = simulate(independent_within(1.5, (2, 2, 4)), "multiway", strata="C")
    assert_within_level(rejection_rate(reports))
