"""Every entry of the similarity matrix is what the measure gives for that pair alone."""

from functools import partial

import numpy as np
import pytest
from copies import noisy_copies, with_gaps
from kinds import KINDS, cover, dag, dendrogram
from literal import element as definition

import ecsim
from ecsim.engine.routes import Plan
from ecsim.engine.runs.tiles import should_write_out
from ecsim.measures.registry import applicable

close = partial(np.testing.assert_allclose, rtol=0, atol=1e-12)


def looped(measure, rows, columns, **options):
    return [[measure(a, b, **options) for b in columns] for a in rows]


@pytest.mark.parametrize("gaps", [0, 0.1])
def test_every_registered_measure(rng, gaps):
    runs = [*noisy_copies(rng, np.arange(40) % 4, 2, 0.4), rng.integers(30, size=40)]
    runs = with_gaps(rng, np.array([*runs, runs[0] + 7]), gaps)
    for entry in applicable(["partition", "partition"]):
        name = entry.name
        expected = np.array([[entry(a, b, missing="drop") for b in runs] for a in runs])
        close(ecsim.similarity_matrix(runs, measure=name, missing="drop"), expected, err_msg=name)
        rectangle = ecsim.similarity_matrix(runs[1:], runs[:2], measure=name, missing="drop")
        close(rectangle, expected[1:, :2], err_msg=name)


def test_measures_of_covers_with_their_options(rng):
    runs = [*(cover(rng, 12)[0] for _ in range(3)), np.arange(12) % 3]
    close(ecsim.similarity_matrix(runs, measure=ecsim.omega), looped(ecsim.omega, runs, runs))
    close(
        ecsim.similarity_matrix(runs, measure="onmi", variant="mcdaid"),
        looped(ecsim.onmi, runs, runs, variant="mcdaid"),
    )


@pytest.mark.parametrize("options", [{}, {"alpha": 0.6, "r": (-2, 4)}])
def test_mixed_kinds(rng, options):
    runs = [kind(rng, 12)[0] for kind in KINDS]
    runs += runs[3:5]
    expected = np.array(looped(ecsim.element_sim, runs, runs, **options))
    close(ecsim.similarity_matrix(runs, **options), expected)
    close(ecsim.similarity_matrix(iter(runs[:4]), iter(runs[2:]), **options), expected[:4, 2:])


@pytest.mark.kernels
def test_many_small_runs_through_their_dense_rows(rng):
    runs, matrices = zip(*(kind(rng, 12) for kind in KINDS * 3), strict=True)
    assert should_write_out(12, *[len(set(runs))] * 2)
    for r in (1, 1), (3, -1):
        left, right = ([matrix(side) for matrix in matrices] for side in r)
        expected = np.mean(looped(definition.scores, left, right), axis=2)
        close(ecsim.similarity_matrix(runs, r=r), expected)


def test_each_run_is_factored_once(rng, monkeypatch):
    runs, calls, factor = [kind(rng, 30)[0] for kind in [dag, dendrogram] * 20], [], Plan.factor
    runs = [run for run in runs if run.kind != "partition"]
    monkeypatch.setattr(Plan, "factor", lambda *args: calls.append(1) or factor(*args))
    ecsim.similarity_matrix(runs + runs)
    assert len(calls) == len(set(runs))


@pytest.mark.parametrize("align", ["intersection", "union"])
@pytest.mark.parametrize("measure", [ecsim.element_sim, ecsim.ari])
def test_each_pair_is_aligned_by_itself(rng, measure, align):
    runs = [{i: rng.integers(3) for i in rng.permutation(20)[:15].tolist()} for _ in range(4)]
    found = ecsim.similarity_matrix(runs, measure=measure, align=align)
    close(found, looped(measure, runs, runs, align=align))


def test_a_function_gets_clusterings_and_is_not_taken_to_be_symmetric():
    def gap(a, b, *, scale):
        return scale * (len(a.sizes) - len(b.sizes))

    found = ecsim.similarity_matrix([[0, 0, 0], [0, 1, 2]], measure=gap, scale=2)
    assert found.tolist() == [[0, -4], [4, 0]]
