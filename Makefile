# Paths are relative and tools run as modules, so a checkout may be anywhere, spaces included.
PYTHON ?= python3
VENV := .venv/bin/python
INSTALL := $(VENV) -m pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt
# At a terminal, shows the last thing that the command before it has done, and ends as that command does.
TICK := pid=$$!; trap 'kill $$pid' INT; while kill -0 $$pid 2>/dev/null; do \
	printf '\r%-70.70s' "$$(tail -n 1 .venv/install.log)"; sleep 1; done; printf '\r%70s\r' ''; wait $$pid
# Most installed modules are never imported, so bytecode is written at first use and not by pip.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install run test lint bench picture

install: .venv/.run
	@:

run: .venv/.run
	@exec $(VENV) -P -m service serve $(ARGS)

test: .venv/.dev .venv/.compiled $(if $(shell command -v npm),.venv/.node)
	$(VENV) -m pytest -n 3 --dist loadgroup $(ARGS)

picture:
	README_PICTURE=docs/images/console.png $(MAKE) test ARGS="-n 0 -k readmes_picture"

lint: .venv/.dev
	$(VENV) -m ruff check .
	$(VENV) -m ruff format --check .
	$(VENV) -m mypy
	.venv/bin/lint-imports

bench: .venv/.bench
	$(VENV) -m benchmarks $(ARGS)

.venv/.run: pyproject.toml constraints.txt coalrank/version.py
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "coalrank needs Python 3.11 or newer: make PYTHON=python3.11")'
	@echo 'Installing coalrank and its dependencies into .venv. That takes about a minute, and is done once.'
	@test -x $(VENV) || $(PYTHON) -m venv .venv
	@$(if $(MAKE_TERMOUT),$(filter-out --quiet,$(INSTALL)) -e . > .venv/install.log & $(TICK),$(INSTALL) -e .)
	@touch $@

.venv/.dev .venv/.bench: .venv/.%: .venv/.run
	$(INSTALL) -e '.[$*]'
	@touch $@

# For the test of a generated TypeScript client, which skips without them.
.venv/.node: tests/system/clients/package.json
	mkdir -p .venv/node
	cp $< .venv/node
	cd .venv/node && npm install --silent --no-package-lock --no-audit --no-fund --ignore-scripts
	@touch $@

# Once here, and not in each of the services that the tests start at the same time.
.venv/.compiled: $(wildcard core/kernels/*.py) | .venv/.run
	$(VENV) -c 'from worker.warm_up import warm_up; warm_up()'
	@touch $@
