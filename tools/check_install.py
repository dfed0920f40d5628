"""Install the package in each way that users can, outside the checkout, and use it there."""

import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from tools import ROOT

DEVELOPMENT = ("nbdev", "fastcore", "IPython", "pytest")
OPTIONAL = ("anndata", "dask", "h5py", "igraph", "networkx", "openpyxl", "pyarrow", "zarr")

# For each extra, the arguments of a command that needs it.
NEEDS_EXTRA = {
    "anndata": ["show", "cells.h5ad"],
    "excel": ["compare", "book.xlsx", "book.xlsx"],
    "leiden": ["sweep", "edges.txt", "--edges"],
    "networks": ["study", "facebook", "college.mat"],
    "oslom": ["study", "brain", "--quick", "--method", "oslom"],
    "parquet": ["show", "cells.parquet"],
}


class Installation:
    """A new environment with the package in it, and a home and a working folder of its own."""

    def __init__(self, folder: Path, requirement: str) -> None:
        self.venv, self.home, self.work = folder / "venv", folder / "home", folder / "work"
        for each in (self.home, self.work):
            each.mkdir(parents=True)
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
        subprocess.run([sys.executable, "-m", "venv", self.venv], check=True)
        install = [
            str(self.venv / "bin" / "pip"),
            "install",
            "--quiet",
            "--no-compile",
            requirement,
        ]
        subprocess.run(install, env=inherited, cwd=self.work, check=True)
        caches = ("NUMBA_", "XDG_", "MPL", "ECSIM_")
        self.environment = {k: v for k, v in inherited.items() if not k.startswith(caches)}
        self.environment["HOME"] = str(self.home)
        self.launcher: list[str] = []

    def run(self, program: str, *arguments: str, status: int = 0) -> str:
        """What a program of the environment prints. It must end with `status`."""
        command = [*self.launcher, str(self.venv / "bin" / program), *arguments]
        done = subprocess.run(
            command, env=self.environment, cwd=self.work, capture_output=True, text=True
        )
        said = done.stdout + done.stderr
        require(done.returncode == status, f"{command} ended with {done.returncode}:\n{said}")
        return said

    def make_read_only(self) -> None:
        """Leave nowhere to keep a cache: neither beside the code nor in the home folder."""
        subprocess.run(["chmod", "-R", "a-w", self.venv, self.home], check=True)
        if os.geteuid() == 0:  # root ignores permissions, unless it gives up that power
            self.launcher = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
        for folder in (self.venv, self.home):
            said = self.run("python", "-c", f"open({str(folder / 'x')!r}, 'w')", status=1)
            require("PermissionError" in said, f"{folder} is not read-only:\n{said}")


def require(condition: object, fault: str) -> None:
    if not condition:
        sys.exit(fault)


def check_contents(installed: Installation) -> None:
    """The package is the installed one, whole and typed, and nothing needless came with it."""
    place = Path(installed.run("python", "-c", "import ecsim; print(*ecsim.__path__)").strip())
    require(place.is_relative_to(installed.venv), f"ecsim was imported from {place}")
    require((place / "py.typed").is_file(), "py.typed is not installed")
    code = f"import importlib.util as u; print(*filter(u.find_spec, {DEVELOPMENT + OPTIONAL}))"
    present = installed.run("python", "-c", code).strip()
    require(not present, f"Installed, though users do not need them: {present}")
    code = (
        "import pkgutil, ecsim\n"
        "for module in pkgutil.walk_packages(ecsim.__path__, 'ecsim.'):\n"
        "    if module.name != 'ecsim.__main__': __import__(module.name)"
    )
    installed.run("python", "-c", code)


def check_demo(installed: Installation) -> None:
    said = installed.run("ecsim", "demo")
    require("True digits against K-means" in said, f"The demo printed no table:\n{said}")
    picture = (installed.work / "ecsim-demo.png").read_bytes()
    require(picture.startswith(b"\x89PNG"), "The demo drew no picture")


def check_report(installed: Installation) -> None:
    """The report's templates are installed, and a sweep by K-means needs no extra."""
    points = "".join(f"{i % 3 * 10 + i / 100},{i % 7 / 10}\n" for i in range(60))
    (installed.work / "points.csv").write_text("x,y\n" + points)
    options = "--method kmeans --settings 2 3 4 --runs 4 --jobs 1 --report report.html"
    installed.run("ecsim", "sweep", "points.csv", *options.split())
    page = (installed.work / "report.html").read_text(encoding="utf-8")
    require("Plotly" in page and "<table" in page, "The report lacks its pictures or its table")


def check_missing_extras(installed: Installation) -> None:
    tables = "{'A': 1 - np.eye(4), 'local_info': np.ones((4, 7), int)}"
    code = f"import numpy as np, scipy.io; scipy.io.savemat('college.mat', {tables})"
    installed.run("python", "-c", code)
    with zipfile.ZipFile(installed.work / "book.xlsx", "w") as book:
        book.writestr("[Content_Types].xml", "")
        book.writestr("xl/workbook.xml", "")
    (installed.work / "cells.h5ad").write_bytes(b"\x89HDF\r\n\x1a\n" + bytes(64))
    (installed.work / "cells.parquet").write_bytes(b"PAR1\x15" + bytes(64) + b"PAR1")
    (installed.work / "edges.txt").write_text("".join(f"{i} {i + 1}\n" for i in range(30)))
    for extra, arguments in NEEDS_EXTRA.items():
        said = installed.run("ecsim", *arguments, status=2)
        require(f"[{extra}]" in said, f"The message does not name the {extra} extra:\n{said}")


def main(folder: Path) -> None:
    """Build the archives in `folder`, and try each source there."""
    build = [sys.executable, "-m", "build", "--outdir", str(folder), str(ROOT)]
    subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True).strip()
    sources = {
        "wheel": str(next(folder.glob("*.whl"))),
        "source archive": str(next(folder.glob("*.tar.gz"))),
        "git URL, read-only": f"git+{ROOT.as_uri()}@{commit}",
    }
    for number, (name, requirement) in enumerate(sources.items()):
        installed = Installation(folder / str(number), requirement)
        if name.endswith("read-only"):
            installed.make_read_only()
        check_contents(installed)
        check_demo(installed)
        check_report(installed)
        if name == "wheel":
            check_missing_extras(installed)
        print(f"{name}: works", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary).resolve())
