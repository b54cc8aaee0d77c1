# HiGHS takes minutes to compile, once per Cargo profile, so everything here uses the release profile.
WARDPLAN := $(or $(CARGO_TARGET_DIR),target)/release/wardplan
WARD30 := --sce scenarios/ward30.txt --his histories/ward30.txt --weeks $(sort $(wildcard weeks/ward30-*.txt))

.PHONY: run test build lint setup

run: build
	$(WARDPLAN) compare $(WARD30) --outDir out --html out/comparison.html
	@echo "The page is out/comparison.html; each method's rosters are beside it."

# The tests on the competition's data are ignored unless WARDPLAN_SHARED names its folder.
test: setup
	cargo test --release --locked -- $(if $(WARDPLAN_SHARED),--include-ignored)

build: setup
	cargo build --release --locked

lint: setup
	cargo fmt --check
	rustfmt --check --edition 2024 fuzz/readers.rs
	cargo clippy --release --locked --all-targets --all-features -- -D warnings
	shellcheck .ci/run .ci/setup benchmarks/*.sh fuzz/*.sh
	ruff check --no-cache --line-length 120 simulator benchmarks
	ruff format --no-cache --line-length 120 --check simulator benchmarks
	mypy --strict --cache-dir target/mypy simulator
	mypy --strict --cache-dir target/mypy --ignore-missing-imports --allow-subclassing-any benchmarks

setup:
	@sh .ci/setup
