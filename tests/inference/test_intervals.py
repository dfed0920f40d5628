"""`interval` and `evaluate`: against a literal jackknife, by simulation, and on bad input."""

import json

import numpy as np
import pandas as pd
import pytest

import ecsim
from benchmarks import coverage
from ecsim.cli.main import main


def labels(n=600, kept=(0.8,), k=4, seed=0):
    rng, p = np.random.default_rng(seed), coverage.shares(k, "skewed")
    truth = rng.choice(k, n, p=p)
    return truth, *(coverage.relabel(truth, p, x, rng) for x in kept)


def left_out(function, a, b):
    return np.array([function(np.delete(a, i), np.delete(b, i)) for i in range(len(a))])


def error_of(values):
    return np.sqrt((len(values) - 1) * values.var())


@pytest.mark.filterwarnings("ignore:The interval")
@pytest.mark.parametrize("name", coverage.JACKKNIFED)
def test_the_standard_error_is_the_literal_jackknifes(name):
    a = np.repeat([0, 1, 2, 3], [20, 11, 5, 1])
    b = np.repeat([0, 1, 0, 2, 1, 4, 2], [15, 9, 2, 6, 3, 1, 1])  # no cell has equal margins
    found, function = ecsim.interval(a, b, measure=name), getattr(ecsim, name)
    assert found.value == function(a, b) and found.low <= found.value <= found.high
    assert found.standard_error == pytest.approx(error_of(left_out(function, a, b)))


def test_exactly_equal_sizes_do_not_shrink_the_standard_error():
    truth = ecsim.generate.equal_sized(1000, 4)
    tied = ecsim.generate.shuffled(truth, fraction=0.2, seed=0)
    assert 0.015 < ecsim.interval(truth, tied).standard_error < 0.022  # simulation gives 0.018


@pytest.mark.filterwarnings("ignore:The interval")
@pytest.mark.parametrize("name", [*coverage.HALVED, "hierarchical_nmi"])
def test_every_other_measure_has_one_interval_in_both_functions(name):
    a, b = labels(200)
    found = ecsim.interval(a, b, measure=name)
    row = ecsim.evaluate(a.astype(str), {"m": b}, measures=name).table.iloc[0]
    assert found.low < found.value == ecsim.compare(a, b, measures=name)[name] < found.high
    assert [row.value, row.low, row.high] == pytest.approx(found[:3])


def test_a_users_function_gets_about_the_jackknifes_error():
    a, b = labels()
    own = ecsim.interval(a, b, measure=lambda x, y: ecsim.ari(x, y))
    exact = ecsim.interval(a, b, measure=ecsim.ari)
    assert own.standard_error == pytest.approx(exact.standard_error, rel=0.25)


@pytest.mark.parametrize("case", [(3, "skewed", 1000, 0.8), (10, "equal", 5000, 0.6)])
def test_intervals_cover(case):
    found = coverage.trials(*case, ["element_sim", "ari", "nmi"], 300)
    assert found["covered"].between(0.92, 0.98).all() and (found["warned"] < 0.05).all()


@pytest.mark.parametrize(
    "case", [(20, "equal", 500, 0.8), (5, "skewed", 300, 0.995), (3, "equal", 300, 0)]
)
def test_where_they_fail_they_warn(case):
    assert (coverage.trials(*case, ["element_sim", "nmi", "vi"], 100)["misled"] <= 0.08).all()


def test_methods_that_differ_only_by_their_seeds_tie():
    assert (coverage.rejections(5, "equal", 500, 5, 0.1, 60)["rejected"] <= 0.07).all()


