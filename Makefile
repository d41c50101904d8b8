PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-rest test-all test-lowest lint benchmarks

demo: .venv/has-product
	$(BIN)/neac-qap solve paper --method corners --trace
	@echo
	$(BIN)/neac-qap view paper --method corners --out paper.html

test: .venv/has-dev
	$(BIN)/pytest

test-rest: .venv/has-dev
	LONG=rest $(BIN)/pytest

test-all: .venv/has-dev
	LONG=1 $(BIN)/pytest

# The lowest versions that pyproject.toml allows, on the tests that lean on each library most.
test-lowest: .venv-lowest/has-lowest
	LONG=1 EXAMPLES=40 .venv-lowest/bin/pytest -m libraries --disable-warnings \
		$$(grep -rl --include='*.py' mark.libraries tests)

.venv-lowest/has-lowest: pyproject.toml
	$(PYTHON) -m venv --clear .venv-lowest
	sed -n '/^\[project\]/,/^dev/p' pyproject.toml | grep -o '[a-z][a-z]*>=[0-9.]*[0-9]' \
		| sed 's/>=/==/' > .venv-lowest/lowest.txt
	.venv-lowest/bin/python -m pip install --quiet --constraint .venv-lowest/lowest.txt \
		--editable ".[cluster,test]"
	touch $@

lint: .venv/has-dev node_modules/has-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/biome ci --error-on-warnings
	node_modules/.bin/tsc

benchmarks: .venv/has-benchmarks
	$(if $(QAPLIB),,$(error name the folder of instances: make benchmarks QAPLIB=path))
	$(BIN)/python -m benchmarks --qaplib "$(QAPLIB)"

node_modules/has-tools: package.json
	npm install --no-package-lock --no-audit --no-fund
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
