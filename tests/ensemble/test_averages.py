"""Agreement, consistency and the stability table against plain loops over pairs."""

import json
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from copies import noisy_copies, with_gaps, with_singletons
from kinds import KINDS
from literal import element as definition
from literal import ensemble as literal

import ecsim
from ecsim.engine.runs import dense_tiles
from ecsim.ensemble.runs import read_runs
from ecsim.support.options import Options
from ecsim.support.parallel import SERIAL

close = partial(np.testing.assert_allclose, rtol=0, atol=1e-12)


def test_known_small_value():
    runs = [[0, 0, 1, 1], [1, 1, 0, 0], [0, 0, 0, 1]]
    close(ecsim.consistency(runs), [7 / 9, 7 / 9, 5 / 9, 2 / 3])
    close(ecsim.frustration(runs), [7 / 9, 7 / 9, 5 / 9, 2 / 3])


def test_known_seurat_value(data):
    table = pd.read_csv(data / "seurat" / "multires_seurat_metadata.csv", index_col=0)
    runs = table.filter(like="integrated_snn_res.")
    scores = ecsim.consistency(runs)
    assert runs.shape[1] == 12
    assert scores.mean() == pytest.approx(0.6697643726, abs=1e-10)
    assert [scores[0], scores.min()] == pytest.approx([0.67029676, 0.21886346], abs=1e-8)
    close(scores, literal.consistency([runs[name] for name in runs], ecsim.element_scores))


@pytest.fixture(autouse=True)
def references_for_small_work(monkeypatch):
    monkeypatch.setattr("ecsim.engine.runs.dense_tiles._LEAST_WORK", 0)


FROM_SUMS = [("ari", {}), ("rand", {}), ("mi", {}), ("vi", {"base": 2})]
FROM_SUMS += [
    ("nmi", {"norm": norm}) for norm in ("min", "geometric", "arithmetic", "max", "log_k")
]


def route_of(runs):
    packed = read_runs(runs, Options.of({"axis": 0, "missing": "drop"})).distinct
    if not dense_tiles.fits_stack(packed):
        return "sparse"
    job = dense_tiles.dense_job(packed, 0, None, SERIAL)
    names = {"classes": job.stack.classes is not None, "mismatches": job.reference is not None}
    return "+".join(name for name, used in names.items() if used) or "stack"


