.PHONY: demo test lint suite docs bench package
.NOTPARALLEL:

# Another stack gets a venv of its own: make test VENV=.venv-2.68 STACK=graph-tool=2.68
VENV ?= .venv
GALLERY ?= 1
BIN := $(VENV)/bin
LINT := $(VENV)/lint

demo: $(VENV)/installed
	$(BIN)/sirqs run polblogs --engine monte-carlo --supervisors 60 --replicates 20 --seed 1 --out demo --force

test: lint suite

lint: $(LINT)/installed
	$(LINT)/bin/python -m ruff check .
	$(LINT)/bin/python -m ruff format --check .
	PYTHONPATH= MYPYPATH= $(LINT)/bin/python -m mypy --cache-dir $(LINT)/cache

suite: $(VENV)/installed-test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

# make docs GALLERY=0 leaves out the running of the gallery's scripts.
docs: $(VENV)/installed-docs
	rm -rf build/site build/site-sources
	mkdir -p build/site-sources
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs/site \
		--doctree-dir build/site-sources/.doctrees --define plot_gallery=$(GALLERY) \
		build/site-sources build/site
	@echo "Open build/site/index.html"

bench: $(VENV)/installed-bench
	$(BIN)/python -m benchmarks $(ONLY)

package: $(VENV)/installed-package
	rm -rf dist
	$(BIN)/python -m build --quiet
	$(BIN)/python -m pytest --verbose conda-recipe/check_installs.py
	@ls dist/*

$(VENV)/installed: pyproject.toml .ci/setup
	.ci/setup $(VENV)
	@touch $@

$(LINT)/installed: .ci/setup-lint .ci/lint-tools.txt .ci/lint-stubs.txt | $(VENV)/installed-test
	PYTHONPATH= .ci/setup-lint $(BIN)/python $(LINT)
	@touch $@

$(VENV)/installed-%: pyproject.toml .ci/setup
	.ci/setup $(VENV) $*
	@touch $(VENV)/installed $@
