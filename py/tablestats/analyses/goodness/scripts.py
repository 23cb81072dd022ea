"""R and Python scripts that reproduce a goodness-of-fit test."""

from math import comb

from tablestats.analyses.goodness.findings import Findings
from tablestats.report import Script
from tablestats.report.literals import python_literal, r_literal

R_TESTS = """
p <- ratio / sum(ratio)
expected <- sum(observed) * p
df <- length(observed) - 1 - estimated
print(data.frame(category, observed, expected))

g_statistic <- function(o, e) 2 * sum(ifelse(o > 0, o * log(o / e), 0))
show <- function(name, statistic, df) {
  p_value <- pchisq(statistic, df, lower.tail = FALSE)
  cat(sprintf("%s = %.10g, df = %g, p = %.10g\\n", name, statistic, df, p_value))
}
show("Pearson", sum((observed - expected)^2 / expected), df)
show("G", g_statistic(observed, expected), df)
"""
R_REPLICATES = """
total <- g_statistic(counts, outer(rowSums(counts), p))
extra_df <- (nrow(counts) - 1) * (ncol(counts) - 1)
show("Total G", total, df + extra_df)
show("Heterogeneity G", total - g_statistic(observed, expected), extra_df)
"""
R_BINOMIAL = """
exact <- binom.test(observed, p = p[1])$p.value
cat(sprintf("Exact p = %.10g\\n", exact))
"""
R_LISTED = """
# Every way to share the cases among the categories, one per row.
share <- function(n, k) {
  if (k == 1) return(matrix(n))
  do.call(rbind, lapply(0:n, function(first) cbind(first, share(n - first, k - 1))))
}
chances <- apply(share(sum(observed), length(p)), 1, dmultinom, prob = p)
exact <- sum(chances[chances <= dmultinom(observed, prob = p) * (1 + 1e-7)])
cat(sprintf("Exact p = %.10g\\n", exact))
"""
R_SIMULATED = """
# The exact test, estimated from random outcomes: expect the last digits to differ.
set.seed(1)
chances <- apply(rmultinom(20000, sum(observed), p), 2, dmultinom, prob = p, log = TRUE)
hits <- sum(chances <= dmultinom(observed, prob = p, log = TRUE) + 1e-7)
cat(sprintf("Simulated p = %.10g\\n", (hits + 1) / (length(chances) + 1)))
"""

PYTHON_TESTS = """
p = ratio / ratio.sum()
expected = observed.sum() * p
df = len(observed) - 1 - estimated
for row in zip(category, observed, expected):
    print(*row, sep="\\t")


def g_statistic(o, e):
    return 2 * special.xlogy(o, o / e).sum()


def show(name, statistic, df):
    print(f"{name} = {statistic:.10g}, df = {df}, p = {stats.chi2.sf(statistic, df):.10g}")


show("Pearson", ((observed - expected) ** 2 / expected).sum(), df)
show("G", g_statistic(observed, expected), df)
"""
PYTHON_REPLICATES = """
total = g_statistic(counts, np.outer(counts.sum(axis=1), p))
extra_df = (counts.shape[0] - 1) * (counts.shape[1] - 1)
show("Total G", total, df + extra_df)
show("Heterogeneity G", total - g_statistic(observed, expected), extra_df)
"""
PYTHON_BINOMIAL = """
exact = stats.binomtest(int(observed[0]), int(observed.sum()), p[0]).pvalue
print(f"Exact p = {exact:.10g}")
"""
PYTHON_LISTED = """

def share(n, k):
    \"\"\"Every way to share n cases among k categories.\"\"\"
    if k == 1:
        return [[n]]
    return [[first, *rest] for first in range(n + 1) for rest in share(n - first, k - 1)]


law = stats.multinomial(int(observed.sum()), p)
chances = law.pmf(share(int(observed.sum()), len(p)))
print(f"Exact p = {chances[chances <= law.pmf(observed) * (1 + 1e-7)].sum():.10g}")
"""
PYTHON_SIMULATED = """
# The exact test, estimated from random outcomes: expect the last digits to differ.
law = stats.multinomial(int(observed.sum()), p)
chances = law.logpmf(law.rvs(20000, random_state=1))
hits = (chances <= law.logpmf(observed) + 1e-7).sum()
print(f"Simulated p = {(hits + 1) / (len(chances) + 1):.10g}")
"""

# The part that follows the two χ² tests, in R and in Python.
ENDINGS = {
    "none": ("", ""),
    "replicates": (R_REPLICATES, PYTHON_REPLICATES),
    "binomial": (R_BINOMIAL, PYTHON_BINOMIAL),
    "listed": (R_LISTED, PYTHON_LISTED),
    "simulated": (R_SIMULATED, PYTHON_SIMULATED),
}
# The scripts list outcomes plainly, which takes seconds for this many.
MOST_LISTED = 200_000
# `binom.test` holds a whole tail in memory, and `rmultinom` counts in 32 bits.
LARGEST_TOTAL = 1e8


def scripts(found: Findings) -> list[Script]:
    r_ending, python_ending = ENDINGS[_ending(found)]
    return [
        Script("r", _r_data(found) + R_TESTS + r_ending),
        Script("python", _python_data(found) + PYTHON_TESTS + python_ending),
    ]


def _ending(found: Findings) -> str:
    if found.replicated:
        return "replicates"
    if found.lead != "exact" or found.fit.total > LARGEST_TOTAL:
        return "none"
    if found.is_binomial:
        return "binomial"
    bars = len(found.tally.categories) - 1
    return "listed" if comb(int(found.fit.total) + bars, bars) <= MOST_LISTED else "simulated"


def _r_data(found: Findings) -> str:
    tally = found.tally
    if found.replicated:
        shape = f"nrow = {len(tally.counts)}, byrow = TRUE"
        counts = (
            f"counts <- matrix({r_literal(tally.counts)}, {shape})\nobserved <- colSums(counts)"
        )
    else:
        counts = f"observed <- {r_literal(found.fit.observed)}"
    return (
        f"category <- {r_literal(tally.categories)}\n{counts}\n"
        f"ratio <- {r_literal(found.hypothesis.ratio)}\n"
        f"estimated <- {found.estimated}  # parameters estimated from these counts\n"
    )


def _python_data(found: Findings) -> str:
    tally = found.tally
    if found.replicated:
        counts = f"counts = np.array({python_literal(tally.counts)}, dtype=float)\n"
        counts += "observed = counts.sum(axis=0)"
    else:
        counts = f"observed = np.array({python_literal(found.fit.observed)}, dtype=float)"
    return (
        "import numpy as np\nfrom scipy import special, stats\n\n"
        f"category = {python_literal(tally.categories)}\n{counts}\n"
        f"ratio = np.array({python_literal(found.hypothesis.ratio)}, dtype=float)\n"
        f"estimated = {found.estimated}  # parameters estimated from these counts\n"
    )
