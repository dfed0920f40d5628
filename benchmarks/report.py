"""Store the results, and write the full table and the figures of the manual and the README.

`python -m benchmarks.report` writes them from the stored results, without measuring again.
"""

import importlib
import json
import os
import platform
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from importlib import metadata
from pathlib import Path

from benchmarks.harness import Row

RESULTS = Path(__file__).with_name("results.json")
FULL = RESULTS.with_suffix(".md")
OVERVIEW = Path(__file__).parents[1] / "nbs" / "index.ipynb"
PAGE = OVERVIEW.parent / "reference" / "performance.ipynb"
MARK = "<!-- `make bench` writes this cell. -->"

PEERS = (
    *("CluSim", "ClustAssessPy", "genieclust", "scikit-learn", "igraph", "NetworKit", "higra"),
    *("clustering-mi", "er-evaluation", "pandas", "anndata", "pyarrow", "pycwt"),
)
SECTIONS = {
    "partitions": "Two partitions",
    "trees": "Trees",
    "covers": "Covers and soft clusterings",
    "routes": "Unlike kinds, and the hardest covers",
    "estimates": "The sampled estimate",
    "chance": "The chance level",
    "classic": "Pair counting, information and overlap",
    "further": "Matching, B-cubed and tree measures",
    "ensembles": "Many clusterings",
    "sweeps": "Choosing a resolution",
    "tracking": "Matching and tracking",
    "files": "Files and the command line",
    "brain": "The brain study",
    "startup": "The first call",
}

# The jobs of the performance page: what to call each, its case, and words from its row.
JOBS = {
    "Two partitions of 10⁶ elements": ("partitions.against_clustassess", "Partitions of 10⁶"),
    "Two partitions of 10⁶ strings": ("partitions.against_scikit_learn", "strings in a list"),
    "ARI of 10⁶ elements": ("classic.few_clusters", "ARI, 10⁶"),
    "AMI of 10⁵ elements in 2,000 clusters": ("classic.many_clusters", "AMI, 10⁵"),
    "An interval, 10⁶ elements": ("classic.intervals", "element_sim"),
    "Two dendrograms of 300 leaves": ("trees.small", "300 leaves"),
    "Two dendrograms of 10⁶ leaves": ("trees.growth", "1,000,000 leaves"),
    "Two covers of 1,134 elements": ("covers.philosophy", ""),
    "Two covers of 200,000 elements in 10,000 clusters": ("covers.growth", "200,000"),
    "Two soft clusterings, 50,000 elements in 20 clusters": ("routes.soft", ""),
    "Two DAGs of 6,000 terms on 10⁴ genes": ("routes.dag", ""),
    "An estimate for covers of 10⁶ elements in 10⁵ clusters": ("estimates.cover", ""),
    "Consistency, 100 similar runs of 10⁵": ("ensembles.consistency", "100 related"),
    "Consensus, 100 similar runs of 10⁶": ("ensembles.a_million_elements", "Consensus"),
    "Tracking 10⁵ elements through 100 steps": ("tracking.hundred_steps", "30 clusters"),
    "A sweep of 200 runs on 10⁵ cells, apart from Leiden itself": ("sweeps.own_work", ""),
    "Choosing among 4 settings of 5 runs on 10⁵ cells": ("sweeps.selecting", "select()"),
    "Reading a table of 10⁶ barcodes and cell types": ("files.tables", "cell types"),
    "A small comparison in a new process, with imports": ("startup.first_call", "3,000 labels"),
}
HEADLINES = (  # the jobs of the README
    "Two partitions of 10⁶ elements",
    "Consistency, 100 similar runs of 10⁵",
    "Two dendrograms of 300 leaves",
    "Two dendrograms of 10⁶ leaves",
    "Two covers of 1,134 elements",
    "ARI of 10⁶ elements",
)

METHOD = """# Benchmark results

`make bench` sets up the peers, runs everything in `cases/`, and rewrites this file, the performance
page and the README's figures. `make bench ONLY=trees` runs one file, and keeps the other figures.

- Both sides go through their public functions, from plain input, in the same run. Where they
  compute the same thing, the benchmark stops unless they give the same answer.
- A time is the best of the repeats that fit in a second or two, or one run if it takes longer.
  Close rivals take turns. Compilation is left out, except under "The first call". ecsim uses every
  core unless the row says otherwise.
- Memory is the rise in the process's resident peak, beyond the input.
- Real files are read from the folder that `ECSIM_DATA` names. Without it, generated inputs stand
  in, and the rows say so.
- The machines are virtual and shared. A repeat can take up to twice as long, so a job that two
  cases time has two different figures."""


