"""What is shipped: the site's size and licences, and a wheel that can serve it from anywhere."""

import gzip
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.browser.engine import open_trial
from tests.support.browsers import Host

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={folder}"]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as archive:
        yield archive


def test_the_wheel_has_sources_and_no_runtime(wheel):
    names = wheel.namelist()
    assert "tablestats/bundle/site/package-lock.json" in names
    assert any(name.startswith("tablestats/examples/") for name in names)
    assert [name for name in names if re.search(r"node_modules|\.(wasm|whl|bin|pyc)$", name)] == []


def test_the_wheel_serves_the_site_outside_the_checkout(wheel, tmp_path, page):
    wheel.extractall(tmp_path)
    script = "import sys, tablestats.cli as cli; print(cli.__file__); sys.exit(cli.main())"
    with subprocess.Popen(
        [sys.executable, "-c", script, "serve", "--port", "0"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        stdout=subprocess.PIPE,
        text=True,
    ) as server:
        try:
            assert server.stdout.readline().startswith(str(tmp_path))
            url = re.search(r"http://(\S+)/", server.stdout.readline())
            Host.addresses.add(url[1])
            open_trial(page, url[0])
        finally:
            server.terminate()


def test_the_downloads_stay_within_their_budgets(site_files):
    def size(name):
        return len(site_files[name] if name.endswith(".bin") else gzip.compress(site_files[name]))

    shell = ["index.html", *re.findall(r'"(assets/[^"]+)"', site_files["index.html"].decode())]
    late = ("runtime/spare", "runtime/workbooks")
    assert sum(map(size, shell)) <= 100e3
    assert sum(size(name) for name in site_files if not name.startswith(late)) <= 9e6


def test_the_licences_of_what_is_bundled_are_shipped(site_files):
    titles = re.findall(r"^={78}\n(\S+).*\n={78}$", site_files["licences.txt"].decode(), re.M)
    bundled = {"Pyodide", "Python", "numpy", "scipy", "python_calamine", "preact", "d3-scale"}
    assert bundled | {"@observablehq/plot"} <= set(titles)


def test_the_lock_file_names_no_registry():
    assert '"resolved"' not in (ROOT / "site" / "package-lock.json").read_text(encoding="utf-8")
