"""Write everything that is made from the notebooks, or with `--check` say what is out of date."""

import ast
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tools import ROOT

SIGNATURES = "tests/package/signatures.json"
MADE = ("ecsim/**/*.py", "nbs/**/*.ipynb", "nbs/readme/*", "README.md", SIGNATURES)


def list_public_names(root: Path) -> None:
    """Write the cell of `api.ipynb` from which nbdev makes `__all__`: the names imported there."""
    path = root / "nbs" / "api.ipynb"
    notebook = json.loads(path.read_bytes())
    code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    statements = ast.parse("\n".join("".join(cell["source"]) for cell in code)).body
    imports = [each for each in statements if isinstance(each, ast.ImportFrom)]
    names = sorted(alias.name for each in imports for alias in each.names)
    (listing,) = (cell for cell in code if "_all_ = [\n" in cell["source"])
    listing["source"] = ["#| export\n", "#| hide\n", "_all_ = [\n"]
    listing["source"] += [*(f'    "{name}",\n' for name in names), "]"]
    path.write_bytes(f"{json.dumps(notebook, indent=1, ensure_ascii=False)}\n".encode())


def export(root: Path) -> None:
    """Clean the notebooks under `root`, and make the package and what is made from it."""
    list_public_names(root)
    # Deleting first catches a module whose notebook is gone.
    for module in (root / "ecsim").rglob("*.py"):
        module.unlink()
    for command in ("nbdev_clean", "nbdev_export"):
        subprocess.run([Path(sys.executable).with_name(command)], cwd=root, check=True)
    for tool in ("tools.signatures", "tools.reference", "tools.readme"):
        subprocess.run([sys.executable, "-m", tool], cwd=root, check=True)


def contents(root: Path) -> dict[Path, bytes]:
    """Every file under `root` that an export may write."""
    files = [file for pattern in MADE for file in root.glob(pattern)]
    return {file.relative_to(root): file.read_bytes() for file in files}


def stale_files() -> list[Path]:
    """The files that an export would change, found in a copy so that no edit is touched."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        shutil.copy(ROOT / "settings.ini", copy)
        for name in ("nbs", "ecsim", "tools", "tests/package"):
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        export(copy)
        fresh, present = contents(copy), contents(ROOT)
    return sorted(file for file in fresh | present if fresh.get(file) != present.get(file))


if __name__ == "__main__":
    if "--check" not in sys.argv:
        export(ROOT)
    elif stale := stale_files():
        sys.exit(
            "Out of step with the notebooks; run `make export`:\n" + "\n".join(map(str, stale))
        )
