"""The code in the README, the manual, the docstrings and the examples runs, and the stubs match the module."""

import doctest
import importlib
import pkgutil
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import graphlode as gl
from graphlode._cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def scratch_checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_pages(page):
    text = page.read_text(encoding="utf-8")
    session = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert runner.run(doctest.DocTestParser().get_doctest(session, {}, page.name, str(page), 0)).failed == 0
    assert "```python" not in text, "write Python as a pycon session, so that it is run"
    for command in re.findall(r"(?m)(?:^|bin/)graphlode (\w+ examples/.*)$", text):
        assert main(shlex.split(command)) == 0
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists()


def test_docstrings():
    modules = [
        found.name for found in pkgutil.walk_packages(gl.__path__, "graphlode.") if found.name != "graphlode.__main__"
    ]
    results = [doctest.testmod(importlib.import_module(name)) for name in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 20


@pytest.mark.parametrize(
    ("script", "shown"),
    [
        ("coauthors", "largest team"),
        ("virtual_screening", "[#7]"),
        ("uncertain_database", "not frequent"),
        ("weakest_links", "Upgrade A2-B4"),
        ("make_data", "128 vertices"),
    ],
)
def test_examples(script, shown, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [script])
    runpy.run_path(f"examples/{script}.py", run_name="__main__")
    assert shown in capsys.readouterr().out


def test_stubs_match_the_module():
    done = subprocess.run(
        [sys.executable, "-m", "mypy.stubtest", "--mypy-config-file", ROOT / "pyproject.toml", "graphlode._core"],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout


def test_every_public_name_loads():
    assert all(getattr(gl, name).__doc__ for name in gl.__all__)
