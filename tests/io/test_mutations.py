"""A damaged file of any format gives a sound clustering, or an error that names the file."""

import warnings
from pathlib import Path

import pytest
from file_samples import SAMPLES, assert_sound, mutated

import ecsim

ROUNDS = 120
TEXTS = {
    "a.csv": 'Title\n\nid,label\nZoë,"T,1"\nbob,B\ncy,NA\ndee,B\n',
    "long.csv": "id;cluster;weight\n1;A;1\n2;A;0,25\n2;B;0,75\n",
    "runs.tsv": "run1\trun2\nc1\t0\t0\nc2\t0\t1\nc3\t1\t1\n",
    "pairs.txt": "# id label\n1 0\n2 0\n3 1\n",
    "labels.txt": "0\n0\n1\n",
    "lists.txt": "1 2 3\n3 4\n",
    "a.cmty.txt": "# SNAP\n1\t2\t3\n3\t4\n",
    "community.dat": "1\t7 \n2\t7 9 \n",
    "a.circles": "c0\t1\t2\nc1\t2\n",
    "a.gmt": "up\tna\tJUN\tFOS\ndown\tna\tFOS\n",
    "tp": "#module 0 size: 2 bs: 0.1\n1 2\n#module 1 size: 1 bs: 0.2\n2\n",
    "a.tree": '# path flow name node_id\n1:1:1 0.3 "a" 4\n1:2:1 0.3 "b" 2\n2:1 0.2 "b" 2\n',
    "a.clu": "# state_id module flow node_id\n1 1 0.5 4\n2 2 0.5 4\n",
    "pajek.clu": "% note\n*Vertices 3\n2\n1\n2\n",
    "a.nwk": "[&R] (('a b':1,c:1[&&NHX:x])n:3,d:4);\n((c,d),'a b');\n",
    "a.nodes": "all\t3\ta b c\t9\nup\t2\ta b\t5\n",
    "a.edges": "all\tup\tdefault\n",
    "z.txt": "0 1 0.5 2\n2 3 0.9 3\n",
    "map.json": '{"a": [1], "b": [1, 2], "c": {"x": 0.5}}',
    "lists.json": "[[1, 2, 3], [3, 4]]",
    "clusim.json": '{"elements": [0, 1], "elm2clu_dict": {"0": [0], "1": [1]}, "is_hierarchical": '
    'true, "hier_graph": {"links": [{"source": 2, "target": 0}, {"source": 2, "target": 1}]}}',
}
TEXTS |= {name: text for name, (_, _, text) in SAMPLES.items()}
OWN = sorted(Path(__file__).with_name("version1").glob("*.json"))
WRITTEN = ["a.xlsx", "a.npy", "a.csv.gz"]


@pytest.mark.parametrize("sample", [*TEXTS, *WRITTEN, *OWN], ids=lambda s: Path(s).name)
def test_mutations(saved, tmp_path, rng, sample):
    for name in ("a.nodes", "a.edges"):
        saved(name, TEXTS[name])
    if sample in WRITTEN:
        ecsim.write(["x", "x", "y"], tmp_path / sample)
    data = TEXTS[sample].encode() if sample in TEXTS else (tmp_path / sample).read_bytes()
    for _ in range(ROUNDS // 4 if sample in ("a.xlsx", *SAMPLES) else ROUNDS):
        path = saved(Path(sample).name, mutated(data, rng))
        options = [{}, {}, {"levels": "distance", "collapse_ties": True}][rng.integers(3)]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            try:
                many = rng.random() < 0.3
                found = (
                    ecsim.read_many(path, **options) if many else {0: ecsim.read(path, **options)}
                )
            except ValueError as error:
                assert str(error).startswith(str(tmp_path)) and "\n" not in str(error)
                continue
        for clustering in found.values():
            assert_sound(clustering)
