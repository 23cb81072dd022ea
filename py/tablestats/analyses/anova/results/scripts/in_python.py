"""The Python script: statsmodels where it is right, and plain least squares where it is not."""

import re
from collections.abc import Iterator
from textwrap import indent

from tablestats.analyses.anova.results.scripts.recipe import FILE, Recipe
from tablestats.report.literals import python_literal

TRANSFORMS = {
    "log": 'np.log(d["y"])',
    "log1p": 'np.log1p(d["y"])',
    "sqrt": 'np.sqrt(d["y"])',
    "rank": 'd["y"].rank()',
}

SUMMARIES = """\
between = (d.n * (d.y - np.average(d.y, weights=d.n)) ** 2).sum()
within = ((d.n - 1) * d.sd**2).sum()
df, df2 = len(d) - 1, d.n.sum() - len(d)
f = (between / df) / (within / df2)
print("SS", between, within, "df", df, df2, "F", f, "p", stats.f.sf(f, df, df2))"""

WELCH = """\
from statsmodels.stats.oneway import anova_generic
welch = anova_generic(groups["y"].values, groups["sd"].values ** 2, groups["n"].values)
print("Welch's F", welch.statistic, "df", *welch.df, "p", welch.pvalue)"""

STRATA = '''\
from patsy import dmatrix
from scipy.linalg import helmert

# One row for each subject, and one column for each of its measures.
d = d.sort_values(["subject", *within]) if within else d
subjects = d.drop_duplicates("subject") if within else d
measures = d["y"].to_numpy(float).reshape(len(subjects), -1)


def stratum(effect, terms, error):
    """Fit the terms between subjects to the contrasts of one effect within them."""
    contrasts = np.ones((1, 1))
    for name in within:
        part = helmert(d[name].nunique(), full=True).T
        contrasts = np.kron(contrasts, part[:, 1:] if name in effect else part[:, :1])
    z = measures @ contrasts
    names = [term.split(":") if term != "1" else [] for term in terms]
    coded = [":".join(f"C({n}, Sum)" if n in factors else n for n in t) or "1" for t in names]
    x = dmatrix(" + ".join(coded), subjects)
    spans = x.design_info.term_name_slices
    columns = [np.asarray(x)[:, spans["Intercept" if term == "1" else term]] for term in coded]

    def left(kept):
        part = np.hstack([np.zeros((len(z), 1)), *(columns[i] for i in kept)])
        fit, _, rank, _ = np.linalg.lstsq(part, z, rcond=1e-10)
        return z - part @ fit, (len(z) - rank) * z.shape[1]

    every = range(len(terms))
    residuals, df = left(every)
    s = residuals.T @ residuals
    epsilon = np.trace(s) ** 2 / (len(s) * (s**2).sum())
    yield "error", error, np.trace(s), df, len(s), epsilon
    for i in every:
        outside = [j for j in every if not set(names[i]) <= set(names[j])]
        others = {1: list(every[:i]), 2: outside, 3: [j for j in every if j != i]}[kind]
        (before, df_before), (after, df_after) = left(others), left([*others, i])
        ss = ((before - after) ** 2).sum()
        yield ":".join(names[i] + effect), error, ss, df_before - df_after, len(s), epsilon

'''

STRATA_TESTS = """\
sums = pd.DataFrame(rows, columns=["term", "error", "ss", "df", "contrasts", "epsilon"])
errors = sums[sums.term == "error"].groupby("error")[["ss", "df"]].sum()
result = sums[~sums.term.isin(["", "error"])].copy()
result["df2"] = result.error.map(errors.df)
result["F"] = (result.ss / result.df) / (result.error.map(errors.ss) / result.df2)
result["p"] = stats.f.sf(result.F, result.df, result.df2)"""

HUYNH_FELDT = """\
k, n, gg = result.contrasts, result.df2 / result.contrasts, result.epsilon
hf = (((n + 1) * k * gg - 2) / (k * (n - k * gg)).abs()).clip(upper=1)
result["p_hf"] = stats.f.sf(result.F, hf * result.df, hf * result.df2)"""


def python_script(recipe: Recipe) -> str:
    body = "\n".join([*_data(recipe), "", *_analysis(recipe), *_lead(recipe)])
    imports = {
        "np": "import numpy as np",
        "pd": "import pandas as pd",
        "stats": "from scipy import stats",
    }
    used = [line for prefix, line in imports.items() if re.search(rf"(?<![\w.]){prefix}\.", body)]
    return "\n".join([*used, "", body, ""])


