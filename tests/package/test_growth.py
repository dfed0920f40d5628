"""The growth benchmark leaves no public function out."""

import ecsim
from benchmarks import growth


def test_every_public_function_is_covered_or_excused():
    assert [name for name in growth.list_names() if growth.find_work(name) is None] == []
    assert set(growth.EXCUSED) <= set(ecsim.__all__)
    assert set(growth.REASONS) <= set(growth.list_names())
