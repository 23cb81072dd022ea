"""The result in words: for the reader, and for a manuscript."""

import numpy as np

from tablestats.analyses.fill.filling import Filling
from tablestats.analyses.fill.options import NAMINGS
from tablestats.analyses.fill.trial import trial_sentence
from tablestats.report import Answer
from tablestats.report.wording import apa_number, count, join_words, number, percent, plural
from tablestats.stats.fill.comparison import Comparison, measure_misses

# More gaps than this are summed up instead of being named.
MOST_NAMED = 3


def answer(filling: Filling, comparison: Comparison | None = None) -> Answer:
    naming = NAMINGS[filling.criterion]
    model = "Additive fit" if filling.is_additive else f"Multiplicative fit by {naming.name}"
    title = model if filling.known.all() else f"Gap filling: {model[0].lower()}{model[1:]}"
    text = trial_sentence(filling) or _finding(filling)
    reason = f"Each cell is taken to be {_model(filling)}. This criterion suits {naming.suits}."
    if comparison and comparison.recommended == filling.criterion:
        reason += " The comparison on left-out cells recommends it."
    return Answer(title, text, _for_manuscript(filling, comparison), reason)


def _model(filling: Filling) -> str:
    nouns = join_words([f"its {term.noun}" for term in filling.sheet.terms])
    if filling.is_additive:
        return f"the sum of effects for {nouns}"
    return f"the product of factors for {nouns}"


def _finding(filling: Filling) -> str:
    if filling.known.all():
        return _complete(filling)
    gaps, cells = int((~filling.known).sum()), np.flatnonzero(filling.filled).tolist()
    source = plural(int(filling.known.sum()), "observed value")
    if not cells:
        return f"No gap can be filled from the {source}."
    share = "" if len(cells) == gaps else f"{count(len(cells))} of "
    text = f"Filled {share}{plural(gaps, 'gap')} from {source}."
    if len(cells) <= MOST_NAMED:
        return " ".join([text, *(f"{_estimate(filling, cell)}." for cell in cells)])
    widths = (filling.uncertainty.high - filling.uncertainty.low)[cells]
    if not filling.uncertainty.df:
        return f"{text} No value is left over to judge how sure they are."
    if not (widths > 0).any():
        return text
    typical = np.sort(widths[widths > 0])[int((widths > 0).sum()) // 2] / 2
    return (
        f"{text} A typical {percent(filling.confidence)} interval reaches about "
        f"{number(typical, 2)} to either side. At the widest, "
        f"{_estimate(filling, cells[int(np.nanargmax(widths))])}."
    )


def _estimate(filling: Filling, cell: int) -> str:
    low, high = filling.uncertainty.low[cell], filling.uncertainty.high[cell]
    digits = _digits(filling.fitted[cell], high - low)
    text = f"({filling.sheet.place(cell)}) is estimated at {number(filling.fitted[cell], digits)}"
    if not low < high:
        return text
    level = percent(filling.confidence)
    return f"{text}, with a {level} interval from {number(low, digits)} to {number(high, digits)}"


def _digits(value: float, width: float) -> int:
    """Four significant digits, or as many as tell the ends of a narrow interval apart."""
    if not 0 < width < abs(value):
        return 4
    return int(np.clip(np.log10(abs(value) / width) + 3, 4, 15))


def _complete(filling: Filling) -> str:
    misses = measure_misses(filling.values, filling.fitted)
    text = f"The table has no gaps. The fit matches its {plural(len(filling.values), 'value')} "
    if not filling.uncertainty.scatter > 0:
        text += "exactly."
    else:
        text += f"to within {number(misses.mean_absolute, 3)} on average."
    sheet, factors, names = filling.sheet, filling.factors.by_level, filling.sheet.level_names
    word = "effects" if filling.is_additive else "factors"
    for term, span in zip(sheet.terms, sheet.cells.spans, strict=True):
        if filling.fit.support.links.is_whole and not np.isnan(factors[span]).any():
            ends = [span.start + int(pick(factors[span])) for pick in (np.argmin, np.argmax)]
            low, high = (number(factors[k], 3) for k in ends)
            if low != high:
                text += (
                    f" The {term.noun} {word} run from {low} ({names[ends[0]]}) to {high} "
                    f"({names[ends[1]]})."
                )
    return text


def _for_manuscript(filling: Filling, comparison: Comparison | None) -> str:
    sheet, uncertainty = filling.sheet, filling.uncertainty
    nouns = join_words([term.noun for term in sheet.terms], limit=len(sheet.terms))
    model = (
        f"{'an additive' if filling.is_additive else 'a multiplicative'} model of {nouns} effects, "
        f"fitted to {plural(int(filling.known.sum()), 'observed value')} by "
        f"{NAMINGS[filling.criterion].method} with {count(uncertainty.df)} residual df"
    )
    cells, total = np.flatnonzero(filling.filled), count(len(filling.values))
    if filling.known.all():
        text = f"The table was described by {model}."
    elif not len(cells):
        return ""
    elif filling.hidden.any():
        tried = filling.hidden & filling.filled
        if not tried.any():
            return ""
        error = measure_misses(sheet.values[tried], filling.fitted[tried]).mean_absolute
        return (
            f"As a check, {count(int(tried.sum()))} of {total} values were withheld and estimated "
            f"from {model}; the mean absolute error was {apa_number(error)}."
        )
    elif len(cells) == 1:
        cell = int(cells[0])
        low, high = uncertainty.low[cell], uncertainty.high[cell]
        interval = f", {percent(filling.confidence)} PI [{apa_number(low)}, {apa_number(high)}],"
        text = (
            f"The missing value ({sheet.place(cell)}) was estimated at "
            f"{apa_number(filling.fitted[cell])}{interval if low < high else ''} from {model}."
        )
    else:
        text = f"Missing values ({count(len(cells))} of {total} cells) were estimated from {model}."
    if comparison and (misses := comparison.criteria.get(filling.criterion)):
        text += (
            f" In cross-validation on {plural(comparison.cell_count, 'cell')}, the mean absolute "
            f"error was {apa_number(misses.mean_absolute)}."
        )
    return text
