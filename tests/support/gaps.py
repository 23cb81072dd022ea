"""Tables with gaps, for the tests of gap filling."""

import tomllib
from importlib.resources import files

import numpy as np

from tablestats.stats.fill.design import Design
from tablestats.stats.fill.fit import fit_table
from tablestats.stats.fill.links import find_links

GAP = np.nan
PRODUCTS = ("ml", "s2", "v2", "x2")


def example_text(name):
    return tomllib.loads((files("tablestats") / "examples" / f"{name}.toml").read_text("utf-8"))[
        "text"
    ]


def example_values(name):
    """The numbers of an example that is a labelled grid."""
    lines = example_text(name).splitlines()[1:]
    return np.array([[float(cell or "nan") for cell in line.split("\t")[1:]] for line in lines])


def fit_array(criterion, table):
    """The fit to an array of any dimension with NaN in its gaps, and its fitted values."""
    table = np.array(table, dtype=float)
    cells, known = Design.crossing(table.shape), ~np.isnan(table.ravel())
    fit = fit_table(criterion, find_links(cells.select(known)), table.ravel()[known])
    return fit, fit.predict(cells).reshape(table.shape)


def indicators(shape):
    """The dense design matrix of a full crossing, written without the package."""
    return np.hstack(
        [np.eye(size)[codes.ravel()] for size, codes in zip(shape, np.indices(shape), strict=True)]
    )


def linked_pattern(random, shape, share):
    """About `share` of the cells, and as many more as determine all the rest."""
    matrix = indicators(shape)
    known = random.random(len(matrix)) < share
    rank = np.linalg.matrix_rank(matrix[known]) if known.any() else 0
    for cell in random.permutation(np.flatnonzero(~known)):
        if rank == sum(shape) - len(shape) + 1:
            break
        known[cell] = True
        before, rank = rank, np.linalg.matrix_rank(matrix[known])
        known[cell] = rank > before
    return known.reshape(shape)


def product_table(random, shape, spread):
    """An exact product of log-normal factors."""
    return np.exp(indicators(shape) @ random.normal(0, spread, sum(shape))).reshape(shape)