@dataclass
class Measurement:
    """The rows of one case, with the machine and the version of ecsim that gave them."""

    machine: str
    version: str
    rows: list[Row]


Results = dict[str, Measurement]


def machine() -> str:
    """The hardware and the versions that the figures belong to."""
    info = Path("/proc/cpuinfo")
    facts = dict(re.findall(r"(?m)^(.*?)\s*: (.*)", info.read_text() if info.exists() else ""))
    model = facts.get("model name", platform.machine())
    if "cpu family" in facts:  # a virtual machine gives one name to processors years apart
        model += f" (family {facts['cpu family']} model {facts['model']})"
    installed = {each.name.lower(): each.version for each in metadata.distributions()}
    installed["clusim"] = "0.4"  # it has an environment of its own
    packages = [name for name in ("NumPy", "SciPy", "Numba", *PEERS) if name.lower() in installed]
    return (
        f"{os.cpu_count()} cores of {model}, "
        f"{platform.system()}, Python {platform.python_version()}; "
        + ", ".join(f"{name} {installed[name.lower()]}" for name in packages)
    )


def _figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{float(f'{value:.3g}'):,g}" if value < 1e6 else f"{value:,.0f}"


def _duration(seconds: float) -> str:
    seconds = float(f"{seconds:.3g}")
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{_figure(seconds * scale)}\N{NO-BREAK SPACE}{unit}"


def _ratio(speedup: float) -> str:
    return f"{_figure(speedup)}× as fast" if speedup >= 1 else f"{_figure(1 / speedup)}× as long"


def _memory(megabytes: float | None) -> str:
    if megabytes is None:
        return ""
    return f"{'under 1' if megabytes < 1 else f'{megabytes:,.0f}'}\N{NO-BREAK SPACE}MB"


def _cells(row: Row) -> list[str]:
    beside = "" if row.beside_seconds is None else f"{row.beside}: {_duration(row.beside_seconds)}"
    ratio = "" if row.speedup is None else _ratio(row.speedup)
    return [row.work, _duration(row.seconds), _memory(row.megabytes), beside, ratio]


def describe(row: Row) -> list[str]:
    """A row for the terminal. Unlike the pages, it has the targets."""
    targets = [_ratio(row.target_speedup or 1), _memory(row.target_megabytes)]
    wanted = ", ".join(filter(None, targets if row.target_speedup else targets[1:]))
    return [*filter(None, _cells(row)), *([f"target: {wanted}"] if wanted else [])]


def _has_peer(row: Row) -> bool:
    return row.speedup is not None and any(peer in row.beside for peer in PEERS)


