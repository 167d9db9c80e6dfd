PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

BENCHMARKS ?= book_speed build_speed growth x12_speed method_speed structural_speed figure_speed \
	index_speed scale

.PHONY: site test test-slow lint bench lowest

site: $(VENV)/.site
	$(BIN)/sitegen build series -o output

test: $(VENV)/.test
	$(BIN)/pytest -n auto --dist worksteal

test-slow: $(VENV)/.test
	$(BIN)/pytest -n auto --dist worksteal -m slow

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.test
	set -e; for name in $(BENCHMARKS); do echo "== $$name"; $(BIN)/python -m tests.benchmarks.$$name; done

# Each floor in pyproject.toml becomes a pin, in an environment of its own.
lowest:
	$(PYTHON) -m venv --clear $(VENV)-lowest
	sed -n '/^dependencies/,/^test/p' pyproject.toml | grep -o '[a-z0-9-]*>=[0-9.]*' \
		| sed 's/>=/==/' > $(VENV)-lowest/floors.txt
	$(VENV)-lowest/bin/python -m pip install --quiet -c $(VENV)-lowest/floors.txt --editable '.[test]'
	$(VENV)-lowest/bin/pytest -n auto --dist worksteal $(TESTS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.site: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.test $(VENV)/.lint: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
