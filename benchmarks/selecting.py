"""How good is `select()`? `python -m benchmarks.selecting` prints the tables of its record.

ECSIM_DATA names the folder above `cells` and `points`. A cell is the ARI against the types, and
the mean over the types of each one's best F1 with a cluster. HiDeF takes part if it is installed.
"""

import argparse
import importlib.util
import pickle
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy.sparse import triu
from sklearn.metrics import silhouette_score

import ecsim
from benchmarks.harness import DATA
from ecsim.selection import lasting
from ecsim.selection.leiden import RESOLUTIONS, link_points
from ecsim.selection.separation import count_neighbours

UNTYPED = "buettner", "ginhoux"  # a cell cycle and a trajectory
COARSE = "pbmc_3chem", "zeisel"
SKEWED = "pbmc3k", "zeisel", "worm_neuron", "baron_mouse1", "mixology_5cl"


def list_sets() -> Iterator[tuple[str, str, str, Any, Any]]:
    """Each set's family, its name, the name of its sweep, its points and its types."""
    cells = {path.stem: np.load(path) for path in sorted(DATA.glob("cells/*.npz"))}
    for name, x in cells.items():
        yield "none" if name in UNTYPED else "cells", name, f"cells_{name}", x["X"], x["y"]
    for name in COARSE:
        x = cells[name]
        yield "variants", f"{name}, coarse types", f"cells_{name}", x["X"], x["y_coarse"]
    x, rng = cells["pbmc_3chem"], np.random.default_rng(0)
    yield "variants", "pbmc_3chem, integrated", "held_harmony", x["X_harmony"], x["y"]
    clouds = {
        "cloud2": rng.normal(size=(800, 2)),
        "cloud10": rng.normal(size=(1000, 10)),
        "cloud50": rng.normal(size=(1000, 50)),
        "cube5": rng.random((800, 5)),
        "small": rng.normal(size=(150, 20)),
        "ellipse": rng.normal(size=(1000, 30)) / np.arange(1, 31) ** 0.5,
    }
    yield from (("none", name, f"null_{name}", x, None) for name, x in clouds.items())
    for name in SKEWED:  # each type keeps from a tenth to all of its cells
        types = cells[name]["y_coarse" if name in COARSE else "y"]
        kinds, codes = np.unique(types, return_inverse=True)
        kept = rng.random(len(codes)) < rng.permutation(np.geomspace(0.1, 1, len(kinds)))[codes]
        yield (
            "variants",
            f"{name}, skewed",
            f"held_skew_{name}",
            cells[name]["X"][kept],
            types[kept],
        )
    for path in sorted(DATA.glob("points/*.npz")):
        points, types = np.load(path)["X"].astype(float), np.load(path)["y"]
        if path.stem.startswith("uci"):
            points = (points - points.mean(0)) / np.where(points.std(0) > 0, points.std(0), 1)
        yield "points", path.stem, f"points_{path.stem}", points, types


def run_leiden(points: Any, by_scanpy: bool) -> tuple[Any, Any, list[Any]]:
    """The default sweep, its graph, and a run on all the points at each resolution."""
    data, graph = points, link_points(points, count_neighbours(len(points)), 1, False)
    if by_scanpy:
        import scanpy

        data = scanpy.AnnData(obsm={"X_pca": points}, shape=(len(points), 0))
        scanpy.pp.neighbors(data, use_rep="X_pca")
        graph = data.obsp["connectivities"]
    whole = ecsim.sweep(graph, "leiden", runs=2, subsample=1)
    return ecsim.sweep(data, "leiden"), graph, [whole.runs(x).iloc[:, 0] for x in RESOLUTIONS]


