"""The laws of every registered adapter, on the objects that its notebook reads."""

import importlib.util
import pickle
import subprocess
import sys

import pytest

import ecsim
from ecsim import Clustering, as_clustering
from ecsim.clustering.adapters import registry
from ecsim.clustering.adapters.containers import TORCH
from tools import ROOT, notebooks

ADAPTERS = registry.list_adapters()
for_each = pytest.mark.parametrize("adapter", ADAPTERS, ids=[x.library for x in ADAPTERS])


def check_laws(value, read, options):
    """Every way in reads `value` as `as_clustering` did."""
    assert as_clustering(value, **options) == read == pickle.loads(pickle.dumps(read))
    accepted = {"missing": "singleton"} | options  # an element may be uncovered on both sides
    assert ecsim.element_sim(value, read, **accepted) == pytest.approx(1)
    assert ecsim.similarity_matrix([value, read], **accepted) == pytest.approx(1)
    if read.kind == "partition":
        assert Clustering.from_labels(value, **options) == read
    if read.kind == "hierarchy":
        assert Clustering.from_linkage(value) == read


@pytest.mark.parametrize("heavy", [False, pytest.param(True, marks=pytest.mark.heavy)])
@pytest.mark.parametrize("module", registry.MODULES)
def test_what_a_notebook_reads_obeys_the_laws(module, heavy, monkeypatch):
    tried = set()

    def checked(value, **options):
        tried.update(adapters := registry.find_adapters(value))
        read = as_clustering(value, **options)
        if adapters:
            check_laws(value, read, options)
        return read

    monkeypatch.setattr(ecsim, "as_clustering", checked)
    code = [x for x in notebooks.cells(f"clustering/adapters/{module}.ipynb") if x.kind == "code"]
    if not importlib.util.find_spec("torch"):  # gigabytes, so the tests do not install it
        code = [cell for cell in code if "slow" not in cell.directives]
        tried.add(TORCH)
    chosen = [cell for cell in code if heavy or "heavy" not in cell.directives]
    names = {"__name__": module}
    for cell in chosen:
        try:
            exec(cell.text, names)
        except ModuleNotFoundError as error:
            if not heavy:
                raise
            pytest.skip(f"needs {error.name}")
    if chosen == code:
        declared = {x.library for x in names.values() if isinstance(x, registry.Adapter)}
        assert declared and declared <= {adapter.library for adapter in tried}


def test_every_notebook_of_adapters_is_registered():
    found = {file.stem for file in (ROOT / "nbs/clustering/adapters").glob("*.ipynb")}
    assert found == {"registry", *registry.MODULES}
    assert len({adapter.library for adapter in ADAPTERS}) == len(ADAPTERS)


@for_each
def test_an_adapter_can_be_found_and_describes_itself(adapter):
    assert adapter.package or adapter.attributes
    assert adapter.accepts and all(len(row) == 3 for row in adapter.accepts)


def test_the_error_for_an_unknown_tree_names_every_library():
    with pytest.raises(TypeError, match="does not know") as caught:
        as_clustering(type("Node", (), {"children": ()})())
    assert all(adapter.library in str(caught.value) for adapter in ADAPTERS)


def test_no_library_is_imported_to_recognise_its_objects():
    program = """
import sys
from ecsim.clustering.adapters.registry import list_adapters
print(*sorted({"sklearn", *(x.package for x in list_adapters())} & sys.modules.keys()))
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.split() == ["scipy"], done.stderr
