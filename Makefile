# Each target sets up what it needs in .venv. Only Python 3.11 or later is assumed.
PYTHON ?= python3
BIN := .venv/bin
VENDOR := services/gateplan_service/web/static/vendor
# The Pythons that every pin has a wheel for, as `make pins` checks. A later one gets the newest versions instead.
PINNED_PYTHONS := 3.11 3.12 3.13 3.14
VENV_PYTHON = $(shell $(BIN)/python -c 'import sys; print("%d.%d" % sys.version_info[:2])')
PINS = $(if $(filter $(VENV_PYTHON),$(PINNED_PYTHONS)),--constraint constraints.txt)
QUICK_TESTS := tests/solver tests/cases tests/service/cli tests/service/test_*.py tests/docs/test_links.py

.PHONY: run test test-quick test-wheel compiled lint bench paper up image-test pins vendor clean

run: .venv/with-base  ## Start the service, plan the example through it, and stay up until Ctrl-C
	@GATEPLAN_LOG_FORMAT="$${GATEPLAN_LOG_FORMAT:-text}" exec $(BIN)/gateplan serve --example $(ARGS)

test: compiled  ## Run all tests
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

test-quick: compiled  ## Run the tests that need no server or browser and take little time
	$(BIN)/pytest -n 2 --dist worksteal -m "not slow" $(QUICK_TESTS) $(ARGS)

test-wheel:  ## Install the wheel with the newest dependencies, outside the checkout, and run the cases there
	PYTHON=$(PYTHON) .ci/wheel

# Tests start hundreds of processes. With PYTHONDONTWRITEBYTECODE set, each would compile the sources again.
compiled: .venv/with-test
	@$(BIN)/python -m compileall -q solver services
	@$(BIN)/python -c "import gateplan; gateplan.is_compiled() or print('Compiling the solver, once.'); gateplan.warm_up()"

lint: .venv/with-lint node_modules  ## Check style, types and the direction of imports; needs npm
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

bench: .venv/with-bench  ## Run every benchmark; ARGS=--quick for just the solver's main targets and the peers, with one seed
	$(BIN)/python -m benchmarks.solver $(ARGS)
	$(BIN)/python -m benchmarks.peers $(ARGS)
ifeq ($(filter --quick,$(ARGS)),)
	$(BIN)/python -m benchmarks.peers.proofs
	$(BIN)/python -m benchmarks.solver.ablation
	$(BIN)/python -m benchmarks.delays $(ARGS)
	$(BIN)/python -m benchmarks.dispatch
	$(BIN)/python -m benchmarks.service $(ARGS)
	$(BIN)/python -m benchmarks.facilities
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.drawing
	$(BIN)/python -m benchmarks.season
endif

paper: .venv/with-bench  ## Repeat the paper's experiments; ARGS=--quick for a short look
	$(BIN)/python -m benchmarks.paper $(ARGS)

up:  ## Create the secrets, and start the containers with Docker Compose
	docker/up.sh

image-test: .venv/with-test .venv/with-lint  ## Build the image with buildah, and run each role from it
	docker/image-test.sh

pins:  ## Write constraints.txt anew, with the latest versions
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/pip install --quiet --editable '.[test,lint,bench]'
	{ head -n 1 constraints.txt; build/pins/bin/pip freeze --exclude-editable; } > build/constraints.txt
	for python in $(PINNED_PYTHONS); do \
		build/pins/bin/pip download --quiet --no-deps --only-binary :all: --python-version $$python \
			--dest build/wheels --requirement build/constraints.txt || exit; \
	done
	mv build/constraints.txt constraints.txt

vendor: node_modules  ## Copy the Preact and the htm of package.json into the page
	cp node_modules/preact/LICENSE $(VENDOR)/LICENSE
	sed '/sourceMappingURL/d' node_modules/preact/dist/preact.mjs > $(VENDOR)/preact.js
	sed '/sourceMappingURL/d; s|from"preact"|from"./preact.js"|' node_modules/preact/hooks/dist/hooks.mjs > $(VENDOR)/hooks.js
	cp node_modules/htm/LICENSE $(VENDOR)/LICENSE-htm
	cp node_modules/htm/dist/htm.module.js $(VENDOR)/htm.js

clean:  ## Remove the environment and build products
	rm -rf .venv build dist node_modules

node_modules: package.json
	npm install --silent --no-package-lock --no-audit --no-fund
	@touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "gateplan needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/with-%: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing gateplan and what it needs ($*)$(if $(PINS),, in the newest versions: the pins are for Python $(PINNED_PYTHONS))."
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check $(PINS) \
		--editable '.$(if $(filter base,$*),,[$*])'
	@touch $@
