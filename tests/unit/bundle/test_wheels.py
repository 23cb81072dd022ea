"""`--runtime-from`, against a loopback server and a folder, with small wheels made here."""

import hashlib
import json

import pytest

from tablestats.bundle import tools
from tablestats.bundle.places import cache_root, write_tree
from tablestats.bundle.wheels import scientific_wheels
from tablestats.errors import TableError
from tests.support.browsers import Host

WHEELS = {"numpy-1.whl": b"arrays", "scipy-1.whl": b"functions"}


@pytest.fixture
def pyodide(tmp_path, monkeypatch):
    monkeypatch.setenv("TABLESTATS_CACHE", str(tmp_path / "cache"))
    packages = {
        name.partition("-")[0]: {"file_name": name, "sha256": hashlib.sha256(data).hexdigest()}
        for name, data in WHEELS.items()
    }
    lock = json.dumps({"packages": packages}).encode()
    write_tree(tmp_path, {"pyodide-lock.json": lock, "package.json": b'{"version": "9.9"}'})
    return tmp_path


@pytest.fixture
def host():
    host = Host(WHEELS)
    yield host
    host.stop()


def contents(paths):
    return {path.name: path.read_bytes() for path in paths}


def test_wheels_come_from_a_url_with_progress_and_only_once(pyodide, host, capsys):
    assert contents(scientific_wheels(pyodide, host.url)) == WHEELS
    assert "Downloading scipy-1.whl" in capsys.readouterr().err
    assert contents(scientific_wheels(pyodide, host.url)) == WHEELS
    assert len(host.sent) == len(WHEELS)


def test_wheels_come_from_a_folder(pyodide, tmp_path):
    write_tree(tmp_path / "release", WHEELS)
    assert contents(scientific_wheels(pyodide, str(tmp_path / "release"))) == WHEELS


def test_an_altered_wheel_is_refused_and_not_kept(pyodide, host):
    host.deploy(WHEELS | {"scipy-1.whl": b"altered"})
    with pytest.raises(TableError, match=r"scipy-1\.whl .* SHA-256"):
        scientific_wheels(pyodide, host.url)
    assert list(cache_root().rglob("*.whl")) == []


def test_a_source_without_the_wheels_is_named(pyodide, host, tmp_path):
    host.deploy({})
    for source in (host.url, str(tmp_path / "nowhere")):
        with pytest.raises(TableError, match=r"numpy-1\.whl .*--runtime-from") as refusal:
            scientific_wheels(pyodide, source)
        assert source in refusal.value.text


def test_a_vanished_carrier_points_to_the_other_route(pyodide, monkeypatch):
    def fail(*arguments, purpose):
        raise TableError("build_failed", f"Could not {purpose}.")

    monkeypatch.setattr(tools, "pip", fail)
    with pytest.raises(TableError, match=r"--runtime-from https://\S+/v9\.9/full/"):
        scientific_wheels(pyodide)
