SHELL := bash
.SHELLFLAGS := -o pipefail -c
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --constraint requirements.lock
PYTEST := pytest --numprocesses 2 --dist loadgroup
PROGRESS := awk '/^Collecting/ { printf "." } /^Installing collected/ { print " unpacking" } { fflush() }'

.PHONY: demo test test-all test-slow quick test-oldest lint benchmark docs lock

demo: .venv/installed
	@$(BIN)/tsydb demo --home tsydb-demo

test: .venv/installed-dev
	$(BIN)/$(PYTEST) -m "not slow"

test-all: .venv/installed-dev
	$(BIN)/$(PYTEST)

test-slow: .venv/installed-dev
	$(BIN)/$(PYTEST) -m slow

quick: .venv/installed-dev
	$(BIN)/$(PYTEST) -m "not slow and not builds"

test-oldest: .venv-oldest/installed
	.venv-oldest/bin/$(PYTEST) -m "not slow"

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/sqlfluff lint sql --processes 2
	$(BIN)/lint-imports --no-cache

benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks "$(MARKET)" $(OPTIONS)

docs: .venv/installed
	$(BIN)/python -m models.dictionary > docs/schema.md

lock: .venv/installed-dev
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-annotate --no-header --quiet --output-file requirements.lock
	$(BIN)/uv pip compile pyproject.toml --extra dask --extra postgres --python-version 3.11 --upgrade \
		--resolution lowest-direct --no-annotate --no-header --quiet --output-file requirements-oldest.lock

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and "tsydb needs Python 3.11 to 3.14, since Dagster cannot be installed on 3.15: make PYTHON=python3.12")'
	@echo "Making .venv."
	@$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements.lock | $(BIN)/pip
	@echo "Installing about 110 packages into .venv; the first time takes about a minute."
	@$(INSTALL) --no-compile --editable . | $(PROGRESS)
	@echo "Compiling the modules that tsydb uses."
	@PYTHONDONTWRITEBYTECODE= $(BIN)/python -c 'import dagster_project.runner, dagster_project.cli.demo'
	@touch $@

.venv/installed-dev: pyproject.toml requirements.lock | $(BIN)/pip
	@echo "Installing into .venv; the first time takes a minute or two."
	@$(INSTALL) --editable '.[dev]' | $(PROGRESS)
	@touch $@ .venv/installed

.venv-oldest/installed: pyproject.toml requirements-oldest.lock
	$(PYTHON) -m venv .venv-oldest
	.venv-oldest/bin/python -m pip install --quiet --constraint requirements-oldest.lock --editable '.[test]'
	@touch $@
