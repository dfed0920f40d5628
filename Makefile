# Each command makes the virtual environment that it needs.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test suite test-heavy test-python test-oldest lint export docs preview lab check-install bench growth

demo: .venv-demo/ready
	.venv-demo/bin/ecsim demo

test: lint
	$(BIN)/python -m tools.export --check
	$(MAKE) suite

# Tests run compiled kernels, those marked `kernels` with bounds checks too. Notebooks start by
# interpreting them, as a user's process does.
suite: $(VENV)/ready
	export PATH="$(abspath $(BIN)):$$PATH" MPLBACKEND=Agg && \
	nbdev_test --n_workers 2 && \
	NUMBA_BOUNDSCHECK=1 pytest -q -n 2 -m kernels && \
	pytest -q -n 2 -m 'not heavy' --every-kernel

# The tests, and the notebooks with cells marked `heavy`, that need large outside libraries.
test-heavy: $(VENV)/heavy
	export PATH="$(abspath $(BIN)):$$PATH" MPLBACKEND=Agg && \
	for notebook in $$(grep -rl '"#| heavy' nbs); do \
		nbdev_test --n_workers 0 --flags heavy --path $$notebook || exit 1; \
	done && \
	pytest -q -n 2 -m heavy

# The notebooks and tests on another interpreter: make test-python PYTHON=python3.13
test-python:
	$(MAKE) suite VENV=.venv-$$($(PYTHON) -c 'import sys; print(sys.implementation.cache_tag)')

# The same, with the oldest version of each dependency that pyproject.toml allows.
test-oldest:
	mkdir -p .venv-oldest
	$(PYTHON) -m tools.oldest > .venv-oldest/constraints.txt
	$(MAKE) suite VENV=.venv-oldest PINS='-c .venv-oldest/constraints.txt'

lint: $(VENV)/ready
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

# The package, the record of its public signatures, the page of functions and the README, from the notebooks.
export: $(VENV)/ready
	$(BIN)/ruff format --quiet
	$(BIN)/python -m tools.export

# With the Quarto on the path, or else one from conda-forge. ONLY=tutorials renders just that.
docs: $(VENV)/ready
	$(BIN)/python -m tools.website $(ONLY)

# Browsers allow the search only on a site that is served.
preview: docs
	$(BIN)/python -m http.server --bind 127.0.0.1 --directory _docs 8000

lab: .venv-lab/ready
	.venv-lab/bin/jupyter lab --notebook-dir nbs nbs/tutorials/index.ipynb

check-install: $(VENV)/ready
	$(BIN)/python -m tools.check_install

bench: .venv-bench/ready .venv-clusim/ready
	CLUSIM_PYTHON=.venv-clusim/bin/python .venv-bench/bin/python -m benchmarks $(ONLY)
	$(MAKE) export

growth: .venv-bench/ready
	.venv-bench/bin/python -m benchmarks.growth $(ONLY)

# OSLOM is C++ that does not build everywhere. Without it, its tests are skipped.
$(VENV)/ready: pyproject.toml requirements-dev.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet $(PINS) -r requirements-dev.txt
	$(BIN)/pip install --quiet $(PINS) -e '.[oslom]' || echo 'OSLOM did not install: its tests will be skipped.'
	touch $@

$(VENV)/heavy: $(VENV)/ready requirements-heavy.txt
	$(BIN)/pip install --quiet $(PINS) -r requirements-heavy.txt
	touch $@

.venv-demo/ready: pyproject.toml
	$(PYTHON) -m venv .venv-demo
	.venv-demo/bin/pip install --quiet -e .
	touch $@

.venv-lab/ready: pyproject.toml
	$(PYTHON) -m venv .venv-lab
	.venv-lab/bin/pip install --quiet -e '.[course]'
	touch $@

.venv-bench/ready: pyproject.toml
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install --quiet -e . ClustAssessPy genieclust igraph pandas pycwt \
		clustering-mi er-evaluation higra networkit anndata
	touch $@

# CluSim crashes on covers and dendrograms with a current SciPy, so it lives apart.
.venv-clusim/ready:
	$(PYTHON) -m venv .venv-clusim
	.venv-clusim/bin/pip install --quiet clusim==0.4 "scipy<1.11" "numpy<2" igraph networkx mpmath
	touch $@
