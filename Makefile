PYTHON ?= python3
EXTRAS ?= dev,cluster,server,xgboost
PYTEST_OPTIONS ?= --numprocesses 2 --dist loadfile

# Python compiles only the modules that are used, which is quicker than pip compiling them all.
unexport PYTHONDONTWRITEBYTECODE

BIN := .venv/bin
PACKAGES := data features solver learning scripts
TOOLS := .venv/installed-$(EXTRAS)
OLDEST := .venv/oldest
# What meets a library or the compiler, and a few whole solves by each method.
OLDEST_TESTS := tests/data/formats tests/data/outputs tests/data/plans tests/data/roads \
	tests/data/sets tests/data/tables tests/data/vroom tests/features tests/release \
	tests/test_packaging.py tests/learning/models tests/scripts/commands tests/scripts/server \
	tests/solver/compilation tests/solver/alns/test_alns_chaining.py \
	tests/solver/alns/test_alns_regions.py tests/solver/guided/test_regions.py

.PHONY: demo tools compile test test-all test-oldest check site clean

demo: .venv/installed
	@mkdir -p results
	$(BIN)/routelens solve examples/demo.vrp --time-limit 5 \
		--output results/demo.sol --plot results/demo.png --report results/demo.html

tools: $(TOOLS)

# Two methods at a time, the slowest first. Left to the tests, both workers would compile each.
compile: $(TOOLS)
	printf '%s\n' alns ms guided mns-ts sisr | xargs -P 2 -n 1 $(BIN)/routelens compile

test: compile
	$(BIN)/pytest $(PYTEST_OPTIONS) -m "not slow"

test-all: test
	$(BIN)/pytest $(PYTEST_OPTIONS) -m slow

# Kernels check no bounds. This run has to compile them anew in any case, so it adds numba's checks.
test-oldest: $(OLDEST)/installed
	ROUTELENS_DATA= ROUTELENS_TEST_OSRM= ROUTELENS_TEST_OSRM_TOOLS= NUMBA_BOUNDSCHECK=1 \
		$(OLDEST)/bin/pytest --disable-warnings -p no:cacheprovider $(OLDEST_TESTS)

# mypy names a package after its folder, so it reads the sources through a link called routelens.
check: $(TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@mkdir -p .venv/mypy && ln -sfn "$(CURDIR)" .venv/mypy/routelens
	MYPYPATH=.venv/mypy $(BIN)/mypy --explicit-package-bases $(PACKAGES:%=-p routelens.%)

# The docstrings are read without importing the code, so the site needs only the docs extra.
site: .venv/docs/installed
	@mkdir -p .venv/docs/sources/routelens
	@ln -sf $(PACKAGES:%="$(CURDIR)/%") .venv/docs/sources/routelens
	.venv/docs/bin/mkdocs build

.venv/docs/installed: pyproject.toml | $(BIN)/pip
	$(PYTHON) -m venv .venv/docs
	$(PYTHON) -c "import sys, tomllib; project = tomllib.load(sys.stdin.buffer)['project']; \
		print(*project['optional-dependencies']['docs'], sep='\n')" < $< > $(@D)/requirements.txt
	.venv/docs/bin/pip install --quiet --disable-pip-version-check -r $(@D)/requirements.txt
	@touch $@

clean:
	rm -rf .venv build dist results site *.egg-info .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(TOOLS): pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --no-compile --editable ".[$(EXTRAS)]"
	@touch $@ .venv/installed

$(OLDEST)/installed: pyproject.toml .ci/oldest.py | $(BIN)/pip
	$(PYTHON) -m venv --clear $(OLDEST)
	$(PYTHON) .ci/oldest.py > $(OLDEST)/constraints.txt
	$(OLDEST)/bin/pip install --quiet --disable-pip-version-check --no-compile \
		--constraint $(OLDEST)/constraints.txt --editable ".[dev,cluster,server,xgboost]"
	@touch $@
