"""The sections that every kind of report has, under the same ids and titles."""

from collections.abc import Iterable

from tablestats.report import Block, Section


def steps_section(blocks: Iterable[Block]) -> Section:
    return Section("steps", "Show the steps", list(blocks))


def code_section(blocks: Iterable[Block]) -> Section:
    return Section("code", "Reproduce it in R or Python", list(blocks))
