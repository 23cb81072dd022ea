"""The sections that every kind of report has, under the same ids and titles."""

from collections.abc import Iterable
from itertools import count

from tablestats.report import Block, Heading, Section


def steps_section(blocks: Iterable[Block]) -> Section:
    """Each heading starts a step, and is numbered here."""
    numbers = count(1)
    numbered = [
        Heading(f"{next(numbers)}. {block.text}") if isinstance(block, Heading) else block
        for block in blocks
    ]
    return Section("steps", "Show the steps", numbered)


def code_section(blocks: Iterable[Block]) -> Section:
    return Section("code", "Reproduce it in R or Python", list(blocks))
