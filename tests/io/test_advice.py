"""Whatever a message suggests gives the right answer, as a keyword and as a flag."""

import ast
import json
import re
import warnings

import pytest

from ecsim import Clustering, read, read_many, write
from ecsim.cli.main import main

AB_C = [{"a", "b"}, {"c"}]
COMPLEXES = "ComplexID\tName\tsubunits(IDs)\n1\tfoo\tP1;P2\n2\tbar\tP2;P3;P4\n3\tbaz\tP5\n"
NAMED = {"ids": "subunits(IDs)", "column": "Name"}
TWINS = '1:1 .2 "x" 1\n1:2 .2 "b" 2\n2:1 .2 "x" 3\n'
REVERSED = "k1\ta\nk1\tb\nk2\tc\nk2\td\nk2\te\n"
# The file, the options that were given, the advice as printed, and the clusters it leads to.
# Advice that leaves the value open, such as `column=`, has the value after it.
CASES = [
    ("t.txt", "1 2\n3 4\n5 6\n", {}, 'format="clusters"', [{1, 2}, {3, 4}, {5, 6}]),
    ("t.txt", "1 2\n3 4\n5 6\n", {}, 'format="table"', [{1}, {3}, {5}]),
    ("t.txt", "a b c\n", {}, 'format="clusters"', [{"a", "b", "c"}]),
    ("t.txt", "1 7\n2 7 9\n3 9\n", {}, 'format="memberships"', [{1, 2}, {2, 3}]),
    ("t.txt", "1\t7\n2\t7 9\n3\t9\n", {}, 'format="memberships"', [{1, 2}, {2, 3}]),
    ("t.txt", "up\t1 2\ndown\t3\n", {}, 'format="circles"', [{1, 2}, {3}]),
    ("t.txt", "k0: a b\nk1: c\n", {}, 'format="circles"', AB_C),
    ("t.txt", "k0: a, b\nk1: c\n", {}, 'format="circles"', AB_C),
    ("t.txt", "Cluster 1: a b\nCluster 2: c\n", {}, 'format="circles"', AB_C),
    ("t.txt", "# found\n0: 7 8\n1: 9\n", {}, 'format="circles"', [{7, 8}, {9}]),
    ("t.txt", "g_0: a\tb\ng_1: c\n", {}, 'format="circles"', AB_C),
    ("t.txt", "C1\ta\tb\nC2\tc\nC3\td\n", {}, 'format="circles"', [*AB_C, {"d"}]),
    ("t.txt", "S\tna\ta\tb\nT\tna\tc\n", {}, 'format="gmt"', AB_C),
    ("t.txt", "T cell\nB cell\nT cell\n", {}, 'format="labels"', [{0, 2}, {1}]),
    ("t.csv", "label\n3,1\n3,10\n3,1\n", {}, 'format="labels"', [{0, 2}, {1}]),
    ("t.txt", "a b 7\nc d\n", {}, 'format="clusters"', [{"a", "b", "7"}, {"c", "d"}]),
    ("t.csv", "a,b\nc,d,e\nf\n", {}, 'format="clusters"', [{"a", "b"}, set("cde"), {"f"}]),
    ("t.csv", "a,red\nb,blue\nc,blue\n", {}, "header=False", [{"a"}, {"b", "c"}]),
    ("t.csv", "who,hue\nb,blue\nc,blue\n", {}, "header=True", [{"b", "c"}]),
    ("t.txt", COMPLEXES, NAMED, 'separator=";"', [{"P1", "P2"}, {"P2", "P3", "P4"}, {"P5"}]),
    ("t.txt", COMPLEXES, NAMED, 'separator="tab"', [{"P1;P2"}, {"P2;P3;P4"}, {"P5"}]),
    ("t.csv", 'cluster,members\nA,"a,b"\nB,"c,d"\n', {}, 'separator=","', [set("ab"), set("cd")]),
    ("t.csv", "cluster,members\nA,1 2\nB,3 4\n", {}, 'separator="space"', [{1, 2}, {3, 4}]),
    (
        "t.csv",
        'cluster,members\nA,"a,b"\nB,"c,d"\n',
        {"format": "table"},
        "ids= members",
        [{"a,b"}, {"c,d"}],
    ),
    ("t.csv", "id,clusters\n1,A;B\n2,A\n3,B\n", {}, 'separator=";"', [{1, 2}, {1, 3}]),
    ("t.csv", "n_genes,label\n9,A|B\n9,A\n9,B\n", {}, 'separator="|"', [{0, 1}, {0, 2}]),
    ("t.txt", "a|x;1\nb|x;1\nc|x;2\n", {}, 'separator="|"', AB_C),
    ("t.txt", "a|x;1\nb|x;1\nc|x;2\n", {}, 'separator=";"', [{"a|x", "b|x"}, {"c|x"}]),
    ("t.csv", "a 1\nb 1\nc 2\n", {"header": False}, "separator= space", AB_C),
    ("t.csv", 'label,who\nA,"a,b"\nB,c\n', {"ids": "who"}, 'separator=","', AB_C),
    ("t.csv", 'label,who\nA,"a,b"\nB,c\n', {"ids": "who"}, 'format="table"', [{"a,b"}, {"c"}]),
    ("t.tsv", REVERSED, {"format": "table"}, 'ids="V2"', [set("ab"), set("cde")]),
    ("t.tsv", REVERSED, {"format": "table"}, 'ids="V1"', [{"k1"}] * 2 + [{"k2"}] * 3),
    ("t.tree", TWINS, {"ids": "name"}, 'ids="node_id"', [{1, 2}, {3}]),
    ("t.csv", "node,cluster\n,n\n,n\n,s\n", {}, "ids=False", [{0, 1}, {2}]),
    (
        "t.csv",
        "cell,cluster\n" + "T,0\nT,1\n" * 6,
        {},
        "ids=False",
        [set(range(i, 12, 2)) for i in (0, 1)],
    ),
    ("t.csv", "sample,cluster\na,0\nb,0\nb,1\nc,1\n", {}, "ids= sample", [set("ab"), set("bc")]),
    (
        "t.csv",
        "id,label,p\na,1,.2\na,2,.8\nb,1,1\n",
        {},
        "weights= p",
        [{"a": 0.2, "b": 1}, {"a": 0.8}],
    ),
    ("t.csv", "id,label,p\na,1,.2\na,2,.8\nb,1,1\n", {}, "weights=False", [set("ab"), {"a"}]),
    ("t.csv", "Id,Label,timeset,comp\na,n,,0\nb,e,,0\nc,s,,1\n", {}, "column= comp", AB_C),
    ("t.nwk", "(a,b);(c,d);", {}, "column= tree2", None),
    ("t.json", '{"x": ["a", "b"], "y": ["c"]}', {}, 'format="clusters"', AB_C),
    ("t.json", '[["a", 0], ["b", 0], ["c", 1]]', {}, 'format="memberships"', AB_C),
    ("t.json", '{"A": [1, 2, 3], "B": [3, 4]}', {}, 'format="clusters"', [{1, 2, 3}, {3, 4}]),
    ("t.csv", "id,label\nЖук,1\n".encode("cp1251"), {}, 'encoding="cp1251"', [{"Жук"}]),
    ("t.clu", "*Vertices 3\n1\n9999998\n1\n", {}, 'missing="singleton"', [{1, 3}, {2}]),
]


