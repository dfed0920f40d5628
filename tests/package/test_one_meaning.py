"""A pair has one value, whatever the measure, kind, container, option and way in."""

import itertools
import json
import warnings
import zlib

import kinds
import numpy as np
import pandas as pd
import polars as pl
import pytest

import ecsim
from ecsim import Clustering
from ecsim.cli.main import main
from ecsim.measures.registry import applicable
from ecsim.support.options import OPTIONS, Options

N = 14

# An option comes with the flaw in the data that calls for it.
CASES = {
    "plain": ("", {}),
    "alpha and r": ("", {"alpha": 0.6, "r": 3.0, "n_jobs": 1}),
    "position": ("", {"align": "position"}),
    "error": ("", {"missing": "error"}),
    "blank": ("blank", {}),
    "blank, singleton": ("blank", {"missing": "singleton"}),
    "blank, drop": ("blank", {"missing": "drop"}),
    "noise": ("", {"noise": 0}),
    "noise, drop": ("", {"noise": 0, "missing": "drop"}),
    "intersection": ("absent", {"align": "intersection"}),
    "union": ("absent", {"align": "union"}),
    "union, singleton": ("absent", {"align": "union", "missing": "singleton"}),
    "absent, drop": ("absent", {"missing": "drop"}),
    "union, drop": ("absent blank", {"align": "union", "missing": "drop"}),
    "intersection, drop": ("absent blank", {"align": "intersection", "missing": "drop"}),
}


def numbers(labels):
    values = [np.nan if label is None else label for label in labels.values()]
    return np.array(values)


# Each takes {element: label}.
UNNAMED = {
    "list": lambda x: list(x.values()),
    "array": numbers,
    "categorical": lambda x: pd.Categorical(list(x.values())),
    "polars": lambda x: pl.Series(list(x.values())),
}
NAMED = {
    "mapping": dict,
    "series": lambda x: pd.Series(numbers(x), list(x)),
    "strings": lambda x: pd.Series({e: None if c is None else str(c) for e, c in x.items()}),
    "clustering": Clustering.from_labels,
}
LABEL_CASES = [
    (container, case)
    for container, case in itertools.product(UNNAMED | NAMED, CASES)
    if container in NAMED or "absent" not in CASES[case][0]
]
KIND_PAIRS = [
    *(
        (kind, kind)
        for kind in (kinds.cover, kinds.soft, kinds.dendrogram, kinds.levels, kinds.dag)
    ),
    (kinds.partition, kinds.cover),
    (kinds.partition, kinds.dendrogram),
    (kinds.by_distance, kinds.soft),
]


@pytest.fixture
def rng(request):
    return np.random.default_rng(zlib.crc32(request.node.name.encode()))


@pytest.fixture(autouse=True)
def expected_warnings():
    """These inputs are flawed on purpose. The warnings have tests of their own."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(missing label|no cluster on either|has no order)")
        yield


def near(value):
    return pytest.approx(value, abs=1e-11, nan_ok=True)


def attempt(work, *args, **options):
    """A measure may refuse a pair of the right kinds, such as trees without heights."""
    try:
        return work(*args, **options)
    except ValueError:
        return "refused"


def on_the_command_line(capsys, files, names, options):
    flags = [f"--{key.replace('n_', '')}={value}" for key, value in options.items()]
    main(["compare", *map(str, files), "--json", *flags, "--measure", *names])
    printed = json.loads(capsys.readouterr().out)
    return {name: float(printed[name]) for name in names if printed[name] is not None}


def value_by_every_way(a, b, files, options, capsys):
    """Each measure's value, once every way to it has been seen to agree."""
    reading = {key: options[key] for key in ("align", "missing", "noise") if key in options}
    found = {}
    for entry in applicable([side.kind for side in ecsim.align(a, b, how="union")]):
        function = getattr(ecsim, entry.name, entry)
        taken = {key: value for key, value in options.items() if key in entry.options}
        own = {"samples": 3} if "samples" in entry.options else {}
        if (value := attempt(function, a, b, **reading, **taken, **own)) == "refused":
            assert attempt(ecsim.compare, a, b, measures=entry.name, **options) == "refused"
            continue
        together = ecsim.compare(a, b, measures=entry.name, **options, **own)[entry.name]
        matrix = ecsim.similarity_matrix([a], [b], measure=entry.name, **options, **own)
        assert [together, matrix[0, 0]] == near([value, value]), entry.name
        if not own:
            found[entry.name] = value
    for name, value in on_the_command_line(capsys, files, list(found), options).items():
        assert value == near(found[name]), name

    scores = ecsim.element_scores(a, b, as_pandas=True, **options)
    assert scores.mean() == near(found["element_sim"])
    assert ecsim.similarity_matrix([a, b], **options)[0, 1] == near(found["element_sim"])
    for other in (
        ecsim.agreement(a, [b], as_pandas=True, **options),
        ecsim.consistency([a, b], as_pandas=True, **options),
    ):
        assert other.index.tolist() == scores.index.tolist()
        assert other.tolist() == near(scores.tolist())
    return found


