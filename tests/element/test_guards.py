"""Bad parameters, results too large for memory, progress and Ctrl-C."""

import _thread
import signal
import time

import numpy as np
import pytest
from kinds import dendrogram

import ecsim
from ecsim import Clustering
from ecsim.support import parallel

TREE = Clustering.from_linkage([[0, 1, 1, 2], [2, 3, 2, 3]])
OF_A_PAIR = [
    ecsim.element_sim,
    ecsim.element_scores,
    ecsim.adjusted_element_sim,
    ecsim.expected_element_sim,
    ecsim.element_sim_baseline,
    ecsim.estimate_element_sim,
    ecsim.explain,
]


@pytest.mark.parametrize("function", OF_A_PAIR)
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("alpha", [0, 1, -0.1, 1.5, np.nan, "0.9", None]),
        ("r", [10**400, np.inf, -np.inf, np.nan, (1, np.nan), (1, 2, 3), "1", None]),
        ("n_jobs", [0, 1.5, "2"]),
        ("align", ["outer", None]),
        ("missing", ["ignore", True]),
    ],
)
def test_bad_options_are_named_whatever_the_route(function, name, values):
    for value in values:
        for clustering in (np.array([0, 0, 1]), TREE):
            with pytest.raises(ValueError, match=name):
                function(clustering, clustering, **{name: value})


@pytest.mark.parametrize("function", OF_A_PAIR)
def test_alpha_so_near_1_that_rounding_would_decide(function):
    for clustering in ([{0, 1}, {1, 2}], TREE):
        with pytest.raises(ValueError, match=r"alpha must be at most 0\.999999"):
            function(clustering, [0, 0, 1], alpha=1 - 1e-16)
    assert ecsim.element_sim([0, 0, 1], [0, 0, 1], alpha=1 - 1e-16) == 1


@pytest.mark.parametrize("r", [1000, -1000, lambda x: -1, lambda x: np.nan, lambda x: 1e-300**x])
def test_weights_that_cannot_be_computed_with(r):
    with pytest.raises(ValueError, match=r"\br\b"):
        ecsim.element_sim(TREE, TREE, r=r)


@pytest.mark.parametrize("rows", [[3], [0.5], ["a"]])
def test_bad_rows(rows):
    with pytest.raises(ValueError, match="rows must be positions"):
        ecsim.affinity(TREE, rows=rows)


@pytest.mark.parametrize("function", [ecsim.affinity, ecsim.element_graph])
def test_a_result_too_large_is_refused(function):
    with pytest.raises(ecsim.TooLargeError, match="rows="):
        function(np.zeros(3_000_000, dtype=int))


def test_sizes_that_show_only_while_counting_are_refused(monkeypatch, rng):
    chain = [[0 if t == 0 else 2999 + t, t + 1, t, t + 2] for t in range(2999)]
    monkeypatch.setenv("ECSIM_MEMORY_GB", "0.01")
    with pytest.raises(ecsim.TooLargeError, match="element graph"):
        ecsim.element_graph(np.arange(20_000) % 100)
    with pytest.raises(ecsim.TooLargeError, match="Cut it"):
        ecsim.affiliation(Clustering.from_linkage(chain))


def test_a_cover_too_large_points_to_the_estimate(monkeypatch, rng):
    cover = [set(rng.choice(3000, 12).tolist()) for _ in range(1500)]
    monkeypatch.setenv("ECSIM_MEMORY_GB", "0.004")
    with pytest.raises(ecsim.TooLargeError, match="estimate_element_sim"):
        ecsim.element_sim(cover, cover)
    assert ecsim.estimate_element_sim(cover, cover, samples=8).value == pytest.approx(1)


def test_progress_goes_to_standard_error_when_asked_for(rng, capsys, monkeypatch):
    monkeypatch.setattr(parallel, "_QUIET_SECONDS", 0)
    (a, _), (b, _) = dendrogram(rng, 50), dendrogram(rng, 50)
    ecsim.adjusted_element_sim(a, b, samples=3)
    assert capsys.readouterr() == ("", "")  # nobody is watching
    ecsim.adjusted_element_sim(a, b, samples=3, progress=True)
    out, err = capsys.readouterr()
    assert out == "" and "Shuffling" in err


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_stops_the_remaining_tasks(n_jobs, request):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    started = []

    def work(task):
        started.append(task)
        if task == 3:
            _thread.interrupt_main()
        time.sleep(0.005)

    with pytest.raises(KeyboardInterrupt):
        parallel.Workers(n_jobs).run(work, range(1000), "Working")
    assert len(started) < 20


@pytest.mark.parametrize("r", [-200, 1, 200])
def test_alpha_so_near_0_that_it_would_underflow(r):
    rng = np.random.default_rng(0)
    tree = Clustering.from_linkage([[0, 1, 1, 2], [2, 5, 2, 3], [3, 6, 3, 4], [4, 7, 4, 5]])
    soft = Clustering.from_matrix(rng.random((5, 3)))
    for other in (tree, Clustering.from_levels([soft, soft]), soft):
        steps = [ecsim.element_graph(side, r=r).toarray() for side in (soft, other)]
        scores = ecsim.element_scores(soft, other, alpha=5e-324, r=r)
        assert scores == pytest.approx(np.minimum(*steps).sum(axis=1), abs=1e-10)


def test_the_advice_for_a_large_affinity_is_right(monkeypatch):
    labels = np.arange(20_000) % 4
    monkeypatch.setenv("ECSIM_MEMORY_GB", "0.1")
    for too_large in ecsim.affinity, ecsim.element_graph:
        with pytest.raises(ecsim.TooLargeError, match="rows="):
            too_large(labels)
    expected = 0.9 * (labels == 1) / 5000 + 0.1 * (np.arange(20_000) == 1)
    np.testing.assert_allclose(ecsim.affinity(labels, rows=[1])[0], expected, atol=1e-15)
