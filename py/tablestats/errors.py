"""The one error that Tablestats raises on purpose, and what it can point at."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

OptionValue = str | int | float | bool | Sequence[str] | None


@dataclass(frozen=True)
class Place:
    """A cell of the table as the page's grid shows it, counted from zero."""

    row: int
    column: int


@dataclass(frozen=True)
class Action:
    """A change of request on offer: a button on the page, a hint in the command's output.

    Options are laid over the current ones, and `None` clears one. Naming another analysis
    keeps only the options that say how the table is read.
    """

    label: str
    options: Mapping[str, OptionValue] = field(default_factory=dict)
    analysis: str | None = None


class TableError(ValueError):
    """A refusal: the input or the options cannot be analysed, and `text` says why and where."""

    def __init__(
        self, code: str, text: str, *, place: Place | None = None, actions: Sequence[Action] = ()
    ) -> None:
        super().__init__(text)
        self.code = code
        self.text = text
        self.place = place
        self.actions = tuple(actions)
