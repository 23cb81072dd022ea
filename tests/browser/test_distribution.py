"""What is shipped: the site's size and licences, and a package that works from anywhere."""

import gzip
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tablestats.bundle.assembly import page_around, python_side
from tablestats.bundle.places import read_tree
from tests.browser.engine import find_file, open_trial
from tests.browser.tables import TRIAL, TRIAL_CHI_SQUARE
from tests.support.browsers import Host, shell_files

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


def install(requirement, folder):
    """Install into a folder, and give what `subprocess` needs to use that copy from there."""
    flags = ["--no-deps", "--no-build-isolation", "--no-index", "--no-compile", "--target", folder]
    subprocess.run([sys.executable, "-m", "pip", "install", *flags, requirement], check=True)
    elsewhere = {"cwd": folder, "env": {**os.environ, "PYTHONPATH": str(folder)}, "text": True}
    where = [sys.executable, "-c", "import tablestats; print(tablestats.__file__)"]
    assert subprocess.check_output(where, **elsewhere).startswith(str(folder))
    return folder / "bin" / "tablestats", elsewhere


def test_the_wheel_serves_the_site_outside_the_checkout(wheel, tmp_path, page):
    command, elsewhere = install(wheel.filename, tmp_path)
    serve = [command, "serve", "--port", "0"]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, **elsewhere) as server:
        try:
            url = re.search(r"http://(\S+)/", server.stdout.readline())
            Host.addresses.add(url[1])
            open_trial(page, url[0])
        finally:
            server.terminate()


@pytest.mark.skipif(not shutil.which("git"), reason="Git is not installed")
def test_an_install_from_git_analyses_a_file_and_builds_the_site(tmp_path, site_files):
    repository = tmp_path / "repository"
    left_out = shutil.ignore_patterns(".git", ".venv", ".*_cache", "dist", "node_modules")
    shutil.copytree(ROOT, repository, ignore=left_out)
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for step in ("init --quiet", "add .", "commit --quiet --no-gpg-sign --message=Test"):
        subprocess.run([*git, *step.split()], cwd=repository, check=True)
    command, elsewhere = install(f"git+{repository.as_uri()}", tmp_path / "installed")

    (tmp_path / "trial.txt").write_text(TRIAL, encoding="utf-8")
    analyse = [command, "independence", tmp_path / "trial.txt", "--json"]
    tables = json.loads(subprocess.check_output(analyse, **elsewhere))["tables"]
    rows = {(table["id"], row["id"]): row["cells"] for table in tables for row in table["rows"]}
    assert rows["tests", "pearson"][0] == pytest.approx(TRIAL_CHI_SQUARE, abs=5e-4)

    subprocess.run([command, "build", tmp_path / "site"], check=True, **elsewhere)
    built = read_tree(tmp_path / "site")
    assert len(built) == len(site_files)
    assert built[find_file(built, "runtime/image")] in site_files.values()


def test_the_same_sources_give_the_same_site(site_files):
    """Or else visitors would be offered an update that changes nothing."""
    python = python_side(None)
    for _ in range(4):
        assert page_around(python).keys() <= site_files.keys()


def test_the_downloads_stay_within_their_budgets(site_files, serve, page):
    """Up to the first result and its plot, for whichever analysis has the most code."""

    def size(name):
        return len(site_files[name] if name.endswith(".bin") else gzip.compress(site_files[name]))

    host = serve()
    page.add_init_script("delete Navigator.prototype.serviceWorker")
    open_trial(page, host.url)
    page.locator(".sheet figure svg").first.wait_for(state="attached")
    sent = {path.removeprefix("/stats/") or "index.html" for path, _ in list(host.sent)}
    late = ("runtime/spare", "runtime/workbooks", "runtime/analysis-")
    common = sum(size(name) for name in sent if not name.startswith(late))
    largest = max(size(name) for name in site_files if name.startswith("runtime/analysis-"))
    assert sum(map(size, shell_files(site_files))) <= 100e3
    assert common + largest <= 7.4e6


def test_the_licences_of_what_is_bundled_are_shipped(site_files):
    titles = re.findall(r"^={78}\n(\S+).*\n={78}$", site_files["licences.txt"].decode(), re.M)
    bundled = {"Pyodide", "Python", "numpy", "scipy", "python_calamine", "preact", "d3-scale"}
    bundled |= {"zstddec", "Zstandard"}
    assert bundled | {"@observablehq/plot"} <= set(titles)


def test_the_lock_file_names_no_registry():
    assert '"resolved"' not in (ROOT / "site" / "package-lock.json").read_text(encoding="utf-8")
