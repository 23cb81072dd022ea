"""Text divided only by spaces, as it comes from a PDF or a console.

Where the columns line up, their positions say which cell a word belongs to (`gutters`). Where
they do not, each line is read as a label and then values (`flowing`).
"""

import re
from collections.abc import Sequence

from tablestats.tables.cells import Cells
from tablestats.tables.choices import Remark
from tablestats.tables.limits import check_size
from tablestats.tables.split.flowing import split_flowing
from tablestats.tables.split.gutters import split_at_gutters
from tablestats.tables.split.markup import BARS, is_rule
from tablestats.tables.split.words import Line
from tablestats.tables.vocabulary import is_caption

# The line under a tibble's names: "<chr> <dbl>".
_COLUMN_TYPES = re.compile(r"\s*+(?:<(?:chr|dbl|int|fct|lgl|ord|date|dttm|num|char|fctr)>\s*)+")
_LEADERS = re.compile(r"(?<=\w)(?: ?\.){4,}(?= |\d)")
# Beyond this, a text whose lines all have as many words needs no closer look.
_MANY_LINES = 500


def split_spaces(text: str) -> tuple[Cells, list[Remark]]:
    texts = text.expandtabs().split("\n")
    if len(texts) > _MANY_LINES and not any(mark in text for mark in '"(±|'):
        widths = set(map(len, map(str.split, texts))) - {0}
        if len(widths) == 1:
            return Cells.from_rows(map(str.split, texts)), []
    check_size(1, sum(map(len, map(str.split, texts))))
    lines = [
        Line(_LEADERS.sub(lambda dots: " " * len(dots[0]), BARS.sub(" ", line)))
        for line in _with_plain_spaces(texts)
        if not is_rule(line) and not _COLUMN_TYPES.fullmatch(line)
    ]
    top, first, stop = _find_table(lines)
    headers, body = lines[top:first], lines[first:stop]
    rows, remarks = _split_table(headers, body)
    whole = [[line.text.strip()] for line in lines]
    return Cells.from_rows([*whole[:top], *rows, *whole[stop:]]), remarks


def _with_plain_spaces(texts: Sequence[str]) -> list[str]:
    """A no-break space groups thousands; anywhere else it is padding from a web page."""
    padding = re.compile(r"(?<!\d)\u00a0|\u00a0(?!\d{3}(?!\d))")
    return [padding.sub(" ", text) if "\u00a0" in text else text for text in texts]


def _split_table(
    headers: Sequence[Line], body: Sequence[Line]
) -> tuple[list[list[str]], list[Remark]]:
    if not any(line.words for line in body):
        return [[line.text.strip()] for line in (*headers, *body)], []
    if rows := split_at_gutters(headers, body):
        return rows, []
    return split_flowing(headers, body)


def _find_table(lines: Sequence[Line]) -> tuple[int, int, int]:
    """Where the header starts, where the body starts and where it stops; the rest is prose."""
    kept = [i for i, line in enumerate(lines) if line.words and not is_caption(line.text.strip())]
    numeric = [i for i in kept if lines[i].has_number]
    if not numeric:
        return (kept[0], kept[0] + 1, kept[-1] + 1) if kept else (0, 0, 0)
    typical = max(numeric[len(numeric) // 2 :], key=lambda i: lines[i].pattern.count("n"))
    data = [i for i in numeric if _is_like(lines[i], lines[typical])]
    first, last = data[0], data[-1]
    # Lines that touch the body and fit it belong to it, even with a word for a value.
    while last + 1 in kept[-20:] and len(lines[last + 1].words) <= len(lines[last].words):
        last += 1
    while first and lines[first - 1].text.rstrip().endswith(":"):
        first -= 1
    return _header_start(lines, first), first, last + 1


def _is_like(line: Line, typical: Line) -> bool:
    """A title or header may hold a number too, but among words, or only one of many."""
    if "nw" in line.pattern and "nw" not in typical.pattern:
        return line.pattern.count("n") > line.pattern.count("w")
    return line.pattern.count("w") <= typical.pattern.count("w") + 2 * line.pattern.count("n")


def _header_start(lines: Sequence[Line], first: int) -> int:
    def may_be_header(index: int) -> bool:
        return index >= 0 and bool(lines[index].words) and not is_caption(lines[index].text.strip())

    top = first
    if top > 1 and not lines[top - 1].words and len(lines[top - 2].phrases) > 1:
        top -= 1
    if may_be_header(top - 1):
        top -= 1
    # An upper header is indented or has gaps of its own; a title has neither.
    while may_be_header(top - 1):
        above = lines[top - 1]
        if not above.words[0].start and len(above.phrases) == 1:
            break
        top -= 1
    return top
