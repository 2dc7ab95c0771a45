# PROJ is compiled once for each Cargo profile and feature set, and takes minutes. So every target uses the same ones.
CARGO_FLAGS := --release --locked --workspace --features gdal,geotiff,serde
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
VENV := $(TARGET)/venv
DEMO := $(TARGET)/demo
PLUGIN := $(TARGET)/chainage_processing.zip
PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
ROOT := $(DESTDIR)$(PREFIX)
WHEEL_FEATURES ?= geotiff

export CHAINAGE := $(TARGET)/release/chainage
export NODE_PATH := $(TARGET)/node/node_modules
# The reference files. Without them, the tests that need them show as ignored.
export CHAINAGE_SHARED ?= $(abspath ../shared)
WITH_CORPUS := $(if $(wildcard $(CHAINAGE_SHARED)/corpus),--include-ignored)

.PHONY: build demo install test lint check-api wheel plugin test-qgis bench python-tools node-tools

build:
	@sh tools/set_up.sh build-essential cmake pkg-config sqlite3 libsqlite3-dev libtiff-dev gdal-bin python3
	cargo build $(CARGO_FLAGS)

demo: build
	@mkdir -p $(DEMO)
	$(CHAINAGE) convert samples/railway.xml -o $(DEMO)/railway.ifc --verify --overwrite
	$(CHAINAGE) convert $(DEMO)/railway.ifc -o $(DEMO)/railway.geojson --overwrite
	$(CHAINAGE) sample $(DEMO)/railway.ifc --station 12+400,12+780,13+000
	$(CHAINAGE) convert samples/tunnel.ifc -o $(DEMO)/tunnel.gpkg --overwrite --quiet
	$(CHAINAGE) convert samples/tunnel.ifc -o $(DEMO)/tunnel.html --overwrite --quiet
	$(CHAINAGE) info $(DEMO)/tunnel.gpkg
	$(CHAINAGE) build samples/railway.xml --template ballasted-track -o $(DEMO)/track.ifc --overwrite
	$(CHAINAGE) convert $(DEMO)/track.ifc -o $(DEMO)/track.html --overwrite --quiet
	$(CHAINAGE) info $(DEMO)/track.ifc
	@echo "The results are in $(DEMO). Open track.html or tunnel.html in a browser, or track.ifc in an IFC viewer."

install: build
	install -d $(addprefix $(ROOT)/,bin share/man/man1 share/bash-completion/completions share/zsh/site-functions share/fish/vendor_completions.d)
	install $(CHAINAGE) $(ROOT)/bin
	$(CHAINAGE) man $(ROOT)/share/man/man1
	$(CHAINAGE) completions bash > $(ROOT)/share/bash-completion/completions/chainage
	$(CHAINAGE) completions zsh > $(ROOT)/share/zsh/site-functions/_chainage
	$(CHAINAGE) completions fish > $(ROOT)/share/fish/vendor_completions.d/chainage.fish

test: build wheel node-tools
	@sh tools/set_up.sh libxml2-utils chromium libreoffice-calc-nogui
	cargo test $(CARGO_FLAGS) -- $(WITH_CORPUS)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --force-reinstall --no-deps $(TARGET)/wheels/chainage-*.whl
	$(VENV)/bin/pytest --numprocesses auto --dist worksteal

lint: build python-tools
	cargo fmt --all --check
	rustfmt --check --edition 2024 fuzz/src/*.rs fuzz/fuzz_targets/*.rs
	cargo clippy $(CARGO_FLAGS) --all-targets -- -D warnings
	RUSTDOCFLAGS=-Dwarnings cargo doc $(CARGO_FLAGS) --no-deps
	cargo package --workspace --exclude chainage-python --no-verify --allow-dirty --quiet
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy tools fuzz/seeds.py python/chainage python/examples qgis/chainage_processing

check-api: build
	python3 tools/check_api.py $(TARGET)/api

wheel: build python-tools
	@rm -rf $(TARGET)/wheels
	python3 tools/licences.py $(if $(findstring geotiff,$(WHEEL_FEATURES)),--tiff) > python/LICENSE-THIRD-PARTY
	cd python && PATH="$(VENV)/bin:$$PATH" maturin build --release --locked --features "serde $(WHEEL_FEATURES)" --out $(TARGET)/wheels

plugin:
	@mkdir -p $(TARGET)
	cd qgis && python3 -m zipfile --create $(PLUGIN) chainage_processing

test-qgis: build plugin
	@sh tools/set_up.sh python3-qgis qgis-providers
	PATH="$(TARGET)/release:$$PATH" QT_QPA_PLATFORM=offscreen /usr/bin/python3 -B qgis/test_plugin.py $(PLUGIN)

bench: build python-tools
	@sh tools/set_up.sh libxml2-utils
	@$(VENV)/bin/pip install --quiet --disable-pip-version-check ifclite-geom
	$(VENV)/bin/python tools/bench.py $(CHAINAGE) $(CHAINAGE_SHARED)/corpus

python-tools:
	@sh tools/set_up.sh python3-venv
	@test -x $(VENV)/bin/pip || python3 -m venv $(VENV)
	@$(VENV)/bin/pip install --quiet --disable-pip-version-check --requirement tests/outside/requirements.txt

node-tools:
	@command -v npm >/dev/null || sh tools/set_up.sh npm
	@mkdir -p $(TARGET)/node
	@cp tests/outside/package.json $(TARGET)/node
	@cd $(TARGET)/node && npm install --silent --no-audit --no-fund
