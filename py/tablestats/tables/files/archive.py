"""A look inside an xlsx or ods file before calamine opens it.

Calamine unpacks whatever it is given and lays each sheet out as a full rectangle, so a few
kilobytes could ask for all the memory there is. It also leaves out cells' formats, without which
62.5% would arrive as a count of 0.625.
"""

import io
import zipfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from tablestats.errors import TableError
from tablestats.tables.limits import MAX_UNPACKED_BYTES, check_size

Position = tuple[int, int]
Attributes = dict[str, str]
# Called for each element; it may return a function to be given the element's text.
Visitor = Callable[[str, Attributes], Callable[[str], None] | None]

_BUILT_IN_PERCENT_FORMATS = ("9", "10")
_CHUNK = 1 << 20


@dataclass
class Extras:
    """What calamine leaves out of a sheet."""

    percentages: list[Position] = field(default_factory=list)
    # Such as #DIV/0!, which would otherwise pass for a blank.
    errors: dict[Position, str] = field(default_factory=dict)


def survey_archive(data: bytes) -> dict[str, Extras]:
    """Refuses a workbook past the limits; else gives each sheet's extras."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise TableError(
                "too_large",
                f"The workbook unpacks to more than {MAX_UNPACKED_BYTES // 1_000_000} MB, the "
                "limit. Save the sheet that you need as CSV.",
            )
        # The sizes above are only claimed; a member that is longer fails its checksum here.
        if archive.testzip() is not None:
            raise zipfile.BadZipFile
        if "content.xml" in archive.namelist():
            survey = _OpenDocumentSurvey()
            _walk(archive, "content.xml", survey.visit)
            return {name: Extras(cells) for name, cells in survey.percentages.items()}
        return _survey_xlsx(archive)


def _walk(archive: zipfile.ZipFile, path: str, visit: Visitor) -> None:
    """Calls `visit` with each element's name, less its prefix. A missing part has no elements."""
    if path not in archive.namelist():
        return
    parser = expat.ParserCreate()

    def start(tag: str, attributes: Attributes) -> None:
        parser.CharacterDataHandler = visit(tag.rpartition(":")[2], attributes)

    parser.StartElementHandler = start
    with archive.open(path) as member:
        while chunk := member.read(_CHUNK):
            parser.Parse(chunk)


def _elements(archive: zipfile.ZipFile, path: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    _walk(archive, path, lambda tag, attributes: found.append((tag, attributes)))
    return found


def _survey_xlsx(archive: zipfile.ZipFile) -> dict[str, Extras]:
    links = _elements(archive, "xl/_rels/workbook.xml.rels")
    paths = {link.get("Id"): link.get("Target", "") for _, link in links}
    styles = _percent_styles(_elements(archive, "xl/styles.xml"))
    extras = {}
    for tag, sheet in _elements(archive, "xl/workbook.xml"):
        if tag == "sheet":
            target = paths[next(value for name, value in sheet.items() if name.endswith(":id"))]
            survey = _ExcelSurvey(styles)
            _walk(archive, "xl/" + target.lstrip("/").removeprefix("xl/"), survey.visit)
            extras[sheet["name"]] = survey.extras
    return extras


def _percent_styles(elements: list[tuple[str, Attributes]]) -> set[str]:
    formats = set(_BUILT_IN_PERCENT_FORMATS)
    used: list[str | None] = []
    for tag, attributes in elements:
        # A % in quotes or after a backslash is a mere sign, and does not scale the number.
        code = "".join(attributes.get("formatCode", "").split('"')[::2]).replace("\\%", "")
        if tag == "numFmt" and "%" in code:
            formats.add(attributes["numFmtId"])
        elif tag == "cellXfs":
            used.clear()
        elif tag == "xf":
            used.append(attributes.get("numFmtId"))
    return {str(index) for index, format_id in enumerate(used) if format_id in formats}


class _ExcelSurvey:
    def __init__(self, percent_styles: set[str]) -> None:
        self.extras = Extras()
        self._percent_styles = percent_styles
        self._row = self._column = -1
        self._height = self._width = 0
        self._is_percent = self._is_error = False

    def visit(self, tag: str, attributes: Attributes) -> Callable[[str], None] | None:
        if tag == "c":
            self._is_error = attributes.get("t") == "e"
            self._column += 1
            if reference := attributes.get("r"):
                letters = reference.rstrip("0123456789")
                self._row, self._column = int(reference[len(letters) :]) - 1, _column(letters)
            self._is_percent = attributes.get("s") in self._percent_styles
        elif tag in ("v", "is"):
            if self._row >= self._height or self._column >= self._width:
                self._height = max(self._height, self._row + 1)
                self._width = max(self._width, self._column + 1)
                check_size(self._height, self._width)
            if self._is_percent:
                self.extras.percentages.append((self._row, self._column))
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        return self._note_error if self._is_error and tag == "v" else None

    def _note_error(self, text: str) -> None:
        place = (self._row, self._column)
        self.extras.errors[place] = self.extras.errors.get(place, "") + text.strip()


def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


class _OpenDocumentSurvey:
    """Here a row or cell says how many times it repeats, and all sheets are loaded at once."""

    def __init__(self) -> None:
        self.percentages: defaultdict[str, list[Position]] = defaultdict(list)
        self._sizes: dict[str, Position] = {}
        self._sheet = ""
        self._rows = self._columns = range(0)

    def visit(self, tag: str, attributes: Attributes) -> None:
        if tag == "table":
            self._sheet, self._rows = attributes.get("table:name", ""), range(0)
        elif tag == "table-row":
            self._rows = _following(self._rows, attributes.get("table:number-rows-repeated"))
            self._columns = range(0)
        elif tag in ("table-cell", "covered-table-cell"):
            repeats = attributes.get("table:number-columns-repeated")
            self._columns = _following(self._columns, repeats)
            if kind := attributes.get("office:value-type"):
                self._note_value(kind)

    def _note_value(self, kind: str) -> None:
        width = max(self._sizes.get(self._sheet, (0, 0))[1], self._columns.stop)
        if self._sizes.get(self._sheet) != (self._rows.stop, width):
            self._sizes[self._sheet] = (self._rows.stop, width)
            check_size(self._rows.stop, width)
            check_size(1, sum(rows * columns for rows, columns in self._sizes.values()))
        if kind == "percentage":
            self.percentages[self._sheet] += [(i, j) for i in self._rows for j in self._columns]


def _following(previous: range, repeats: str | None) -> range:
    return range(previous.stop, previous.stop + max(int(repeats or 1), 1))
