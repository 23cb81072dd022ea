"""How a report is drawn: its order, its text as text, large tables, and work that is cancelled."""

import pytest
from playwright.sync_api import expect

from tests.browser.tables import TRIAL, TRIAL_CHI_SQUARE
from tests.browser.visitor import (
    analyse,
    assert_chi_square,
    find_cell,
    open_example,
    open_section,
    paste,
    read_cell,
    read_clipboard,
    read_number,
    unfold,
)

HOSTILE = ["<img src=x onerror=alert(1)>", "=1+1", "50% & $x_1$", 'a"); b']

# Stands in for the engine's next run: it shows the first snapshot, then waits to be released.
HOLD_NEXT_RUN = """() => {
    const engine = window.tablestats;
    engine.analyse = async (request, { onReport }) => {
        delete engine.analyse;
        const report = await engine.analyse(request);
        onReport({ ...report, pending: "Simulating" });
        await new Promise((resolve, reject) => Object.assign(window, { resolve, reject }));
        onReport(report);
    };
}"""


def test_the_answer_leads_and_the_apa_sentence_copies_with_its_italics(warm_page):
    analyse(warm_page, TRIAL)
    expect(warm_page.locator(".answer-text")).to_contain_text("Treated")
    expect(warm_page.locator("#announcer")).to_contain_text("Treated")
    expect(warm_page.locator("[data-section=steps] math").first).to_be_hidden()

    warm_page.get_by_role("button", name="Copy the APA sentence").click()
    expect(warm_page.locator(".apa button")).to_contain_text("Copied")
    assert "χ²(1, N = 80) = 7.50, p = .006" in read_clipboard(warm_page)
    html = warm_page.evaluate(
        "async () => (await (await navigator.clipboard.read())[0].getType('text/html')).text()"
    )
    assert "<i>p</i>" in html


def test_steps_are_mathml_and_stay_open_through_an_edit(warm_page):
    analyse(warm_page, TRIAL)
    open_section(warm_page, "steps")
    fraction = warm_page.locator("[data-section=steps] mfrac").first
    assert fraction.evaluate("node => node instanceof MathMLElement")

    paste(warm_page, TRIAL.replace("30", "37"))
    expect(warm_page.locator("[data-section=steps]")).to_contain_text("87")
    expect(fraction).to_be_visible()


def test_a_script_copies_as_shown(warm_page):
    analyse(warm_page, TRIAL)
    open_section(warm_page, "code")
    warm_page.get_by_role("button", name="Copy the R script").click()
    expect(warm_page.locator("[data-language=r]")).to_contain_text("Copied")
    assert read_clipboard(warm_page) == warm_page.locator("[data-language=r] code").text_content()


@pytest.mark.parametrize("analysis", ["independence", "anova", "fill"])
def test_hostile_labels_stay_text(warm_page, analysis):
    rows = [["", *HOSTILE]]
    rows += [
        [label, *(str(9 + (7 * i * j + j) % 23) for j in range(4))]
        for i, label in enumerate(HOSTILE)
    ]
    analyse(warm_page, "\n".join(map("\t".join, rows)), analysis)
    for label in HOSTILE:
        expect(
            warm_page.locator(".report th").get_by_text(label, exact=True).first
        ).to_be_attached()
    expect(warm_page.locator("img")).to_have_count(0)


def test_the_policy_lets_nothing_inline_or_foreign_run(warm_page):
    meta = warm_page.locator("meta[http-equiv=Content-Security-Policy]")
    rules = dict(rule.strip().split(" ", 1) for rule in meta.get_attribute("content").split(";"))
    assert rules["default-src"] == rules["base-uri"] == rules["form-action"] == "'none'"
    sources = {source for allowed in rules.values() for source in allowed.split()}
    assert sources <= {"'none'", "'self'", "'wasm-unsafe-eval'", "data:", "blob:"}


def test_marks_have_a_sign_and_a_legend(warm_page):
    open_example(warm_page, "jantschi-gaps")
    table = warm_page.locator(".result-table:has([data-table=filled])")
    sign = table.locator("td[data-mark=filled]").first.evaluate(
        "cell => getComputedStyle(cell, '::before').content"
    )
    assert "◆" in sign
    expect(table.locator(".legend")).to_contain_text("filled in")


def test_a_very_large_table_is_shown_by_pages(warm_page):
    rows = [["", *(f"c{j}" for j in range(1, 91))]]
    rows += [[f"r{i}", *(str(i * j) for j in range(1, 91))] for i in range(1, 91)]
    rows[90][89] = ""
    analyse(warm_page, "\n".join(map("\t".join, rows)), "fill")
    table = warm_page.locator(".result-table:has([data-table=filled])")
    unfold(table)
    assert read_cell(warm_page, "filled", "r2", "c3") == "6"
    expect(find_cell(warm_page, "filled", "r90", "c89")).to_have_count(0)

    table.get_by_label("Showing rows").select_option(label="51–90")
    table.get_by_label("Showing columns").select_option(label="81–90")
    assert read_number(warm_page, "filled", "r90", "c89") == 90 * 89


def test_slow_work_shows_its_progress_and_can_be_cancelled_and_resumed(warm_page):
    paste(warm_page, "")
    warm_page.evaluate(HOLD_NEXT_RUN)
    paste(warm_page, TRIAL)
    expect(warm_page.locator(".progress")).to_contain_text("Simulating…")
    expect(warm_page.locator(".answer-text")).to_be_visible()
    expect(warm_page.get_by_role("button", name="Copy the APA sentence")).to_be_disabled()

    warm_page.get_by_role("button", name="Cancel").click()
    warm_page.evaluate("resolve()")
    expect(warm_page.locator(".progress")).to_contain_text("the report is incomplete")
    warm_page.get_by_role("button", name="Run again").click()
    assert_chi_square(warm_page, TRIAL_CHI_SQUARE)


def test_a_failure_is_an_alert_and_the_table_stays(warm_page):
    paste(warm_page, "")
    warm_page.evaluate(HOLD_NEXT_RUN)
    paste(warm_page, TRIAL)
    expect(warm_page.locator(".progress")).to_contain_text("Simulating…")
    warm_page.evaluate("reject(new Error('The engine stopped.'))")
    expect(warm_page.get_by_role("alert")).to_contain_text("The engine stopped.")
    expect(warm_page.locator("#table-input")).to_have_value(TRIAL)

    warm_page.get_by_role("button", name="Try again").click()
    assert_chi_square(warm_page, TRIAL_CHI_SQUARE)
    expect(warm_page.get_by_role("alert")).to_have_count(0)
