"""The options that say how a table is read, and what a report tells of the reading."""

from collections.abc import Iterator, Mapping
from typing import Any

from tablestats.analyses.declaration import Option, Options
from tablestats.report import Note, Setting
from tablestats.tables import Choices, Source

READING_OPTIONS: tuple[Option, ...] = (
    Option(
        "layout",
        "Layout",
        "choice",
        "A grid has a value in every cell; long data has a named column for each variable.",
        choices={"grid": "A grid of values", "long": "One row per case or cell"},
    ),
    Option("transpose", "Swap rows and columns", "flag", "Reads rows as columns.", default=False),
    Option(
        "header_rows",
        "Header rows",
        "integer",
        "Rows of labels along the top.",
        minimum=0,
        maximum=9,
    ),
    Option(
        "label_columns",
        "Label columns",
        "integer",
        "Columns of labels down the left of a grid.",
        minimum=0,
        maximum=9,
    ),
    Option(
        "totals",
        "Totals and summaries",
        "choice",
        "What to do with lines of totals, means, SDs, percentages and the like.",
        choices={"remove": "Set them aside", "keep": "Keep them as data"},
    ),
    Option(
        "decimal",
        "Decimal mark",
        "choice",
        "The other mark is then read as separating thousands.",
        choices={"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"},
    ),
    Option(
        "separator",
        "Cells are separated by",
        "choice",
        "What divides a line into cells.",
        choices={
            "tab": "Tabs",
            "comma": "Commas",
            "semicolon": "Semicolons",
            "bar": "Bars (Markdown)",
            "spaces": "Spaces",
            "latex": "Ampersands (LaTeX)",
            "html": "HTML tags",
            "none": "Nothing (one column)",
        },
        advanced=True,
    ),
    Option(
        "skip_rows",
        "Rows above the table",
        "integer",
        "Titles, comments and blank lines to pass over.",
        minimum=0,
        advanced=True,
    ),
    Option(
        "similar_labels",
        "Labels that differ in case or spaces",
        "choice",
        "Whether “Male” and “male ” are one category in long data.",
        choices={"merge": "Merge them", "keep": "Keep them apart"},
        advanced=True,
    ),
    Option(
        "missing",
        "Also missing",
        "list",
        "Further marks that mean a missing value in any column, such as -999 or NA.",
        placeholder="-999",
        advanced=True,
    ),
)


def open_source(text: str, options: Options) -> Source:
    given: dict[str, Any] = {
        option.name: options.values.get(option.name) for option in READING_OPTIONS
    }
    given["transpose"] = bool(given["transpose"])
    given["missing"] = tuple(given["missing"] or ())
    return Source(text, Choices(**given))


def reading_parts(source: Source, roles: Mapping[str, str]) -> Iterator[Note | Setting]:
    yield Setting("layout", source.view_layout, reason=source.layout_reason)


def reading_summary(source: Source) -> str:
    frame = source.frame(source.view)
    return f"{len(frame.rows)} rows × {len(frame.columns)} columns."
