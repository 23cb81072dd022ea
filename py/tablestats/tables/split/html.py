"""Tables in HTML, as web pages, Word and spreadsheets put them on the clipboard."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from tablestats.tables.limits import check_size
from tablestats.tables.numbers import looks_numeric, raised

Rows = list[list[str]]

_UNSEEN = {"script", "style", "title", "template"}
_BREAKS = {"br", "p", "div", "li"}
_BREAK = "\0"
_BREAK_IN_DIGITS = re.compile(r"(?<=\d) ?\0[ \0]*+(?=\d)")
_VOID = {"br", "img", "input", "col", "hr", "meta", "link", "wbr"}
_HIDDEN = re.compile(r"display\s*:\s*none")
_RAISED = re.compile(r"vertical-align\s*:\s*super")
# The HTML standard's own bounds.
_MAX_SPAN = {"colspan": 1_000, "rowspan": 65_534}


def html_tables(text: str) -> list[Rows]:
    """Each table's rows. A merged cell leaves blanks to its right; a merged label repeats below."""
    parser = _Parser()
    # Word's `<![if …]>` sections make older parsers raise.
    parser.feed(re.sub(r"<!\[[^>]{0,200}>?", "", text))
    parser.close()
    while parser.open_tables:
        parser.handle_endtag("table")
    return [rows for rows in parser.tables if any(map(any, rows))]


@dataclass
class _Cell:
    columns: int
    rows: int
    is_heading: bool
    pieces: list[str] = field(default_factory=list)


@dataclass
class _Table:
    rows: Rows = field(default_factory=list)
    cell: _Cell | None = None
    # Column → the text that a merged cell leaves there, and the last row that it reaches.
    hanging: dict[int, tuple[str, int]] = field(default_factory=dict)
    width: int = 0

    def start_row(self) -> None:
        self.end_cell()
        self.rows.append([])
        self._pass_merged()

    def end_cell(self) -> None:
        if self.cell is None:
            return
        cell, self.cell = self.cell, None
        row = self.rows[-1]
        # Two numbers on two lines must not join up as thousands.
        lines = _BREAK_IN_DIGITS.sub("; ", " ".join("".join(cell.pieces).split()))
        text = " ".join(lines.replace(_BREAK, " ").split())
        if cell.rows > 1:
            # A merged value is one value, and must not be counted twice.
            is_label = cell.is_heading or not row or not looks_numeric(text)
            for offset in range(cell.columns):
                below = text if is_label and offset == 0 else ""
                self.hanging[len(row) + offset] = (below, len(self.rows) + cell.rows - 1)
        row.extend([text, *[""] * (cell.columns - 1)])
        self._pass_merged()

    def _pass_merged(self) -> None:
        row = self.rows[-1]
        while (merged := self.hanging.get(len(row))) and merged[1] >= len(self.rows):
            row.append(merged[0])
        self.width = max(self.width, len(row))
        check_size(len(self.rows), self.width)


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[Rows] = []
        self.open_tables: list[_Table] = []
        # The tags that opened what is now hidden or raised, and their namesakes inside.
        self._hiding: list[str] = []
        self._raising = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        style = attributes.get("style", "")
        if tag in ("table", "tr", "td", "th", "caption"):
            self._hiding.clear()
            self._raising = ""
            self._start_part(tag, attributes)
        elif self._hiding:
            self._hiding += [tag] * (tag == self._hiding[0])
        elif tag in _UNSEEN or (_HIDDEN.search(style) and tag not in _VOID):
            self._hiding.append(tag)
        elif tag == "sup" or _RAISED.search(style):
            self._raising = tag
        elif tag in _BREAKS:
            self.handle_data(_BREAK)

    def _start_part(self, tag: str, attributes: dict[str, str]) -> None:
        # A clipboard may hold rows without their table.
        if tag == "table" or not self.open_tables:
            self.open_tables.append(_Table())
        if tag == "table":
            return
        table = self.open_tables[-1]
        table.end_cell()
        if tag in ("tr", "caption") or not table.rows:
            table.start_row()
        if tag != "tr":
            columns, rows = (_span(attributes, name) for name in _MAX_SPAN)
            table.cell = _Cell(columns, rows, is_heading=tag == "th")

    def handle_endtag(self, tag: str) -> None:
        if tag == self._raising:
            self._raising = ""
        if self._hiding and tag == self._hiding[-1]:
            self._hiding.pop()
        if self.open_tables and tag in ("td", "th", "tr", "caption", "table"):
            self.open_tables[-1].end_cell()
            if tag == "table":
                self.tables.append(self.open_tables.pop().rows)

    def handle_data(self, data: str) -> None:
        cell = self.open_tables[-1].cell if self.open_tables else None
        if cell and not self._hiding:
            is_mark = self._raising and not "".join(cell.pieces[-1:]).endswith("[")
            cell.pieces.append(raised(data.strip()) if is_mark else data)


def _span(attributes: dict[str, str], name: str) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", attributes.get(name, ""))
    return min(max(int(digits[1]), 1), _MAX_SPAN[name]) if digits else 1
