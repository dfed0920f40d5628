"""Run the benchmarks, or those whose name starts with an argument, and update the pages.

Each case is stored as soon as it ends. The others keep their figures, machines and versions.
"""

import compileall
import importlib
import multiprocessing
import pkgutil
import sys
import traceback
from concurrent.futures import ProcessPoolExecutor

import ecsim
from benchmarks import cases
from benchmarks.harness import CASES, Row, collect
from benchmarks.report import (
    RESULTS,
    Measurement,
    describe,
    load_results,
    machine,
    publish,
    save_results,
)


def measure(name: str) -> list[Row]:
    """The rows of a case, or none if it fails. It has a new process, for its memory gauge."""
    print(name, flush=True)
    try:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            rows = pool.submit(collect, CASES[name]).result()
    except Exception:
        traceback.print_exc()
        return []
    for row in rows:
        print("      " if row.met else "  MISS", " | ".join(describe(row)), flush=True)
    return rows


def main(prefixes: list[str]) -> None:
    for module in pkgutil.iter_modules(cases.__path__):
        importlib.import_module(f"{cases.__name__}.{module.name}")
    names = [name for name in CASES if name.startswith(tuple(prefixes) or "")]
    if not names:
        sys.exit(f"No benchmark starts with {prefixes}. There are: {', '.join(CASES)}.")
    # pip leaves the peers compiled to bytecode, but not a package that it links to in place.
    compileall.compile_dir(RESULTS.parents[1] / "ecsim", quiet=1)
    stored = {name: each for name, each in load_results().items() if name in CASES}
    failed = []
    for name in names:
        if rows := measure(name):
            stored[name] = Measurement(machine(), ecsim.__version__, rows)
            save_results({each: stored[each] for each in CASES if each in stored})
        else:
            failed.append(name)
    publish(load_results())
    if failed:
        sys.exit(f"These failed, and keep any earlier figures: {', '.join(failed)}.")


if __name__ == "__main__":
    main(sys.argv[1:])
