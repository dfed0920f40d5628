"""A question offers the right reading, nothing senseless, and counts that are true."""

import ast
import bz2
import lzma
import re
import shutil
import warnings

import numpy as np
import pandas as pd
import pytest

import ecsim
from ecsim import Clustering, read, read_many
from ecsim.cli.main import main

OFFER = r'((?:\w+=(?:"[^"]*"|True|False)(?: with | and )?)+) for (\d+) elements? in (\d+) cluster'
FAMILIES = "".join(f"fam_{i}: a_{i}\tb_{i}\n" for i in range(6))
COMPLEXES = "No\tName\tHost\tparts\n1\tfoo\tcow\tA;B\n2\tbar\tcow\tB;C;D\n3\tbaz\tpig\tE\n"


def offers(path):
    with pytest.raises(ValueError) as caught:
        read(path)
    for options, n, k in re.findall(OFFER, str(caught.value)):
        pairs = re.findall(r'(\w+)=("[^"]*"|\w+)', options)
        yield {name: ast.literal_eval(value) for name, value in pairs}, int(n), int(k)


@pytest.mark.parametrize(
    ("text", "right", "count"),
    [
        (FAMILIES, [{f"a_{i}", f"b_{i}"} for i in range(6)], 1),
        (COMPLEXES, ["AB", "BCD", "E"], 3),
        ("id,n_genes,a,b\nx,781,0,0\ny,90,0,1\nz,1352,1,1\n", ["xy", "z"], 2),
        ("c0 1 2 3\nc1 3 4\n", [{1, 2, 3}, {3, 4}], 2),
        ("".join(f"{i} {i + 9}\n" for i in range(6)), [{i, i + 9} for i in range(6)], 1),
        ('{"x": ["a", "b"], "y": ["c"]}', ["ab", "c"], 2),
    ],
)
def test_every_offer_is_true_and_one_is_right(saved, text, right, count):
    found = []
    for options, n, k in offers(path := saved("result", text)):
        found.append(read(path, **options))
        assert (len(found[-1]), len(found[-1].sizes)) == (n, k)
    assert Clustering.from_clusters(list(map(set, right))) in found and len(found) <= count


@pytest.mark.parametrize(
    "text",
    [
        "graph [\n"
        + "".join(f'  node [\n    id {i}\n    label "n"\n  ]\n' for i in range(4))
        + "]\n",
        "-----\nA run\n-----\nAncestry:\n 1 ann (0) : 0.9 0.1\n 2 bob (0) : 0.2 0.8\nN=2,\tK=2,\n",
        ">p1\nMKVLA\n>p2\nMKILA\n",
        ">r1 first read\nACGTACGT\nACGT\n>r2\nGGTTAACC\n",
        "@r1\nACGTACGT\n+\nIIIIIIII\n",
        "import os\nfor name in os.listdir():\n    print(name, end='')\nx = 1\n",
        "unique\t4\t1\t1\t1\t1\n0.03\t2\t2\t2\n",
    ],
)
def test_what_is_no_clustering_is_called_so(saved, text):
    with pytest.raises((ValueError, UserWarning), match="no clustering that we know"):
        read(saved("result", text))


def test_a_long_file_is_tried_on_its_start(saved, monkeypatch):
    monkeypatch.setattr("ecsim.io.questions._TRIED_BYTES", 60)
    with pytest.raises(ValueError, match=r"10 elements in 5 clusters.*first 5 lines"):
        read(saved("result", FAMILIES))


def uc(*records):
    return "".join(f"{x}\t0\t90\t*\t*\t*\t*\t*\t{query}\t{to}\n" for x, query, to in records)


def test_uc(saved):
    path = saved("denovo", "# by hand\n" + uc("Sa*", "Hba", "Sc*", "Ca*", "Cc*"))
    assert read(path) == Clustering.from_labels({"a": 0, "b": 0, "c": 1})
    path = saved("closed.uc", uc("HaX", "Nb*", "HcX", "Nd*", "HeY"))
    labels = {"a": 0, "b": None, "c": 0, "d": None, "e": 1}
    expected = Clustering.from_labels(labels, missing="singleton")
    with pytest.warns(UserWarning, match="2 missing"):
        assert read(path) == expected
    assert read(path, ids="V9", column="V10", noise="*", missing="singleton") == expected
    assert read(saved("all.uc", uc("HaX", "HaY", "HbY"))).kind == "cover"
    with pytest.warns(UserWarning, match="truncated"):
        read(saved("cut.uc", uc("Sa*", "Hba", "Sc*", "Ca*")))


