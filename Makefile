PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
UV := uv==0.13.15
COMMA := ,
WANTED = -c constraints.txt -e '.[$(1)]'

# uv installs in seconds. pip is the fallback where only pip is set up to reach a package index.
define install
$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python $(WANTED) \
	|| $(BIN)/python -m pip install --quiet $(WANTED)
$(BIN)/python -m compileall -q pipeline
touch $@
endef

.PHONY: demo test test-services lint airflow benchmark dictionary constraints

demo: $(VENV)/.core
	$(BIN)/hullgauge demo

test: $(VENV)/.dev
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder -m 'not services'

test-services: $(VENV)/.dev
	$(BIN)/pytest -m services

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

airflow: $(VENV)/.airflow
	$(BIN)/hullgauge airflow

benchmark: $(VENV)/.dev
	$(BIN)/python -m benchmarks

dictionary: $(VENV)/.core
	$(BIN)/hullgauge dictionary > docs/data-dictionary.md

constraints: $(BIN)/uv
	$(BIN)/uv pip compile --quiet --universal --all-extras --python-version 3.11 --no-annotate --no-header \
		pyproject.toml -o constraints.txt

.env:
	$(PYTHON) docker/make_env.py $@

$(BIN)/uv:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet $(UV)

$(VENV)/.core: pyproject.toml constraints.txt | $(BIN)/uv
	$(call install,postgres)

$(VENV)/.airflow: pyproject.toml constraints.txt | $(BIN)/uv
	$(call install,airflow$(COMMA)imap$(COMMA)sftp$(COMMA)s3$(COMMA)postgres)

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/uv
	$(call install,airflow$(COMMA)imap$(COMMA)sftp$(COMMA)s3$(COMMA)postgres$(COMMA)celery$(COMMA)dev)
