"""What other tools save: each shape is recognised by itself, and real programs' output is read."""

import gzip
import json
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from file_samples import SAMPLES

import ecsim
from ecsim import Clustering, read, read_many
from ecsim.cli.main import main

RESAVED = {
    "as it is": str.encode,
    "UTF-16, Windows": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "gzip, blank lines": lambda text: gzip.compress(text.replace("\n", "\n\n").encode("utf-8-sig")),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_is_recognised(saved, capsys, name):
    format, expected, text = SAMPLES[name]
    for resave in RESAVED.values():
        assert read(path := saved(name, resave(text))) == expected
    assert read(saved("renamed.dat", text), format=format) == expected
    assert list(read_many(path, format=format).values())[-1] == expected or format == "louvain"
    assert main(["show", str(path), "--json"]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert (shown["format"], shown["elements"]) == (format, len(expected)) and shown["evidence"]
    assert shown["largest"][0]["size"] == expected.sizes.max()


def test_two_mmseqs_results_differ(saved):
    a = read(saved("a.tsv", "p1\tp1\np1\tp2\np1\tp3\np4\tp4\np4\tp5\n"))
    b = read(saved("b.tsv", "p1\tp1\np1\tp2\np4\tp4\np4\tp5\np4\tp3\n"))
    assert ecsim.element_sim(a, b) == pytest.approx(0.6) and a.cluster_names == ("p1", "p4")
    assert read(saved("c.tsv", "p1\tp1\np2\tp1\np3\tp1\np4\tp4\np5\tp4\n")) == a  # member first


@pytest.mark.parametrize("name", ["matlab.txt", "merge.txt"])
def test_merge_tables_keep_their_heights(saved, name):
    z = [[0, 1, 0.5, 2], [2, 3, 0.7, 2], [4, 5, 1.5, 4]]
    found = read(saved(name, SAMPLES[name][2]), levels="distance")
    assert found == Clustering.from_linkage(z, levels="distance")


def test_levels_and_trees_one_by_one(saved):
    levels = read_many(saved("g.tree", SAMPLES["graph.tree"][2]))
    assert {name: len(level.sizes) for name, level in levels.items()} == {"level0": 3, "level1": 2}
    path = saved("t.nex", "#NEXUS\nbegin trees; tree x = ((a,b),c); tree 'y z' = (a,(b,c)); end;")
    assert read(path, column="y z") == read_many(path)["y z"] == read(saved("t.nwk", "(a,(b,c));"))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("stray.txt", "80((a,b),\n(c,(d,e)));\n", "syntax"),
        ("a.clstr", ">Cluster 0\n0\t9aa, >a... *\n1\t9aa, >a... at 99.00%\n", "line 3.*-d 0"),
        ("a.clstr", ">Cluster 0\n0\t9aa, >a... *\n1\t9aa, >b", "line 3"),
        ("a.mci", SAMPLES["out.mci"][2][:-8], "truncated"),
        ("a.mci", SAMPLES["out.mci"][2].replace("3 4", "3:1 4:1"), "graph"),
        ("a.tree", "0 0\n1 0\n2 1\n0 0\n", "truncated"),
        ("a.csv", SAMPLES["merge.csv"][2].replace("-4", "-7"), "one tree"),
        ("a.tsv", "Orthogroup\tx\tTotal\nOG0000000\t2\t2\n", "counts the genes"),
        ("a.cnl", "0> 1 2:x\n", "line 1"),
    ],
)
def test_faults_name_the_cause(saved, name, text, message):
    with pytest.raises(ValueError, match=f"{name}.*{message}"):
        read(saved(name, text))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "a.csv",
            "id,label\n" + "".join(f"n{i},{i}\n" for i in range(6)),
            "6 clusters are singletons",
        ),
        ("a.json", "[3, 3, 3, 3, 3]", "5 elements are in one cluster"),
        ("a.cmty", "a b $\nc $\n", r"syntax.*'\$'"),
        ("a.cmty", "This is the result of\nour run\n", "prose"),
        ("a.txt", "Lorem ipsum dolor sit amet\nconsectetur elit.\n", "'elit.' does not look like"),
        ("a.txt", "seed 42 alpha high\nrun ok\n", "'42' is unlike"),
        ("a.txt", "1 1 1 2 1\n2 3\n", "lists '1' twice"),
        ("a.csv", "id,label\na,north\nb,North\nc,south\n", "'North' and 'north'"),
        ("a.csv", "id,label\na,T cell\nb,Tcell\nc,B\n", "case or spaces"),
        ("a.txt", "2 10 11\n4 12 13 14 15\n1 20\n", "names or sizes"),
        ("a.txt", "9\n" + "0\n1\n2\n" * 3, "their count"),
        ("a.csv", "from,to\n" + "".join(f"{i},{j}\n" for i in range(7) for j in range(i)), "edges"),
        ("a.cnl", "# Clusters: 3, Nodes: 4\n1 2\n3 4\n", "2 of 3"),
        ("a.gmt", "S\t\tA,1.0\tB,-0.5\n", "negative"),
    ],
)
def test_what_a_clustering_rarely_is(saved, name, text, message):
    with pytest.warns(UserWarning, match=f"{name}.*{message}"):
        read(saved(name, text))