@pytest.mark.parametrize("header", ["", "label\tnumOtus\tOtu1\tOtu2\tOtu3\n"])
def test_mothur(saved, header):
    text = f"{header}unique\t3\ta\tb\tc\n0.03\t2\ta,c\tb\n0.10\t1\tb,a,c\n"
    found = read_many(path := saved("otus", text))
    assert {x: sorted(c.sizes) for x, c in found.items()} == {
        "unique": [1] * 3,
        "0.03": [1, 2],
        "0.10": [3],
    }
    assert read(path, column="0.03") == Clustering.from_clusters([{"a", "c"}, {"b"}])
    with pytest.raises(ValueError, match="truncated"):
        read_many(saved("otus", text[: text.index("\tb\n0.10")]))


def test_cami(saved):
    def section(name):
        rows = "c|1\t9\tA\n# x\nc|2\t9\tB\nc|3\t8\tB\n"
        return f"@SampleID:{name}\n\n@@SEQUENCEID\tTAXID\tBINID\n{rows}"

    path = saved("bins", "# made up\n@Version:0.10.0\n" + section("gut"))
    assert read(path) == Clustering.from_clusters([{"c|1"}, {"c|2", "c|3"}])
    assert read(path, column="taxid") == Clustering.from_clusters([{"c|1", "c|2"}, {"c|3"}])
    assert read_many(saved("two", section("a") + section("b"))) == dict.fromkeys("ab", read(path))
    with pytest.raises(ValueError, match="SampleID of its own"):
        read_many(saved("two", section("a") * 2))


@pytest.mark.parametrize(
    "line", ["  {0}:  {1:.3f} {2:.3f}  1\n", "1 {0} (0) 3 : {1:.3f} {2:.3f}\n"]
)
def test_clumpp(saved, line):
    shares = np.array([[0.25, 0.75], [1, 0], [0.5, 0.5]])
    runs = [
        "".join(line.format(i + 7, *row) for i, row in enumerate(x)) for x in (shares, shares[::-1])
    ]
    expected = [Clustering.from_matrix(x, elements=[7, 8, 9]) for x in (shares, shares[::-1])]
    assert read(saved("merged", runs[0])) == expected[0]
    assert list(read_many(saved("aligned", "\n".join(runs))).values()) == expected
    with pytest.raises(ValueError, match="same ids"):
        read_many(saved("cut", runs[0] + runs[1].splitlines()[0]))


CELLS = pd.DataFrame({"cell": [1, 2, 3, 1], "batch": list("xxyy"), "cluster": [0, 0, 1, 1]})
BY_PAIR = Clustering.from_labels({("x", 1): 0, ("x", 2): 0, ("y", 3): 1, ("y", 1): 1})


@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_ids_in_several_columns(tmp_path, capsys, ending):
    getattr(CELLS, f"to_{ending}")(path := tmp_path / f"t.{ending}", index=False)
    assert read(path, ids=["batch", "cell"]) == read(path, ids=(1, 0), column=2) == BY_PAIR
    assert read_many(path, ids=["batch", "cell"]) == {"cluster": BY_PAIR}
    assert main(["show", str(path), "--ids", "batch", "--ids", "cell"]) == 0
    assert "partition, 4 elements" in capsys.readouterr().out


def test_a_repeated_id_suggests_the_second_column(saved, capsys):
    with pytest.warns(UserWarning, match=r'ids=\["batch", "cell"\]'):
        read(path := saved("t.csv", CELLS.to_csv(index=False)))
    main(["show", str(path)])
    assert "--ids batch --ids cell" in capsys.readouterr().err


