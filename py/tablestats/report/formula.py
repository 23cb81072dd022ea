r"""A small notation for formulas, read once and rendered both as MathML and as a line of text.

It is Unicode text plus `\frac{a}{b}`, `\sqrt{a}`, `\bar{y}`, `\hat{y}`, `\text{words}`, `x^{2}`
and `x_{ij}`. Braces may be left off a single symbol or number. A run of Latin letters, such as
`SS` or `ln`, is one upright name.
"""

import re
from collections import deque

# A MathML element: its tag, then its children.
Node = list["str | Node"]

TOKEN = re.compile(
    r"\\text\{[^}]*\}|\\[a-z]+|\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?|[A-Za-z]+|\S",
)
ACCENTS = {r"\bar": "¯", r"\hat": "^"}
COMBINING = {"¯": "\u0304", "^": "\u0302"}
SPACED_OPERATORS = frozenset("=+−×÷<>≤≥≈→±")
SUPERSCRIPTS = {"2": "²", "3": "³"}


def parse_formula(notation: str) -> Node:
    """The formula as an `mrow` of MathML elements."""
    return _sequence(deque(TOKEN.findall(notation)))


def formula_text(node: Node | str) -> str:
    """The formula on one line, for a terminal or a screen reader."""
    if isinstance(node, str):
        return node
    tag, *children = node
    parts = [formula_text(child) for child in children]
    match tag:
        case "mfrac":
            return f"{_bracketed(parts[0])} / {_bracketed(parts[1])}"
        case "msqrt":
            return "√" + _bracketed(parts[0])
        case "mover":
            return parts[0] + COMBINING[parts[1]]
        case "msub":
            return f"{parts[0]}_{_bracketed(parts[1])}"
        case "msup":
            return parts[0] + _raised(parts[1])
        case "msubsup":
            return f"{parts[0]}_{_bracketed(parts[1])}{_raised(parts[2])}"
        case "mrow":
            return _joined(parts)
    return parts[0].replace("\u00a0", " ")


def _sequence(tokens: deque[str]) -> Node:
    """Elements up to the closing brace or the end."""
    row: Node = ["mrow"]
    while tokens and tokens[0] != "}":
        row.append(_scripted(tokens))
    return row


def _parenthesised(tokens: deque[str]) -> Node:
    """One group, so that both brackets stretch alike and a power applies to all of it."""
    row: Node = ["mrow", ["mo", "("]]
    while tokens and tokens[0] not in ("}", ")"):
        row.append(_scripted(tokens))
    if tokens and tokens[0] == ")":
        row.append(["mo", tokens.popleft()])
    return row


def _scripted(tokens: deque[str]) -> Node:
    base = _atom(tokens)
    scripts: dict[str, Node] = {}
    while tokens and tokens[0] in ("^", "_"):
        position = tokens.popleft()
        scripts[position] = _atom(tokens)
    if len(scripts) == 2:
        return ["msubsup", base, scripts["_"], scripts["^"]]
    if scripts:
        return ["msup", base, scripts["^"]] if "^" in scripts else ["msub", base, scripts["_"]]
    return base


def _atom(tokens: deque[str]) -> Node:
    token = tokens.popleft()
    if token == "{":
        group = _sequence(tokens)
        tokens.popleft()
        return group
    if token == "(":
        return _parenthesised(tokens)
    if token == r"\frac":
        return ["mfrac", _atom(tokens), _atom(tokens)]
    if token == r"\sqrt":
        return ["msqrt", _atom(tokens)]
    if token in ACCENTS:
        return ["mover", _atom(tokens), ["mo", ACCENTS[token]]]
    if token.startswith(r"\text{"):
        # MathML drops ordinary spaces at either end of a text.
        return ["mtext", token[len(r"\text{") : -1].replace(" ", "\u00a0")]
    if token.startswith("\\"):
        raise ValueError(f"unknown formula command {token}")
    if token[0].isdigit() or token == "∞":
        return ["mn", token]
    return ["mi" if token.isalpha() else "mo", token]


def _joined(parts: list[str]) -> str:
    text = previous = ""
    for part in parts:
        is_sign = part == "−" and (previous in SPACED_OPERATORS or previous in ("", "(", ","))
        if part in SPACED_OPERATORS and not is_sign:
            text += f" {part} "
        elif previous == "," or previous.startswith("∑") or _would_run_together(text, part):
            text += " " + part
        else:
            text += part
        previous = part
    return re.sub(" +", " ", text).strip()


def _would_run_together(text: str, part: str) -> bool:
    return text[-1:].isalnum() and (part[:1].isalnum() or part[:1] == "∑" or " / " in part)


def _bracketed(text: str) -> str:
    outside = text
    while (stripped := re.sub(r"\([^()]*\)", "", outside)) != outside:
        outside = stripped
    is_product = ")(" in text
    return f"({text})" if " " in outside or is_product else text


def _raised(text: str) -> str:
    return SUPERSCRIPTS.get(text) or "^" + _bracketed(text)
