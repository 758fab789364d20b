# Every target sets up .venv first, so all that it needs is Python 3.11 or later.
PYTHON ?= python3
BIN = .venv/bin

.PHONY: run course course-seeds docs test test-slow lint lowest

run: .venv/.base
	$(BIN)/windopt optimize mosetti-b

course: .venv/.course
	$(BIN)/jupyter lab notebooks

# The notebooks' claims, with two more seeds than the tests have time for.
course-seeds: .venv/.test
	COURSE_SEEDS="1 2 3" $(BIN)/pytest -q -n auto tests/course

docs: .venv/.docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

test: .venv/.test
	$(BIN)/pytest -q -n auto --dist worksteal -m "not slow"

test-slow: .venv/.test
	$(BIN)/pytest -q -n auto --dist worksteal -m slow

lint: .venv/.test .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The main job, with the least version of each dependency that pyproject.toml allows.
lowest:
	$(PYTHON) -m venv --clear .venv/lowest
	$(PYTHON) .ci/lowest.py > .venv/lowest/constraints.txt
	.venv/lowest/bin/pip install -q --disable-pip-version-check -c .venv/lowest/constraints.txt .
	.venv/lowest/bin/windopt optimize mosetti-b --generations 2 --quiet --out .venv/lowest/run

.venv/.base: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "windopt needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --disable-pip-version-check -e .
	@touch $@

.venv/.course .venv/.docs .venv/.test .venv/.lint: .venv/.%: .venv/.base
	$(BIN)/pip install -q --disable-pip-version-check -e '.[$*]'
	@touch $@
