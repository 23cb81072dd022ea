"""Excel and OpenDocument workbooks, through python-calamine."""

import datetime
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from tablestats.errors import TableError
from tablestats.tables.files.archive import Extras, Position, survey_archive
from tablestats.tables.limits import check_size

_THREE_DECIMALS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}%?")


class Workbook:
    def __init__(self, data: bytes, subject: str) -> None:
        self._subject = subject
        self._loaded: tuple[str, CalamineSheet] | None = None
        with self._refusing():
            self._extras = survey_archive(data) if data.startswith(b"PK") else {}
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        # Hidden sheets come last, so that the one read by default is one that the user has seen.
        sheets.sort(key=lambda sheet: "Hidden" in str(sheet.visible))
        self.sheets = tuple(sheet.name for sheet in sheets)

    def first_filled(self) -> str:
        for name in self.sheets:
            if self._sheet(name).start is not None:
                return name
        raise TableError("no_table", f"{self._subject} is a workbook whose sheets are all empty.")

    def rows(self, name: str) -> list[list[str]]:
        sheet = self._sheet(name)
        if sheet.start is None:
            return []
        check_size(sheet.height, sheet.width)
        with self._refusing():
            values = sheet.to_python()
            merged = sheet.merged_cell_ranges or []
        rows = [list(map(_as_text, row)) for row in values]

        def inside(position: Position) -> Position | None:
            row, column = position[0] - top, position[1] - left
            return (row, column) if 0 <= row < len(rows) and 0 <= column < len(rows[0]) else None

        top, left = sheet.start
        extras = self._extras.get(name, Extras())
        for position, error in extras.errors.items():
            if at := inside(position):
                rows[at[0]][at[1]] = error
        for row, column in filter(None, map(inside, extras.percentages)):
            if isinstance(value := values[row][column], int | float):
                rows[row][column] = f"{_as_text(value * 100.0)}%"
        for first, last in merged:
            # A merged label belongs to each of its rows; a merged value is still one value.
            if (at := inside(first)) and (at[1] == 0 or isinstance(values[at[0]][at[1]], str)):
                for below in rows[at[0] + 1 : last[0] - top + 1]:
                    below[at[1]] = rows[at[0]][at[1]]
        _settle_decimal_mark(rows, [[type(v) is float for v in row] for row in values])
        return rows

    def _sheet(self, name: str) -> CalamineSheet:
        if self._loaded is None or self._loaded[0] != name:
            with self._refusing():
                self._loaded = (name, self._book.get_sheet_by_name(name))
        return self._loaded[1]

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except (TableError, MemoryError, KeyboardInterrupt, SystemExit):
            raise
        except PasswordError:
            problem = "is protected by a password. Save a copy without one."
            raise TableError("bad_workbook", f"{self._subject} {problem}") from None
        # Damage surfaces as errors of zip, zlib or XML, or as a Rust panic, which is no Exception.
        except BaseException:
            problem = (
                "is damaged, or is not an xlsx, xls or ods workbook. If it is a document or an "
                "archive, copy the table out of it and paste it."
            )
            raise TableError("bad_workbook", f"{self._subject} {problem}") from None


def _as_text(value: object) -> str:
    match value:
        case str():
            return value
        case bool():
            return "TRUE" if value else "FALSE"
        case float():
            # Spreadsheets show 15 digits; beyond them lies only the noise of their formulas.
            return f"{value:.15g}"
        case datetime.datetime():
            return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
        case _:
            return str(value)


def _settle_decimal_mark(rows: list[list[str]], is_number: list[list[bool]]) -> None:
    """As text, 1.204 could be taken for a thousand and more. One 1.2040 rules that out."""
    doubtful = None
    for row, flags in zip(rows, is_number, strict=True):
        for column, text in enumerate(row):
            if flags[column] and "." in text:
                if not _THREE_DECIMALS.fullmatch(text):
                    return
                doubtful = (row, column)
    if doubtful:
        row, column = doubtful
        row[column] = re.sub(r"(%?)$", r"0\1", row[column], count=1)
