PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PEERS ?= $(CURDIR)/.peers
READY := $(VENV)/.ready
PYTEST := $(BIN)/pytest --numprocesses 2 --dist worksteal --durations 15

.PHONY: run setup test lint test-scenarios test-cluster test-wheel test-release test-document test-r test-windows test-bounds bench bench-peers validation docs lock

run: setup
	$(BIN)/clupea run

setup: $(READY)

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "clupea needs Python 3.11 or later")'
	test -x $(BIN)/pip || $(PYTHON) -m venv --clear $(VENV)
	$(BIN)/pip install --quiet --no-deps --no-compile --requirement requirements.lock
	$(BIN)/pip install --quiet --no-deps --editable .
	@# Bytecode saves seconds at the start of every run. A few files are not Python 3.
	@$(BIN)/python -W ignore -m compileall -qq -j 0 -x 'site-packages/.*/tests/' $(VENV)/lib src || true
	touch $@

test: setup
	$(PYTEST) -m 'not (scenario or cluster or release or document or r or windows)'

test-scenarios: setup
	$(PYTEST) -m scenario

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs root on Debian: it unpacks Slurm, and runs a one-node cluster on the loopback address.
test-cluster: setup
	tests/cluster/with-slurm.sh $(BIN)/pytest -m cluster tests/cluster

test-wheel: setup
	$(BIN)/pytest -m release -k wheel tests/release

test-release: setup
	$(PYTEST) -m release

# Needs soffice and pdftotext: Debian's libreoffice-writer and poppler-utils.
test-document: setup
	$(BIN)/pytest -m document tests/report

# Needs Rscript, with the packages duckdb and posterior.
test-r: setup
	$(BIN)/pytest -m r tests/from_r

# Needs root on x86-64 Debian, and micromamba.
test-windows: setup
	tests/windows/with-wine.sh $(BIN)/pytest tests/windows -m windows

# Needs micromamba.
test-bounds: setup
	tests/release/with-bounds.sh

bench: setup
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.pipeline
	$(BIN)/python -m benchmarks.workflow

# Needs micromamba.
bench-peers: setup
	test -x $(PEERS)/bin/Rscript || micromamba create -y -q -p $(PEERS) -c conda-forge \
		r-tmb r-rcppeigen r-rstan r-bh cxx-compiler make
	micromamba run -p $(PEERS) $(BIN)/python -m benchmarks.tmb

validation: setup
	$(BIN)/python -m benchmarks.validation

docs: setup
	$(BIN)/python -m clupea.config.reference
	$(BIN)/python -m clupea.ingest.schema_page > docs/input-tables.md

# Needs uv.
lock:
	uv pip compile --quiet --universal --python-version 3.11 --extra dev --no-annotate \
		--custom-compile-command "make lock" --output-file requirements.lock pyproject.toml