def test_one_trivial_run_in_a_sweep_is_no_cause_for_doubt(saved):
    path = saved("a.csv", "res.0,res.1\n" + "0,0\n0,1\n" * 3)
    assert [len(run.sizes) for run in read_many(path).values()] == [1, 2]


def test_merged_cells_and_formulas(tmp_path):
    sheet = (book := openpyxl.Workbook()).active
    for row in [["March"], ["cluster", "id"], ["A", "x"], [None, "y"], ["B", "z"], [None, "w"]]:
        sheet.append(row)
    for span in ("A1:B1", "A3:A4", "A5:A6"):
        sheet.merge_cells(span)
    book.save(path := tmp_path / "t.xlsx")
    assert read(path).clusters == ({"x", "y"}, {"z", "w"})
    sheet["A5"] = '=IF(ROW()>3,"B","A")'
    book.save(path)
    with pytest.raises(ValueError, match="line 5: a formula was never calculated"):
        read(path)


@pytest.mark.parametrize("members", [1, 8])
def test_a_file_that_unpacks_too_far_is_refused_before_it_is_held(saved, monkeypatch, members):
    monkeypatch.setattr("ecsim.io.source._UNPACKED_AT_ONCE", 1 << 20)
    path = saved("big.csv.gz", gzip.compress(b"0\n1\n" * (10**7 // members), 1) * members)
    monkeypatch.setenv("ECSIM_MEMORY_GB", "0.12")
    tracemalloc.start()
    try:
        with pytest.raises(ecsim.TooLargeError, match="more than 30 MB"):
            read(path)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
    small = saved("fits.txt.gz", gzip.compress(b"0\n1\n" * (10**5 * 4 // members), 1) * members)
    assert read(small).sizes.tolist() == [400_000] * 2


def test_show_lists_the_choices_and_what_was_found_before_a_fault(saved, capsys):
    assert main(["show", str(saved("a.csv", "cell;leiden;louvain\na;0;0\nb;0;1\n"))]) == 0
    assert "with --column, among 'leiden', 'louvain'" in capsys.readouterr().out
    assert main(["show", str(saved("a.csv", "id,label\na,0\n,1\n"))]) == 2
    out, err = capsys.readouterr()
    assert "separator  ," in out and "line 3" in err


@pytest.mark.heavy
def test_small_files_load_no_large_library(saved):
    paths = [str(saved(name, text)) for name, (_, _, text) in SAMPLES.items()]
    code = "import sys, ecsim; [ecsim.read(p) for p in sys.argv[1:]]; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, *paths], text=True).split()
    assert not {"pandas", "pyarrow", "anndata", "h5py", "openpyxl"} & set(loaded)


@pytest.fixture
def run(tmp_path, program):
    return lambda name, arguments: subprocess.run(
        [program(name), *arguments.split()], cwd=tmp_path, check=True, capture_output=True
    )


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("name", "arguments", "result"),
    [
        ("cd-hit", "-i p.fa -o nr -d 0", "nr.clstr"),
        ("mmseqs", "easy-linclust p.fa nr tmp --threads 1", "nr_cluster.tsv"),
        ("mcl", "p.abc --abc -o out", "out"),
    ],
)
def test_families_as_the_programs_find_them(tmp_path, rng, run, name, arguments, result):
    families = [[f"eco|f{f}_{m}" for m in range(size)] for f, size in enumerate([4, 3, 2])]
    sequences = ["".join(rng.choice(list("ACDEFGHIKLMNPQRSTVWY"), 120)) for _ in families]
    pairs = zip(families, sequences, strict=True)
    Path(tmp_path, "p.fa").write_text("".join(f">{x}\n{s}\n" for names, s in pairs for x in names))
    edges = (f"{x}\t{y}\t1\n" for names in families for x in names for y in names if x < y)
    Path(tmp_path, "p.abc").write_text("".join(edges))
    run(name, arguments)
    assert read(tmp_path / result) == Clustering.from_clusters(families)


@pytest.mark.heavy
def test_a_merge_table_as_r_writes_it(tmp_path, rng, run):
    from scipy.cluster.hierarchy import linkage

    np.savetxt(tmp_path / "x.txt", points := rng.random((30, 2)))
    script = 'h <- hclust(dist(read.table("x.txt")))\nm <- data.frame(h$merge, height = h$height)\n'
    (tmp_path / "s.R").write_text(script + 'write.csv2(m, "a.csv")\nwrite.table(m, "b.txt")\n')
    run("Rscript", "s.R")
    expected = Clustering.from_linkage(linkage(points, "complete"), levels="distance")
    for name in ("a.csv", "b.txt"):
        assert read(tmp_path / name, levels="distance") == expected
