"""Sparse counts under a true log-linear model that has no closed form."""

from tests.support.calibration import assert_within_level, rejection_rate, simulate
from tests.unit.calibration.test_goodness_and_multiway_levels import independent_within


def test_a_sparse_model_with_no_closed_form():
    """Pearson's χ² rejects too often here, and the simulated test that leads does not."""
    reports = simulate(independent_within(1.2, (3, 3, 4)), "multiway", model="(A + B + C)^2")
    assert_within_level(rejection_rate(reports))
    assert rejection_rate(reports, "pearson") > rejection_rate(reports) + 0.03
