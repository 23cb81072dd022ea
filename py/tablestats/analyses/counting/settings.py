"""Reporting the options in effect, and those that had no effect."""

from collections.abc import Iterator

from tablestats.analyses.declaration import Option, Options
from tablestats.errors import Action
from tablestats.report import Note, Setting
from tablestats.report.wording import quoted


def setting(option: Option, options: Options) -> Setting:
    return Setting(option.name, options.values[option.name])


def unused_note(options: Options, why: str, *unused: Option) -> Iterator[Note]:
    """Own up to any of these options that was given, though it has no bearing on this table."""
    for option in unused:
        if options.values[option.name] not in (option.default, ""):
            text = f"{quoted(option.label)} was not used: {why}."
            yield Note("option_unused", text, actions=[Action("Clear it", {option.name: None})])
