"""Running an analysis and looking things up in its report."""

import json
import math

from tablestats import api


def as_text(table):
    """Text as it is, or rows as tab-separated text with None and NaN left blank."""
    if isinstance(table, str):
        return table
    return "".join("\t".join(map(_cell_text, row)) + "\n" for row in table)


def _cell_text(value):
    return "" if value is None or (isinstance(value, float) and math.isnan(value)) else str(value)


def _run(table, analysis, options):
    report = api.run({"text": as_text(table), "analysis": analysis, "options": options})
    return json.loads(json.dumps(report, allow_nan=False))


def analyse(table, analysis="auto", **options):
    report = _run(table, analysis, options)
    assert "error" not in report, report["error"]
    return report


def refusal(table, analysis="auto", **options):
    report = _run(table, analysis, options)
    assert "error" in report, f"not refused: {report['answer']}"
    return report["error"]


def find_table(report, table_id):
    return {table["id"]: table for table in report["tables"]}[table_id]


def cell(report, table_id, row_id, column_id):
    table = find_table(report, table_id)
    row = {row["id"]: row for row in table["rows"]}[row_id]
    return dict(zip((c["id"] for c in table["columns"]), row["cells"], strict=True))[column_id]


def matrix(report, table_id):
    return [row["cells"] for row in find_table(report, table_id)["rows"]]


def note_codes(report):
    return {note["code"] for note in report["notes"]}


def blocks(report, kind):
    return [b for section in report["sections"] for b in section["blocks"] if b["block"] == kind]
