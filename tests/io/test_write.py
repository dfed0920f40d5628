"""What is written comes back, or is refused; and files of version 1 open for good."""

import dataclasses
import datetime
import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from kinds import KINDS

import ecsim
from ecsim import Clustering, read, write

Z = [[0, 1, 1, 2], [2, 3, 2, 2], [4, 5, 4, 4]]
ODD_NAMES = [1, "1", 2.5, " a", "é\n\0\ud800", (0, ("x", None)), frozenset("ab"), b"\xff", 10**30]
ODD_NAMES += [False, float("inf"), datetime.date(2019, 6, 12), datetime.datetime(2019, 6, 12, 8)]
VERSION_1 = {
    "unnamed": Clustering.from_labels([5, 5, 7]),
    "partition": Clustering.from_labels({"Zoë": "T", "bob": "T", "cy": None}, missing="drop"),
    "names": Clustering.from_labels([0] * len(ODD_NAMES), elements=ODD_NAMES),
    "indexed": Clustering.from_labels(pd.Series([0, 1], index=["b", "a"])),
    "cover": Clustering.from_clusters({"up": [1, 2, 3], "down": [3, 4]}),
    "soft": Clustering.from_matrix([[1, 0], [0.8, 0.2], [0.5, 0.5], [0, 1]]),
    "dendrogram": Clustering.from_linkage(Z, levels="distance"),
    "dag": Clustering.from_hierarchy({"c": [1], "a": [2], "b": [3]}, [("a", "c"), ("b", "c")]),
    "levels": Clustering.from_levels([[{0, 1, 2}], [{0, 1}, {1, 2}]]),
}


def contents(clustering):
    """Everything in a clustering as plain values, with the types of its names."""
    record = clustering._arrays
    names = [
        None if a is None else [(type(x), x) for x in a.tolist()]
        for a in (record.names, record.cluster_names)
    ]
    tree = record.hierarchy and {
        k: np.asarray(v).tolist() for k, v in vars(record.hierarchy).items()
    }
    if tree:
        tree["edges"].sort()
    flags = np.asarray(record.gaps).tolist(), np.asarray(record.dropped).tolist(), record.indexed
    flags += [alias.tolist() for alias in record.aliases], record.rival_order, record.unrooted
    assert len(dataclasses.fields(record)) == 13, "a new field has to be saved, and compared here"
    return names, clustering.to_matrix().toarray().tolist(), tree, flags


@pytest.mark.parametrize("name", VERSION_1)
def test_version_1_always_opens(name):
    opened = read(Path(__file__).with_name("version1") / f"{name}.json")
    assert contents(opened) == contents(VERSION_1[name])


@pytest.mark.parametrize("kind", KINDS)
def test_our_own_format_is_lossless(tmp_path, rng, kind):
    for _ in range(15):
        made = kind(rng, n := int(rng.integers(2, 12)))[0]
        names = np.fromiter(ODD_NAMES, object)[rng.permutation(len(ODD_NAMES))[:n]]
        named = Clustering(dataclasses.replace(made._arrays, names=names))
        aliased = dataclasses.replace(named._arrays, aliases=(np.arange(n),), rival_order=True)
        for clustering in (made, named, Clustering(aliased), made.restrict(range(0, n, 2))):
            write(clustering, path := tmp_path / rng.choice(["c.json", "c.json.gz"]))
            assert contents(read(path)) == contents(clustering) and read(path) == clustering


HOLDS = {
    ".csv": "partition cover nested_sets soft",
    ".tsv.gz": "partition cover nested_sets soft",
    ".gmt": "partition cover nested_sets",
    ".cmty.txt": "partition cover nested_sets",
    ".npy": "partition",
    ".nwk": "",
}


@pytest.mark.filterwarnings("ignore:.*(are in one cluster|are singletons|have no cluster)")
@pytest.mark.parametrize("ending", HOLDS)
@pytest.mark.parametrize("kind", KINDS)
def test_other_formats_keep_everything_or_refuse(tmp_path, rng, kind, ending):
    for at in range(8):
        made, path = kind(rng, int(rng.integers(2, 12)))[0], tmp_path / f"{at}{ending}"
        try:
            write(made, path)
        except ValueError as error:
            assert kind.__name__ not in HOLDS[ending].split()
            assert ".json" in str(error) and not path.exists()
        else:
            assert read(path, missing="singleton") == made


def test_newick_keeps_heights(tmp_path):
    names = ["a b", "it's", "c_d", "(e)"]
    write(Clustering.from_linkage(Z, elements=names), path := tmp_path / "t.nwk")
    assert read(path, levels="distance") == Clustering.from_linkage(
        Z, elements=names, levels="distance"
    )