def by_the_rule(a, b, options):
    """Two lists of plain labels, made by hand from two mappings as the options say."""
    names = [e for e in a if e in b] if options.get("align") == "intersection" else list(a | b)
    gaps = None, options.get("noise")
    if options.get("missing") == "drop":
        names = [e for e in names if a.get(e) not in gaps and b.get(e) not in gaps]
    return [[f"alone {e}" if x.get(e) in gaps else str(x[e]) for e in names] for x in (a, b)]


@pytest.mark.parametrize(("container", "case"), LABEL_CASES)
def test_labels(container, case, rng, tmp_path, capsys):
    flaws, options = CASES[case]
    sides, files = [], [tmp_path / "a.csv", tmp_path / "b.csv"]
    for file in files:
        reordered = container in NAMED and case != "position"
        order = rng.permutation(N) if reordered else np.arange(N)
        labels = {f"e{i}": int(rng.integers(4)) for i in order.tolist()}
        chosen = rng.choice(list(labels), 4, replace=False).tolist()
        labels |= dict.fromkeys(chosen[:2] if "blank" in flaws else ())
        labels = {e: c for e, c in labels.items() if "absent" not in flaws or e not in chosen[2:]}
        rows = (f"{e},{'' if c is None else c}\n" for e, c in labels.items())
        file.write_text("id,label\n" + "".join(rows))
        sides.append(labels)

    found = value_by_every_way(*map((UNNAMED | NAMED)[container], sides), files, options, capsys)
    if case == "union":  # there, the measures of covers add no singletons
        found = {
            m.name: found[m.name] for m in applicable(()) if m.name in found and not m.as_given
        }
    if case in ("blank", "noise"):  # to F*, an unlabelled element is an outlier
        del found["f_star"]
    assert ecsim.compare(*by_the_rule(*sides, options), measures=list(found)) == near(found)


@pytest.mark.parametrize("case", [case for case in CASES if "blank" not in case.split(",")[0]])
@pytest.mark.parametrize("makers", KIND_PAIRS, ids=lambda pair: "-".join(f.__name__ for f in pair))
def test_other_kinds(makers, case, rng, tmp_path, capsys):
    flaws, options = CASES[case]
    sides, files = [], [tmp_path / "a.json", tmp_path / "b.json"]
    for make, file in zip(makers, files, strict=True):
        made = make(rng, N)[0]
        if make is kinds.cover:  # one that leaves elements out
            sets = [set(rng.choice(N, 5).tolist()) | {0, 1, 2} for _ in range(3)]
            made = Clustering.from_clusters(sets, elements=range(N))
        kept = np.delete(np.arange(N), rng.choice(range(3, N), 2 * ("absent" in flaws)))
        sides.append(made.restrict(kept))
        ecsim.write(sides[-1], file)

    found = value_by_every_way(*sides, files, options, capsys)
    if options.get("missing") == "drop" and "noise" not in options:
        tables = [side.to_pandas() for side in sides]
        clustered = [t.dropna().index if t.ndim == 1 else t.dropna()["element"] for t in tables]
        shared = sorted(set(clustered[0]) & set(clustered[1]))
        by_hand = [side.prune(shared) for side in sides]
        assert ecsim.compare(*by_hand, measures=list(found)) == near(found)


def test_every_option_for_reading_is_tried():
    tried = {name for _, options in CASES.values() for name in options}
    assert OPTIONS.keys() - tried == {"axis", "progress", "executor", "as_pandas"}


def test_an_option_that_may_change_labels_switches_the_shortcut_off():
    labels = np.array([0, 0, 1, 1]), np.array([0, 0, 0, 1])
    assert Options.of({"noise": 0}).changes_labels and not Options.of({"r": 2}).changes_labels
    assert ecsim.element_sim(*labels, noise=0) == ecsim.element_sim([2, 3, 1, 1], [2, 3, 4, 1])
