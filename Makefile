PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/pip install --quiet --no-compile --config-settings editable_mode=strict --editable
SOURCES := $(sort $(shell find api cg instances models pricing -name '*.py' -o -name '*.json' -o -name '*.html' -o -name '*.css' -o -name '*.js'))

# pip writes no bytecode here, and many tests start an interpreter: each would compile numba's source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo docs compile test lint wheel-test benchmark clean setup FORCE

demo: $(VENV)/runnable $(VENV)/kernels
	$(BIN)/wavecol solve nsf-uniform --wavelengths 12 --output build/demo.json
	$(BIN)/wavecol check nsf-uniform build/demo.json

docs: setup
	$(BIN)/mkdocs build

# Compiling first spares each of pytest's workers from compiling the same kernels.
compile: setup
	$(BIN)/wavecol compile

test: compile
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p wavecol
	$(BIN)/mypy benchmarks examples

wheel-test:
	bash .ci/installed $(PYTHON)

benchmark: setup
	$(BIN)/python benchmarks/rwa.py

clean:
	rm -rf $(VENV) build wavecol.egg-info

setup: $(VENV)/installed $(VENV)/kernels

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# The strict editable mode, which mypy and editors can follow, links each file: a new one needs a reinstall.
build/sources: FORCE
	@mkdir -p build && echo $(SOURCES) | cmp -s - $@ || echo $(SOURCES) > $@

# The demo needs wavecol alone, and the other targets its developers' tools too.
$(VENV)/runnable: pyproject.toml build/sources | $(BIN)/python
	$(INSTALL) .
	@touch $@

$(VENV)/installed: pyproject.toml build/sources | $(BIN)/python
	$(INSTALL) '.[dev,docs]'
	@touch $@ $(VENV)/runnable

# numba's cache does not notice a change to a helper in another file.
$(VENV)/kernels: $(shell grep -rlE '^@(inline|intrinsic)' models pricing --include '*.py') | build/sources $(BIN)/python
	@find build -name '*.nb[ic]' -delete && touch $@
