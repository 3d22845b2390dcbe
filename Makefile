PYTHON ?= python3
BIN := .venv/bin
KERNEL := dllearn/learning/kernel/_bitslices.c

.PHONY: demo test lint

demo: .venv/has-core
	$(BIN)/dllearn learn configs/demo.yaml

test: .venv/has-tools .venv/has-axe
	$(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder

lint: .venv/has-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "dllearn needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/has-core: pyproject.toml $(KERNEL) | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/has-tools: pyproject.toml $(KERNEL) | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[test,dev]'
	@touch $@ .venv/has-core

# Without npm, the test of the Navigator's accessibility is skipped.
.venv/has-axe: | $(BIN)/pip
	-npm install --silent --no-audit --no-fund --no-package-lock --prefix .venv axe-core@~4.14.1 && touch $@
