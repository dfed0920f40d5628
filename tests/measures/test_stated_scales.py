"""What the docstrings say that each measure gives by chance, and what its errors advise."""

import math

import numpy as np
import pytest

import ecsim
from ecsim import generate

K, N = 10, 20_000
BY_CHANCE = {
    "rand": 1 - 2 * (K - 1) / K**2,
    "rogers_tanimoto": 0.7,
    "jaccard": 1 / (2 * K - 1),
    "southwood": 1 / (2 * K - 2),
    "vi": 2 * math.log(K),
    "nvi": 1,
    **dict.fromkeys(["pair_precision", "pair_recall", "f_measure", "fowlkes_mallows"], 1 / K),
    **dict.fromkeys(["ari", "pearson", "omega", "onmi", "ami", "nmi"], 0),
    **dict.fromkeys(["homogeneity", "completeness", "v_measure"], 0),
}


def unrelated(n, k):
    start = generate.equal_sized(n, k)
    return start, generate.shuffled(start, seed=0)


def test_the_values_for_large_equal_clusters():
    found = ecsim.compare(*unrelated(N, K))
    assert {name: found[name] for name in BY_CHANCE} == pytest.approx(BY_CHANCE, abs=0.01)
    assert found["mi"] == pytest.approx((K - 1) ** 2 / (2 * N), rel=0.3)
    assert -0.02 < found["rmi"] < 0
    for name in ("purity", "percentage_matching", "geometric_accuracy"):
        assert 1 / K < found[name] < 1.2 / K


def test_the_values_for_other_shapes():
    assert ecsim.nmi(*unrelated(1000, 100)) == pytest.approx(0.5, abs=0.02)
    assert ecsim.rogers_tanimoto(*unrelated(N, 2)) == pytest.approx(1 / 3, abs=0.01)
    covers = [generate.random_cover(2000, K, seed=seed) for seed in (0, 1)]
    for measure in (ecsim.omega, ecsim.onmi, ecsim.overlap_quality):
        assert measure(*covers) == pytest.approx(0, abs=0.01)
    trees = [generate.random_dendrogram(50, seed=seed) for seed in (0, 1)]
    assert ecsim.element_sim_profile(*trees, [-200, 200]) == pytest.approx(1, abs=0.01)
    assert 1 < len(generate.random_partition(1000, seed=0).sizes) / (1000 / math.log(1000)) < 1.5


def test_the_advice_of_rmi_gives_an_answer():
    a, b = unrelated(3000, 30)
    with pytest.raises(ecsim.TooLargeError, match='tables="effective_columns"'):
        ecsim.rmi(a, b, tables="exact")
    assert ecsim.rmi(a, b, tables="effective_columns") == ecsim.rmi(a, b)
    pairs = np.arange(200) // 2
    with pytest.raises(ValueError, match="omit tables="):
        ecsim.rmi(pairs, pairs, tables="diaconis_efron", normalized=True)
    assert ecsim.rmi(pairs, pairs, normalized=True) == 1


@pytest.mark.parametrize("function", [ecsim.pair_counts, ecsim.contingency_table])
def test_every_measure_that_a_refusal_names_applies(function):
    trees = [generate.random_dendrogram(8, seed=seed) for seed in (0, 1)]
    with pytest.raises(ValueError, match="The measures that apply here") as error:
        function(*trees)
    names = str(error.value).partition("here: ")[2].rstrip(".").split(", ")
    assert "element_sim" in names
    assert np.isfinite(list(ecsim.compare(*trees, measures=names).values())).all()
