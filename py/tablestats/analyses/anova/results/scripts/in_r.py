"""The R script: base R for balanced designs, car and emmeans for the rest."""

from collections.abc import Iterator
from textwrap import indent

from tablestats.analyses.anova.results.scripts.recipe import FILE, Recipe
from tablestats.report.literals import r_literal

SUMMARIES = """\
between <- with(d, sum(n * (y - weighted.mean(y, n))^2))
within <- with(d, sum((n - 1) * sd^2))
df <- c(nrow(d) - 1, sum(d$n) - nrow(d))
f <- (between / df[1]) / (within / df[2])
result <- data.frame(ss = c(between, within), df, f = c(f, NA),
                     p = c(pf(f, df[1], df[2], lower.tail = FALSE), NA))
print(result, digits = 10)"""

WELCH_FROM_SUMMARIES = """\
# Welch's test
w <- d$n / d$sd^2
lambda <- sum((1 - w / sum(w))^2 / (d$n - 1)) / (nrow(d)^2 - 1)
f <- sum(w * (d$y - weighted.mean(d$y, w))^2) / df[1] / (1 + 2 * (df[1] - 1) * lambda)
print(c(f = f, df2 = 1 / (3 * lambda), p = pf(f, df[1], 1 / (3 * lambda), lower.tail = FALSE)))"""

STRATA = """\
# One row for each subject, and one column for each of its measures.
d <- d[do.call(order, d[c("subject", within)]), ]
subjects <- d[!duplicated(d$subject), ]
measures <- matrix(d$y, nrow(subjects), byrow = TRUE)

# Fit the terms between subjects to the contrasts of one effect within them.
stratum <- function(effect, terms, error) {
  parts <- lapply(within, function(name) {
    k <- nlevels(d[[name]])
    part <- if (name %in% effect) contr.helmert(k) else matrix(1, k)
    sweep(part, 2, sqrt(colSums(part^2)), "/")
  })
  z <- measures %*% Reduce(kronecker, parts)
  x <- model.matrix(terms(reformulate(terms), keep.order = TRUE), subjects)
  fit <- function(kept) qr(x[, (attr(x, "assign") + 1) %in% kept, drop = FALSE])
  left <- function(kept) c(sum(qr.resid(fit(kept), z)^2), (nrow(z) - fit(kept)$rank) * ncol(z))
  every <- seq_along(terms)
  names <- lapply(strsplit(terms, ":"), setdiff, "1")
  rows <- lapply(every, function(i) {
    inside <- sapply(names, function(other) all(names[[i]] %in% other))
    others <- switch(type, every[every < i], every[!inside], every[-i])
    left(others) - left(c(others, i))
  })
  s <- crossprod(qr.resid(fit(every), z))
  sums <- do.call(rbind, c(rows, list(left(every))))
  term <- sapply(names, function(name) paste(c(name, effect), collapse = ":"))
  data.frame(term = c(term, "error"), error, ss = sums[, 1], df = sums[, 2],
             contrasts = ncol(z), epsilon = sum(diag(s))^2 / (ncol(z) * sum(s^2)))
}"""

STRATA_TESTS = """\
errors <- rowsum(sums[sums$term == "error", c("ss", "df")], sums$error[sums$term == "error"])
result <- sums[!sums$term %in% c("", "error"), ]
result$df2 <- errors[result$error, "df"]
result$f <- with(result, (ss / df) / (errors[error, "ss"] / df2))
result$p <- with(result, pf(f, df, df2, lower.tail = FALSE))"""

HUYNH_FELDT = """\
k <- result$contrasts
n <- result$df2 / k
hf <- with(result, pmin(((n + 1) * k * epsilon - 2) / abs(k * (n - k * epsilon)), 1))
result$p_hf <- with(result, pf(f, hf * df, hf * df2, lower.tail = FALSE))"""


def r_script(recipe: Recipe) -> str:
    return "\n".join([*_data(recipe), "", *_analysis(recipe), *_lead(recipe)]) + "\n"


