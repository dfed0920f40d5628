"""Imports point downwards, and reach only libraries that an installation has."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib.util import resolve_name

import pytest

from tools import ROOT

# From the bottom up. The top level of the package, "", gathers names from `pages` and below.
LAYERS = [
    {"support"},
    {"clustering", "generate"},
    {"engine"},
    {"measures"},
    {"ensemble"},
    {"io"},
    {"inference"},
    {"selection"},
    {"plot"},
    {"pages"},
    {""},
    {"studies"},
    {"cli", "__main__"},
]
HEIGHT = {part: height for height, layer in enumerate(LAYERS) for part in layer}
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


@pytest.fixture(scope="module")
def nodes():
    """Each node of syntax in the package, those inside functions too, with its module's path."""
    files = [file for file in (ROOT / "ecsim").rglob("*.py") if file.name != "_modidx.py"]
    return [
        (file.relative_to(ROOT).with_suffix("").parts, node)
        for file in files
        for node in ast.walk(ast.parse(file.read_bytes()))
    ]


@pytest.fixture(scope="module")
def imports(nodes):
    """(importer, imported) pairs, both as the parts of a dotted name."""
    guarded = [node for _, node in nodes if isinstance(node, ast.If)]
    for_editors = [node for node in guarded if ast.unparse(node.test).endswith("TYPE_CHECKING")]
    never_run = {line for node in for_editors for line in node.body}
    found = []
    for path, node in nodes:
        if node in never_run and path == (
            "ecsim",
            "__init__",
        ):  # the modules that load on first use
            continue
        if isinstance(node, ast.Import):
            found += [(path, alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), ".".join(path[:-1]))
            found += [(path, [*source.split("."), alias.name]) for alias in node.names]
    return found


def height(parts):
    return HEIGHT.get(parts[1] if len(parts) > 1 else "", HEIGHT[""])


def test_every_part_has_a_layer(nodes):
    assert {path[1] for path, _ in nodes} - {"__init__"} <= HEIGHT.keys()


def test_imports_point_downwards(imports):
    ours = [(path, target) for path, target in imports if target[0] == "ecsim"]
    assert len(ours) > 100
    upwards = [(path, target) for path, target in ours if height(target) > height(path)]
    assert [f"{'.'.join(path)} imports {'.'.join(target)}" for path, target in upwards] == []


FRONT = {"plot", "pages", "cli"}


def is_private(name):
    """Whether a name begins with one underscore. A named tuple's methods do, but are public."""
    return bool(re.match(r"_[^_]", name)) and name not in ("_asdict", "_fields", "_replace")


def test_the_front_imports_neither_the_engine_nor_a_private_name(imports):
    ours = [(path, target) for path, target in imports if path[1] in FRONT and target[0] == "ecsim"]
    assert {path[1] for path, _ in ours} == FRONT
    assert [
        f"{'.'.join(path)} imports {'.'.join(target)}"
        for path, target in ours
        if "engine" in target or any(map(is_private, target))
    ] == []


def private_attribute(node):
    """The private attribute of another object that a node names, by a dot or in a string."""
    match node:
        case ast.Attribute(ast.Name("self" | "cls")):
            return None
        case ast.Attribute(attr=name) | ast.Call(
            ast.Name("getattr" | "hasattr" | "setattr"), [_, ast.Constant(name), *_]
        ) if is_private(name):
            return name


def test_the_front_reads_no_private_attribute(nodes):
    samples = ["x.y._a", "getattr(x, '_a', 0)", "self._a", "x.a", "x._asdict"]
    found = [private_attribute(ast.parse(code, mode="eval").body) for code in samples]
    assert found == ["_a", "_a", None, None, None]
    assert [
        f"{'.'.join(path)}: {ast.unparse(node)}"
        for path, node in nodes
        if path[1] in FRONT and private_attribute(node)
    ] == []


def test_plain_imports_are_of_declared_dependencies(imports):
    declared = {re.split(r"\W*[>=]=", each)[0] for each in PROJECT["dependencies"]}
    # Numba brings llvmlite; and whoever hands us a Dask client has `distributed`.
    allowed = {*sys.stdlib_module_names, *declared, "sklearn", "llvmlite", "distributed", "ecsim"}
    assert {
        (".".join(path), target[0]) for path, target in imports if target[0] not in allowed
    } == set()


def test_the_extras_that_messages_name_are_those_declared(nodes):
    calls = [node for _, node in nodes if isinstance(node, ast.Call)]
    named = {call.args[1].value for call in calls if ast.unparse(call.func) == "import_extra"}
    assert named == PROJECT["optional-dependencies"].keys() - {"distributed", "course"}


def test_import_loads_no_heavy_optional_or_development_library():
    code = "import sys, ecsim; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "ecsim.measures.element.similarity" in loaded
    unwanted = "matplotlib sklearn pandas networkx openpyxl dask distributed nbdev fastcore IPython"
    unwanted += " numba llvmlite"
    assert set(unwanted.split()) & set(loaded) == set()