@pytest.mark.kernels
@pytest.mark.parametrize("gaps", [0, 0.05])
@pytest.mark.parametrize(
    ("route", "count", "k", "redrawn", "repeats"),
    [
        ("stack", 5, 4, 0.3, 1),
        ("mismatches", 13, 4, 0.2, 1),
        ("mismatches", 13, 4, 1.0, 1),  # too many, so each run is counted in full after all
        ("classes", 13, 4, 0.3, 5),
        ("classes+mismatches", 13, 2, 0.25, 2),
        ("sparse", 4, 100, 0.3, 1),  # too few for scores, which go pair by pair
        ("sparse", 6, 100, 0.3, 1),
        ("sparse", 11, 80, 0.05, 1),  # more than one block
    ],
)
def test_each_route_for_partitions(rng, route, count, k, redrawn, repeats, gaps):
    runs = noisy_copies(rng, np.arange(240 // repeats) % k, count, redrawn)
    runs = with_gaps(rng, with_singletons(rng, runs, 0.03 * (repeats == 1)), gaps).repeat(
        repeats, 1
    )
    weights = rng.integers(1, 3, count)
    copies, options = literal.repeated(runs, weights), {"weights": weights, "missing": "drop"}
    assert route_of(runs) == route
    close(ecsim.consistency(runs, **options), literal.consistency(copies, literal.label_scores))
    close(
        ecsim.agreement(runs[1], runs, **options),
        literal.agreement(runs[1], copies, literal.label_scores),
    )
    means = np.array([[np.nanmean(literal.label_scores(a, b)) for b in runs] for a in runs])
    close(ecsim.similarity_matrix(runs, missing="drop"), means)
    close(ecsim.similarity_matrix(runs[:0:-1], runs, missing="drop"), means[:0:-1])
    for name, own in FROM_SUMS:
        pair = partial(getattr(ecsim, name), missing="drop", **own)
        values = np.array([[pair(a, b) for b in runs] for a in runs])
        matrix = partial(ecsim.similarity_matrix, measure=name, missing="drop", **own)
        close(matrix(runs), values)
        close(matrix(runs[:0:-1], runs), values[:0:-1])


def test_tallies_leave_the_delicate_pairs_to_the_measure():
    n = 3000
    runs = [np.zeros(n), np.arange(n), np.arange(n) == 0, np.arange(n) < 2, np.arange(n) // 1000]
    runs += [np.arange(n) // 500, np.where(np.arange(n) % 2, runs[-1], np.nan)]
    for name, own in FROM_SUMS:
        values = [[getattr(ecsim, name)(a, b, missing="drop", **own) for b in runs] for a in runs]
        matrix = ecsim.similarity_matrix(runs, measure=name, missing="drop", **own)
        close(matrix, values)
        assert ((matrix == 1) == np.equal(values, 1)).all()
    with pytest.raises(ValueError, match="norm must be"):
        ecsim.similarity_matrix(runs[4:6], measure="nmi", norm="mean")
    with pytest.raises(ValueError, match="No element is labelled in both run 0 and run 1"):
        ecsim.similarity_matrix([[0, None], [None, 0]], measure="ari", missing="drop")


@pytest.mark.parametrize("k", [300, 70_000])
def test_sparse_tables_in_many_tiles_on_any_number_of_threads(rng, k):
    n, count = max(2 * k + 500, 3000), 27 if k < 1000 else 5
    runs = (np.arange(n) + (rng.random((count, n)) < 0.02)) // (n // k)
    assert route_of(runs) == "sparse"
    scores = ecsim.consistency(runs, n_jobs=1)
    close(scores, literal.consistency(runs, ecsim.element_scores))
    assert (ecsim.consistency(runs, n_jobs=3) == scores).all()


def test_many_tiles_and_strips_on_any_number_of_threads(rng, monkeypatch):
    monkeypatch.setattr(dense_tiles, "_CELLS_AT_ONCE", 3 * 14**2)
    runs = noisy_copies(rng, np.arange(20_000) % 12, 30, 0.1)
    runs[::7] = rng.integers(12, size=runs[::7].shape)
    scores = ecsim.consistency(runs, n_jobs=1)
    close(scores, literal.consistency(runs, ecsim.element_scores))
    assert (ecsim.consistency(runs, n_jobs=3) == scores).all()


@pytest.mark.parametrize(("redrawn", "route"), [(0.02, "classes+mismatches"), (0.3, "mismatches")])
def test_a_sample_decides_whether_to_look_for_classes(rng, redrawn, route):
    runs = noisy_copies(rng, np.arange(40_000) % 9, 14, redrawn)
    assert route_of(runs) == route
    close(ecsim.consistency(runs), literal.consistency(runs, ecsim.element_scores))


def test_more_clusters_than_a_byte_holds(rng):
    runs = [rng.integers(k, size=50_000) for k in (3, 254, 255, 300)]
    assert route_of(runs) == "stack"
    close(ecsim.consistency(runs), literal.consistency(runs, ecsim.element_scores))


@pytest.mark.parametrize(("alpha", "r"), [(0.9, 1.0), (0.5, -3.0)])
def test_mixed_kinds_against_the_definition(rng, alpha, r):
    runs, matrices = zip(*(kind(rng, 14) for kind in KINDS), strict=True)
    weights, score = rng.integers(0, 3, len(runs)), partial(definition.scores, alpha=alpha)
    copies = literal.repeated([matrix(r) for matrix in matrices], weights)
    options = {"weights": weights, "alpha": alpha}
    close(ecsim.consistency(runs, r=r, **options), literal.consistency(copies, score))
    close(
        ecsim.agreement(runs[4], runs, r=(5, r), **options),
        literal.agreement(matrices[4](5), copies, score),
    )


def test_named_subsamples_of_any_kind(rng):
    runs = [kind(rng, 16)[0].restrict(rng.permutation(16)[:12].tolist()) for kind in KINDS]
    order = list(dict.fromkeys(element for run in runs for element in run.elements))

    def on_shared(a, b):
        a, b = ecsim.align(a, b, how="intersection", missing="drop")
        scores = dict(zip(a.elements, ecsim.element_scores(a, b), strict=True))
        return [scores.get(element, np.nan) for element in order]

    with pytest.warns(UserWarning, match="as_pandas=True"):
        found = ecsim.consistency(runs, missing="drop")
    close(found, literal.consistency(runs, on_shared))


def test_copies_of_one_run_are_fully_consistent(rng):
    for kind in KINDS:
        assert (ecsim.consistency([kind(rng, 9)[0]], weights=[2]) == 1).all()


def test_missing_labels_warn_once_for_all_runs(rng):
    runs = with_gaps(rng, noisy_copies(rng, np.arange(50) % 3, 6, 0.2), 0.1)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        scores = ecsim.consistency(runs)
    assert len(caught) == 1
    close(scores, literal.consistency(runs, partial(ecsim.element_scores, missing="singleton")))
    close(scores, ecsim.consistency(np.nan_to_num(runs, nan=-1), noise=-1))


def test_stability_table(rng):
    a, b, c = [0, 0, 0, 1, 1, 1], [0, 0, 1, 1, 2, 2], [0, 0, 1, 1, 1, 1]
    groups = {np.float64(0.5): {"a": a, "b": b, "c": c, "d": a}, "same": [b, b]}
    table = ecsim.stability(groups, weights={0.5: [1, 1, 3, 0]}, quantiles=[0.1])
    scores = literal.consistency([a, b, c, c, c], literal.label_scores)
    close(table.scores[0.5], scores)
    counted = {"group": 0.5, "runs": 5, "distinct": 3, "clusters": 2, "fewest": 2, "most": 3}
    measured = {"mean": scores.mean(), "q10": np.quantile(scores, 0.1), "commonest": 0.6}
    expected = {**counted, **measured, "central": "c"}
    assert dict(list(table[0.5].items())[: len(expected)]) == pytest.approx(expected)
    assert table["same"]["mean"] == table["same"]["commonest"] == 1
    assert json.loads(json.dumps(table.rows)) == table.rows
