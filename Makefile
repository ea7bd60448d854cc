# Paths are relative and tools run as modules, so a checkout may be anywhere, spaces included.
PYTHON ?= python3
VENV := .venv/bin/python
INSTALL := $(VENV) -m pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt
# Most installed modules are never imported, so bytecode is written at first use and not by pip.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint bench

run: .venv/.run
	@exec $(VENV) -P -m service serve $(ARGS)

test: .venv/.dev .venv/.compiled
	$(VENV) -m pytest -n 3 --dist loadgroup $(ARGS)

lint: .venv/.dev
	$(VENV) -m ruff check .
	$(VENV) -m ruff format --check .
	$(VENV) -m mypy
	.venv/bin/lint-imports

bench: .venv/.bench
	$(VENV) -m benchmarks $(ARGS)

.venv/.run: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "coalrank needs Python 3.11 or newer: make PYTHON=python3.11")'
	test -x $(VENV) || $(PYTHON) -m venv .venv
	$(INSTALL) -e .
	@touch $@

.venv/.dev .venv/.bench: .venv/.%: .venv/.run
	$(INSTALL) -e '.[$*]'
	@touch $@

# Once here, and not in each of the services that the tests start at the same time.
.venv/.compiled: $(wildcard core/kernels/*.py) | .venv/.dev
	$(VENV) -c 'from worker.warm_up import warm_up; warm_up()'
	@touch $@
