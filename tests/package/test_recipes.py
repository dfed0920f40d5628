"""The recipes work as a contributor follows them: edit the notebooks, export, run the laws."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import nbformat
import pytest

from tools import ROOT, notebooks

RECIPES = {
    cell.text.splitlines()[0].lstrip("# "): cell.text
    for cell in notebooks.cells("reference/extending.ipynb")[1:]
}
HERD = "class Flocks:\n    def __init__(self, by_bird):\n        self.by_bird = by_bird\n"


def blocks(recipe, language):
    return re.findall(rf"^```{language}\n(.*?)\n```$", recipe, re.DOTALL | re.MULTILINE)


def write_notebook(root, recipe):
    cells = [block for block in blocks(recipe, "python") if not block.startswith(">>>")]
    (path,) = set(re.findall(r"rite `(nbs/\S+)`", recipe))
    code = [notebooks.Cell("code", text, {}, []) for text in cells]
    notebooks.save(root / path, [notebooks.prose("# A title\n\n> A summary."), *code])


def add_line(root, recipe):
    (diff,) = blocks(recipe, "diff")
    header, *lines = diff.splitlines()
    old, new = ("\n".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
    path = root / header.removeprefix("--- ")
    notebook = nbformat.read(path, as_version=4)
    (cell,) = (each for each in notebook.cells if old in each.source)
    cell.source = cell.source.replace(old, new)
    nbformat.write(notebook, path)


def python(root, *arguments):
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=root,
        env=os.environ | {"PYTHONPATH": str(root)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.heavy
def test_the_recipes_pass_the_laws_and_give_what_they_show(tmp_path):
    assert list(RECIPES) == ["A measure", "A file format", "An adapter", "A sweep method"]
    for name in ("nbs", "ecsim", "tools", "tests", "benchmarks"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("settings.ini", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "herd.py").write_text(HERD)
    for recipe in RECIPES.values():
        write_notebook(tmp_path, recipe)
        add_line(tmp_path, recipe)

    python(tmp_path, "-m", "tools.export")
    python(tmp_path, "-m", "pytest", "-q", "tests/package/test_public_names.py")
    for recipe in RECIPES.values():
        (commands,) = blocks(recipe, "sh")
        export, laws = commands.splitlines()
        assert export == "make export"
        python(tmp_path, "-m", "pytest", "-q", *shlex.split(laws)[1:])
    examples = (blocks(recipe, "python")[-1] for recipe in RECIPES.values())
    (tmp_path / "examples.txt").write_text("\n\n".join(examples))
    python(tmp_path, "-W", "error::UserWarning", "-m", "doctest", "examples.txt")
