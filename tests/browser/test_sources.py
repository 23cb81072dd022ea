"""Each source's table, pasted bare, gives the figures that the source prints."""

from itertools import product

import pytest

from tests.browser.visitor import analyse, read_number


def grid(text):
    """Rows separated by "/" and cells by spaces, with "_" for a blank, as a spreadsheet's paste."""
    return "\n".join("\t".join(row.split()).replace("_", "") for row in text.split("/"))


def long_data(levels, response, values):
    """One row per value, with the last factor changing fastest."""
    cells = zip(product(*levels.values()), values.split(), strict=True)
    rows = [(*levels, response), *((*labels, value) for labels, value in cells)]
    return "\n".join("\t".join(row) for row in rows)


BATTERIES = long_data(
    {"Tr": "1234", "R": "123", "C": "123"},
    "y",
    "130 34 20 150 136 25 138 174 96  155 40 70 188 122 70 110 120 104 "
    "74 80 82 159 106 58 168 150 82  180 75 58 126 115 45 160 139 60",
)
HAIR_AND_EYES = long_data(
    {
        "Sex": "MF",
        "Eye": ["Brown", "Blue", "Hazel", "Green"],
        "Hair": ["Black", "Brown", "Red", "Fair"],
    },
    "Freq",
    "32 53 10 3 11 50 10 30 10 25 7 5 3 15 7 8 36 66 16 4 9 34 7 64 5 29 7 5 2 14 7 8",
)
POTATOES = grid(
    "_ 28 _ _ _ 20.8 _ _ _ _ _ _ / "
    "26 _ _ _ 20.6 _ 16.8 _ _ _ _ 11.8 / "
    "_ _ _ _ 20.1 _ _ _ 16 14.3 _ _ / "
    "_ _ 18.2 20.2 _ _ 12.7 _ _ _ _ _ / "
    "18.5 17 _ _ 17.5 _ _ 13.7 _ _ 12.7 _ / "
    "_ _ _ 7.7 _ _ _ _ _ _ _ _"
)

CASES = {
    "Smillie, 2 × 2": (grid("5 9 / 11 15"), "auto", {}, {"tests pearson statistic": "0.1648"}),
    "Smillie, 3 × 4": (
        grid("42 31 12 17 / 34 25 31 22 / 48 37 18 13"),
        "auto",
        {},
        {"tests pearson statistic": "15.278", "tests pearson df": "6"},
    ),
    "Wilks, mice": (
        grid("88 82 75 60 / 38 34 30 21 / 115 93 80 130 / 96 88 95 79"),
        "independence",
        {},
        {"tests g statistic": "21.69", "tests pearson statistic": "21.83"},
    ),
    "Wilks, primula": (
        grid("328 122 77 33"),
        "auto",
        {"expected": "9:3:3:1"},
        {"tests g statistic": "11.50", "tests pearson statistic": "10.87"},
    ),
    # Wilks gives the method no example; these are R's loglin(HairEyeColor, list(1, 2, 3)).
    "Wilks, three ways": (
        HAIR_AND_EYES,
        "auto",
        {},
        {"tests g statistic": "166.30", "tests g df": "24"},
    ),
    "Mayer": (
        grid("A 8 6 6 5 4 7 / B 2 3 3 1 7 5 / C 5 3 1 4 4 3 / D 7 7 15 7 11 8"),
        "anova",
        {"groups_in": "rows"},
        {"anova total ss": "230", "anova residual ss": "95.67", "anova groups p_value": "0.00045"},
    ),
    "J, unequal groups": (
        grid("a b c / 1 4 3 / 2 8 4 / 3 3 9 / 6 _ 5 / 8 _ _"),
        "anova",
        {},
        {"anova groups ss": "3.917", "anova residual ss": "68.75"},
    ),
    "J, two ways": (
        grid("6 2 3 / 2 8 5 / 5 6 8"),
        "anova",
        {"design": "factorial"},
        {"anova rows ss": "10.67", "anova columns ss": "2", "anova residual ss": "29.33"},
    ),
    "J, three ways": (
        BATTERIES,
        "anova",
        {"design": "formula", "response": "y", "model": "R*C + C*Tr + R*Tr"},
        {"anova R ss": "10683.7", "anova Tr ss": "355.0", "anova residual ss": "8838.2"},
    ),
    # The minimum, which lies below the 3.4052 at which the source stops.
    "Jäntschi": (POTATOES, "fill", {"criterion": "s2"}, {"objectives s2 value": "3.128"}),
}


@pytest.mark.parametrize("source", CASES)
def test_the_page_shows_the_printed_figures(warm_page, source):
    text, analysis, options, figures = CASES[source]
    analyse(warm_page, text, analysis, **options)
    for place, printed in figures.items():
        decimals = len(printed.partition(".")[2])
        assert f"{read_number(warm_page, *place.split()):.{decimals}f}" == printed, place
