# Each target makes the environment that it needs.
PYTHON ?= python3
# All that a wheel is made of. Bytecode is left out: its files come and go while tests run.
SOURCES := pyproject.toml setup.py $(shell find grammar_engine server -name __pycache__ -prune -o \( -name '*.py' \
	-o -name py.typed -o -name '*.lark' -o -name '*.toml' -o -name '*.cases' -o -path '*/assets/*' \) -print)

# For each target. FUZZ_TARGETS names some of those in fuzz/fuzz_targets.py.
FUZZ_SECONDS ?= 60
FUZZ_TARGETS ?=

# Folders or files for test-compiled; all by default.
TESTS ?=
PYTEST_OPTIONS ?= --numprocesses auto --maxprocesses 8 --dist worksteal
# Many images turn bytecode files off. Each of the hundreds of processes that the tests start would compile us again.
test test-compiled test-long test-editors: export PYTHONDONTWRITEBYTECODE :=

# The entries of corpus/manifest.json that the benchmarks read, by the starts of their ids.
BENCH_CORPUS := lua- json-mdn json-mime-db lark-python samples-lark-python antlr-java-lr samples-antlr-java-lr \
	earley- lark-iec61131 lark-cel lark-lark bison-bc bison-cproto bison-gawk bison-gnucobol bison-pgpool

VSCODE := editor_clients/vscode
# The server that VS Code is tested with.
PARSEWRIGHT_SERVER ?= $(CURDIR)/.venv/bin/parsewright
SERVER_READY := $(if $(filter file,$(origin PARSEWRIGHT_SERVER)),.venv/ready)
IN_VSCODE = code_server=$$(.ci/conda-package code-server=4.114.0) && cd $(VSCODE) && \
	CODE_SERVER="$$code_server" PARSEWRIGHT_SERVER="$(PARSEWRIGHT_SERVER)"

.PHONY: demo test test-compiled test-long test-editors vsix screenshot lint fuzz bench bench-inputs clean

# `check` exits with 1 because the examples have mistakes; that is what the demo shows.
demo: .venv/ready
	.venv/bin/parsewright check examples; test $$? -eq 1

test: .venv/ready-test
	.venv/bin/pytest $(PYTEST_OPTIONS) -m "not slow"

test-compiled: .venv-compiled/ready
	.venv-compiled/bin/pytest $(PYTEST_OPTIONS) -m "not slow" $(TESTS)

test-long: .venv-compiled/ready
	.venv-compiled/bin/pytest $(PYTEST_OPTIONS) -m slow

# Needs Node 20, micromamba and `chromium`, or a browser named by CHROMIUM.
test-editors: vsix $(SERVER_READY)
	$(IN_VSCODE) npm test

vsix: $(VSCODE)/node_modules/ready $(VSCODE)/build/wheel-ready
	cd $(VSCODE) && npm run package

# Needs what test-editors does. pngquant makes the files smaller.
screenshot: vsix $(SERVER_READY)
	$(IN_VSCODE) npm run screenshot -- "$(CURDIR)/docs/images"
	tool=$$(.ci/conda-package pngquant=2.17.0) && "$$tool/bin/pngquant" --nofs --strip --force --ext .png docs/images/*.png

lint: .venv/ready-lint
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports

fuzz: .venv/ready-fuzz
	PYTHONPATH=tests .venv/bin/python fuzz/run.py --seconds $(FUZZ_SECONDS) $(FUZZ_TARGETS)

bench: bench-inputs .venv-compiled/ready
	.venv-compiled/bin/pip install --quiet tree-sitter tree-sitter-json tree-sitter-lua antlr4-python3-runtime==4.13.2
	npm install --silent --ignore-scripts --prefix .venv-compiled/peers vscode-langservers-extracted@4.10.0
	antlr=$$(.ci/conda-package antlr=4.13.2 --no-deps) && PARSEWRIGHT_ANTLR="$$antlr/lib/antlr4-4.13.2-complete.jar" \
		JSON_LANGUAGE_SERVER=.venv-compiled/peers/node_modules/.bin/vscode-json-language-server \
		.venv-compiled/bin/python benchmarks/run.py
	.venv-compiled/bin/python benchmarks/typos.py

# It comes before the compiled build, so that nobody waits for that only to hear that something is missing.
bench-inputs:
	@status=0; \
	for need in bison:bison luac5.4:lua5.4 npm:npm javac:default-jdk-headless; do \
		command -v "$${need%:*}" >/dev/null && continue; \
		echo "The benchmarks need \`$${need%:*}\`, which is not on PATH. Debian has it in the package $${need#*:}." >&2; \
		status=1; \
	done; \
	$(PYTHON) corpus/get $(BENCH_CORPUS) && exit $$status

clean:
	rm -rf .venv .venv-compiled build dist *.egg-info $(VSCODE)/build $(VSCODE)/node_modules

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

# The server that the extension can install. It is built from a copy, as the compiled build leaves its files in build/.
$(VSCODE)/build/wheel-ready: $(SOURCES) | .venv/ready
	rm -rf $(VSCODE)/build/server $(VSCODE)/build/source
	mkdir -p $(VSCODE)/build/source
	@tar -cf $(VSCODE)/build/source/files.tar README.md LICENSE $(SOURCES)
	cd $(VSCODE)/build/source && tar -xf files.tar
	PARSEWRIGHT_PURE=1 .venv/bin/pip wheel --quiet --no-deps --wheel-dir $(VSCODE)/build/server $(VSCODE)/build/source
	rm -rf $(VSCODE)/build/source
	touch $@

$(VSCODE)/node_modules/ready: $(VSCODE)/package-lock.json
	cd $(VSCODE) && npm ci
	touch $@
