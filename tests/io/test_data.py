"""Points and edges are read as they were saved, in every dialect of a table."""

import gzip
import io
import warnings

import numpy as np
import pandas as pd
import pytest

from ecsim.cli.data import read_data
from ecsim.cli.main import _parser

X = np.random.default_rng(0).normal(np.repeat([[0, 0], [9, 0], [0, 9]], 40, axis=0)).round(4)
POINTS = pd.DataFrame(X, pd.Index([f"Zoë{at}" for at in range(120)], name="cell"), ["x", "y"])
BARCODES = np.random.default_rng(1).choice(10**6, 120, replace=False)
EDGES = pd.DataFrame(
    {"u": ["Zoë", "B", "C", "B"], "v": ["B", "C", "Zoë", "D"], "w": [0.5, 2, 1, 4]}
)


@pytest.fixture
def load(saved):
    def load(content, *flags, name="data.csv"):
        argv = ["sweep", str(saved(name, content)), *flags]
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*cp1252")
            return read_data(_parser(argv).parse_args(argv))

    return load


def edges_of(data):
    names, graph = data.element_index.names.tolist(), data.given.tocoo()
    return {(names[u], names[v], w) for u, v, w in zip(*graph.coords, graph.data, strict=True)}


def workbook(table, **how):
    table.to_excel(stream := io.BytesIO(), **how)
    return stream.getvalue()


DIALECTS = {
    "bars": lambda t, **how: t.to_csv(sep="|", **how),
    "padded": lambda t, **how: t.to_csv(**how).replace(",", ", "),
    "UTF-16": lambda t, **how: t.to_csv(sep="\t", lineterminator="\r\n", **how).encode("utf-16"),
    "cp1252": lambda t, **how: t.to_csv(**how).encode("cp1252"),
    "decimal commas": lambda t, **how: t.to_csv(sep=";", decimal=",", **how),
    "quoted commas": lambda t, **how: t.to_csv(decimal=",", **how),
    "title": lambda t, **how: "Measured in March\n" + t.to_csv(**how),
    "padded title": lambda t, **how: "Measured in March,,\n,,\n" + t.to_csv(**how),
    "comment": lambda t, **how: "# by a tool\n" + t.to_csv(**how),
    "gzip": lambda t, **how: gzip.compress(t.to_csv(**how).encode()),
    "workbook": workbook,
}


@pytest.mark.parametrize("name", ["data.csv", "data.txt"])
@pytest.mark.parametrize("dialect", DIALECTS)
def test_dialects(load, dialect, name):
    save = DIALECTS[dialect]
    found = load(save(POINTS), name=name)
    assert found.index.tolist() == POINTS.index.tolist() and list(found) == ["x", "y"]
    np.testing.assert_allclose(found, X, rtol=1e-15)
    np.testing.assert_allclose(load(save(POINTS, index=False), name=name), X, rtol=1e-15)
    expected = set(EDGES.itertuples(index=False, name=None))
    assert edges_of(load(save(EDGES, index=False), "--edges", name=name)) == expected


@pytest.mark.parametrize("sep", ";\t |")
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize(
    "table", [POINTS, POINTS.assign(y=range(120, 0, -1)), POINTS.abs().round(1)]
)
def test_decimal_commas_without_ids(load, table, sep, header):
    text = table.to_csv(sep=sep, decimal=",", header=header, index=False)
    np.testing.assert_allclose(load(text, name="data.txt"), table, rtol=1e-15)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A, B\nB, C\nC, A\n", "A B,B C,C A"),
        ("gene1,gene2\nFOS,JUN\nJUN,MYC\n", "FOS JUN,JUN MYC"),
        ("protein_a\tprotein_b\nFOS\tJUN\nJUN\tMYC\n", "FOS JUN,JUN MYC"),
        ("gene1,gene2\ngene2,gene3\n", "gene1 gene2,gene2 gene3"),
        ("n1 n2\nn3 n4\nn4 n5\n", "n1 n2,n3 n4,n4 n5"),
        ("1.1 1.10\n1.10 2.5\n", "1.1 1.10,1.10 2.5"),
        ("007 7\n7 NA\n", "007 7,7 NA"),
        ("# SNAP\n# FromNodeId\tToNodeId\n0\t1\n# more\n1\t2\n", "0 1,1 2"),
        ("#a #b\n#b #c\n", "#a #b,#b #c"),
        ("i j\n5 6\n6 7\n", "5 6,6 7"),
        (",source,target\n0,5,6\n1,6,7\n", "5 6,6 7"),
        ('"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n', "a b,b c"),
        ("weight,source,target\n1,5,6\n1,6,7\n", "5 6,6 7"),
    ],
)
def test_nodes_stay_as_typed(load, text, expected):
    found = edges_of(load(text, "--edges", name="net.txt"))
    assert {f"{u} {v}" for u, v, _ in found} == set(expected.split(","))