@pytest.mark.parametrize(
    ("a", "b", "measure", "reason"),
    [
        (*labels(500, k=20), "nmi", "too sparse"),
        (*labels(kept=[1]), "ari", "too few elements"),
        (*labels(kept=[0]), "element_sim", "unrelated"),
        (np.arange(9000) // 3, np.arange(9000) // 2, "element_sim", "on average"),
        (np.zeros(50, int), np.zeros(50, int), "nmi", "too few elements"),
    ],
)
def test_the_warning_says_why(a, b, measure, reason):
    with pytest.warns(UserWarning, match=reason):
        found = ecsim.interval(a, b, measure=measure)
    assert found.low <= found.value <= found.high


def test_covers_have_an_interval_and_trees_a_reason():
    a, b = coverage.draw("cover", coverage.shares(4, "equal"), 0.8, 300, np.random.default_rng(0))
    with pytest.warns(UserWarning, match="has not been measured"):
        found = ecsim.interval(a, b, measure="omega")
    assert found.low < found.value == ecsim.omega(a, b) < found.high
    with pytest.raises(ValueError, match="only for partitions"):
        ecsim.interval(a, b, measure="adjusted_element_sim")
    tree = ecsim.Clustering.from_levels([[0, 0, 0, 1, 1], [0, 0, 1, 2, 3]])
    with pytest.raises(ValueError, match="hierarchy has no interval"):
        ecsim.interval(tree, tree)
    with pytest.raises(ValueError, match="level"):
        ecsim.interval(a, b, level=95)
    with pytest.raises(TypeError, match="'base'"):
        ecsim.interval(a, b, base=2)


def test_differences_are_paired_and_distances_rank_the_other_way():
    truth, good, poor = labels(200, (0.85, 0.5), k=3)
    result = ecsim.evaluate(
        truth, {"poor": poor, "good": good, "copy": good + 5}, measures=["ari", "vi"]
    )
    assert result.table["rank"].tolist() == [3, 1, 1] * 2
    first, _, equal = result.differences[:3].itertuples()
    error = error_of(left_out(ecsim.ari, truth, poor) - left_out(ecsim.ari, truth, good))
    assert first.high - first.low == pytest.approx(2 * 1.972 * error, rel=0.01)
    assert (equal.difference, equal.p_value) == (0, 1)
    assert "not counted" in repr(result)


@pytest.mark.parametrize("measure", ["element_sim", "purity"])
def test_names_and_missing_labels_mean_what_they_do_in_compare(measure):
    truth, one, two = (pd.Series(x, [f"e{i}" for i in range(600)]) for x in labels(kept=(0.8, 0.7)))
    runs = [one[::-1][50:], two[:500]]
    result = ecsim.evaluate(truth, {"m": runs, "n": two}, measures=measure, missing="drop")
    alone = [ecsim.interval(truth, x, measure=measure, missing="drop").value for x in (*runs, two)]
    assert result.table["value"].tolist() == pytest.approx([np.mean(alone[:2]), alone[2]])
    assert "except for n" in result.counted


def test_names_stay_text():
    truth, found = labels()
    result = ecsim.evaluate(truth, {"a_b & 5%|<i>": found, "007": found})
    assert r"a\_b \& 5\%\textbar{}" in result.to_latex() and "<i>" not in result._repr_html_()
    assert r"a\_b \& 5%\|\<i\>" in result.to_markdown() and "007" in result.to_markdown()


def test_what_may_be_runs_or_clusters_gets_a_question():
    with pytest.raises(ValueError, match=r"Method 'm'.*from_clusters"):
        ecsim.evaluate([0, 0, 1, 1], {"m": [[0, 1], [2, 3]]})
    with pytest.raises(TypeError, match="must map"):
        ecsim.evaluate([0, 0, 1, 1], [[0, 0, 1, 1]])


def test_the_command(tmp_path, capsys):
    truth, *found = labels(kept=(0.9, 0.6, 0.6))
    path = str(tmp_path / "cells.csv")
    pd.DataFrame(dict(zip(["type", "a", "b1", "b2"], [truth, *found], strict=True))).to_csv(path)
    command = ["evaluate", path, path, "--column-truth", "type", "--measure", "ari"]
    assert main([*command, "--methods", "a", "b*", "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["table"]
    assert [row["rank"] for row in rows] == [1, 2, 2]
    assert rows[0]["value"] == pytest.approx(ecsim.ari(truth, found[0]))
    assert main([*command, "--runs", "b*"]) == 0
    assert "each method's runs" in capsys.readouterr().out
    assert main(command) == 2 and "--runs" in capsys.readouterr().err
    assert main(command[:3]) == 2 and "--column-truth" in capsys.readouterr().err
