PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
UV := uv==0.13.15
WANTED = -c constraints.txt -e '.[$(1)]'
AIRFLOW_EXTRAS := airflow,imap,sftp,s3,postgres,ocr
ALL_EXTRAS := $(AIRFLOW_EXTRAS),celery
DEV_EXTRAS := $(ALL_EXTRAS),dev

LOWEST ?= $(VENV)/lowest
# The least Airflow fails on today's releases of its own libraries, so they are taken as they stood when it came out.
LOWEST_DATE := 2025-09-27
NEWER_THAN_THAT := apprise chardet duckdb fastexcel filelock polars polars-runtime-32 pypdfium2 rapidocr requests
# Between them, these reach every library that has a range.
LOWEST_TESTS := $(addprefix tests/, \
	services/lower_bounds.py services/test_dags.py services/test_clearing.py \
	services/test_collect.py services/test_collect_mail.py services/test_collect_folders.py \
	test_cases.py test_as_seen.py test_cli.py test_docs.py flow/test_upkeep.py flow/test_validation.py \
	intake/test_as_sent.py intake/test_containers.py intake/test_grid_workbooks.py intake/test_pdf.py \
	intake/test_scans.py intake/test_values.py identity/test_linking.py rules/test_renewal.py trends/test_outlook.py \
	alerts/test_delivery.py reports/test_scope_workbook.py)

# uv installs in seconds. pip is the fallback where only pip is set up to reach a package index.
define install
$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python $(WANTED) \
	|| $(BIN)/python -m pip install --quiet $(WANTED)
$(BIN)/python -m compileall -q pipeline
touch $@
endef

.PHONY: demo install test test-services test-lowest lint airflow benchmark dictionary constraints

demo: $(VENV)/.core
	$(BIN)/hullgauge demo

install: $(VENV)/.airflow

test: $(VENV)/.dev
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder -m 'not services'

test-services: $(VENV)/.dev
	$(BIN)/pytest -m services

test-lowest: $(LOWEST)/.installed
	$(LOWEST)/bin/pytest -n 2 --dist loadfile --no-loadscope-reorder $(LOWEST_TESTS)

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
	$(call install,$(AIRFLOW_EXTRAS))

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/uv
	$(call install,$(DEV_EXTRAS))

# First the lower bounds. Then the test tools, each at its pinned version if that fits beside them.
$(LOWEST)/.installed: pyproject.toml constraints.txt Makefile | $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python 3.11 $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct --exclude-newer $(LOWEST_DATE) \
		$(foreach name,$(NEWER_THAN_THAT),--exclude-newer-package $(name)=false) \
		-r pyproject.toml --extra $(ALL_EXTRAS)
	$(BIN)/uv pip freeze --quiet --python $(LOWEST) > $(LOWEST)/lowest.txt
	cp constraints.txt $(LOWEST)/tools.txt
	$(BIN)/uv pip compile --quiet --python $(LOWEST) -c $(LOWEST)/lowest.txt --extra dev pyproject.toml -o $(LOWEST)/tools.txt
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(LOWEST) -r $(LOWEST)/tools.txt -e .
	touch $@