@pytest.mark.parametrize(
    ("title", "ids"),
    [
        ("id", [f"{at:03}" for at in range(120)]),
        ("plot", [f"{at:03}" for at in range(120)]),
        ("barcode", BARCODES),
        ("CellID", BARCODES),
        ("", BARCODES),
        ("n", range(1, 121)),
    ],
)
def test_ids_are_no_coordinates(load, title, ids):
    found = load(POINTS.set_axis(list(ids)).to_csv(index_label=title))
    assert found.index.tolist() == list(ids) and list(found) == ["x", "y"]


def test_ids_in_any_column_and_names_that_are_numbers(load):
    found = load(POINTS.assign(barcode=BARCODES).reset_index(drop=True).to_csv())
    assert found.index.tolist() == BARCODES.tolist() and list(found) == ["x", "y"]
    found = load(POINTS.set_axis([2020, 2021], axis=1).to_csv(index_label="name"))
    assert list(found) == ["2020", "2021"] and len(found) == 120
    assert load(POINTS.reset_index().iloc[:, ::-1].to_csv(index=False)).index[0] == "Zoë0"
    assert load("gene1,gene2\n5,1\n9,4\n2,2\n", "--points").shape == (3, 2)


def test_columns_are_chosen(load):
    text = POINTS.set_axis(BARCODES).to_csv(header=False)
    for flags in ("--ids", "V1"), ("--ids", "0"), ("--columns", "1", "2"):
        np.testing.assert_allclose(load(text, *flags), X)
    assert load(text, "--no-ids").shape == (120, 3)
    gephi = "Source,Target,Type,Weight\na,b,Directed,2\n"
    found = load(gephi, "--edges", "--columns", "Source", "Target", "Weight")
    assert edges_of(found) == {("a", "b", 2)}


@pytest.mark.parametrize(
    ("text", "flag", "message"),
    [
        (POINTS.set_axis([*range(119), 5]).to_csv(index_label="id"), "", "line 121: the id '5'"),
        (POINTS.set_axis(BARCODES).to_csv(index_label="spot"), "", "'spot' hold ids"),
        (POINTS.set_axis([*BARCODES[1:], BARCODES[1]]).to_csv(header=False), "", "'V1' hold ids"),
        (POINTS.set_axis([2020, 2021], axis=1).to_csv(index_label="land"), "", "header or data"),
        (POINTS.set_axis([0, 1], axis=1).to_csv(index=False), "", "header or data"),
        ("x,y\n0.5,1.5\n2.5,\n3.5,1\n", "", "line 3: the coordinate ''"),
        ("x,y\n0.5,1.5\n2.5,NA\n3.5,1\n", "", "line 3: the coordinate 'NA'"),
        ("x;y\n0.5;1,5\n2.5;3,5\n", "", "others have a point"),
        ("x,y,z\n0.5,1,2\n1.5,2,3\n2.5,3\n1,1,1\n", "", "line 4: 2 cell"),
        ("regulator,regulated\nFOS,JUN\nJUN,MYC\n", "--edges", "header or data"),
        ("0,1,2\n5,6,1\n6,7,1\n", "--edges", "header or data"),
        ("a,b,1\nb,c,high\nc,a,1\n", "--edges", "line 2: the weight 'high'"),
        ("a,b\nb,\nc,a\n", "--edges", "line 2: the id is empty"),
    ],
    ids=lambda value: value[:20],
)
def test_questions_and_errors(load, text, flag, message):
    with pytest.raises(ValueError, match=message):
        load(text, flag or "--points")


@pytest.mark.parametrize(
    ("text", "flag", "message"),
    [
        ('x,y\n"1,200",3\n"2,350",4\n', "--points", "groups thousands"),
        ("1,2.0\n2,3.0\n3,1.0\n", "--edges", "are two nodes"),
        ("ann,bob\nbob,Ann\n", "--edges", "differ only in case"),
        ("from,to\na,b\nb,c\nfrom,to\nc,d\n", "--edges", "also the header"),
        ("x,y\n0.5,1\n1.5,2\n\nx,y\n2.5,3\n3.5,4\n", "--points", "are skipped"),
    ],
)
def test_warnings(load, text, flag, message):
    with pytest.warns(UserWarning, match=message):
        load(text, flag)
