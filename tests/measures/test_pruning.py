"""A tree equals its pruned copy, and an unrooted tree does not pass for a rooted one."""

import json
import pickle
import re

import numpy as np
import pytest
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.spatial.distance import squareform
from trees import leaves, parse, random_tree, spell, without

import ecsim
from ecsim import Clustering
from ecsim.cli.main import main

MEASURES = ["element_sim", "hierarchical_nmi", "bakers_gamma", "cophenetic_correlation"]
LEAVING_OUT = [{"align": "intersection"}, {"missing": "drop"}]


@pytest.mark.parametrize("most", [2, 4])
def test_prune_gives_the_tree_that_was_written_without_the_others(rng, most):
    for count in range(2, 20):
        tree = random_tree(rng, 20, most)
        kept = rng.choice(leaves(tree), count, replace=False).tolist()
        small = parse(spell(without(tree, set(leaves(tree)) - set(kept))))
        assert parse(spell(tree)).prune(kept) == small


@pytest.mark.parametrize("how", LEAVING_OUT)
@pytest.mark.parametrize("levels", ["longest_path", "shortest_path", "distance"])
def test_a_tree_equals_its_pruned_copy_from_every_entry_point(rng, how, levels):
    z = linkage(rng.random((30, 2)), "average")
    tree = Clustering.from_linkage(z, elements=range(30), levels=levels)
    kept = np.sort(rng.choice(30, 12, replace=False))
    heights = squareform(squareform(cophenet(z))[np.ix_(kept, kept)])
    built = Clustering.from_linkage(linkage(heights, "single"), elements=kept, levels=levels)
    assert tree.prune(kept) == built == ecsim.align(tree, built, how="intersection")[0]
    runs = [tree, built, tree.restrict(kept[:10]), tree.prune(kept[:8])]
    for measure in MEASURES:
        assert getattr(ecsim, measure)(built, tree, **how) == pytest.approx(1)
        assert np.allclose(ecsim.similarity_matrix(runs, measure=measure, **how), 1)
    assert np.nanmin(ecsim.consistency(runs, **how)) == pytest.approx(1)


def test_classifications_and_stacks_keep_their_ranks():
    paths = {"a": ("T", "CD4"), "b": ("T", "CD8"), "c": ("B", "naive"), "d": ("B", "old", "IgA")}
    fewer = Clustering.from_paths({x: paths[x] for x in "ac"})
    assert Clustering.from_paths(paths).prune(["a", "c"]) == fewer
    stack = Clustering.from_levels([[0, 0, 0, 1], [0, 0, 1, 2], [0, 1, 2, 3]])
    assert stack.prune([0, 1, 3]) == stack.restrict([0, 1, 3])
    assert parse("((a,b),c);").prune(["a"]).kind == "partition"


def splits(tree):
    everyone, found, waiting = frozenset(leaves(tree)), set(), [tree]
    for node in waiting:
        waiting += [child for child in node if isinstance(child, list)]
        if 1 < len(side := frozenset(leaves(node))) < len(everyone) - 1:
            found.add(frozenset([side, everyone - side]))
    return found


def test_the_unrooted_distance_counts_splits(rng):
    for n in [*range(2, 9)] * 8:
        a, b = random_tree(rng, n, 3), random_tree(rng, n, 2)
        pair, differing = (parse(spell(a)), parse(spell(b))), len(splits(a) ^ splits(b))
        assert ecsim.robinson_foulds(*pair, rooted=False) == differing
        share = differing / max(len(splits(a)) + len(splits(b)), 1)
        assert ecsim.robinson_foulds(*pair, rooted=False, normalized=True) == share


@pytest.mark.heavy
def test_the_unrooted_distance_is_dendropys(rng):
    import dendropy
    from dendropy.calculate.treecompare import symmetric_difference

    for n in range(4, 44):
        taxa = dendropy.TaxonNamespace()
        texts = [spell(random_tree(rng, n, most), "[&U]") for most in (2, 2 + n % 3)]
        trees = [dendropy.Tree.get(data=x, schema="newick", taxon_namespace=taxa) for x in texts]
        assert ecsim.robinson_foulds(*trees, rooted=False) == symmetric_difference(*trees)
    with pytest.warns(UserWarning, match="unrooted"):
        ecsim.element_sim(*trees)


@pytest.mark.parametrize("mark", ["[&U]", "[&u] ", ""])
def test_an_unrooted_tree_warns_wherever_its_root_matters(mark):
    a, b = parse(mark + "(a,b,(c,(d,e)));"), parse(mark + "(d,e,(c,(a,b)));")
    for call in (ecsim.robinson_foulds, ecsim.element_sim, ecsim.compare, ecsim.explain):
        with pytest.warns(UserWarning, match="unrooted"):
            call(a, b)
    for call in (a.top, lambda: ecsim.affinity(a), lambda: ecsim.consistency([a, b])):
        with pytest.warns(UserWarning, match="unrooted"):
            call()
    assert ecsim.robinson_foulds(*ecsim.align(ecsim.as_clustering(a), b), rooted=False) == 0
    runs, how = [a, b.prune(list("abcd"))], {"align": "intersection", "rooted": False}
    assert not np.any(ecsim.similarity_matrix(runs, measure="robinson_foulds", **how))


@pytest.mark.parametrize(
    ("text", "unrooted"),
    [
        ("[&U]((a,b),(c,d));", True),
        ("(a:1,b:3,(c:1,d:2):1);", True),
        ("#NEXUS\nbegin trees; tree t = [&U] ((a,b),(c,d)); end;", True),
        ("#NEXUS\nbegin trees; utree t = ((a,b),(c,d)); end;", True),
        ("#NEXUS\nbegin trees; tree t = [&R] (a,b,(c,d)); end;", False),
        ("[&R](a,b,(c,d));", False),
        ("(a:2,b:2,(c:1,d:1):1);", False),
        ("(a,b,(c,d,e));", False),
        ("(a,b,c);", False),
    ],
)
def test_the_mark_is_read_and_survives(tmp_path, text, unrooted):
    (tmp_path / "given").write_text(text)
    tree = ecsim.read(tmp_path / "given")
    copies = [tree, pickle.loads(pickle.dumps(tree)), tree.prune(list("abc"))]
    copies.append(ecsim.read(tmp_path / "given", levels="shortest_path"))
    for name in ("saved.json", "saved.nwk"):
        ecsim.write(tree, tmp_path / name)
        copies.append(ecsim.read(tmp_path / name))
    assert [copy._arrays.unrooted for copy in copies] == [unrooted] * len(copies)
    assert ("unrooted" in tree.__getstate__()) == unrooted


def test_the_command_line_prunes_and_ignores_roots(tmp_path, capsys):
    (a := tmp_path / "a.nwk").write_text("[&U](a,b,((c,x),(d,e)));")
    (b := tmp_path / "b.nwk").write_text("[&U](d,e,(c,(a,b)));")
    command = ["compare", str(a), str(b), "--align", "intersection", "--json"]
    main([*command, "--measure", "robinson_foulds", "--unrooted"])
    out, err = capsys.readouterr()
    assert re.search(r'"robinson_foulds": 0\b', json.dumps(json.loads(out))) and not err
    main([*command, "--measure", "robinson_foulds"])
    assert "unrooted" in capsys.readouterr().err