@pytest.mark.parametrize(
    "change",
    [
        lambda x: x[["cluster"]][::-1],
        lambda x: x[["cluster"]][1::2],
        lambda x: x[["cluster"]].rename_axis("row")[1:],
        lambda x: x.set_index(["batch", "cell"]),
        lambda x: x.set_index(["batch", "cell"]).rename_axis([None, None]),
    ],
)
def test_parquet_has_the_index_that_pandas_reads_back(tmp_path, change):
    change(CELLS).to_parquet(path := tmp_path / "t.parquet")
    assert read(path) == Clustering.from_labels(pd.read_parquet(path)["cluster"].to_dict())


def test_infomap_trees_that_number_their_nodes_differently(saved):
    def tree(name, ids):
        rows = zip(["1:1", "1:2", "2:1", "2:2"], "abcd", ids, strict=True)
        return saved(name, "".join(f'{path} 0.25 "{x}" {at}\n' for path, x, at in rows))

    a, b = tree("a.stree", [1, 2, 3, 4]), tree("b.stree", [1, 3, 2, 4])
    with pytest.warns(UserWarning, match='ids="name"'):
        ecsim.element_sim(read(a), read(b))
    assert ecsim.element_sim(read(a, ids="name"), read(b, ids="name")) == 1
    assert ecsim.element_sim(read(a), read(a)) == 1


def test_files_without_their_first_line(saved):
    nexus = "[Study #1]\nBEGIN TREES;\nTRANSLATE 1 a, 2 b, 3 c;\nTREE t = ((1,2),3);\nEND;\n"
    assert read(saved("t.nexus", nexus)) == read(saved("t.nwk", "((a,b),c);"))
    assert read(saved("t.clu", "2\n1\n2\n")) == Clustering.from_labels([2, 1, 2])


@pytest.mark.parametrize("pack", [bz2.compress, lzma.compress])
def test_a_packed_r_file_is_named(saved, pack):
    with pytest.raises(ValueError, match="R data file"):
        read(saved("labels.rda", pack(b"RDX3\nX\n\0\0\0\3")))
    with pytest.raises(ValueError, match="Unpack"):
        read(saved("labels.txt", pack(b"1\n2\n")))


def test_anndata_zipped_or_with_a_bad_entry(tmp_path, capsys):
    anndata = pytest.importorskip("anndata")
    obs = pd.DataFrame({"leiden": [0, 0, 1], "louvain": [0, 1, 1]}, index=list("abc"))
    with warnings.catch_warnings(action="ignore"):
        (adata := anndata.AnnData(obs=obs, uns={"note": np.arange(3)})).write_zarr(tmp_path / "z")
    adata.write_h5ad(tmp_path / "t.h5ad")
    (tmp_path / "z/uns/note/.zarray").write_text('{"dtype": "unknown"}')
    (tmp_path / "z/.zmetadata").write_text('{"metadata": {"uns/note/.zarray": {"dtype": "?"}}}')
    shutil.make_archive(tmp_path / "flat", "zip", tmp_path / "z")
    shutil.make_archive(tmp_path / "nested", "zip", tmp_path, "z")
    for name in ("z", "flat.zip", "nested.zip"):
        assert read(tmp_path / name, column="leiden") == Clustering.from_labels(obs["leiden"])
    assert main(["show", str(tmp_path / "t.h5ad")]) == 0
    assert re.search("ids +'obs_names'", capsys.readouterr().out)
    with pytest.raises(ValueError, match=r"zip archive of 't\.h5ad'"):
        read(shutil.make_archive(tmp_path / "other", "zip", tmp_path, "t.h5ad"))


SHARES = "".join(f"d{i},0.{i + 1},0.{9 - i}\n" for i in range(6))


def test_shares_stay_shares_beside_a_title_or_a_damaged_cell(saved):
    expected = read(saved("t.csv", f"doc,sport,art\n{SHARES}"))
    assert read(saved("t.csv", f"Topics of March\n\ndoc,sport,art\n{SHARES}")) == expected
    with pytest.raises(ValueError, match="line 8: the weight 'high'"):
        read(saved("t.csv", f"doc,sport,art\n{SHARES}d9,high,0.1\n"))
