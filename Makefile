# Each target first sets up what it needs in .venv. See README.md.
PYTHON ?= python3
JOBS ?= 1

BIN := .venv/bin
FLOORS := .venv/floors
STREETS := .venv/streets
PIP := -m pip install --quiet --disable-pip-version-check
INSTALL := $(BIN)/python $(PIP)
RUN := $(BIN)/cspbench run --jobs $(JOBS) $(if $(LIMIT),--time-limit $(LIMIT))
SHIP := $(BIN)/cspbench run --jobs $(JOBS) --solver scip --out results/shipped

.PHONY: quick small medium large baseline tree uniform tables verify certificate bench shipped clean
.PHONY: test test-floors test-slurm test-streets mutants lint compile wheel

quick small medium large baseline tree uniform: .venv/.base
	$(RUN) configs/$@.yaml
	$(BIN)/cspbench table results/$@

tables: .venv/.base
	$(BIN)/cspbench table results/

verify: .venv/.base
	$(BIN)/python scripts/verify_results.py $(or $(SETS),small medium)

# For example: make certificate INSTANCE=p654 K=7
certificate: .venv/.base
	$(if $(and $(INSTANCE),$(K)),,$(error name a shipped run, as in INSTANCE=p654 K=7))
	$(BIN)/python scripts/remake_certificate.py $(INSTANCE) $(K) --time-limit $(or $(LIMIT),1h)

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(SUITES) $(OPTIONS)

# The solver is compiled beside the linters, so that the test processes need not each do it.
test: .venv/.dev
	$(MAKE) --no-print-directory --jobs 2 compile lint
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal --quiet

# The main paths, on the lowest versions that pyproject.toml admits.
# Old libraries deprecate what they use of newer ones, which Python hides from users too.
test-floors: export NUMBA_CACHE_DIR := $(abspath $(FLOORS))/numba
test-floors: .venv/.floors
	scripts/main_paths.sh $(abspath $(FLOORS))/bin/cspbench
	$(FLOORS)/bin/pytest --numprocesses auto --maxprocesses 4 --quiet -W ignore::DeprecationWarning \
		$(addprefix tests/,cli execution/cluster mip problem reading instance writing report jit)

# It needs root and Slurm's programs. The tests mostly wait, so several run at once.
test-slurm: .venv/.dev
	scripts/with_slurm.sh $(BIN)/pytest -m slurm --numprocesses 3 --quiet tests/execution/cluster

# The routing engine needs Python 3.12, so it gets an environment of its own.
test-streets: export NUMBA_CACHE_DIR := $(abspath $(STREETS))/numba
test-streets: .venv/.streets
	$(STREETS)/bin/pytest -m streets --quiet tests/streets

# From nothing each time: mutmut's cache does not notice a change to the tests' helpers.
mutants: .venv/.mutants
	rm -rf build/mutants
	$(BIN)/mutmut run --max-children $(JOBS)
	$(BIN)/python scripts/check_mutants.py

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check --quiet .
	$(BIN)/mypy

# With bytecode, even where Python is told to write none, each process of a test starts a second sooner.
compile: .venv/.base
	$(BIN)/python -m compileall -q cspbench
	$(BIN)/cspbench compile

wheel: .venv/.base
	scripts/check_wheel.sh $(BIN)/python

# The runs behind docs/results.md, which take hours. Only what is missing is run.
# The large certificates are never in a checkout, so they alone do not count as missing.
shipped: .venv/.base
	$(SHIP) configs/small.yaml
	$(SHIP) configs/small.yaml --method priced --certify
	$(SHIP) configs/medium.yaml
	$(SHIP) configs/medium.yaml --method priced --certify
	$(SHIP) configs/tree.yaml
	$(SHIP) configs/baseline.yaml --time-limit 60
	missing=$$($(SHIP) configs/large.yaml --dry-run) && \
		if [ -n "$$missing" ]; then $(SHIP) configs/large.yaml --certify; fi
	$(SHIP) configs/uniform.yaml
	$(BIN)/python scripts/best_known.py

clean:
	rm -rf build dist .mypy_cache .pytest_cache .ruff_cache .hypothesis
	find cspbench tests benchmarks -name __pycache__ -prune -exec rm -rf {} +

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

.venv/.floors: pyproject.toml scripts/floors.py
	$(PYTHON) -m venv --clear $(FLOORS)
	$(PYTHON) scripts/floors.py > $(FLOORS)/pins.txt
	$(FLOORS)/bin/python $(PIP) --constraint $(FLOORS)/pins.txt --editable '.[dev]'
	touch $@

.venv/.streets: pyproject.toml scripts/python_for_streets.sh
	python=$$(scripts/python_for_streets.sh $(PYTHON)) && "$$python" -m venv --clear $(STREETS)
	$(STREETS)/bin/python $(PIP) --editable '.[streets]' pytest
	touch $@

.venv/.dev .venv/.bench .venv/.mutants: .venv/.%: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable '.[$*]'
	touch .venv/.base $@
