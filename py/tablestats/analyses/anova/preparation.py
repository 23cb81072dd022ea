"""From a study as it was set up to one that can be fitted, counting whatever is left out."""

from dataclasses import replace
from math import prod

import numpy as np

from tablestats.analyses.anova.study import Reporting, Study
from tablestats.errors import Action, TableError
from tablestats.report import Note
from tablestats.report.wording import count, join_words, plural, quoted
from tablestats.stats.anova import transforms
from tablestats.stats.anova.sample import Sample
from tablestats.stats.anova.subjects import arrange, varying
from tablestats.stats.anova.terms import Term, among, has_term, variables, without
from tablestats.stats.arrays import Mask

# The contrasts between one subject's measures make a square matrix of this size.
MAX_MEASURES = 1000
# Outside these, squares and their products leave the range of floating-point numbers.
SMALLEST, LARGEST = 1e-60, 1e60


def prepare(study: Study) -> Reporting[Study]:
    study = yield from _without_blanks(study)
    if study.subject:
        study = yield from _by_subject(study)
    _check_variables(study)
    return study


def transformed(study: Study, transform: str) -> Study:
    sample = study.sample
    if transform == "rank":
        sample = transforms.ranked(sample)
    elif transform == "sqrt":
        _check_domain(study, sample.y < -sample.reference, "a negative value has no square root")
        sample = transforms.square_root(sample)
    elif transform != "none":
        shift = 1.0 if transform == "log1p" else 0.0
        problem = f"this logarithm needs every value to be above {count(-shift)}"
        _check_domain(study, sample.y <= -sample.reference - shift, problem)
        sample = transforms.logarithm(sample, shift)
    return replace(study, sample=sample, transform=transform)


def _check_domain(study: Study, outside: Mask, problem: str) -> None:
    if outside.any():
        origin = int(study.sample.origins[outside.argmax()])
        error = study.origins.refuse(origin, "bad_transform", f"{problem}.")
        error.actions = (Action("Do not transform", {"transform": None}),)
        if study.sample.y.min() == -study.sample.reference:
            error.actions += (Action("Take the logarithm of value + 1", {"transform": "log1p"}),)
        raise error


def _without_blanks(study: Study) -> Reporting[Study]:
    sample = study.sample
    blank = np.isnan(sample.y)
    for values in sample.covariates.values():
        blank |= np.isnan(values)
    for factor in sample.factors.values():
        blank |= factor.codes < 0
    if blank.all():
        raise TableError("no_data", "No row has a value in every column that the design uses.")
    if not blank.any():
        return study
    dropped = sample.origins[blank]
    if unit := study.origins.unit:
        places = _some([study.origins.describe(i) for i in dropped[:6].tolist()], len(dropped))
        cause = "for lack of a value" if unit == "row" else "as blank"
        yield Note("rows_dropped", f"Left out {plural(len(dropped), unit)} {cause}: {places}.")
    kept = sample.take(np.flatnonzero(~blank))
    lost = [
        quoted(label)
        for name in among(variables(study.terms), sample.factors)
        for label in _lost_levels(sample, kept, name)
    ]
    if lost:
        yield Note("empty_dropped", f"Left out for having no values: {join_words(lost)}.")
    return replace(study, sample=kept)


def _lost_levels(before: Sample, after: Sample, name: str) -> list[str]:
    kept = set(after.factors[name].labels)
    return [label for label in before.factors[name].labels if label not in kept]


def _some(first: list[str], total: int) -> str:
    return join_words(first if total == len(first) else [*first[:5], f"{count(total - 5)} more"])


def _by_subject(study: Study) -> Reporting[Study]:
    sample, unit = study.sample, study.unit
    subjects = sample.groups(study.subject)
    if sample.groups(study.subject[:1]).size == subjects.size:
        study = replace(study, subject=study.subject[:1])
        subjects = sample.groups(study.subject)
    elif not study.splits:
        yield Note(
            "subjects_renumbered",
            f"The same labels of {study.name(study.subject[:1])} occur in more than one group. "
            f"They are taken to be different subjects: {count(subjects.size)} in all.",
        )
    changing = varying(sample, subjects)
    within = among(variables(study.terms), changing)
    _check_within(study, within)
    arranged = arrange(sample, subjects, within)
    if not len(arranged.sample.y):
        raise TableError(
            "no_complete_subjects",
            f"No {unit} has a value for every level of {study.name(within)}. If the same {unit} "
            "labels are used again in each group, choose the mixed design and name the groups "
            "as a factor between subjects.",
            actions=[Action("Set up a mixed design", {"design": "mixed", "model": None})],
        )
    if missing := len(arranged.incomplete):
        names = study.levels_at(study.subject, subjects.first[arranged.incomplete[:50]])
        more = f" and {count(missing - len(names))} more" if missing > len(names) else ""
        yield Note(
            "subjects_dropped",
            f"Left out {plural(missing, unit)} of {count(subjects.size)} for lacking a value at "
            f"some level of {study.name(within)}: {', '.join(map(quoted, names))}{more}.",
            "warning",
        )
    if arranged.averaged:
        where = f" at one level of {study.name(within)}" if within else ""
        yield Note(
            "values_averaged",
            f"In {plural(arranged.averaged, 'case')}, a {unit} has several values{where}. They "
            "are not independent, so their mean is analysed.",
        )
    return replace(study, sample=arranged.sample, within=within)


def _check_within(study: Study, within: Term) -> None:
    unit = study.unit
    if moving := study.covariates_of(within):
        raise TableError(
            "covariate_within",
            f"The covariate {quoted(moving[0])} changes within a {unit}, but here a covariate "
            f"needs one value for each. Make it a factor, or enter the {unit} as a block.",
        )
    if constant := without(study.within, within):
        raise TableError(
            "not_within",
            f"{quoted(study.name(constant[:1]))} never changes within a {unit}, so it lies "
            f"between {unit}s. Check which column names the {unit}.",
        )
    for term in study.terms:
        for name in among(term, within):
            if len(term) > 1 and not has_term(study.terms, rest := without(term, [name])):
                raise TableError(
                    "bad_model",
                    f"{quoted(study.name((name,)))} changes within a {unit}, so a model with "
                    f"{study.name(term)} needs {study.name(rest)} too.",
                )
    if prod(len(study.sample.factors[name].labels) for name in within) > MAX_MEASURES:
        raise TableError(
            "model_too_large",
            f"{study.name(within)} would give each {unit} more than {MAX_MEASURES} measures.",
        )


def _check_variables(study: Study) -> None:
    sample = study.sample
    for name in study.factors_of(variables(study.terms)):
        if len(labels := sample.factors[name].labels) < 2:
            raise TableError(
                "one_level",
                f"There is nothing to compare in {quoted(study.name((name,)))}: all the values "
                f"that can be used belong to {quoted(labels[0])}.",
            )
    for name, values in {study.response or "the table": sample.y, **sample.covariates}.items():
        if (size := np.abs(values).max()) and not SMALLEST < size < LARGEST:
            raise TableError(
                "out_of_range",
                f"The numbers in {name} are too {'large' if size > 1 else 'small'} to square "
                "accurately. Give them in other units.",
            )
