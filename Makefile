PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check
BIOME := node_modules/.bin/biome
CATALOGUES := $(wildcard vigie/locale/*/LC_MESSAGES/*.po)

# The suite starts many Pythons, which should not each compile the project.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run dev test test-slow coverage lint format screenshots messages lock

# Example: make run ARGS="--port 8080"
run: .venv/installed
	@exec $(BIN)/vigie demo $(ARGS)

dev: .venv/installed
	@exec $(BIN)/vigie demo --dev $(ARGS)

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses=2 -m "not slow" $(ARGS)

test-slow: .venv/installed-dev
	$(BIN)/pytest --numprocesses=3 -m slow $(ARGS)

# Of the Python tests in `make test`.
coverage: .venv/installed-dev
	$(BIN)/coverage erase
	$(BIN)/coverage run -m pytest --numprocesses=2 -m "not slow" $(ARGS)
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage report
	$(BIN)/coverage html

lint: .venv/installed-dev $(BIOME)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m scripts.lint_pages
	$(BIN)/mypy
	$(BIN)/lint-imports
	DATABASE_URL= $(BIN)/vigie makemigrations --check --dry-run

format: .venv/installed-dev $(BIOME)
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/python -m scripts.lint_pages --write

# Needs Chromium.
screenshots: .venv/installed-dev
	$(BIN)/python -m scripts.screenshots

# Needs GNU gettext.
messages: .venv/installed
	$(BIN)/vigie makemessages --all --no-location --no-obsolete --no-wrap --ignore tests \
		--ignore node_modules --ignore htmlcov

# Needs uv.
lock:
	uv pip compile --universal --no-annotate --no-header --python-version 3.11 \
		pyproject.toml --extra embedded --group build -o requirements.txt
	uv pip compile --universal --no-annotate --no-header --python-version 3.11 \
		--group dev --constraint requirements.txt -o requirements-dev.txt

$(BIN)/pip:
	@$(PYTHON) scripts/preflight.py
	$(PYTHON) -m venv .venv

# Installing the project compiles its translations.
.venv/installed: requirements.txt pyproject.toml $(CATALOGUES) | $(BIN)/pip
	$(PIP) --requirement requirements.txt
	$(PIP) --no-deps --no-build-isolation --editable .
	@touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(PIP) --requirement requirements-dev.txt
	@touch $@

$(BIOME): package-lock.json
	@command -v npm >/dev/null || { \
		echo "Biome needs npm. Debian: sudo apt-get install npm. macOS: brew install node."; false; }
	npm ci --no-audit --no-fund
	@touch $@
