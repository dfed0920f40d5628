"""Write the measured parts of the performance page and of the README.

`python -m benchmarks.report` does so from the stored results, without measuring again.
"""

import importlib
import json
import os
import platform
import re
from collections.abc import Iterator
from dataclasses import replace
from importlib import metadata
from pathlib import Path

from benchmarks.harness import Row

RESULTS = Path(__file__).with_name("results.json")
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

# The rows of the README and the chart: a file of cases, words from the row, and what to call it.
HEADLINES = (
    ("partitions", "Partitions of 10⁶ elements", "Two partitions of 10⁶ elements"),
    ("ensembles", "Consistency of 100 related runs on 10⁵", "Consistency, 100 similar runs of 10⁵"),
    ("trees", "300 leaves", "Two dendrograms of 300 leaves"),
    ("trees", "dendrograms, 1,000,000 leaves", "Two dendrograms of 10⁶ leaves"),
    ("covers", "The philosophy covers", "Two covers of 1,134 elements"),
    ("classic", "ARI, 10⁶ elements", "ARI of 10⁶ elements"),
)

Sections = dict[str, list[Row]]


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


def _table(rows: list[Row]) -> str:
    lines = [["Work", "Time", "Memory", "Beside", "ecsim is"], *map(_cells, rows)]
    columns = [column for column in zip(*lines, strict=True) if any(column[1:])]
    first, *rest = ("| " + " | ".join(line) + " |" for line in zip(*columns, strict=True))
    # Pandoc takes the columns' widths from the dashes.
    rule = "".join("|" + "-" * (3 + max(map(len, column)) // 5) for column in columns) + "|"
    return "\n".join([first, rule, *rest])


def _has_peer(row: Row) -> bool:
    return row.speedup is not None and any(peer in row.beside for peer in PEERS)


def headlines(sections: Sections) -> Iterator[Row]:
    """The first row that fits each of `HEADLINES`."""
    for name, words, work in HEADLINES:
        if fitting := [row for row in sections.get(name, []) if words in row.work]:
            yield replace(fitting[0], work=work)
        else:
            print(f"The README loses a row: no work in {name} says {words!r}.")


def overview_text(sections: Sections, here: str) -> str:
    """The README's figures."""
    opening = (
        f"Measured on {here.partition(',')[0]}, from plain input. [The performance page]"
        "(reference/performance.ipynb) has the method, more sizes, and the cases where a peer wins."
    )
    return "\n\n".join([MARK, opening, _table(list(headlines(sections)))])


def measured_text(sections: Sections, here: str) -> str:
    """Every figure by subject, and then those in which a peer is faster."""
    parts = [MARK, f"## What it takes\n\nMeasured on {here}."]
    parts += ["![Some typical jobs, beside a library that gives the same answer.](speed.png)"]
    for name, section in sections.items():
        summary = importlib.import_module(f"benchmarks.cases.{name}").__doc__ or ""
        parts += [f"### {SECTIONS.get(name, name.capitalize())}", summary.strip(), _table(section)]
    rows = [row for section in sections.values() for row in section]
    if lost := [row for row in rows if _has_peer(row) and (row.speedup or 1) < 1]:
        parts += ["### Where a peer wins", _table(lost)]
    return "\n\n".join(parts)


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


def by_section(results: dict[str, list[Row]]) -> Sections:
    """The rows of each file of cases."""
    sections: Sections = {name: [] for name in SECTIONS}
    for name, rows in results.items():
        sections.setdefault(name.partition(".")[0], []).extend(rows)
    return {name: rows for name, rows in sections.items() if rows}


def load_results() -> tuple[dict[str, list[Row]], str]:
    """The stored rows of each case, and the machine that they came from."""
    last = json.loads(RESULTS.read_bytes())
    found = {name: [Row(**row) for row in rows] for name, rows in last["cases"].items()}
    return found, last["machine"]


def publish(results: dict[str, list[Row]], here: str) -> None:
    """Write the chart and the two marked cells. `make export` then renews the README."""
    sections = by_section(results)
    draw(list(filter(_has_peer, headlines(sections))), PAGE.with_name("speed.png"))
    _replace_marked_cell(PAGE, measured_text(sections, here))
    _replace_marked_cell(OVERVIEW, overview_text(sections, here))


if __name__ == "__main__":
    publish(*load_results())