def _data(recipe: Recipe) -> Iterator[str]:
    key = ", ".join(f"{symbol} = {r_literal(name)}" for symbol, name in recipe.key().items())
    yield f"variables <- c({key})"
    if recipe.embeds:
        if recipe.shifted:
            yield f"# The values are less {recipe.sample.reference!r}, to keep their last digits."
        lines = [f"{name} = {r_literal(values)}" for name, values in recipe.columns().items()]
        yield "d <- data.frame(\n" + indent(",\n".join(lines), "  ") + "\n)"
    else:
        yield f'd <- read.csv("{FILE}", check.names = FALSE, na.strings = c("", "NA"))'
        yield "d <- na.omit(setNames(d[variables], names(variables)))"
        yield from _arranged(recipe)
    if factors := recipe.groups + ["subject"] * bool(recipe.within):
        yield f"factors <- {r_literal(factors)}"
        yield "d[factors] <- lapply(d[factors], function(x) factor(x, unique(x)))"
    if recipe.transform != "none":
        # R's functions have the names of our transforms.
        yield f"d$y <- {recipe.transform}(d$y)"


def _arranged(recipe: Recipe) -> Iterator[str]:
    if recipe.study.subject:
        yield f"d$subject <- do.call(paste, d[{r_literal(recipe.subject_parts)}])"
        yield "d <- aggregate(y ~ ., d, mean)"
        yield f"d <- d[ave(d$y, d$subject, FUN = length) == {recipe.anova.measures}, ]"


def _analysis(recipe: Recipe) -> Iterator[str]:
    if recipe.sample.summaries:
        yield SUMMARIES
        return
    yield 'options(contrasts = c("contr.sum", "contr.poly"), digits = 10)'
    formula, anova = recipe.formula(recipe.terms), recipe.anova
    if not recipe.within:
        yield f"fit <- lm(terms(y ~ {formula}, keep.order = TRUE), d)"
        sequential = recipe.balanced or recipe.kind == 1 or anova.errors[0].ss == 0
        call = "anova(fit)" if sequential else f"car::Anova(fit, type = {recipe.kind})"
        yield f"result <- {call}"
        yield "print(as.data.frame(result))"
        yield from _tukey(recipe)
        if not recipe.factors:
            yield "print(coef(summary(fit)))"
    elif recipe.balanced and not any(stratum.sphericity for stratum in anova.strata):
        errors = [
            ":".join(["subject", *(recipe.symbols[n] for n in e.within)]) for e in anova.errors
        ]
        yield f"result <- summary(aov(y ~ {formula} + Error({' + '.join(errors[:-1])}), d))"
        yield "print(result, digits = 10)"
    else:
        yield from _strata(recipe)


def _strata(recipe: Recipe) -> Iterator[str]:
    yield f"within <- {r_literal(recipe.within)}\ntype <- {recipe.kind}\n\n{STRATA}"
    calls = [f"  stratum({', '.join(map(r_literal, each))})" for each in recipe.strata()]
    yield "sums <- rbind(\n" + ",\n".join(calls) + "\n)"
    yield STRATA_TESTS
    if not recipe.study.splits:
        yield "result$p_gg <- with(result, pf(f, epsilon * df, epsilon * df2, lower.tail = FALSE))"
    if recipe.outcome.lead == "huynh_feldt":
        yield HUYNH_FELDT
    yield "print(result)"


def _tukey(recipe: Recipe) -> Iterator[str]:
    if recipe.compared and recipe.outcome.study.is_one_way:
        yield f"print(TukeyHSD(aov(fit), conf.level = {recipe.outcome.confidence}))"
    elif recipe.compared:
        yield f'means <- emmeans::emmeans(fit, "{recipe.compared}", cov.keep = character())'
        yield "print(means)\nprint(pairs(means, reverse = TRUE))"


def _lead(recipe: Recipe) -> Iterator[str]:
    lead, groups = recipe.outcome.lead, ", ".join(recipe.groups)
    one_way = f"y ~ interaction({groups}, drop = TRUE)" if recipe.groups[1:] else f"y ~ {groups}"
    if lead == "welch":
        yield (
            WELCH_FROM_SUMMARIES if recipe.sample.summaries else f"print(oneway.test({one_way}, d))"
        )
    elif lead == "kruskal":
        yield f"print(kruskal.test({one_way}, d))"
    elif lead == "friedman":
        yield "print(friedman.test(y ~ {} | {}, d))".format(*recipe.ranked)
