"""The whole report, as one HTML file and on paper."""

import re

import numpy as np
import pytest

from tablestats.report import matrix_table
from tests.browser.figures import samples
from tests.browser.figures.samples import HOSTILE, names
from tests.browser.figures.workbench import Workbench
from tests.browser.visitor import analyse, read_cell

COUNTS = f"\t{HOSTILE[0]}\t{HOSTILE[1]}\n{HOSTILE[2]}\t10\t30\n</pre><script>\t25\t15"
A4_TEXT_WIDTH = 680


@pytest.fixture
def open_saved(new_page, tmp_path):
    def open_report(content):
        (tmp_path / "report.html").write_bytes(content)
        page = new_page(offline=True, color_scheme="dark")
        page.goto((tmp_path / "report.html").as_uri())
        return page

    return open_report


def test_the_downloaded_report_holds_everything_and_runs_nothing(warm_page, open_saved):
    analyse(warm_page, COUNTS, "independence")
    name, content = Workbench(warm_page).download("Download report")
    assert name.endswith("-report.html")
    saved = open_saved(content)
    # 80 × (10 × 15 − 30 × 25)² / (40 × 40 × 35 × 45) = 11.4286
    assert float(read_cell(saved, "tests", "pearson", "statistic")) == pytest.approx(80 / 7, 1e-4)
    assert saved.locator("[data-plot=mosaic] svg").is_visible()
    assert saved.locator("[data-section=steps] [data-plot=tail] svg").is_visible()
    assert saved.locator("math").first.evaluate("(math) => math instanceof MathMLElement")
    assert saved.locator(".appendix pre").text_content() == COUNTS
    assert saved.locator("script, img, link, iframe, button, [src], [href]").count() == 0
    assert not re.search(rb"url\((?!#)|@import|var\(--", content)


def test_a_long_input_is_whole_in_the_file_but_cut_short_on_paper(bench, open_saved):
    text = "\n".join(f"row {i}\t{i}" for i in range(5000))
    bench.show(samples.tail(3.0), text=text)
    saved = open_saved(bench.download("Download report")[1])
    assert saved.locator("details pre").text_content() == text
    saved.emulate_media(media="print")
    assert "row 4999" not in saved.locator("main").inner_text()


def test_printing_gives_the_unfolded_report_alone_in_dark_ink(new_bench):
    bench = new_bench(theme="dark")
    bench.show(samples.means(names(3)), folded=True)
    page = bench.page
    page.evaluate("() => { window.print = () => dispatchEvent(new Event('beforeprint')); }")
    bench.press("Print")
    page.emulate_media(media="print")
    plot = page.locator(".print-copy svg")
    plot.wait_for()
    assert plot.evaluate("(plot) => getComputedStyle(plot).color") == "rgb(26, 26, 26)"
    assert not page.locator("body > main").is_visible()
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert page.locator(".print-copy").count() == 0


def test_a_wide_table_is_split_to_fit_the_paper(bench, open_saved):
    values = 1000 + samples.noise(3, 30)
    bench.show(matrix_table("wide", "Wide", values, names(3), names(30, "Site")))
    saved = open_saved(bench.download("Download report")[1])
    saved.emulate_media(media="print")
    saved.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 1000})
    assert saved.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_WIDTH
    shown = [read_cell(saved, "wide", "Level 2", column) for column in names(30, "Site")]
    np.testing.assert_allclose([float(text) for text in shown], values[1], atol=0.01)
