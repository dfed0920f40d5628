"""The recipes for contributors work, when they are followed on a copy of the package."""

import os
import re
import shutil
import subprocess
import sys

from tools import ROOT, notebooks

# The entries that the page asks for in words: a module, a place in it, and what goes there.
ENTRIES = [
    ("io/registry", "_NOTEBOOKS = [", '_NOTEBOOKS = ["groups",'),
    ("clustering/inputs/adapters/registry", "PACKAGES = {", 'PACKAGES = {"herd": "herd",'),
]
HERD = "class Flocks:\n    def __init__(self, by_bird):\n        self.by_bird = by_bird\n"


def test_each_recipe_gives_what_its_example_shows(tmp_path):
    package = shutil.copytree(
        ROOT / "ecsim", tmp_path / "ecsim", ignore=shutil.ignore_patterns("__pycache__")
    )
    (page,) = notebooks.cells("reference/extending.ipynb")
    cells = re.findall(r"```python\n# nbs/([\w/]+)\.ipynb\n(.*?)```", page.text, re.DOTALL)
    examples = re.findall(r"```python\n(>>>.*?)```", page.text, re.DOTALL)
    assert len(cells) == len(examples) == 3
    for module, code in cells:
        with (package / f"{module}.py").open("a", encoding="utf-8") as file:
            file.write(f"\n{code}")
    for module, place, entry in ENTRIES:
        file = package / f"{module}.py"
        file.write_text(file.read_text("utf-8").replace(place, entry, 1), "utf-8")
    (tmp_path / "herd.py").write_text(HERD)
    (tmp_path / "examples.txt").write_text("\n".join(examples))
    done = subprocess.run(
        [sys.executable, "-W", "error::UserWarning", "-m", "doctest", "examples.txt"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
