#!/usr/bin/env bash
# On busybox and Perl: what recording costs, and what `try` gains with libskiploop.
# Usage: benchmarks/recording.sh
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../tests/testing.sh"
# shellcheck source=tests/full/real_programs.sh
source "$SL_SOURCE/tests/full/real_programs.sh"
export LC_ALL=C

microseconds() {
    local start=${EPOCHREALTIME/./}
    "$@" >out 2>err || fail "$(cat err)"
    echo $((${EPOCHREALTIME/./} - start))
}

prepare_programs 10
sync text
for line in "${programs[@]}"; do
    read -ra program <<<"$line"
    echo "$line"
    for _ in {1..11}; do
        rm -f calls
        echo "[$(microseconds "${program[@]}"), $(microseconds skiploop record --json -o calls -- "${program[@]}"),"
        echo "$(<err)]"
    done >recorded
    jq -rs --argjson bytes "$(stat -c %s calls)" 'def median(f): map(f) | sort | .[length / 2 | floor];
        "  \(median(.[0]) / 1000 | round) ms; recording adds \(median(.[1] / .[0] - 1) * 100 | round)%" +
        " and writes \($bytes / 1e5 | round / 10) MB; searching is \(median(.[2].share) * 100 | round)%"' recorded
    skiploop try -- "${program[@]}" </dev/null | sed -n '1,3s/^/  /p'
done