def _table(results: Results, setups: list[str], brief: bool) -> str:
    """The rows of `results`. If there are several `setups`, each row has the number of its own."""
    lines = [["Work", "Time", "Memory", "Beside", "ecsim is", "Set-up"]]
    for each in results.values():
        number = str(setups.index(_setup(each, brief)) + 1) if len(setups) > 1 else ""
        lines += [[*_cells(row), number] for row in each.rows]
    columns = [column for column in zip(*lines, strict=True) if any(column[1:])]
    first, *rest = ("| " + " | ".join(line) + " |" for line in zip(*columns, strict=True))
    # Pandoc takes the columns' widths from the dashes.
    rule = "".join("|" + "-" * (3 + max(map(len, column)) // 5) for column in columns) + "|"
    return "\n".join([first, rule, *rest])


def _setup(each: Measurement, brief: bool) -> str:
    return f"ecsim {each.version} on {each.machine.partition(',')[0] if brief else each.machine}"


def _setups(results: Results, brief: bool) -> tuple[list[str], str]:
    """The distinct set-ups behind `results`, and a sentence that names them."""
    setups = list(dict.fromkeys(_setup(each, brief) for each in results.values()))
    if len(setups) == 1:
        return setups, f"Measured with {setups[0]}."
    numbered = (f"Set-up {number} is {setup}." for number, setup in enumerate(setups, 1))
    return setups, (" " if brief else "\n\n").join(numbered)


def jobs(results: Results, names: Iterable[str]) -> Results:
    """One row for each of these `JOBS` that has been measured, beside a peer or nothing."""
    found = {}
    for name in names:
        case, words = JOBS[name]
        if case in results:
            row = replace(next(r for r in results[case].rows if words in r.work), work=name)
            shown = row if _has_peer(row) else replace(row, beside_seconds=None)
            found[name] = replace(results[case], rows=[shown])
    return found


def _losses(results: Results) -> Results:
    """The rows in which a peer is faster."""
    return {
        name: replace(each, rows=lost)
        for name, each in results.items()
        if (lost := [row for row in each.rows if _has_peer(row) and (row.speedup or 1) < 1])
    }


def overview_text(results: Results) -> str:
    """The README's figures."""
    setups, where = _setups(chosen := jobs(results, HEADLINES), brief=True)
    more = "[The performance page](reference/performance.ipynb) has more, and where a peer wins."
    return "\n\n".join([MARK, f"{where} {more}", _table(chosen, setups, brief=True)])


def page_text(results: Results) -> str:
    """The figures of the performance page."""
    chosen, lost = jobs(results, JOBS), _losses(results)
    setups, where = _setups(chosen | lost, brief=True)
    parts = [MARK, _table(chosen, setups, brief=True), where]
    if lost:
        parts += ["## Where a peer wins", _table(lost, setups, brief=True)]
    return "\n\n".join(parts)


def full_text(results: Results) -> str:
    """Every figure, by subject."""
    setups, where = _setups(results, brief=False)
    parts = [METHOD, where]
    for file in dict.fromkeys([*SECTIONS, *(name.partition(".")[0] for name in results)]):
        if own := {name: each for name, each in results.items() if name.startswith(f"{file}.")}:
            about = importlib.import_module(f"benchmarks.cases.{file}").__doc__ or ""
            title = SECTIONS.get(file, file.capitalize())
            parts += [f"## {title}", about.strip(), _table(own, setups, brief=False)]
    return "\n\n".join(parts) + "\n"


def draw(rows: list[Row], path: Path) -> None:
    """Our time and the peer's, on a logarithmic axis."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 0.9 + 0.5 * len(rows)), layout="constrained")
    ax = figure.subplots()
    for y, row in enumerate(rows):
        ax.plot([row.seconds, row.beside_seconds], [y, y], color="0.8", zorder=0)
        ends = (row.seconds, "ecsim", "#0072B2"), (row.beside_seconds or 0, row.beside, "0.35")
        for seconds, name, colour in ends:
            ax.plot(seconds, y, "o", color=colour)
            ax.text(seconds, y - 0.18, name, color=colour, ha="center", fontsize="small")
    ax.set_yticks(range(len(rows)), [row.work for row in rows])
    ax.set(xscale="log", xlabel="Time", ylim=(len(rows) - 0.5, -0.7), xmargin=0.12)
    ax.xaxis.set_major_formatter(lambda seconds, _: _duration(seconds))
    ax.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=100)


def _replace_marked_cell(notebook: Path, text: str) -> None:
    page = json.loads(notebook.read_text(encoding="utf-8"))
    (cell,) = (cell for cell in page["cells"] if "".join(cell["source"]).startswith(MARK))
    cell["source"] = text.splitlines(keepends=True)
    notebook.write_text(json.dumps(page, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def load_results() -> Results:
    """The last measurement of each case."""
    return {
        name: Measurement(each["machine"], each["version"], [Row(**row) for row in each["rows"]])
        for name, each in json.loads(RESULTS.read_bytes()).items()
    }


def save_results(results: Results) -> None:
    plain = {name: asdict(each) for name, each in results.items()}
    RESULTS.write_text(json.dumps(plain, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def publish(results: Results) -> None:
    """Write the full table, the chart and the marked cells. `make export` renews the README."""
    FULL.write_text(full_text(results), encoding="utf-8")
    rows = [each.rows[0] for each in jobs(results, HEADLINES).values()]
    draw(list(filter(_has_peer, rows)), PAGE.with_name("speed.png"))
    _replace_marked_cell(PAGE, page_text(results))
    _replace_marked_cell(OVERVIEW, overview_text(results))


if __name__ == "__main__":
    publish(load_results())
