PYTHON ?= python3
BIN := .venv/bin
# uv installs several times as fast as pip, where it is present.
INSTALL := $(if $(shell command -v uv),uv pip install --compile-bytecode --python $(BIN)/python,$(BIN)/python -m pip install)
# Or every process that the tests start would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint lowest benchmark

demo: .venv/installed
	$(BIN)/ferromodel run configs/five-axis.toml

test: .venv/installed-dev
	$(MAKE) -j2 lint lowest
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
