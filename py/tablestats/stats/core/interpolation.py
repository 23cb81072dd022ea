"""A cheap stand-in for a smooth function that is costly to evaluate."""

from collections.abc import Callable

import numpy as np

from tablestats.stats.core.arrays import Floats

NODES = 12


class Interpolant:
    """Piecewise Chebyshev interpolation on equal panels; constant beyond either end."""

    def __init__(self, f: Callable[[Floats], Floats], low: float, high: float, panels: int) -> None:
        self.low, self.panels = low, panels
        self.width = (high - low) / panels
        angles = np.pi * (np.arange(NODES) + 0.5) / NODES
        x = low + self.width * (np.arange(panels) + (np.cos(angles)[:, None] + 1) / 2)
        cosines = np.cos(np.outer(np.arange(NODES), angles))
        self.coefficients = cosines @ f(x.ravel()).reshape(x.shape) * (2 / NODES)
        self.coefficients[0] /= 2

    def __call__(self, x: Floats) -> Floats:
        position = np.clip((x - self.low) / self.width, 0, self.panels)
        panel = np.minimum(position.astype(np.intp), self.panels - 1)
        doubled = 4 * (position - panel) - 2
        # Clenshaw's recurrence.
        current = previous = np.zeros_like(doubled)
        for row in self.coefficients[:0:-1]:
            current, previous = row[panel] + doubled * current - previous, current
        values: Floats = self.coefficients[0][panel] + doubled / 2 * current - previous
        return values
