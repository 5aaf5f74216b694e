PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# torch has an environment of its own: spaCy imports it whenever it is installed, which skews memory and start-up.
MODELS := $(VENV)-models
# So have LiteLLM's proxy and the document converters, which are large and hold other packages back.
STACKS := $(VENV)-stacks
CONVERTERS := $(VENV)-converters
DATA_FOLDER = $(or $(DATA),$(error give the folder of data sets: DATA=...))

.PHONY: demo test test-models test-stacks test-converters lint bench benchmarks weights

demo: $(VENV)/.demo
	@$(BIN)/python examples/demo.py

test: $(VENV)/.test
	$(BIN)/pytest -n 2 --dist loadgroup -q

test-models: $(MODELS)/.test
	$(MODELS)/bin/pytest -q -W default -m models tests/evaluation

test-stacks: $(STACKS)/.test
	$(STACKS)/bin/pytest -q -W default --confcutdir tests/stacks -o addopts=--import-mode=importlib tests/stacks

test-converters: $(CONVERTERS)/.test
	$(CONVERTERS)/bin/pytest -q -W default --confcutdir tests/converters -o addopts=--import-mode=importlib tests/converters

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.test
	$(BIN)/pytest -q -s -o addopts=--import-mode=importlib tests/benchmarks

benchmarks: $(MODELS)/.test
	$(MODELS)/bin/python -m lingcomp_evaluation.benchmarks $(DATA_FOLDER)

weights: $(VENV)/.test
	$(BIN)/python -m lingcomp_evolution.weights $(DATA_FOLDER) --out core/lingcomp/programs/default.py

%/bin/pip:
	$(PYTHON) -m venv $*
	$*/bin/python -m pip install -q "pip>=25.1"

.PRECIOUS: %/bin/pip

$(VENV)/.demo: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e ".[langchain]"
	@touch $@

$(VENV)/.test: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e ".[eval,parser]" --group test
	@touch $@

$(VENV)/.lint: $(VENV)/.test
	$(BIN)/pip install -q --group lint
	@touch $@

$(MODELS)/.test: pyproject.toml | $(MODELS)/bin/pip
	$(MODELS)/bin/pip install -q torch==2.13.0 -e ".[eval,parser,local]" --group test --group models
	@touch $@

$(STACKS)/.test: pyproject.toml | $(STACKS)/bin/pip
	$(STACKS)/bin/pip install -q uv
	$(STACKS)/bin/uv pip install -q --python $(STACKS) -e ".[litellm,agents]" --group stacks
	@touch $@

# NLTK, which LlamaIndex splits with, refuses data files that are hard links.
$(CONVERTERS)/.test: pyproject.toml | $(CONVERTERS)/bin/pip
	$(CONVERTERS)/bin/pip install -q uv
	$(CONVERTERS)/bin/uv pip install -q --link-mode copy --python $(CONVERTERS) -e ".[langchain,llamaindex]" --group converters
	@touch $@
