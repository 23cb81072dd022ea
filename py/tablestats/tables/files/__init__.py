"""A file's bytes → the text that goes in the paste box."""

from collections.abc import Sequence
from dataclasses import dataclass

from tablestats.errors import TableError
from tablestats.tables.files.encoding import decode
from tablestats.tables.labels import did_you_mean, quote, quote_all
from tablestats.tables.limits import check_length
from tablestats.tables.split.delimited import write_tsv
from tablestats.tables.split.separator import is_html

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FILES = {
    b"%PDF": "a PDF. Select the table in it, copy it and paste it",
    b"\x89PNG": "a picture. Paste the table as text",
    b"\xff\xd8\xff": "a picture. Paste the table as text",
    b"GIF89a": "a picture. Paste the table as text",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"{\\rtf": "a rich-text document. Copy the table out of it and paste it",
    b"$FL2": "an SPSS file. Export it as CSV or as a workbook",
    b"$FL3": "an SPSS file. Export it as CSV or as a workbook",
    b"<stata_dta>": "a Stata file. Export it as CSV or as a workbook",
}


@dataclass(frozen=True)
class Document:
    # As typed, or tab-separated if it comes from a workbook or HTML.
    text: str
    # A workbook's sheets, or a web page's tables, and the one that was read.
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    # Whether the bytes left the encoding open, so that accented letters may be wrong.
    encoding_guessed: bool = False


def read_file(
    data: bytes, *, name: str = "", sheet: str | None = None, encoding: str | None = None
) -> Document:
    """The kind of file is told from its bytes; `name` serves only in messages."""
    check_length(len(data))
    subject = quote(name) if name else "The file"
    for start, advice in _OTHER_FILES.items():
        if data.startswith(start):
            raise TableError("not_text", f"{subject} is {advice}.")
    if data.startswith(_WORKBOOKS):
        from tablestats.tables.files.workbook import Workbook

        workbook = Workbook(data, subject)
        chosen = _named(sheet, workbook.sheets) if sheet else workbook.first_filled()
        return Document(write_tsv(workbook.rows(chosen)), workbook.sheets, chosen)

    text, encoding, is_guessed = decode(data, encoding, subject)
    if not is_html(text):
        if sheet:
            raise TableError("unknown_sheet", f"{subject} is plain text, which has no sheets.")
        return Document(text, encoding=encoding, encoding_guessed=is_guessed)
    from tablestats.tables.split.html import html_tables

    tables = {f"Table {number}": rows for number, rows in enumerate(html_tables(text), 1)}
    if not tables:
        raise TableError("no_table", f"{subject} is a web page whose tables are all empty.")
    names = tuple(tables)
    chosen = _named(sheet, names) if sheet else max(names, key=lambda n: sum(map(len, tables[n])))
    return Document(write_tsv(tables[chosen]), names, chosen, encoding, is_guessed)


def _named(sheet: str, sheets: Sequence[str]) -> str:
    if sheet in sheets:
        return sheet
    if sheet in (numbers := [str(number) for number in range(1, len(sheets) + 1)]):
        return sheets[numbers.index(sheet)]
    hint = did_you_mean(sheet, sheets)
    raise TableError(
        "unknown_sheet",
        f"There is no sheet called {quote(sheet)}.{hint} The sheets are {quote_all(sheets)}.",
    )
