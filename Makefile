# Each target installs what it needs. docs/testing.md describes them.

TRESTLE_BIN := $(or $(CARGO_TARGET_DIR),target)/release/trestle
JAVAC = "$$(scripts/java-home.sh)/bin/javac" -encoding UTF-8 -Xlint:all -Werror

.PHONY: build libjvm package fuzz miri run test lint programs random jdks endurance snapshots compile-base bench compare report latency jitter

build:
	@scripts/install.sh build
	cargo build --locked --release

libjvm: build
	cargo build --locked --release --package trestle-libjvm

run: build
	$(JAVAC) -d target/gcbench benches/java/gcbench/GCBench.java
	$(TRESTLE_BIN) -Xmx64m -XX:GC=tricolor -XX:Barrier=inline -cp target/gcbench GCBench
	$(TRESTLE_BIN) -Xmx64m -XX:GC=tricolor -XX:Barrier=trap -cp target/gcbench GCBench

# Whole-VM tests run the release build.
test programs random jdks: export TRESTLE := $(abspath $(TRESTLE_BIN))

test: lint libjvm
	@scripts/install.sh programs
	cargo test --locked --workspace --exclude trestle-benches --no-fail-fast

lint: build
	@scripts/install.sh lint
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	$(JAVAC) -d target/lint -cp "$$($(TRESTLE_BIN) --api-jar)" benches/java/*/*.java examples/*.java tests/kit/java/*.java
	shellcheck .ci/run scripts/*.sh

programs: build
	@scripts/install.sh programs
	cargo test --locked --test programs -- --long $(ARGS)

random: build
	cargo test --locked --test random -- --long $(ARGS)

jdks: build
	@scripts/install.sh jdks
	scripts/test-jdks.sh target/jdks $(ARGS)

endurance: build
	$(JAVAC) -d target/endurance -cp "$$($(TRESTLE_BIN) --api-jar)" -sourcepath tests/java/support tests/java/memory/LongMission.java
	$(TRESTLE_BIN) -Xmx32m -cp target/endurance LongMission 1000000
	$(TRESTLE_BIN) -Xmx32m -DnoHeap=true -cp target/endurance LongMission 1000000

snapshots:
	@scripts/install.sh build
	INSTA_UPDATE=always cargo test --locked --package trestle-jit

compile-base: build
	$(TRESTLE_BIN) -XX:+VerifyCode -XX:CompileClasses=java.base -version

bench: build
	cargo bench --locked --package trestle-benches -- $(ARGS)

compare: build
	@scripts/install.sh programs
	@cargo run --locked --quiet --package trestle-benches --bin compare -- $(ARGS)

latency: build
	@PEER_JAVA_HOME="$$(scripts/newest-jdk.sh)" cargo run --locked --quiet --package trestle-benches --bin latency -- $(ARGS)

report: build
	@scripts/install.sh programs
	cargo run --locked --quiet --package trestle-benches --bin report -- $(ARGS)

jitter: build
	@scripts/install.sh jitter
	scripts/jitter.sh $(TRESTLE_BIN) $(ARGS)

fuzz:
	@scripts/install.sh build
	FUZZ_ROUNDS=$${FUZZ_ROUNDS:-50} cargo test --locked --package trestle-classlib --test classes -- --nocapture fuzz

# Miri has neither reserved addresses nor machine code, and is too slow for property tests.
miri:
	@scripts/install.sh build miri
	MIRIFLAGS=-Zmiri-disable-isolation cargo +nightly miri test --locked --lib \
		--package trestle-os --package trestle-barriers --package trestle-gc --package trestle-runtime \
		-- futex picojava marking::pool a_packet_is_handed_over class::kept room doorbell

package: libjvm
	scripts/package.sh $(dir $(TRESTLE_BIN)) target/package
