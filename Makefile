# PROJ is compiled once for each Cargo profile and feature set, and takes minutes. So every target uses the same ones.
CARGO_FLAGS := --release --locked --workspace --features gdal,geotiff
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
VENV := $(TARGET)/venv
DEMO := $(TARGET)/demo

export CHAINAGE := $(TARGET)/release/chainage
# The reference files. Without them, the tests that need them show as ignored.
export CHAINAGE_SHARED ?= $(abspath ../shared)
WITH_CORPUS := $(if $(wildcard $(CHAINAGE_SHARED)/corpus),--include-ignored)

.PHONY: build demo test lint test-tools

build:
	@sh tools/set_up.sh build-essential cmake pkg-config sqlite3 libsqlite3-dev libtiff-dev libgdal-dev
	cargo build $(CARGO_FLAGS)

demo: build
	@mkdir -p $(DEMO)
	$(CHAINAGE) convert samples/railway.xml -o $(DEMO)/railway.ifc --overwrite
	$(CHAINAGE) convert $(DEMO)/railway.ifc -o $(DEMO)/railway.geojson --overwrite
	$(CHAINAGE) info $(DEMO)/railway.geojson
	$(CHAINAGE) sample $(DEMO)/railway.ifc --station 12+400,12+780,13+000
	$(CHAINAGE) convert samples/tunnel.ifc -o $(DEMO)/tunnel.geojson --overwrite
	$(CHAINAGE) info $(DEMO)/tunnel.geojson
	@echo "The results are in $(DEMO)"

test: build test-tools
	cargo test $(CARGO_FLAGS) -- $(WITH_CORPUS)
	$(VENV)/bin/pytest --numprocesses auto

lint: build test-tools
	cargo fmt --all --check
	cargo clippy $(CARGO_FLAGS) --all-targets -- -D warnings
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy tools

test-tools:
	@sh tools/set_up.sh python3-venv libxml2-utils gdal-bin
	@test -x $(VENV)/bin/pip || python3 -m venv $(VENV)
	@$(VENV)/bin/pip install --quiet --disable-pip-version-check --requirement tests/outside/requirements.txt