def _data(recipe: Recipe) -> Iterator[str]:
    key = ", ".join(f'"{symbol}": {python_literal(name)}' for symbol, name in recipe.key().items())
    yield f"variables = {{{key}}}"
    if recipe.embeds:
        if recipe.shifted:
            yield f"# The values are less {recipe.sample.reference!r}, to keep their last digits."
        lines = [
            f'"{name}": {python_literal(values)},' for name, values in recipe.columns().items()
        ]
        yield "d = pd.DataFrame({\n" + indent("\n".join(lines), "    ") + "\n})"
    else:
        yield f'table = pd.read_csv("{FILE}")'
        yield "d = pd.DataFrame({key: table[name] for key, name in variables.items()}).dropna()"
        yield from _arranged(recipe)
    if recipe.transform in TRANSFORMS:
        yield f'd["y"] = {TRANSFORMS[recipe.transform]}'


def _arranged(recipe: Recipe) -> Iterator[str]:
    if recipe.study.subject:
        measures = recipe.anova.measures
        yield f'd["subject"] = d.groupby({python_literal(recipe.subject_parts)}).ngroup()'
        yield 'd = d.groupby(list(d.columns.drop("y")), as_index=False).mean()'
        yield f'd = d[d.groupby("subject")["y"].transform("size") == {measures}]'


def _analysis(recipe: Recipe) -> Iterator[str]:
    if recipe.sample.summaries:
        yield SUMMARIES
        return
    # statsmodels counts df by columns, not by rank, and puts covariates last in type I.
    reordered = recipe.kind == 1 and bool(recipe.sample.covariates)
    if recipe.within or not recipe.full_rank or reordered or not recipe.anova.errors[0].df:
        yield from _strata(recipe)
    else:
        coded = {
            name: f"C({symbol}, Sum)" if name in recipe.factors else symbol
            for name, symbol in recipe.symbols.items()
        }
        formula = " + ".join(":".join(coded[name] for name in term) for term in recipe.terms)
        yield "from statsmodels.formula.api import ols"
        yield "from statsmodels.stats.anova import anova_lm\n"
        yield f'fit = ols("y ~ {formula}", d).fit()'
        if not recipe.factors:
            yield "print(fit.summary2().tables[1])"
        yield f"result = anova_lm(fit, typ={recipe.kind})"
    yield 'print(result.to_string(float_format="{:.10g}".format))'


def _strata(recipe: Recipe) -> Iterator[str]:
    yield f"factors = {python_literal(recipe.groups)}"
    yield f"within, kind = {python_literal(recipe.within)}, {recipe.kind}\n\n{STRATA}"
    calls = [f"    *stratum({', '.join(map(python_literal, each))})," for each in recipe.strata()]
    yield "\n".join(["rows = [", *calls, "]", STRATA_TESTS])
    if recipe.within and not recipe.study.splits:
        yield "df, df2 = result.epsilon * result.df, result.epsilon * result.df2"
        yield 'result["p_gg"] = stats.f.sf(result.F, df, df2)'
    if recipe.outcome.lead == "huynh_feldt":
        yield HUYNH_FELDT


def _lead(recipe: Recipe) -> Iterator[str]:
    lead, groups = recipe.outcome.lead, f'd.groupby({python_literal(recipe.groups)})["y"]'
    if lead == "welch":
        summarised = f'{groups}.agg(y="mean", sd="std", n="size")'
        yield f"\ngroups = {'d' if recipe.sample.summaries else summarised}\n{WELCH}"
    elif lead == "kruskal":
        yield f"print(stats.kruskal(*(group for _, group in {groups})))"
    elif lead == "friedman":
        yield 'ranks = d.pivot(columns="{}", index="{}", values="y")'.format(*recipe.ranked)
        yield "ranks = ranks.rank(axis=1) - (ranks.shape[1] + 1) / 2"
        yield "df = ranks.shape[1] - 1"
        yield "chi2 = df * (ranks.sum() ** 2).sum() / (ranks**2).sum().sum()"
        yield 'print("Friedman", chi2, "df", df, "p", stats.chi2.sf(chi2, df))'
