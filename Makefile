PYTHON ?= python$(shell cat .python-version)
EXTRAS ?= dev,cluster,server,xgboost
PYTEST_OPTIONS ?= --numprocesses 2 --dist loadfile

# Python compiles only the modules that are used, which is quicker than pip compiling them all.
unexport PYTHONDONTWRITEBYTECODE

BIN := .venv/bin
PACKAGES := data features solver learning scripts
TOOLS := .venv/installed-$(EXTRAS)
# The readers, the kernels by themselves, and whole solves by guided and alns.
BOUNDS_TESTS := tests/data/formats tests/data/vroom tests/features tests/release \
	tests/scripts/commands/test_sample_inputs.py tests/solver/kernels tests/solver/guided \
	tests/solver/pairs tests/solver/alns/test_alns_chaining.py \
	tests/solver/alns/test_alns_fleets.py tests/solver/alns/test_alns_regions.py

.PHONY: demo tools hygese compile test test-all test-bounds check site clean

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

# Kernels check no bounds, so this run compiles them again with numba's checks.
test-bounds: $(TOOLS)
	ROUTELENS_TEST_OSRM= ROUTELENS_TEST_OSRM_TOOLS= NUMBA_BOUNDSCHECK=1 \
		$(BIN)/pytest -p no:cacheprovider -m "not slow" $(BOUNDS_TESTS)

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

# hygese has no wheel for Python 3.14, and its build downloads HGS. The wheel for 3.13 serves as
# well, since it holds only Python and a library that ctypes loads.
hygese: | $(BIN)/pip
	$(BIN)/pip show --quiet hygese 2>/dev/null || $(BIN)/pip install --quiet \
		--disable-pip-version-check --no-deps --only-binary :all: --python-version 3.13 \
		--target "$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("platlib"))')" hygese
