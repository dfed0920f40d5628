"""A small file of each text format. Each is tried in other encodings, and with random damage."""

import re

import numpy as np

from ecsim import Clustering

COVER = Clustering.from_clusters([{1, 2, 3}, {3, 4}])
GENES = Clustering.from_clusters(
    [["sp|P1|A", "sp|P2|B", "sp|P3|C"], ["sp|P4|D", "sp|P5|E"], ["f;1"]]
)
NUMBERS = Clustering.from_clusters([{0, 1, 2}, {3, 4}])
SOFT = Clustering.from_matrix([[0.9, 0.1], [0.25, 0.75], [0.9, 0.1]])
NAMED_SOFT = Clustering.from_matrix(SOFT.to_matrix(), elements=["a.txt", "b c.txt", "d.txt"])
TREE = Clustering.from_linkage([[0, 1, 0.5, 2], [2, 3, 0.7, 2], [4, 5, 1.5, 4]])
LEAVES = Clustering.from_linkage([[0, 1, 1, 2], [2, 3, 2, 3]], elements=["a", "b c", "d"])
PAJEK = Clustering.from_clusters([{1, 2}, {3, 4}])

# The name of the file: its format, the clustering in it, and its text.
SAMPLES = {
    "nr_cluster.tsv": (
        "mmseqs",
        GENES,
        "sp|P2|B\tsp|P2|B\nsp|P2|B\tsp|P1|A\nsp|P2|B\tsp|P3|C\nsp|P4|D\tsp|P4|D\n"
        "sp|P4|D\tsp|P5|E\nf;1\tf;1\n",
    ),
    "groups.txt": (
        "table",
        GENES,
        "x\tsp|P1|A\nx\tsp|P2|B\ny\tsp|P4|D\nx\tsp|P3|C\ny\tsp|P5|E\nz\tf;1\n",
    ),
    "trailing.csv": ("matlab", TREE, "1;2;0,5;\n3;4;0,7;\n5;6;1,5;\n"),
    "numbered.tsv": ("mmseqs", NUMBERS, "0\t0\n0\t1\n0\t2\n4\t3\n4\t4\n"),
    "out.I20": ("clusters", GENES, "sp|P1|A\tsp|P2|B\tsp|P3|C\nsp|P4|D\tsp|P5|E\nf;1\n"),
    "Orthogroups.txt": (
        "orthofinder",
        GENES,
        "OG0000000: sp|P1|A sp|P2|B sp|P3|C\nOG0000001: sp|P4|D sp|P5|E\nOG0000002: f;1\n",
    ),
    "N0.tsv": (
        "orthofinder",
        GENES,
        "HOG\tOG\tGene Tree Parent Clade\tx\ty\nN0.HOG0000000\tOG0000000\tn0\tsp|P1|A, sp|P2|B\t"
        "sp|P3|C\nN0.HOG0000001\tOG0000000\tn1\t\tsp|P4|D, sp|P5|E\n"
        "N0.HOG0000002\tOG0000001\t-\tf;1\t\n",
    ),
    "nr.clstr": (
        "cdhit",
        GENES,
        ">Cluster 0\n0\t50aa, >sp|P1|A... *\n1\t50aa, >sp|P2|B... at 99.00%\n"
        "2\t49aa, >sp|P3|C... at 1:49:1:49/98.00%\n>Cluster 1\n0\t40nt, >sp|P4|D... at +/97.50%\n"
        "1\t41nt, >sp|P5|E... *\n>Cluster 2\n0\t9aa, >f;1... *\n",
    ),
    "out.mci": (
        "mcl",
        NUMBERS,
        "# cline: mcl g.mci\n(mclheader\nmcltype matrix\ndimensions 5x2\n)\n(mclmatrix\nbegin\n"
        "0  0 1\n   2 $\n1  3 4 $\n)\n",
    ),
    "domains.mci": (
        "mcl",
        COVER,
        "(mclheader\nmcltype matrix\ndimensions 4x2\n)\n(mclrows\n1 2 3 4 $\n)\n(mclmatrix\n"
        "begin\n0 1 2 3 $\n1 3 4 $\n)\n",
    ),
    "plain.cnl": ("cnl", COVER, "1 2 3\n3 4\n"),
    "truth.cnl": (
        "cnl",
        Clustering.from_clusters([{1: 1, 2: 1, 3: 0.5}, {3: 0.5, 4: 1}]),
        "# Clusters: 2, Nodes: 4, Fuzzy: 1, Numbered: 1\n0> 1 2 3:0.5\n1> 3:0.5 4\n",
    ),
    "run.2.Q": ("matrix", SOFT, "0.900000 0.100000\n0.250000 0.750000\n0.900000 0.100000\n"),
    "shares.txt": ("matrix", SOFT, "0.9 0.1\n0.25 0.75\n0.9 0.1\n"),
    "topics.csv": ("matrix", NAMED_SOFT, "doc,t1,t2\na.txt,.9,.1\nb c.txt,.25,.75\nd.txt,.9,.1\n"),
    "dense.txt": (
        "mallet",
        NAMED_SOFT,
        "0\ta.txt\t0.9\t0.1\n1\tb c.txt\t0.25\t7.5E-1\n2\td.txt\t0.9\t0.1\n",
    ),
    "sparse.txt": (
        "mallet",
        SOFT,
        "#doc source topic proportion ...\n0 null-source 0 0.9 1 0.1 \n"
        "1 null-source 1 0.75 0 0.25 \n2 null-source 0 0.9 1 0.1 \n",
    ),
    "matlab.txt": ("matlab", TREE, "1\t2\t0.5\n3\t4\t0.7\n5\t6\t1.5\n"),
    "ascii.txt": (
        "matlab",
        TREE,
        " 1.00e+00 2.00e+00 5.0e-01\n 3.000e+00 4.000e+00 7.0e-01\n 5.000e+00 6.000e+00 1.5e+00\n",
    ),
    "merge.csv": ("hclust", TREE, '"","V1","V2"\n"1",-1,-2\n"2",-3,-4\n"3",1,2\n'),
    "merge.txt": (
        "hclust",
        TREE,
        '"height" "X1" "X2"\n"1" 0.5 -1 -2\n"2" 0.7 -3 -4\n"3" 1.5 1 2\n',
    ),
    "apes.nex": (
        "nexus",
        LEAVES,
        "#NEXUS\n[it's; a comment]\nbegin trees;\n translate\n 1 a,\n 2 'b c',\n 3 d;\n"
        " tree * STATE_0 [&lnP=-1,x={1,2}] = [&R] ((1[&r=1]:1,2:1)3:1,3:2);\nend;\n",
    ),
    "taxa.trees": (
        "nexus",
        LEAVES,
        "#nexus\nbegin taxa; dimensions ntax=3; taxlabels a 'b c' d; end;\n"
        "begin trees; tree one=((1,2),d); end;\n",
    ),
    "wrapped.nwk": ("newick", LEAVES, "((a,'b \nc'),d);\n"),
    "graph.tree": (
        "louvain",
        Clustering.from_levels([[{0, 1, 2, 3}, {4}], [{0, 1}, {2, 3}, {4}]]),
        "0 0\n1 0\n2 1\n3 1\n4 2\n0 0\n1 0\n2 1\n0 0\n1 1\n",
    ),
    "old.clu": ("pajek", PAJEK, "# 4 nodes partitioned in 0s\n*Vertices 4\n1\n1\n2\n2\n"),
    "net.map": (
        "infomap",
        Clustering.from_clusters([{"a", "b c"}, {"d"}]),
        '# modules: 2\n*Directed\n*Modules 2\n1 "a" 0.5 0.1\n2 "d" 0.5 0.1\n*Nodes 3\n'
        '1:1 "a" 0.3\n1:2 "b c" 0.2\n2:1 "d" 0.5\n*Links 1\n1 2 0.1\n',
    ),
    "net.stree": ("infomap", PAJEK, '1:1 .3 "a" 1\n1;2; .2 "b" 2\n2:1 .3 "c" 3\n2:2; .2 "d" 4\n'),
    "net.csv": (
        "infomap",
        PAJEK,
        'path,flow,name,node_id\n1:1,.3,"a, b",1\n1:2,.2,"b",2\n2:1,.3,"c",3\n2:2,.2,"d",4\n',
    ),
    "net.json": (
        "infomap",
        Clustering.from_clusters([{1, 2}, {2}]),
        '{"version": "v2", "nodes": [{"path": [1, 1], "name": "a", "id": 1},\n'
        '{"path": [1, 2], "name": "b", "id": 2}, {"path": [2, 1], "name": "b", "id": 2}]}\n',
    ),
    "demon.json": ("cdlib", COVER, '{"communities": [[1, 2, 3], [3, 4]], "algorithm": "demon"}\n'),
    "hash.gmt": (
        "gmt",
        COVER,
        "# by hand\n#name\tdescription\tgenes\n#1\tna\t1\t2\t3\n# 2\t\t3\t4\n",
    ),
    "enrichr.gmt": (
        "gmt",
        Clustering.from_clusters([{"A": 1, "B": 0.5}, {"A": 0.3, "C": 1}]),
        "S1\t\tA,1.0\tB,0.5\t\nS2\t\tA,0.3\tC,1.0\t\n",
    ),
}
PIECES = [*"\n\t ,;:'\"()[]{}#*-.0é\0", "", "NA", "null", "true", "[]", "{}", '""', "-1", "1e999"]
PIECES += ["2", "0.5", "9" * 20, "9" * 400, "²", "1e-320"]


def mutated(data, rng):
    for _ in range(rng.integers(1, 4)):
        parts = re.findall(rb"(?s)[\w.]+|.", data) or [b""]
        at, other = rng.integers(len(parts), size=2)
        piece = PIECES[rng.integers(len(PIECES))].encode()
        parts[at : at + 1] = [
            [piece],
            [piece],
            [piece, parts[at]],
            [parts[other]],
            parts[at:other],
            [rng.bytes(1)],
        ][rng.integers(6)]
        data = b"".join(parts[: at if rng.random() < 0.1 else None])
    return data


def assert_sound(clustering):
    members = clustering.to_matrix()
    assert members.shape == (len(clustering), len(clustering.cluster_names))
    assert np.diff(members.indptr).all() and clustering.sizes.all()
    assert np.isfinite(members.data).all() and (members.data > 0).all()
    assert ((clustering.levels >= 0) & (clustering.levels <= 1)).all()