@pytest.mark.parametrize("ending", [".csv", ".tsv", ".xlsx", ".gmt", ".cmty"])
def test_awkward_names_stay_text(tmp_path, ending):
    names = ["=1+1", "@x", "+a", "-b", "a,b", "a;b", 'say "x"', "# no", "007", "T cell", "é"]
    made = Clustering.from_labels([names[at % 5] for at in range(len(names))], elements=names)
    write(made, path := tmp_path / f"t{ending}")
    assert read(path) == made
    if ending == ".csv":
        assert not any(cell[0] in "=+-@" for cell in pd.read_csv(path, dtype=str).to_numpy().flat)


@pytest.mark.parametrize("ending", [".csv", ".xlsx", ".npy", ".json"])
def test_unnamed_and_missing_stay_so(tmp_path, ending):
    write(
        Clustering.from_labels(["x", None, "x", None], missing="singleton"),
        path := tmp_path / f"t{ending}",
    )
    back = read(path, missing="drop")
    assert ecsim.element_sim(back, pd.Series([0, 0, 0, 0], index=list("dcba"))) == 1


def test_pajek_and_numpy_integers(tmp_path):
    made = Clustering.from_clusters({np.int64(4): np.array([3, 1]), np.int8(2): [np.int32(2)]})
    for name in ("t.clu", "t.json", "t.csv"):
        write(made, tmp_path / name)
        assert read(tmp_path / name) == made
    write(made, tmp_path / "t.dat", format="tsv")
    assert (tmp_path / "t.dat").read_text() == "id\tlabel\n1\t4\n2\t2\n3\t4\n"


@pytest.mark.parametrize(
    ("clustering", "name", "message"),
    [
        (VERSION_1["soft"], "t.gmt", "soft clustering"),
        (VERSION_1["levels"], "t.csv", "hierarchy"),
        (VERSION_1["dag"], "t.nwk", "one tree"),
        (VERSION_1["dendrogram"], "t.nwk", "levels would change"),
        (VERSION_1["indexed"], "t.npy", "names"),
        ({"1": 0, "2": 0}, "t.csv", "'1' would be renamed"),
        ([1, "1"], "t.csv", "merge"),
        (["NA", "x"], "t.csv", "missing"),
        ({1j: 0}, "t.json", "complex"),
        ([0, 1], "t.doc", "format="),
    ],
)
def test_refusals(tmp_path, clustering, name, message):
    with pytest.raises(ValueError, match=rf"{name}.*{message}"):
        write(clustering, tmp_path / name)
    assert not os.listdir(tmp_path)


def test_a_newer_version_is_refused(saved):
    with pytest.raises(ValueError, match=r"version 2.*Upgrade"):
        read(saved("t.json", json.dumps({"format": "ecsim", "version": 3, "new": 1})))


def test_a_failed_write_leaves_the_old_file(saved, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = saved("t.json", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space.*t\.json"):
        write([0, 1], path)
    assert path.read_text() == "old" and os.listdir(tmp_path) == ["t.json"]


@pytest.mark.skipif(os.name != "posix", reason="links and modes are POSIX's")
def test_links_and_permissions_are_kept(saved, tmp_path):
    (path := saved("t.json", "old")).chmod(0o600)
    (link := tmp_path / "link.json").symlink_to(path)
    write([0, 1], link)
    assert link.is_symlink() and len(read(path)) == 2 and path.stat().st_mode & 0o777 == 0o600


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="there are no names for open files")
def test_an_open_file_is_written_to_and_not_replaced(tmp_path):
    with (path := tmp_path / "log").open("a") as log:
        write([0, 1], f"/dev/fd/{log.fileno()}", format="csv")
        log.write("after\n")
    assert path.read_text() == "label\n0\n1\nafter\n"


def test_a_workbook_keeps_every_digit_of_a_weight(tmp_path, rng):
    soft = Clustering.from_matrix(rng.random((10, 3)), elements=list("abcdefghij"))
    write(soft, path := tmp_path / "t.xlsx")
    assert (read(path).to_matrix() != soft.to_matrix()).nnz == 0


def test_newick_keeps_a_line_break_that_is_part_of_a_name(tmp_path):
    made = Clustering.from_linkage(Z, elements=["a\nb", "ab", "it's\n", "c"])
    write(made, path := tmp_path / "t.nwk")
    assert read(path) == made
    path.write_text("(('Homo \nsapiens',b),c);")
    assert "Homo sapiens" in read(path).elements


def test_labels_that_differ_only_in_how_an_accent_is_encoded(tmp_path):
    np.save(path := tmp_path / "labels.npy", ["caf\xe9", "cafe\u0301", "tea", "tea"])
    with pytest.warns(UserWarning, match="how an accent is encoded"):
        read(path)
