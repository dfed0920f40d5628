"""Many strings are packed into words. They must be read as a few are."""

import numpy as np
import pandas as pd
import pytest

import ecsim
from ecsim.clustering.inputs.encoding import encode, pack_text

N = 3000
ODD = ["", " ", "é", "e\u0301", "\U0001f600", "\uffff", "\ud800", "1234567", "12345678", "7 "]


@pytest.mark.parametrize(
    ("extra", "packed"), [([], True), (ODD, True), (["7\0"], False), (["x" * 999], False)]
)
def test_labels_are_numbered_in_sorted_order(extra, packed):
    values = [f"{x}{'ü' * (x % 7)}" for x in np.random.default_rng(0).integers(N, size=N)] + extra
    codes, names = encode(values)
    assert (pack_text(values) is not None) == packed
    assert names.tolist() == sorted(set(values)) and names[codes].tolist() == values


def shuffled(seed, dtype=object):
    rng = np.random.default_rng(seed)
    labels = [f"c{x}" for x in rng.integers(N // 2, size=N)]
    return pd.Series(labels, [f"record {i}" for i in rng.permutation(N)], dtype)


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_shuffled_names_are_matched_as_pandas_matches_them(dtype):
    a, b = shuffled(0, dtype), shuffled(1, dtype)
    expected = ecsim.element_scores(a.factorize()[0], b.reindex(a.index).factorize()[0])
    np.testing.assert_allclose(ecsim.element_scores(a, b), expected)
    np.testing.assert_allclose(ecsim.element_scores(a.to_dict(), b.to_dict()), expected)
    shared = a.index[5:].intersection(b.index[9:])
    found = ecsim.element_sim(a[5:], b[9:], align="intersection")
    assert found == pytest.approx(ecsim.element_sim(a[shared], b[shared]))


@pytest.mark.parametrize("side", [1, -1])
def test_repeated_and_absent_names_are_refused(side):
    a, b = shuffled(0), shuffled(1)
    with pytest.raises(ValueError, match="appears 2 times"):
        ecsim.ari(*[a.rename({"record 1": "record 2"}), b][::side])
    with pytest.raises(ValueError, match="different elements"):
        ecsim.ari(*[a.rename({"record 1": "other"}), b][::side])


@pytest.mark.parametrize(
    ("label", "warning"),
    [("", "missing"), (None, "missing"), ("-1", "noise"), ("nan", "noise"), (0.5, "whole")],
)
def test_one_odd_label_is_still_noticed(label, warning):
    a = shuffled(0)
    a.iloc[1] = label
    with pytest.warns(UserWarning, match=warning):
        ecsim.ari(a, shuffled(1))
