# With no PYTHON given, targets run in .venv, which they build when needed.
VENV := .venv
LOWEST := .venv-lowest
ifeq ($(origin PYTHON), undefined)
PYTHON := $(VENV)/bin/python
RUNTIME := $(VENV)/.has-runtime
TESTING := $(VENV)/.has-test
LINTING := $(VENV)/.has-lint
BENCHING := $(VENV)/.has-bench
endif

# The install compiles nothing, so each module must be cached when first imported.
unexport PYTHONDONTWRITEBYTECODE

.DELETE_ON_ERROR:
.PHONY: help demo test test-slow test-lowest lint generate verify paper picture bench levels clean

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-12s %s\n", $$1, $$2}' Makefile

demo: $(RUNTIME) ## Fit the carbon-fibre data, censored at the 90th failure
	$(PYTHON) -m ewd fit --example carbon-fibres --stop-after 90

test: $(TESTING) ## Run the tests
	$(PYTHON) -m pytest -q -rfEs -n auto --dist worksteal -m "not slow"

test-slow: $(TESTING) ## Run the slow tests
	$(PYTHON) -m pytest -q -rfEs -n auto --dist worksteal -m slow

# Old libraries call what their own dependencies have since deprecated.
test-lowest: $(LOWEST)/constraints.txt ## Run the tests at the lowest versions that pyproject.toml allows
	PIP_CONSTRAINT=$(abspath $<) PYTEST_ADDOPTS="-W ignore::DeprecationWarning" \
		$(MAKE) test VENV=$(LOWEST)

lint: $(TESTING) $(LINTING) ## Run ruff on all code and strict mypy on the source
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m mypy

generate: $(RUNTIME) ## Derive everything from the cdf and rewrite generated/
	$(PYTHON) -m derive generated

verify: $(RUNTIME) ## Check every claim of the paper and rewrite docs/paper.md
	$(PYTHON) -m ewd verify --markdown docs/paper.md

paper: $(RUNTIME) ## Recompute the paper's tables and figures in build/paper
	$(PYTHON) -m ewd paper --out build/paper

picture: $(RUNTIME) ## Redraw the README's picture
	$(PYTHON) docs/picture.py

bench: $(BENCHING) ## Time ewd against its peers; ONLY=fitting runs one part
	$(PYTHON) -m benchmarks $(ONLY)

levels: $(RUNTIME) ## Simulate how often a regression's tests and bounds err; about an hour
	$(PYTHON) -m benchmarks.levels

clean: ## Remove the virtual environments and build output
	rm -rf $(VENV) $(LOWEST) build dist *.egg-info

$(VENV)/bin/python:
	python3 -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(VENV)/bin/python
	$(PYTHON) -m pip install --quiet --no-compile --editable ".$(if $(filter-out runtime,$*),[$*])"
	touch $@

$(LOWEST)/constraints.txt: pyproject.toml .ci/lowest.py
	mkdir -p $(LOWEST)
	python3 .ci/lowest.py > $@
