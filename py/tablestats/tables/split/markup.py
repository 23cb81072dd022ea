"""Tables written in Markdown, drawn with bars, or typeset in LaTeX."""

import re
import unicodedata
from collections.abc import Iterator

from tablestats.tables.limits import check_size
from tablestats.tables.numbers import raised

BARS = re.compile(r"(?<!\\)[|│┃║┆]")
_RULE = re.compile(r"[-=_:+| \u2500-\u257f]*")
_RULE_STROKE = re.compile(r"[-=_─━═╌]{3}|\|[ :]*--|:-|-:|^\|-\|")
# The line under Polars's names.
_COLUMN_TYPES = re.compile(r"[│|](?: *+(?:str|cat|enum|bool|date|[fiu]\d\d?) *+[┆│|])+")
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,2}|`)(\S.*?)\1")

_COMMENT = re.compile(r"(?<![^\s\\])(?<!(?<!\\)\\)%.*")
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_BEGIN = re.compile(rf"\\begin\{{(?:tabular|longtable|array|tblr)\w*\*?\}}(?:\[\w\]|{_BRACED})*")
_END = re.compile(r"\\end\{(?:tabular|longtable|array|tblr)")
_ROW_END = re.compile(r"\\\\(?:\[[^\]]{0,20}\])?|\\tabularnewline")
_LAYOUT = re.compile(
    r"\\(?:(?:top|mid|bottom)rule|hline|addlinespace|end(?:first)?head|end(?:last)?foot)\b"
    r"(?:\[[^\]]{0,20}\])?"
    r"|\\(?:cline|cmidrule|rowcolor|cellcolor|[hv]?phantom|[hv]space|label|caption|noalign)\*?"
    rf"(?:\(\w*\)|\[\w*\])?{_BRACED}"
)
_SPAN = re.compile(rf"\\multi(column|row)\{{(\d{{1,3}})\}}(?:{_BRACED}|\*)")
_ACCENTS = dict(zip("'`^\"~", "\u0301\u0300\u0302\u0308\u0303", strict=True))
_SYMBOLS = {
    "pm": "±",
    "times": "×",
    "cdot": "·",
    "dagger": "†",
    "ddagger": "‡",
    "textminus": "−",
    "backslash": "\\",
    "textbackslash": "\\",
    "ldots": "…",
    "dots": "…",
    "le": "≤",
    "leq": "≤",
    "ge": "≥",
    "geq": "≥",
    "alpha": "α",
    "beta": "β",
    "gamma": "γ",
    "mu": "μ",
    "Sigma": "Σ",
    "sum": "∑",
}


def is_rule(line: str) -> bool:
    """A line that only draws: dashes, box characters, or Markdown's `|---|--:|`."""
    return bool(_RULE.fullmatch(line) and _RULE_STROKE.search(line))


def split_bars(text: str) -> Iterator[list[str]]:
    check_size(1, text.count("|") // 2)
    lines = [line.strip() for line in text.split("\n") if not line.startswith("```")]
    barred = [line for line in lines if BARS.search(line) and not is_rule(line)]
    # Without a border, a bar that opens a line follows a blank first cell.
    has_border = all(BARS.match(line) for line in barred)
    for line in lines:
        if is_rule(line) or _COLUMN_TYPES.fullmatch(line):
            continue
        cells = BARS.split(line)
        if has_border and len(cells) > 1:
            cells = cells[1:] if cells[-1] else cells[1:-1]
        yield [_markdown_cell(cell.strip()) for cell in cells]


def _markdown_cell(cell: str) -> str:
    if cell[:1] in "*_`" and len(cell) < 500 and (emphasis := _EMPHASIS.fullmatch(cell)):
        cell = emphasis[2]
    if "<" in cell:
        cell = re.sub(r"<sup>([^<]*)</sup>", lambda match: raised(match[1]), cell)
        cell = re.sub(r"<br ?/?>", " ", cell)
    return re.sub(r"\\([|*_#])", r"\1", cell) if "\\" in cell else cell


def split_latex(text: str) -> Iterator[list[str]]:
    check_size(1, text.count("&"))
    text = _COMMENT.sub("", text)
    if begin := _BEGIN.search(text):
        text = text[begin.end() :]
    for line in _ROW_END.split(_LAYOUT.sub("", _END.split(text)[0])):
        if line.strip():
            yield [cell for source in re.split(r"(?<!\\)&", line) for cell in _latex_cells(source)]


def _latex_cells(source: str) -> list[str]:
    """The cell as plain text, and a blank for each further column that it spans."""
    width = max([int(n) for way, n in _SPAN.findall(source) if way == "column"], default=1)
    text = re.sub(rf"\\(?:diagbox|backslashbox)({_BRACED})", r"\1\\backslash ", source)
    text = _SPAN.sub("", text)
    text = re.sub(r"\\(['`^\"~])\{?(\w)", lambda match: match[2] + _ACCENTS[match[1]], text)
    text = re.sub(
        r"(?:\^|\\textsuperscript|\\tnote)(?:\{([^{}]*+)\}|(\w|\*|\\\w+))",
        lambda match: raised(match[1] or match[2] or ""),
        text,
    )
    text = re.sub(r"(?<!\\)[{}$]|\\!", "\0", text).replace("~", " ")
    text = re.sub(r"\\([a-zA-Z]+|.)", _command, text).replace("\0", "")
    return [unicodedata.normalize("NFC", " ".join(text.split())), *[""] * (width - 1)]


def _command(match: re.Match[str]) -> str:
    name = match[1]
    if name.isalpha():
        return _SYMBOLS.get(name, "")
    return " " if name in ",;: " else "" if name in "()" else name
