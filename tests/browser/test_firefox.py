"""The main path in Firefox: paste, read the answer, and open the link again offline."""

import os
import shutil

import pytest

from tests.browser.tables import SURVEY, SURVEY_CHI_SQUARE
from tests.support.firefox import launch_firefox

PROGRAM = shutil.which("firefox-esr") or shutil.which("firefox")
STATISTIC = "[data-phase=done] [data-table=tests] [data-row=pearson] [data-column=statistic]"
PASTE = """
    const box = document.querySelector("#table-input");
    box.value = arguments[0];
    box.dispatchEvent(new Event("input", { bubbles: true }));
"""


# The tests must pass with Python alone; CI installs Firefox, and there its absence is a failure.
@pytest.mark.skipif(not PROGRAM and not os.environ.get("CI"), reason="Firefox is not installed")
def test_paste_then_open_the_link_offline(serve, tmp_path):
    assert PROGRAM, "Firefox is not installed."
    host = serve()
    with launch_firefox(PROGRAM, tmp_path) as firefox:
        firefox.goto(host.url)
        firefox.run(PASTE, SURVEY)
        assert float(firefox.wait_for_text(STATISTIC)) == pytest.approx(SURVEY_CHI_SQUARE, abs=5e-4)
        assert "North" in firefox.wait_for_text("figure svg")
        firefox.wait_for_text("html[data-offline=ready]")
        link = firefox.run("return location.href")

        host.stop()
        firefox.goto("about:blank")
        firefox.goto(link)
        assert float(firefox.wait_for_text(STATISTIC)) == pytest.approx(SURVEY_CHI_SQUARE, abs=5e-4)
        assert firefox.run("return tablestats.facts.origin") == "rehearsal"
