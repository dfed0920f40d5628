"""A fingerprint changes with all that a result depends on."""

import subprocess
import sys
import types

import pytest

from ecsim.support.storing import fingerprint

SOURCES = {
    "constant": "def f(x): return x > {}",
    "default": "def f(x, k={}): return k",
    "keyword": "def f(x, *, k={}): return k",
    "global": "K = {}\ndef f(x): return [K for _ in x]",
    "array": "import numpy\nK = numpy.full(5000, 0); K[2500] = {}\ndef f(x): return K",
    "set": "def f(x): return x in {{'a', 'b', {}}}",
    "helper": "def g(): return {}\ndef f(x): return g()",
    "recursive": "def f(x): return f(x - {})",
    "closure": "f = (lambda k: lambda x: k)({})",
    "partial": "import functools\nf = functools.partial(max, {})",
    "cached": "import functools\n@functools.cache\ndef g(): return {}\ndef f(x): return g()",
    "class": "class F:\n def __call__(self): return {}\nf = F()",
    "static": "class F:\n @staticmethod\n def g(): return {}\ndef f(x): return F.g()",
    "state": "class F:\n def m(self): return self.k\no = F(); o.k = {}; f = o.m",
    "dataclass": "import dataclasses\n@dataclasses.dataclass\nclass F:\n k: int\nf = F({})",
    "property": "class F:\n @property\n def k(self): return {}\nf = F()",
    "wrapped": "import functools as t\nf = t.update_wrapper(t.partial(max, {}), max)",
    "imported": "import sys, types\nm = sys.modules['_mine'] = types.ModuleType('_mine')\n"
    "m.k = {}\ndef f(x):\n from _mine import k\n return k",
    "module": "import types\nm = types.ModuleType('mine'); m.k = {}\ndef f(x): return m.k",
}


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
@pytest.mark.parametrize(
    ("name", "file"), [("__main__", "site-packages/runner.py"), ("colorsys", "mine/colorsys.py")]
)
@pytest.mark.parametrize("lenient", [False, True])
def test_a_fingerprint_sees_inside_a_users_function(
    lenient, source, name, file, monkeypatch, tmp_path
):
    """Also in a script that an installed program runs, and in a module with a standard name."""

    def defined(value):
        monkeypatch.setitem(sys.modules, name, module := types.ModuleType(name))
        module.__file__, module.__version__ = str(tmp_path / file), "1"
        exec(source.format(value), vars(module))
        return fingerprint(module.f, lenient=lenient)

    assert defined(1) == defined(1) != defined(2)


def test_a_fingerprint_is_the_same_in_another_process(monkeypatch, capsys):
    program = (
        "from ecsim.support.storing import fingerprint\n"
        "import numpy as np\n"
        "print(fingerprint(lambda x: np.sum(x) in {'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'}))"
    )
    exec(program, {"__name__": "__main__"})
    monkeypatch.setenv("PYTHONHASHSEED", "random")
    there = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert there == capsys.readouterr().out
