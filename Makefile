PYTHON ?= python3
EXTRAS ?= dev,cluster,xgboost
PYTEST_OPTIONS ?= --numprocesses 2 --dist loadfile

BIN := .venv/bin
PACKAGES := data features solver learning scripts
TOOLS := .venv/installed-$(EXTRAS)

.PHONY: demo test check clean

demo: .venv/installed
	@mkdir -p results
	$(BIN)/routelens solve examples/demo.vrp --time-limit 5 \
		--output results/demo.sol --plot results/demo.png --report results/demo.html

test: $(TOOLS)
	$(BIN)/pytest $(PYTEST_OPTIONS)

# mypy names a package after its folder, so it reads the sources through a link called routelens.
check: $(TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@mkdir -p .venv/mypy && ln -sfn "$(CURDIR)" .venv/mypy/routelens
	MYPYPATH=.venv/mypy $(BIN)/mypy --explicit-package-bases $(PACKAGES:%=-p routelens.%)

clean:
	rm -rf .venv build dist results *.egg-info .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(TOOLS): pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$(EXTRAS)]"
	@touch $@ .venv/installed
