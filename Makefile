PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# Start-up takes a second longer without bytecode, which Python may be set not to write.
COMPILE := $(BIN)/python -m compileall -q notchwise cases postproc solver geometry fatigue handcalc
PYTEST := -m pytest -n 2 --dist loadfile
# The quick part of the tests, which reaches every library that we depend on.
QUICK := $(addprefix tests/, format_1 handcalc validation/test_nafems.py \
	$(addprefix cases/test_, given_files.py load_tables.py part.py reading.py units.py) \
	$(addprefix fatigue/test_, counting.py variable_amplitude.py) \
	$(addprefix geometry/, files/test_meshes.py files/test_results.py test_adapting.py) \
	$(addprefix notchwise/, app/test_document.py app/test_server.py) \
	$(addprefix notchwise/, report/test_content.py report/test_pictures.py test_cli.py test_sweep.py) \
	$(addprefix postproc/, scenes/test_scenes.py test_edge_fields.py) \
	$(addprefix solver/test_, buckling.py forms.py limit_load.py linear_solvers.py))
LOWEST := .venv/lowest
UV_PIP := $(BIN)/uv pip install --quiet --compile-bytecode --python $(LOWEST)

.PHONY: demo test test-slow test-quick test-lowest lint setup system clean

demo: setup
	$(BIN)/notchwise run ball-valve -o results/ball-valve

test: .venv/.dev system
	@$(COMPILE)
	OMP_NUM_THREADS=1 $(BIN)/python $(PYTEST) -m 'not slow'

test-slow: .venv/.dev system
	@$(COMPILE)
	OMP_NUM_THREADS=1 $(BIN)/python $(PYTEST) -m slow

test-quick: .venv/.dev system
	@$(COMPILE)
	OMP_NUM_THREADS=1 $(BIN)/python $(PYTEST) -m 'not slow' $(QUICK)

test-lowest: $(LOWEST)/.installed system
	@$(COMPILE)
	OMP_NUM_THREADS=1 $(LOWEST)/bin/python $(PYTEST) -m 'not slow' $(QUICK)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	MYPYPATH=benchmarks $(BIN)/mypy --explicit-package-bases scripts/*.py benchmarks/*.py
	$(BIN)/lint-imports

setup: .venv/.product system
	@$(COMPILE)

system:
	@sh scripts/system-packages.sh

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Notchwise needs Python 3.11 or newer; try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/.product: pyproject.toml | $(BIN)/python
	$(PIP) -e .
	@touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(PIP) -e '.[dev]'
	@touch $@ .venv/.product

$(LOWEST)/.installed: .venv/.dev
	rm -rf $(LOWEST)
	$(BIN)/uv venv --quiet --python $(BIN)/python $(LOWEST)
	$(UV_PIP) --resolution lowest-direct -e '.[cholmod,dask]'
	$(UV_PIP) pytest pytest-xdist
	@touch $@

clean:
	rm -rf .venv build dist
