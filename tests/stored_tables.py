"""The calls that made `v1_tables.pickle.gz` with release 0.1.0. Never write that file again."""

import anndata
import networkx as nx
import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import linkage

import ecsim

POINTS = np.random.default_rng(0).normal(np.repeat([[0, 0], [9, 0], [0, 9]], [16, 12, 8], axis=0))
CELLS = [f"cell{i}" for i in range(len(POINTS))]
QUICK = {"runs": 3, "n_jobs": 1}


def make_cells():
    return anndata.AnnData(POINTS, pd.DataFrame(index=CELLS), obsm={"X_umap": POINTS[:, ::-1]})


def with_gaps():
    """Runs with weights and unlabelled elements, in groups whose elements differ."""
    coarse = {"a": [0, 0, 0, 1, 1, None], "b": [0, 0, 0, 1, 1, 1], "c": [0, 0, 1, 1, 1, 1]}
    fine = {"a": [0, 0, 1, 1, 2], "b": [0, None, 1, 2, 2]}
    groups = {0.5: pd.DataFrame(coarse, list("uvwxyz")), 2: pd.DataFrame(fine, list("yxwvu"))}
    return ecsim.stability(groups, missing="singleton", weights={0.5: [2, 9, 0]}, quantiles=[0.1])


def of_other_kinds():
    covers = [ecsim.Clustering.from_clusters([range(at + 2), range(at, 36)]) for at in (15, 16)]
    ecsim.omega(*covers)  # which leaves its lists in the covers, and so in the old pickle
    trees = [ecsim.Clustering.from_linkage(linkage(POINTS, how)) for how in ("ward", "single")]
    return ecsim.stability({"covers": covers, "trees": trees}, alpha=0.7, r=3.0, chance=False)


TABLES = {
    "points": lambda: ecsim.sweep(POINTS, "kmeans", [2, 3, 4], **QUICK),
    "graph": lambda: ecsim.sweep(nx.ring_of_cliques(4, 6), "leiden", [0.1, 1.0], **QUICK),
    "cells": lambda: ecsim.sweep(make_cells(), "leiden", [0.1, 0.5], **QUICK),
    "gaps": with_gaps,
    "by count": lambda: with_gaps().by_cluster_count(),
    "kinds": of_other_kinds,
}
