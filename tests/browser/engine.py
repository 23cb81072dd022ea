"""Steps that the tests of the engine and of offline use share."""

import io

import openpyxl

from tablestats.bundle.compression import zstandard
from tests.browser.tables import TRIAL, TRIAL_CHI_SQUARE
from tests.browser.visitor import assert_chi_square
from tests.support.links import fragment


def open_trial(page, url):
    """Load the site anew on a link, and check its answer."""
    page.goto("about:blank")
    page.goto(f"{url}#{fragment(TRIAL)}")
    assert_chi_square(page, TRIAL_CHI_SQUARE)


def wait_until_stored(page):
    page.wait_for_selector("html[data-offline=ready]", state="attached")


def run_in_engine(page, request):
    return page.evaluate("request => tablestats.analyse(request)", request)


def workbook_of(text):
    book = openpyxl.Workbook()
    for line in text.splitlines():
        book.active.append([int(cell) if cell.isdigit() else cell for cell in line.split("\t")])
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def find_file(files, prefix):
    (name,) = (name for name in files if name.startswith(prefix))
    return name


def unpacked(archive):
    return zstandard().decompress(archive)


def with_worker_edited(files, old, new):
    worker = find_file(files, "assets/worker-")
    assert old.encode() in files[worker]
    return files | {worker: files[worker].replace(old.encode(), new.encode())}
