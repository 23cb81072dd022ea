"""Measure Tablestats in Chromium beside stock Pyodide and webR, and print a Markdown table."""

import argparse
import sys

from playwright.sync_api import sync_playwright

from tablestats.bundle.tools import announce
from tests.bench.measures import Bench
from tests.bench.table import markdown

# Each group of rows with its usual number of rounds.
GROUPS = {
    "visits": 5,
    "slow_link": 3,
    "edit": 3,
    "factorial": 3,
    "tukey": 7,
    "exact": 7,
    "million": 3,
}


def main():
    parser = argparse.ArgumentParser(prog="python build.py bench", description=__doc__)
    parser.add_argument("--rows", nargs="+", choices=GROUPS, default=list(GROUPS))
    parser.add_argument("--repeats", type=int, metavar="N", help="rounds of every measure")
    arguments = parser.parse_args()

    with sync_playwright() as playwright:
        bench = Bench(playwright)
        with bench.cleanup:
            for group in arguments.rows:
                rounds = arguments.repeats or GROUPS[group]
                announce(f"Measuring {group}, {rounds} times…")
                for _ in range(rounds):
                    getattr(bench, group)()
    sys.stdout.reconfigure(encoding="utf-8")
    print(markdown(bench.samples))


main()
