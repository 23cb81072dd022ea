"""The finding in plain words, the sentence for a manuscript, and why this test leads."""

import numpy as np

from tablestats.analyses.anova.checks import Checks
from tablestats.analyses.anova.options import TESTS
from tablestats.analyses.anova.outcome import Outcome
from tablestats.analyses.anova.results.apa import apa_sentence
from tablestats.analyses.anova.study import Study
from tablestats.report import Answer
from tablestats.report.wording import count, join_words, number, p_phrase, percent, quoted
from tablestats.stats.anova.strata import TermTest
from tablestats.stats.anova.terms import Term, among, variables, without
from tablestats.stats.arrays import Floats

# The answer spells out this many significant effects; the table has the rest.
MOST_EFFECTS = 4
TITLES = {
    "blocks": "Randomised-block ANOVA",
    "latin_square": "Latin-square ANOVA",
    "incomplete_blocks": "Incomplete-block ANOVA",
    "split_plot": "Split-plot ANOVA",
}
WAYS = {1: "One-way", 2: "Two-way", 3: "Three-way", 4: "Four-way"}
COUNTABLE = ("group", "row", "column", "treatment", "condition")
NO_PROOF = "That does not show that there is no effect: a small one could have been missed."


def answer(checks: Checks, reason: str) -> Answer:
    outcome = checks.outcome
    title = design_title(outcome.study)
    testable = [test for test in outcome.focus if not np.isnan(test.statistic)]
    if outcome.lead in ("welch", "kruskal", "friedman"):
        return _by_rival(checks, reason)
    if not testable:
        return Answer(title, _why_untested(outcome))
    if len(outcome.focus) == 1 and _is_main_effect(outcome.study, testable[0].term):
        text = _one_factor(outcome, testable[0])
    else:
        text = _several_terms(outcome, testable)
    apa = apa_sentence(outcome, title, testable)
    return Answer(title, text, apa, f"{_design_reason(outcome)} {reason}".strip())


def design_title(study: Study) -> str:
    names = variables(study.terms)
    factors = study.factors_of(names)
    if study.design in TITLES:
        return TITLES[study.design]
    if study.within:
        return "Mixed ANOVA" if without(factors, study.within) else "Repeated-measures ANOVA"
    if not factors:
        return "Multiple regression" if len(names) > 1 else "Linear regression"
    if study.sample.covariates:
        return "Analysis of covariance"
    blocks = study.blocks if study.design == "factorial" else ()
    ways = WAYS.get(len(without(factors, blocks)), "Factorial")
    return f"{ways} ANOVA in blocks" if blocks else f"{ways} ANOVA"


def _by_rival(checks: Checks, reason: str) -> Answer:
    outcome, test = checks.outcome, checks.outcome.focus[-1]
    rival = checks.welch if outcome.lead == "welch" else checks.ranks and checks.ranks.test
    title = "Welch's one-way ANOVA" if outcome.lead == "welch" else TESTS[outcome.lead]
    if not rival or np.isnan(rival.p_value):
        return Answer(title, "This test cannot be worked out, because values do not vary enough.")
    if outcome.lead == "welch" or not checks.ranks:
        text = _difference(outcome, test.term, rival.p_value)
    else:
        text = _rank_difference(outcome, test.term, rival.p_value, checks.ranks.mean_ranks)
    if not np.isnan(test.statistic):
        reason += f" The ordinary F test, in the table below, gives {p_phrase(test.p_value())}."
    return Answer(title, text, apa_sentence(outcome, title, [test], rival), reason.strip())


def _why_untested(outcome: Outcome) -> str:
    error = outcome.focus[0].error
    if error.df == 0:
        return (
            "No test is possible: the model uses up every value, so nothing is left to show how "
            "much values vary by chance. It needs more than one value for each group."
        )
    if error.ss == 0:
        return (
            "No test is possible: the model fits every value exactly, so there is no chance "
            "variation to hold the differences against."
        )
    names = join_words([outcome.study.name(test.term) for test in outcome.focus])
    return f"No test of {names} is possible with this model: the notes say why."


def _is_main_effect(study: Study, term: Term) -> bool:
    return len(term) == 1 and not study.covariates_of(term)


def _groups(study: Study, term: Term) -> str:
    name = study.name(term)
    noun = name.lower().removesuffix("s")
    return f"the {noun}s" if noun in COUNTABLE else f"levels of {name}"


def _allowed(outcome: Outcome) -> str:
    """The blocks and covariates."""
    study, focus = outcome.study, variables(test.term for test in outcome.focus)
    return join_words([study.name((name,)) for name in without(variables(study.terms), focus)])


def _allowing(outcome: Outcome) -> str:
    return (allowed := _allowed(outcome)) and f", allowing for {allowed}"


def _one_factor(outcome: Outcome, test: TermTest) -> str:
    text = _difference(outcome, test.term, outcome.p_value(test))
    if outcome.is_significant(test) and outcome.study.is_one_way:
        share = percent(test.ss / outcome.anova.total_ss)
        text += f" Differences between the groups account for {share} of the variation."
    return text


