"""estimate_from_sample against the whole truth."""

import warnings

import numpy as np
import pandas as pd
import pytest
from inference import trials

import ecsim

SIZES = trials.SIZES["600 of 1 to 26"]
TRUTH, PREDICTION = trials.population(SIZES, 0.2)
CLUSTERS = [set(np.flatnonzero(np.equal(TRUTH, c)).tolist()) for c in range(len(SIZES))]


def test_a_sample_of_everything_gives_the_exact_values():
    by_cluster = ecsim.estimate_from_sample(TRUTH, PREDICTION, sampled="clusters")
    by_element = ecsim.estimate_from_sample([CLUSTERS[c] for c in TRUTH], PREDICTION)
    for name, row in by_cluster.iterrows():
        np.testing.assert_allclose(row, getattr(ecsim, name)(TRUTH, PREDICTION))
    np.testing.assert_allclose(by_element["value"], by_cluster["value"])


@pytest.mark.filterwarnings("ignore:The intervals of pair_recall may be too narrow")
def test_every_container_gives_the_same_table():
    known, names = TRUTH < 300, pd.Index([f"r{i}" for i in range(len(TRUTH))])
    named = pd.Series(PREDICTION, names).sample(frac=1, random_state=0)
    expected = ecsim.estimate_from_sample(CLUSTERS[:300], PREDICTION, sampled="clusters")
    for truth, prediction in [
        (np.where(known, TRUTH, np.nan), PREDICTION),
        (pd.Series(TRUTH)[known], pd.Series(PREDICTION)),
        (pd.Series(TRUTH, names)[known], named),
        ([set(names[list(cluster)]) for cluster in CLUSTERS[:300]], named.to_dict()),
    ]:
        found = ecsim.estimate_from_sample(truth, prediction, sampled="clusters")
        pd.testing.assert_frame_equal(found, expected)


@pytest.mark.parametrize("sampled", ["elements", "clusters"])
def test_intervals_cover(sampled):
    held, _ = trials.sample_coverage(SIZES, 0.2, sampled, 150, 150)
    assert 0.92 <= held.mean() <= 0.98


def test_a_sample_without_errors_proves_no_perfection():
    table = ecsim.estimate_from_sample(CLUSTERS[:40], TRUTH, sampled="clusters")
    assert (table["value"] == 1).all() and table["low"].between(0.5, 0.95).all()


def test_weak_samples_are_warned_of():
    with pytest.warns(UserWarning, match="may be too narrow"):
        ecsim.estimate_from_sample(CLUSTERS[:10], PREDICTION)
    with pytest.warns(UserWarning, match="each cluster is given once"):
        ecsim.estimate_from_sample(
            TRUTH, np.where(SIZES[TRUTH] > 5, np.arange(len(TRUTH)) + 999, TRUTH)
        )


@pytest.mark.parametrize(
    ("truth", "options", "message"),
    [
        ([{0, 1}, {9}], {}, r"lacks 1 of the true clusters' elements \(9\)"),
        ([{0, 1}, {1, 2}], {}, "no element in two different clusters"),
        ([{0, 1}], {}, "at least two true clusters"),
        ([0, 0, 1], {}, "cannot be matched by position"),
        ([{0, 1}, {2}], {"sampled": "pairs"}, "sampled must be"),
        ([{0, 1}, {2}], {"level": 95}, "level must be"),
    ],
)
def test_bad_samples_are_refused(truth, options, message):
    with pytest.raises(ValueError, match=message):
        ecsim.estimate_from_sample(truth, [0, 0, 1, 1], **options)


@pytest.mark.heavy
def test_patentsview_agrees_with_er_evaluation():
    """Its B-cubed is a mean over clusters, and ours over elements, so only pairs compare."""
    peer = pytest.importorskip("er_evaluation")
    releases, truth = peer.load_pv_disambiguations()
    prediction, truth = releases[pd.Timestamp("2021-12-30")].dropna(), truth.dropna()
    truth = truth[truth.index.isin(prediction.index)]
    with warnings.catch_warnings(action="ignore"):
        table = ecsim.estimate_from_sample(truth, prediction)
        for name, theirs in {
            "pair_precision": peer.pairwise_precision_estimator,
            "pair_recall": peer.pairwise_recall_estimator,
        }.items():
            value, _ = theirs(prediction, truth, weights="cluster_size")
            assert table.loc[name, "value"] == pytest.approx(value, abs=0.002)
