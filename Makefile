# HiGHS takes minutes to compile, once per Cargo profile, so everything here uses the release profile.
TARGET := $(or $(CARGO_TARGET_DIR),target)
WARDPLAN := $(TARGET)/release/wardplan
TOOLS := $(TARGET)/python/bin
NODE_TOOLS := tests/browser/node_modules/.bin
WARD30 := --sce scenarios/ward30.txt --his histories/ward30.txt --weeks $(sort $(wildcard weeks/ward30-*.txt))

.PHONY: run test test-rust test-python test-browser build wheel sdist lint setup setup-browser

run: build
	$(WARDPLAN) compare $(WARD30) --outDir out --html out/comparison.html
	@echo "The page is out/comparison.html; each method's rosters are beside it."

test: test-rust test-python test-browser

# The tests on the competition's data are ignored unless WARDPLAN_SHARED names its folder.
test-rust: setup
	cargo test --release --locked -- $(if $(WARDPLAN_SHARED),--include-ignored)

test-python: wheel
	$(TOOLS)/pip install --quiet --no-index --force-reinstall dist/*.whl
	$(TOOLS)/pytest --quiet

test-browser: build $(NODE_TOOLS)/ready
	WARDPLAN=$(WARDPLAN) node --test --test-concurrency=1 --test-reporter=spec tests/browser/*.test.js

build: setup
	cargo build --release --locked

wheel: $(TOOLS)/ready
	rm -f dist/*.whl
	$(TOOLS)/maturin build --release --interpreter $(TOOLS)/python --out dist

sdist: $(TOOLS)/ready
	$(TOOLS)/maturin sdist --out dist

lint: $(TOOLS)/ready $(NODE_TOOLS)/ready
	cargo fmt --all --check
	rustfmt --check --edition 2024 fuzz/readers.rs
	cargo clippy --release --locked --workspace --all-targets --all-features -- -D warnings
	shellcheck .cargo/quick.sh .ci/run .ci/setup .ci/setup-browser benchmarks/*.sh fuzz/*.sh
	$(TOOLS)/ruff check simulator benchmarks python examples
	$(TOOLS)/ruff format --check simulator benchmarks python examples
	$(TOOLS)/mypy simulator python/wardplan python/tests examples
	$(TOOLS)/mypy --platform win32 simulator python/wardplan
	$(TOOLS)/mypy --ignore-missing-imports --allow-subclassing-any benchmarks
	$(NODE_TOOLS)/biome check --error-on-warnings
	$(NODE_TOOLS)/tsc --project tests/browser

$(TOOLS)/ready: python/requirements.txt | setup
	python3 -m venv $(TARGET)/python
	$(TOOLS)/pip install --quiet --disable-pip-version-check --requirement $<
	touch $@

$(NODE_TOOLS)/ready: tests/browser/package-lock.json | setup-browser
	npm ci --prefix tests/browser --no-audit --no-fund
	touch $@

setup-browser:
	@sh .ci/setup-browser

setup:
	@sh .ci/setup
