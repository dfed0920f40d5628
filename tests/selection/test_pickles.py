"""Tables that release 0.1.0 pickled open whole, and new pickles name no internal class."""

import gzip
import io
import pickle
import subprocess
import sys
from pathlib import Path

import anndata
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from stored_tables import TABLES

import ecsim

STORED = pickle.loads(gzip.decompress(Path(__file__).with_name("v1_tables.pickle.gz").read_bytes()))
pytestmark = pytest.mark.filterwarnings("ignore:Groups 0.5 and 2 differ")


def printed(table):
    """What a table prints, less its procedure, which stays in the words of its own version."""
    return "".join(repr(table).split()).replace("".join((table.procedure or "").split()), "")


def assert_same(a, b):
    assert (a.procedure or "")[:50] == (b.procedure or "")[:50]
    assert printed(a) == printed(b) and (a.best, a.reason) == (b.best, b.reason)
    assert (a.parameter, a.embedding_name) == (b.parameter, b.embedding_name)
    assert a.embedding is b.embedding is None or np.allclose(a.embedding, b.embedding)
    pd.testing.assert_frame_equal(a.to_pandas(), b.to_pandas())
    pd.testing.assert_frame_equal(a.scores_frame(), b.scores_frame())
    for setting in a.scores:
        pd.testing.assert_series_equal(a.labels(setting), b.labels(setting))
        pd.testing.assert_frame_equal(a.cluster_table(setting), b.cluster_table(setting))


class OnlyTheTable(pickle.Unpickler):
    def find_class(self, module, name):
        assert module.startswith(("numpy", "builtins")) or name == "StabilityTable"
        return super().find_class(module, name)


@pytest.mark.parametrize("kind", TABLES)
def test_old_and_new_pickles_answer_as_a_fresh_table_does(kind):
    fresh, old = TABLES[kind](), pickle.loads(STORED[kind])
    for table in (old, *(OnlyTheTable(io.BytesIO(pickle.dumps(x))).load() for x in (old, fresh))):
        assert_same(table, fresh)
        assert_same(table.by_cluster_count(), fresh.by_cluster_count())


@pytest.mark.parametrize("kind", ["points", "graph", "cells", "gaps"])
def test_an_old_pickle_is_annotated_drawn_and_reported(kind, tmp_path):
    table = pickle.loads(STORED[kind])
    labels = table.labels(setting := table.rows[-1]["group"])
    adata = anndata.AnnData(obs=pd.DataFrame(index=labels.index.map(str)))
    ecsim.annotate(adata, table, group=setting)
    assert adata.obs["ecsim_cluster"].tolist() == labels.tolist()
    assert len(ecsim.plot.stability(table).get_xticks()) == len(table)
    assert len(ecsim.plot.cluster_tree(table).get_yticks()) == len(table)
    plt.close("all")
    assert table.reason[:25] in ecsim.report(table, tmp_path / "page.html").read_text("utf-8")


def test_an_old_pickle_opens_before_ecsim_is_imported():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).best)"
    root = Path(ecsim.__file__).parents[1]
    printed = subprocess.check_output(
        [sys.executable, "-c", code], input=STORED["points"], cwd=root
    )
    assert printed.strip() == b"3"


def test_a_later_format_is_refused():
    state = pickle.loads(STORED["graph"]).__getstate__()
    assert state["format"] == 2
    with pytest.raises(ValueError, match="newer ecsim"):
        object.__new__(ecsim.StabilityTable).__setstate__(state | {"format": 3})
