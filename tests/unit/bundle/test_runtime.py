"""Compiling our own modules for the browser."""

import marshal
import runpy
import traceback

import pytest

from tablestats.bundle import runtime
from tablestats.bundle.places import SITE, read_tree, write_tree

compile_folder = runpy.run_path(SITE / "tools" / "bytecode.py")["compile_folder"]
EXPLAINED = b'"""A worked case."""\ndef f():\n    """An example."""\n    return "a result"\n'


def test_explanations_are_not_downloaded(tmp_path):
    write_tree(tmp_path, {"a.py": EXPLAINED})
    compile_folder(tmp_path, "own")
    bytecode = read_tree(tmp_path)["a.pyc"]
    assert b"a result" in bytecode
    assert b"worked case" not in bytecode
    assert b"example" not in bytecode


def test_a_traceback_through_the_library_names_the_first_line_of_its_function(tmp_path):
    write_tree(tmp_path, {"a.py": b"\ndef f(x):\n" + b"    x += 1\n" * 40 + b"    return x / 0\n"})
    compile_folder(tmp_path, "library")
    names = {}
    exec(marshal.loads(read_tree(tmp_path)["a.pyc"][16:]), names)
    with pytest.raises(ZeroDivisionError) as raised:
        names["f"](1)
    assert 'File "a.py", line 2, in f' in "".join(traceback.format_tb(raised.tb))


def test_a_rebuild_compiles_what_changed_and_forgets_what_is_gone(tmp_path, monkeypatch):
    def compiled(pyodide, files, kind):
        write_tree(tmp_path, {f"{name}c": b"new" for name in files})
        return tmp_path

    monkeypatch.setattr(runtime.pyodide_jobs, "compiled", compiled)
    sources = {"same.py": b"1", "edited.py": b"2", "gone.py": b"3"}
    earlier = runtime.Runtime({}, {}, sources, {f"{name}c": b"old" for name in sources})
    now = {"same.py": b"1", "edited.py": b"4", "added.py": b""}
    assert runtime._own_bytecode(None, now, earlier) == {
        "same.pyc": b"old",
        "edited.pyc": b"new",
        "added.pyc": b"new",
    }