def run_hidef(graph: Any) -> list[Any]:
    """HiDeF with its defaults, flattened to each cell's largest community and to its smallest."""
    import igraph
    from hidef import hidef_finder

    hidef_finder.abs = abs  # its star import takes one from newer SciPy
    edges = triu(graph, format="coo")
    network = igraph.Graph(graph.shape[0], np.column_stack([edges.row, edges.col]).tolist())
    network.es["weight"] = edges.data.tolist()
    found = hidef_finder.consensus(hidef_finder.run([network], numthreads=1), 5, 1.0, 75)
    sets = np.array([members for members, _ in found if not np.all(members)]) > 0
    return [np.where(x.any(axis=0), x.argmax(axis=0), -1) for x in (sets, sets[::-1])]


def recall(path: Path | None, make: Any, *arguments: Any) -> Any:
    if path and path.exists():
        return pickle.loads(path.read_bytes())
    made = make(*arguments)
    if path:
        path.write_bytes(pickle.dumps(made))
    return made


def score(types: Any, labels: Any) -> tuple[float, float]:
    known = types.astype(str) != "(none)"
    types, labels = types[known], np.asarray(labels).astype(str)[known]
    shared = pd.crosstab(types, labels).to_numpy()
    f1 = 2 * shared / np.add.outer(shared.sum(axis=1), shared.sum(axis=0))
    return ecsim.ari(types, labels, noise=[]), f1.max(axis=1).mean()


def list_choices(found: Any, points: Any, fixed: list[Any]) -> dict[str, Any]:
    splits = [labels for labels in fixed if len(set(labels)) > 1]
    return {
        "select": found.select().labels(),
        "gaps=True": found.select(gaps=True).labels(),
        "best": np.zeros(len(points)) if found.best is None else found.labels(),
        **{str(x): labels for x, labels in zip(RESOLUTIONS, fixed, strict=True) if 0.1 < x < 1.5},
        "silhouette": max(splits, key=lambda labels: silhouette_score(points, labels)),
    }


def vary_rule(found: Any) -> Iterator[Any]:
    """The labels under twelve forms of the rule."""
    groups = found._groups
    for power, weighted, firm in product((1, 2, 4), (True, False), (0.85, 0)):

        def support(profiles: Any, partitions: Any, p: int = power, w: bool = weighted) -> Any:
            return profiles**p @ [lasting.measure_entropy(x) if w else 1 for x in partitions]

        with patch.multiple(lasting, measure_support=support, FIRM=firm):
            yield lasting.choose_from_table(groups).codes


def show(rows: dict[str, dict[str, Any]]) -> None:
    columns = [*next(iter(rows.values()))]
    print("\n| Data |", " | ".join(columns), "|\n" + "|---" * (len(columns) + 1) + "|")
    for name, row in rows.items():
        cells = (x if isinstance(x, int) else "{:.2f}, {:.2f}".format(*x) for x in row.values())
        print(f"| {name} |", " | ".join(map(str, cells)), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, help="an existing folder that keeps the sweeps")
    out, families, forms = parser.parse_args().out, {}, []
    for family, name, key, points, types in list_sets():
        found, graph, fixed = recall(out and out / key, run_leiden, points, family != "points")
        choices = list_choices(found, points, fixed)
        if family == "cells":
            forms.append([score(types, labels) for labels in vary_rule(found)])
            if importlib.util.find_spec("hidef"):
                ends = recall(out and out / f"{key}_hidef", run_hidef, graph)
                choices |= dict(zip(("HiDeF, top", "HiDeF, leaves"), ends, strict=True))
        families.setdefault(family, {})[name] = {
            how: len(set(x)) if family == "none" else score(types, x) for how, x in choices.items()
        }
    for family, rows in families.items():
        if family != "none":
            means = {
                how: np.mean([x[how] for x in rows.values()], 0)
                for how in next(iter(rows.values()))
            }
            rows[f"**Mean of {len(rows)}**"] = means
        show(rows)
    scores = np.array(forms)  # by set, form and measure
    left_out = [own[(scores.sum(axis=0) - own).sum(axis=1).argmax()] for own in scores]
    print("\nEach set under the form that is best on the others:", np.mean(left_out, 0).round(3))
    print("The forms:", scores.mean(axis=0).round(3).tolist())


if __name__ == "__main__":
    main()
