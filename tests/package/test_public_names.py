"""What is public stays as it was recorded, is documented, and is shown at work."""

import ast
import importlib

import pytest

import ecsim
from tools import notebooks, signatures
from tools.public import public_names


def test_no_public_signature_is_broken():
    assert signatures.breaks(signatures.recorded(), signatures.present()) == []


def test_every_public_signature_is_recorded():
    assert signatures.present() == signatures.recorded(), "record additions: make export"


@pytest.mark.parametrize(
    ("old", "new", "is_break"),
    [
        ("a b", "a b * n=1", False),
        ("a * m=0", "a * n=1 m=0", False),
        ("a * m=0", "a * m=0 **more", False),
        ("m=0", "n=0 * m=0", False),
        ("m=0", "n=0", True),
        ("m=0", "n=1 * m=0", True),
        ("m=0 n=0", "n=0 m=0", True),
        ("a b", "a", True),
        ("a b", "b a", True),
        ("a b", "a * b", True),
        ("a b", "a b c", True),
        ("a * m=0", "a * m=1", True),
        ("a * m=0", "a * n=0", True),
        ("a * m=0", "a * m=0 n", True),
        ("a * m=0", "a m=0", True),
        ("a **more", "a", True),
    ],
)
def test_a_break_is_told_from_an_addition(old, new, is_break):
    assert bool(signatures.breaks({"f": old.split()}, {"f": new.split()})) == is_break


def test_a_lost_name_is_a_break():
    assert signatures.breaks({"f": [], "C.x": None}, {"g": [], "C.x": []}) == [
        "f is gone",
        "C.x: None became []",
    ]


def test_every_public_name_has_a_docstring():
    assert [each.name for each in public_names() if not each.doc] == []


def test_every_result_type_can_be_imported_from_the_package():
    for result in {result for each in public_names() for result in each.results}:
        assert getattr(ecsim, result.__name__) is result


def namespace(cells):
    """What a notebook defines or imports of ecsim, by the names that it uses."""
    module = notebooks.module_of(cells)
    known = dict(vars(importlib.import_module(module))) if module else {}
    for node in (node for cell in cells if cell.tested for node in cell.tree.body):
        if isinstance(node, ast.Import | ast.ImportFrom) and "ecsim" in ast.unparse(node):
            exec(ast.unparse(node), known)
    return known


def meaning(node, known):
    if isinstance(node, ast.Attribute):
        return getattr(meaning(node.value, known), node.attr, None)
    return known.get(node.id) if isinstance(node, ast.Name) else None


def test_every_public_name_has_an_example_that_is_shown_and_run():
    used, attributes = set(), set()
    for cells in map(notebooks.cells, notebooks.names()):
        known = namespace(cells)
        examples = [cell for cell in cells if cell.tested and cell.shows_code and not cell.exported]
        for node in (node for cell in examples for node in ast.walk(cell.tree)):
            if isinstance(node, ast.Attribute):
                attributes.add(node.attr)
                used.add((node.attr, id(meaning(node, known))))
            elif isinstance(node, ast.Name):
                used.add((node.id, id(meaning(node, known))))

    def has_example(each):
        last = each.name.rpartition(".")[2]
        if each.owner:  # the class of a variable is not known until it runs
            return last in attributes
        return (last, id(each.value)) in used or each.value in results

    # A class that functions return is shown by calling them.
    results = [result for each in public_names() for result in each.results]
    assert [each.name for each in public_names() if not has_example(each)] == []
