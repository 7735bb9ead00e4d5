#!/usr/bin/env bash
# Installs what a make target needs and the machine lacks, through apt, or else says what to install.
#
# usage: scripts/install.sh GROUP...
#   build      JDK 17, a C compiler, and a check for Cargo
#   lint       rustfmt, clippy and shellcheck
#   miri       a nightly toolchain with Miri
#   programs   the real programs that tests and benchmarks run
#   jdks       jq, and a check for micromamba
#   jitter     cyclictest and jq
set -euo pipefail

missing=()

fail() {
    echo "$0: $1" >&2
    exit 1
}

has() {
    command -v "$1" >/dev/null
}

need_jar() {
    [ -e "/usr/share/java/$1.jar" ] || missing+=("$2")
}

for group in "$@"; do
    case $group in
    build)
        has cargo || fail "install Rust 1.95 or later, from https://rustup.rs"
        has cc || missing+=(gcc libc6-dev)
        "$(dirname "$0")/java-home.sh" >/dev/null 2>&1 || missing+=(openjdk-17-jdk-headless)
        ;;
    lint)
        cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
        cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
        has shellcheck || missing+=(shellcheck)
        ;;
    miri)
        cargo +nightly miri --version >/dev/null 2>&1 ||
            rustup toolchain install nightly --profile minimal --component miri,rust-src
        ;;
    programs)
        [ -e "$("$(dirname "$0")/java-home.sh" 2>/dev/null)/lib/src.zip" ] || missing+=(openjdk-17-source)
        need_jar clojure libclojure-java
        need_jar eclipse-jdt-core ecj
        need_jar h2 libh2-java
        need_jar hamcrest libhamcrest-java
        need_jar janino libjanino-java
        need_jar javacc javacc
        need_jar js librhino-java
        need_jar junit4 junit4
        need_jar sqlite-jdbc libxerial-sqlite-jdbc-java
        need_jar sunflow libsunflow-java
        need_jar junit-jupiter-api junit5
        has mvn || missing+=(maven)
        [ -d /usr/share/maven-repo/org/apache/maven/plugins/maven-compiler-plugin ] ||
            missing+=(libmaven-compiler-plugin-java)
        ;;
    jdks)
        has micromamba || fail "install micromamba, from https://mamba.readthedocs.io"
        has jq || missing+=(jq)
        ;;
    jitter)
        has cyclictest || missing+=(rt-tests)
        has jq || missing+=(jq)
        ;;
    *) fail "unknown group '$group': expected build, lint, miri, programs, jdks or jitter" ;;
    esac
done

[ ${#missing[@]} -gt 0 ] || exit 0

has apt-get || fail "install what Debian calls: ${missing[*]}"
as_root=()
if [ "$(id -u)" != 0 ]; then
    sudo -n true 2>/dev/null || fail "run: sudo apt-get install ${missing[*]}"
    as_root=(sudo)
fi
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --yes --no-install-recommends "${missing[@]}" ||
    fail "could not install: ${missing[*]}"
