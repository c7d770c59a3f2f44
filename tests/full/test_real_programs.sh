#!/usr/bin/env bash
# From `record` to `try` on busybox and Perl, with the program run from an installed prefix.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"
# shellcheck source=tests/full/real_programs.sh
source "$SL_SOURCE/tests/full/real_programs.sh"

exits 0 cmake --install "$SL_BUILD" --prefix "$PWD/a prefix"
PATH="$PWD/a prefix/bin:$PATH"
prepare_programs 2
needles=('["strcasestr", "jerusalem"]' '["memmem", "Hemath"]' '["strstr", "Jerusalem"]')

for i in "${!programs[@]}"; do
    read -ra program <<<"${programs[i]}"
    exits 0 skiploop record --json -o calls -- "${program[@]}"
    equal "$(<out)" "$("${program[@]}")"
    holds "any(.needles[]; [.function, .pattern] == ${needles[i]} and .sampled_calls > 0)" err
    [[ ${program[0]} == perl ]] || holds ".calls == $(wc -l <text)" err
    calls=$(jq .calls err)

    exits 0 skiploop try --json --rounds 2 -- "${program[@]}" </dev/null
    holds ".same_output and .calls == $calls"
    exits 0 skiploop tune --calls calls --budget 15s --prefix app -o "tuned-$i"
    exits 0 skiploop try --json --rounds 2 --tuned "tuned-$i" -- "${program[@]}" </dev/null
    holds ".same_output and .calls_by_function[${needles[i]}[0]] > 0"
done
