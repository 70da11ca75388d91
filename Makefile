PYTHON ?= python3
BIN := .venv/bin
# uv installs several times as fast as pip, where it is present.
INSTALL := $(if $(shell command -v uv),uv pip install --compile-bytecode --python $(BIN)/python,$(BIN)/python -m pip install)
# Or every process that the tests start would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test quick lint lowest newest benchmark

demo: .venv/installed
	$(BIN)/ferromodel run configs/five-axis.toml

test: .venv/installed-dev
	$(MAKE) -j2 lint lowest newest
	$(BIN)/pytest -q -n 2 --dist worksteal

quick: .venv/installed-dev
	$(BIN)/pytest -q -n 2 --dist worksteal -m "not slow"

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# One study in an environment of its own, which is named after the target. It takes a Python and uv's --resolution.
define run_one_study
$(BIN)/uv venv -q --clear --python $(1) .venv/$@
$(BIN)/uv pip install -q --python .venv/$@ --resolution $(2) -r pyproject.toml
.venv/$@/bin/python --version
.venv/$@/bin/python -m ferromodel run tests/every-library.toml --out .venv/$@/results
.venv/$@/bin/python -m ferromodel export .venv/$@/results --to .venv/$@/results.nc
endef

# On the lowest versions that pyproject.toml allows.
lowest: .venv/installed-dev
	$(call run_one_study,$(BIN)/python,lowest-direct)

# On the newest Python of this machine, which uv lists first. pyenv keeps most of its own off the PATH.
PYENV_FOLDERS = $(shell ls -d "$$(pyenv root 2>/dev/null)"/versions/*/bin 2>/dev/null | paste -sd: -)
NEWEST ?= $(word 2,$(shell PATH="$$PATH:$(PYENV_FOLDERS)" $(BIN)/uv python list --only-installed 2>/dev/null))
newest: .venv/installed-dev
	$(call run_one_study,$(NEWEST),highest)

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
