# Each target makes the environment that it needs.
PYTHON ?= python3
SOURCES := pyproject.toml setup.py $(shell find grammar_engine server -name '*.py' -o -name '*.lark' -o -name '*.toml')

.PHONY: demo test test-compiled lint bench clean

# `check` exits with 1 because the examples have mistakes; that is what the demo shows.
demo: .venv/ready
	.venv/bin/parsewright check examples; test $$? -eq 1

test: .venv/ready-test
	.venv/bin/pytest

test-compiled: .venv-compiled/ready
	.venv-compiled/bin/pytest

lint: .venv/ready-lint
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports

bench: .venv-compiled/ready
	.venv-compiled/bin/pip install --quiet tree-sitter tree-sitter-json tree-sitter-lua
	.venv-compiled/bin/python benchmarks/run.py
	.venv-compiled/bin/python benchmarks/typos.py

clean:
	rm -rf .venv .venv-compiled build dist *.egg-info

.venv/ready: pyproject.toml setup.py
	$(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet --editable .
	touch $@

.venv/ready-%: .venv/ready
	.venv/bin/pip install --quiet --editable '.[$*]'
	touch $@

.venv-compiled/ready: $(SOURCES)
	$(PYTHON) -m venv .venv-compiled
	.venv-compiled/bin/pip install --quiet '.[test]'
	.venv-compiled/bin/parsewright --version | grep compiled
	touch $@
