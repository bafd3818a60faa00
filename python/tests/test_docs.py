"""The guide, the notebook, the docstrings and the stubs are true."""

import doctest
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat

import rngauge

ROOT = Path(__file__).parents[2]


def test_the_guide_prints_what_it_shows():
    failed, tried = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False)
    assert failed == 0 and tried > 20


def test_the_packages_own_example_holds():
    assert tuple(doctest.testmod(rngauge)) == (0, 2)


def test_the_notebook_runs_and_shows_the_verdicts():
    notebook = nbformat.read(ROOT / "examples/coursework.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=120).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    pages = [output.get("data", {}).get("text/html", "") for output in outputs]
    assert any("4 of 5 sources fail" in page and "<svg" in page for page in pages)
    assert Path("coursework-report/comparison.tex").exists()


def test_the_stub_matches_the_compiled_part():
    call = [sys.executable, "-m", "mypy.stubtest", "rngauge._native"]
    finished = subprocess.run(call, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout


def test_the_guide_to_samplers_makes_a_test_that_passes():
    guide = (ROOT / "docs/samplers.md").read_text(encoding="utf-8")
    Path("test_guide.py").write_text(guide.split("```python\n")[1].split("```")[0])
    call = [sys.executable, "-m", "pytest", "test_guide.py"]
    finished = subprocess.run(call, capture_output=True, text=True)
    assert "3 passed" in finished.stdout, finished.stdout
