"""The table as read: seeing it, editing it and typing into it."""

import pytest
from playwright.sync_api import expect
from scipy import stats

from tests.browser.visitor import analyse, assert_chi_square, open_grid, paste

WITH_TOTALS = "\tYes\tNo\tTotal\na\t5\t9\t14\nb\t11\t15\t26\n"


def chi_square(counts):
    return stats.chi2_contingency(counts, correction=False).statistic


def grid_cell(page, row, column):
    header = page.get_by_role("rowheader", name=str(row), exact=True)
    return page.locator(".grid-cells tbody tr", has=header).locator("td").nth(column - 1)


def expect_box(page, text):
    expect(page.locator("#table-input")).to_have_value(text)


@pytest.fixture
def page(warm_page):
    paste(warm_page, "")
    open_grid(warm_page)
    return warm_page


def test_each_cell_shows_how_it_was_read(page):
    analyse(page, WITH_TOTALS)
    open_grid(page)
    for column, role in [(1, "label"), (2, "data"), (4, "aside")]:
        expect(grid_cell(page, 2, column)).to_have_attribute("data-role", role)


def test_the_columns_of_long_data_show_their_roles(page):
    analyse(page, "variety,yield\n" + "a,4.1\nb,5.2\na,4.4\nb,5.9\na,3.8\nb,5.5\n")
    open_grid(page)
    expect(page.locator(".grid-role").nth(1)).to_have_text("Response")


def test_a_refused_cell_is_marked_and_can_be_corrected_there(page):
    analyse(page, "\tYes\tNo\na\t5\t9\nb\t11\t1S\n", "independence")
    faulty = page.locator(".grid-cells [data-fault]")
    expect(faulty).to_have_text("1S")
    grid_cell(page, 3, 3).click(force=True)
    page.keyboard.type("15\n")
    expect_box(page, "\tYes\tNo\na\t5\t9\nb\t11\t15\n")
    assert_chi_square(page, chi_square([[5, 9], [11, 15]]))
    expect(faulty).to_have_count(0)


def test_a_table_can_be_typed_in_from_empty(page):
    page.locator(".grid-editor").focus()
    for cell in ["42\t", "31\n", "34\t", "25\n", "48\t", "7\n"]:
        page.keyboard.type(cell[:-1])
        page.keyboard.press("Tab" if cell[-1] == "\t" else "Enter")
    expect_box(page, "42\t31\n34\t25\n48\t7\n")
    assert_chi_square(page, chi_square([[42, 31], [34, 25], [48, 7]]))


def test_transposing_swaps_the_grid_and_the_results(page):
    analyse(page, WITH_TOTALS)
    open_grid(page)
    page.get_by_role("button", name="Transpose").click()
    expect(grid_cell(page, 2, 1)).to_have_text("Yes")
    expect(page.locator('[data-table=expected] [data-row="Yes"]')).to_have_count(1)


def test_a_row_can_be_deleted(page):
    analyse(page, "5\t9\n70\t2\n11\t15\n")
    open_grid(page)
    expect(grid_cell(page, 2, 1)).to_have_text("70")
    grid_cell(page, 2, 1).click(force=True)
    page.get_by_role("button", name="Delete row").click()
    expect_box(page, "5\t9\n11\t15\n")


def test_a_hundred_thousand_rows_scroll_with_few_cells_in_the_page(page):
    rows = "".join(f"g{i % 7}\t{i}.5\n" for i in range(100_000))
    analyse(page, "group\ty\n" + rows)
    open_grid(page)
    expect(grid_cell(page, 2, 2)).to_have_text("0.5")
    page.locator(".grid-scroller").evaluate("box => box.scrollTo(0, box.scrollHeight)")
    expect(grid_cell(page, 100_001, 2)).to_have_text("99999.5")
    assert page.locator(".grid-cells td").count() < 200
