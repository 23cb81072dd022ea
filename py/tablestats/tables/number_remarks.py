"""What the user should know about how the cells became numbers."""

from collections.abc import Iterator

from tablestats.errors import Action
from tablestats.stats.arrays import Indices
from tablestats.tables.choices import Remark
from tablestats.tables.labels import quote, tidy
from tablestats.tables.numbers import Extra
from tablestats.tables.sheet import Sheet

_EXTRAS = {
    Extra.PERCENTAGE: ("percentages_ignored", "The percentage beside the count was left out"),
    Extra.BRACKET: ("brackets_ignored", "The number in brackets was left out"),
    Extra.FOOTNOTE: ("marks_ignored", "A footnote mark was left out"),
}


def number_remarks(sheet: Sheet, codes: Indices) -> Iterator[Remark]:
    """`codes` are the cells that were read as numbers."""
    guess = sheet.decimal
    if guess.is_doubtful and codes.size:
        other = "comma" if guess.mark == "point" else "point"
        yield Remark(
            "decimal_ambiguous",
            f"{quote(guess.ambiguous)} was read as {sheet.number(guess.ambiguous):.12g}. No cell "
            "shows whether its mark starts the decimals or groups the thousands.",
            [Action(f"Read with a decimal {other}", {"decimal": other})],
            is_warning=True,
        )
    if not sheet.extra_of.any():
        return
    extras = sheet.extra_of[codes]
    for extra, (code, text) in _EXTRAS.items():
        found = codes[extras == extra.value]
        if len(found):
            example = quote(tidy(sheet.cells.texts[found[0]]))
            cells = f"{len(found):,} cells, such as" if len(found) > 1 else "the cell"
            yield Remark(code, f"{text} in {cells} {example}.")
