"""The box: usable at once, safe with any text, and quick with a large one."""

from playwright.sync_api import expect

from tests.browser.tables import SURVEY, SURVEY_CHI_SQUARE, TRIAL, TRIAL_CHI_SQUARE, many_cases
from tests.browser.visitor import (
    analyse,
    assert_chi_square,
    open_example,
    paste,
    read_cell,
    read_clipboard,
    wait_for_report,
)


def paste_from_clipboard(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+v")


def test_text_typed_before_the_script_runs_is_answered(page, site_url):
    held = []
    page.route("**/*.js", lambda route: held.append(route))
    page.goto(site_url, wait_until="commit")
    page.locator("#table-input").fill(TRIAL)
    page.unroute("**/*.js")

    expect(page.get_by_role("progressbar", name="Loading the statistics engine")).to_be_visible()
    assert_chi_square(page, TRIAL_CHI_SQUARE)
    expect(page.get_by_role("progressbar")).to_have_count(0)
    expect(page.get_by_role("alert")).to_have_count(0)


def test_text_that_is_no_table_gets_a_reason_and_stays_in_the_box(warm_page):
    text = "Dear colleague, the table is attached."
    analyse(warm_page, text)
    expect(warm_page.get_by_role("alert")).to_contain_text("table")
    expect(warm_page.get_by_role("alert")).not_to_contain_text("Traceback")
    expect(warm_page.locator("#table-input")).to_have_value(text)
    expect(warm_page.locator("[data-table]")).to_have_count(0)


def test_a_refused_cell_opens_the_grid(warm_page):
    analyse(warm_page, TRIAL)
    warm_page.locator(".reading").evaluate("fold => { fold.open = false }")
    paste(warm_page, TRIAL.replace("18", "1O8"))
    expect(warm_page.get_by_role("alert")).to_contain_text("1O8")
    expect(warm_page.locator(".reading .grid")).to_be_visible()


def test_only_the_newest_of_many_quick_changes_is_answered(warm_page):
    analyse(warm_page, TRIAL)
    for count in range(100, 110):
        paste(warm_page, TRIAL.replace("30", str(count)))
    paste(warm_page, SURVEY)
    assert_chi_square(warm_page, SURVEY_CHI_SQUARE)


def test_an_old_result_stops_being_current_with_the_first_keystroke(warm_page):
    analyse(warm_page, TRIAL)
    just_after = warm_page.evaluate(
        """async () => {
            const box = document.getElementById("table-input");
            box.value += "0";
            box.dispatchEvent(new InputEvent("input", { inputType: "insertText", data: "0" }));
            await new Promise((resume) => setTimeout(resume));
            const count = (selector) => document.querySelectorAll(selector).length;
            return [count(".report.stale"), count("[data-table]")];
        }"""
    )
    assert just_after == [1, 0]


def test_pasting_anywhere_or_into_an_example_replaces_the_table(warm_page):
    box = warm_page.locator("#table-input")
    analyse(warm_page, TRIAL)
    warm_page.locator(".answer-text").click()
    paste_from_clipboard(warm_page, SURVEY)
    expect(box).to_have_value(SURVEY)

    open_example(warm_page, "smillie-f1")
    box.click()
    paste_from_clipboard(warm_page, TRIAL)
    expect(box).to_have_value(TRIAL)


def test_the_box_shows_the_head_of_a_large_table_yet_edits_and_copies_all_of_it(warm_page):
    text = many_cases(10_000)
    box = warm_page.locator("#table-input")
    paste(warm_page, "")
    box.focus()
    paste_from_clipboard(warm_page, text)
    statistic = read_cell(warm_page, "tests", "pearson", "statistic")
    assert box.input_value().endswith("9,801 more lines⟧")

    box.press("ControlOrMeta+End")
    box.press("Backspace")
    box.press("ControlOrMeta+Home")
    box.press_sequentially("My ")
    wait_for_report(warm_page)
    assert read_cell(warm_page, "tests", "pearson", "statistic") == statistic
    box.press("ControlOrMeta+a")
    box.press("ControlOrMeta+c")
    assert read_clipboard(warm_page) == "My " + text

    box.fill(TRIAL)
    assert_chi_square(warm_page, TRIAL_CHI_SQUARE)
