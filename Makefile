PYTHON ?= python3
BIN := .venv/bin
# uv installs several times as fast as pip, where it is present.
INSTALL := $(if $(shell command -v uv),uv pip install --python $(BIN)/python,$(BIN)/python -m pip install)
# Python then compiles only the modules that are imported, and each of them once.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint lowest kernels benchmark

demo: .venv/installed
	$(BIN)/ferromodel run configs/five-axis.toml

test: .venv/installed-dev
	$(MAKE) -j2 lint kernels
	$(BIN)/pytest -q -n 2 --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# One example on the lowest versions that pyproject.toml allows.
lowest: .venv/installed-dev
	$(BIN)/uv venv -q --clear --python $(BIN)/python .venv/lowest
	$(BIN)/uv pip install -q --python .venv/lowest --resolution lowest-direct -r pyproject.toml
	.venv/lowest/bin/python -m ferromodel run tests/lowest.toml --out .venv/lowest/results
	.venv/lowest/bin/python -m ferromodel export .venv/lowest/results --to .venv/lowest/results.nc

# Compiled once here, and not by each worker of pytest. After lowest, whose numba would replace them.
kernels: lowest
	$(BIN)/ferromodel check configs/gfrp-beams.toml > /dev/null

benchmark: .venv/installed-dev
	$(BIN)/python studies/benchmark.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(INSTALL) -q -e .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(INSTALL) -q -e ".[dev]"
	touch $@ .venv/installed
