PYTHON ?= python3

EXTENSION := build/release/max_density.duckdb_extension
VENV := build/venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
DUCKDB := $(BIN)/duckdb -unsigned -cmd "LOAD '$(EXTENSION)'"

.PHONY: release shell test lint clean

release:
	cargo build --release --locked
	$(PYTHON) tools/stamp_extension.py $(EXTENSION)

shell: release $(VENV)/run.installed
	@$(DUCKDB)

# The Rust tests and lints use the release profile so that the dependencies compile only once.
test: release $(VENV)/test.installed build/hosts/2.0.0 build/hosts/1.5.6
	cargo test --release --locked
	$(BIN)/pytest

lint: $(VENV)/test.installed
	cargo fmt --check
	cargo clippy --release --locked --all-targets -- -D warnings
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy

clean:
	rm -rf build
	cargo clean

# Python tools, by their group in pyproject.toml. pip reads groups from version 25.1 on.
$(VENV)/%.installed: pyproject.toml
	test -d $(VENV) || $(PYTHON) -m venv $(VENV)
	$(PIP) install 'pip>=25.1'
	$(PIP) install --group run --group $*
	touch $@

# Other DuckDB versions for test/test_hosts.py. PyPI has no CLI of 2.0.0.
build/hosts/2.0.0: | $(VENV)/test.installed
	$(PIP) install --target $@ duckdb==2.0.0

build/hosts/1.5.6: | $(VENV)/test.installed
	$(PIP) install --target $@ duckdb==1.5.6 duckdb-cli==1.5.6