def as_flags(options):
    spelled = {True: "--{}", False: "--no-{}"}
    return [
        word
        for name, value in options.items()
        for word in ([spelled[value].format(name)] if value in spelled else [f"--{name}", value])
    ]


@pytest.mark.filterwarnings("ignore:.*are singletons")
@pytest.mark.parametrize(
    ("name", "text", "given", "advice", "clusters"), CASES, ids=[c[3] for c in CASES]
)
def test_advice_is_right(saved, capsys, name, text, given, advice, clusters):
    path, (printed, _, chosen) = saved(name, text), advice.partition(" ")
    with pytest.raises((ValueError, UserWarning)) as caught:
        read(path, **given)
    key, _, value = printed.partition("=")
    assert printed in str(caught.value) or f"or {value}" in str(caught.value)
    options = given | {key: chosen or ast.literal_eval(value)}
    found = read(path, **options)
    assert found == (Clustering.from_clusters(clusters) if clusters else read_many(path)[chosen])

    main(["show", str(path), *as_flags(given)])
    said, flags = "".join(capsys.readouterr()).replace("'", '"'), as_flags({key: options[key]})
    typed = (
        flags[0]
        if chosen
        else " ".join(x if re.fullmatch(r"[\w.,-]+", x) else f'"{x}"' for x in flags)
    )
    assert re.search(re.escape(typed) + r"(?![\w-])", said), said
    assert main(["show", str(path), "--json", *as_flags(options)]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert (shown["elements"], shown["clusters"]) == (len(found), len(found.sizes))


@pytest.mark.parametrize(("mark", "spelled"), [(",", ","), (" ", "space")])
def test_a_name_and_a_list_needs_two_options(saved, mark, spelled):
    with pytest.raises(ValueError, match=f'format="circles" with separator="{spelled}"'):
        read(path := saved("t.txt", f"k1\ta{mark}b\nk2\tc\n"))
    assert read(path, format="circles", separator=spelled) == Clustering.from_clusters(AB_C)


UNCOVERED = Clustering.from_clusters([{1, 2}], elements=[1, 2, 3, 4])
UNLABELLED = Clustering.from_labels({1: "x", 2: "x", 3: None, 4: None}, missing="singleton")


@pytest.mark.parametrize("made", [UNCOVERED, UNLABELLED])
@pytest.mark.parametrize("ending", [".json", ".csv", ".xlsx", ".clu", ".gmt", ".cmty"])
def test_an_element_without_a_cluster_stays_so_or_is_reported(tmp_path, made, ending):
    with warnings.catch_warnings(record=True, action="always") as caught:
        write(made, path := tmp_path / f"t{ending}")
    back = read(path, missing="drop")
    assert back == made
    if ending in (".gmt", ".cmty"):
        (warning,) = caught
        assert re.search(r"2 element.*\.json", str(warning.message))
    else:
        assert not caught and back._arrays.dropped.tolist() == [False, False, True, True]


def test_readers_mark_elements_that_no_cluster_holds(saved, tmp_path):
    write(Clustering.from_matrix([[1], [1], [0]]), path := tmp_path / "t.npy")
    matrix = "(mclheader mcltype matrix dimensions 3x1 ) (mclmatrix begin 0 0 1 $ )"
    for found in (
        read(path, missing="drop"),
        read(saved("t.mci", matrix), missing="drop"),
        read(saved("t.Q", "0.5 0.5\n0.2 0.8\n0 0\n"), missing="drop"),
    ):
        assert found._arrays.dropped.tolist() == [False, False, True]
    saved("tp", "#module 0 size: 2 bs: 0\n1 2\n#module 1 size: 2 bs: 0\n3 4\n")
    saved("tp1", "#module 0 size: 3 bs: 0\n1 2 3\n")
    assert read(tmp_path).cut(depth=0)._arrays.missing.tolist() == [False, False, False, True]
