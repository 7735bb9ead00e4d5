#!/bin/sh
# Measures how late periodic threads are released, with cyclictest as the floor. See docs/real-time.md.
# Usage: jitter.sh TRESTLE [SECONDS]
set -eu

trestle=$1
seconds=${2:-10}
jdk=$("$(dirname "$0")/java-home.sh")
peer=$("$(dirname "$0")/newest-jdk.sh")/bin/java
classes=$(mktemp -d)
trap 'rm -r "$classes"' EXIT
"$jdk/bin/javac" -encoding UTF-8 -d "$classes" -cp "$("$trestle" --api-jar)" \
    "$(dirname "$0")"/../benches/java/realtime/*.java

# Prints a name, and the four figures that a command prints.
row() {
    name=$1
    shift
    if ! figures=$("$@" 2>"$classes/log") || grep -q '^Exception in thread' "$classes/log"; then
        cat "$classes/log" >&2
        exit 1
    fi
    grep '^Warning' "$classes/log" >&2 || true
    echo "$figures" | awk -v name="$name" '{ printf "| %s | %s | %s | %s | %s |\n", name, $1, $2, $3, $4 }'
}

# cyclictest's figures for a period in microseconds. It is told to leave the processors' sleep states alone.
floor() {
    cyclictest --quiet --laptop --priority=80 --interval="$1" --duration="$seconds" --histogram=100000 | awk '
        /^[0-9]/ { total += $2; below[$1 + 0] = total }
        /^# Max Latencies/ { longest = $4 + 0 }
        function percentile(share, micros) {
            while (below[micros + 0] < share * total) micros++
            return micros + 0
        }
        END { if (!total) exit 1; print percentile(0.5), percentile(0.99), percentile(0.999), longest }'
}

floor_row() {
    if command -v cyclictest >/dev/null && chrt --fifo 80 true 2>/dev/null; then
        row "cyclictest, $1 µs" floor "$1"
    else
        echo "No floor: that takes cyclictest (package rt-tests) and the right to use SCHED_FIFO." >&2
    fi
}

# Runs the producer and consumer, collecting at a period in milliseconds.
pipeline() {
    period=$1
    shift
    passed=$("$@" -XX:GCSchedule=periodic -XX:GCPeriodMillis="$period" -XX:Stats="$classes/stats" Pipeline "$seconds")
    echo "$period $passed $(jq -r '.gc | "\(.cycles) \(.pause_us_by_cause.stall.count)"' "$classes/stats")"
}

echo "| Lateness in µs | p50 | p99 | p99.9 | max |"
echo "|---|--:|--:|--:|--:|"
floor_row 100
set -- "$trestle" -cp "$classes" -Xms256m -Xmx256m -XX:+AlwaysPreTouch
row "100 µs thread alone" "$@" -XX:GC=none Jitter "$seconds" 1
row "all four threads, no collector" "$@" -XX:GC=none Jitter "$seconds"
for collector in tricolor copy; do
    row "all four, $collector every 200 ms" \
        "$@" -XX:GC=$collector -XX:GCSchedule=periodic -XX:GCPeriodMillis=200 Jitter "$seconds"
done
floor_row 1000
row "1 ms thread, no churn" "$@" Lateness "$seconds" realtime idle
row "1 ms thread, churn" "$@" Lateness "$seconds" realtime churn
row "the same on one processor" taskset --cpu-list 0 "$@" Lateness "$seconds" realtime churn
row "1 ms thread, while the heap is compacted" "$@" Lateness "$seconds" realtime scatter
set -- "$peer" -cp "$classes" -Xms256m -Xmx256m -XX:+AlwaysPreTouch -XX:+UseZGC Lateness "$seconds" plain churn
row "1 ms thread, churn, on the ZGC of $("$peer" --full-version | sed 's/.* \([0-9]*\).*/JDK \1/')" "$@"
row "the same on one processor" taskset --cpu-list 0 "$@"

echo
echo "| Producer and consumer | Computed period, ms | MiB passed | Collections | Waits for memory |"
echo "|---|--:|--:|--:|--:|"
for collector in tricolor copy; do
    set -- "$trestle" -cp "$classes" -Xmx32m -XX:GC=$collector
    row "$collector" pipeline "$("$@" Pipeline period)" "$@"
done