def _difference(outcome: Outcome, term: Term, p_value: float) -> str:
    study = outcome.study
    claim = f"{study.measure} differs between {_groups(study, term)}{_allowing(outcome)}"
    ends = _extremes(outcome, term)
    if p_value < outcome.alpha:
        return f"The mean {claim} ({p_phrase(p_value)})." + (ends and f" It is {ends}.")
    return (
        f"There is no clear evidence that the mean {claim} ({p_phrase(p_value)}). "
        + (ends and f"It is {ends}, but chance alone could give such a gap. ")
        + NO_PROOF
    )


def _rank_difference(outcome: Outcome, term: Term, p_value: float, mean_ranks: Floats) -> str:
    study = outcome.study
    claim = f"values{study.response and ' of ' + study.response} tend to differ between {_groups(study, term)}{_allowing(outcome)}"
    if not p_value < outcome.alpha:
        return f"There is no clear evidence that the {claim} ({p_phrase(p_value)}). {NO_PROOF}"
    names = study.levels_at(term, study.sample.groups(term).first)
    high, low = quoted(names[mean_ranks.argmax()]), quoted(names[mean_ranks.argmin()])
    return f"The {claim} ({p_phrase(p_value)}). They rank highest for {high} and lowest for {low}."


def _extremes(outcome: Outcome, term: Term) -> str:
    means = outcome.estimates(term)
    if means is None or means.unknown.any() or outcome.amount(np.ptp(means.values)) == "0":
        return ""
    names, values = outcome.level_names(term, means), means.values + outcome.anova.grand_mean
    high, low = (
        f"{quoted(names[i])} ({outcome.amount(values[i])})"
        for i in (values.argmax(), values.argmin())
    )
    return f"highest for {high} and lowest for {low}"


def _several_terms(outcome: Outcome, tests: list[TermTest]) -> str:
    study, leading = outcome.study, outcome.interactions()
    # An interaction changes how its main effects are read, so it is said first.
    clear = leading + [t for t in tests if outcome.is_significant(t) and t not in leading]
    told = [t for t in clear if t in leading or not (t.term[1:] and outcome.is_crossed(t.term))]
    tangled = variables(test.term for test in leading)
    sentences = [_effect(outcome, test, tangled) for test in told[:MOST_EFFECTS]]
    if rest := [test for test in clear if test not in told[:MOST_EFFECTS]]:
        sentences.append(f"Also significant: {join_words([study.name(t.term) for t in rest])}.")
    if unclear := [test for test in tests if not outcome.is_significant(test)]:
        sentences.append(_unclear(outcome, unclear))
    if not study.factors_of(variables(study.terms)):
        explained = 1 - outcome.anova.errors[0].ss / outcome.anova.total_ss
        sentences.append(f"The model accounts for {percent(explained)} of the variation.")
    if allowed := _allowed(outcome):
        sentences.append(f"These tests allow for {allowed}.")
    return " ".join(sentences)


def _unclear(outcome: Outcome, tests: list[TermTest]) -> str:
    def phrase(test: TermTest) -> str:
        name = outcome.study.name(test.term)
        is_interaction = len(test.term) > 1 and outcome.is_crossed(test.term)
        p = p_phrase(outcome.p_value(test))
        return f"the {name} interaction ({p})" if is_interaction else f"{name} ({p})"

    *others, last = [phrase(test) for test in tests[:MOST_EFFECTS]] + (
        ["the other terms"] if tests[MOST_EFFECTS:] else []
    )
    listed = f"{', '.join(others)} or {last}" if others else last
    return (
        f"There is no clear evidence that {outcome.study.noun} depends on {listed}, though a "
        "small effect could have been missed."
    )


def _effect(outcome: Outcome, test: TermTest, tangled: Term) -> str:
    study, term, p = outcome.study, test.term, p_phrase(outcome.p_value(test))
    names = [study.name((name,)) for name in term]
    if len(term) > 1 and outcome.is_crossed(term):
        others = join_words(names[:-1])
        return f"The effect of {names[-1]} on {study.noun} depends on {others} ({p})."
    if len(term) > 1:
        return f"The mean {study.measure} varies with {study.name(term)} ({p})."
    opening = "Overall, the mean" if among(term, tangled) else "The mean"
    slopes = outcome.estimates(term) if study.covariates_of(term) else None
    if slopes:
        change = (
            f"{'rises' if slopes.values[0] > 0 else 'falls'} by {number(abs(slopes.values[0]))}"
        )
        return f"{opening} {study.measure} {change} for each unit of {names[0]} ({p})."
    ends = _extremes(outcome, term)
    claim = f"{opening} {study.measure} differs between {_groups(study, term)} ({p})"
    return f"{claim}: it is {ends}." if ends else f"{claim}."


def _design_reason(outcome: Outcome) -> str:
    study = outcome.study
    if study.splits:
        return "Whole plots and their parts vary differently, so each has its own error."
    if study.within:
        return (
            f"Each subject was measured at every level of {study.name(study.within)}, so those "
            "comparisons are made within subjects."
        )
    if study.is_one_way:
        groups = count(outcome.anova.model.cells.size)
        return (
            f"It compares the means of {groups} independent groups with the variation inside them."
        )
    if not study.factors_of(variables(study.terms)):
        return "Each slope is fitted by least squares, with any other predictor held constant."
    if _allowed(outcome) and outcome.anova.kind > 1:
        return (
            f"What can be put down to {_allowed(outcome)} is set aside first, which sharpens the "
            "comparison."
        )
    return "Each effect is held against the variation that the whole model leaves unexplained."
