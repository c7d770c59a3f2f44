#!/bin/bash
# On a machine with a PMU: the probes, and a real search against its simulation.
# shellcheck source=counting.sh
source "$(dirname "$0")/counting.sh"

working=()
for source in papi perf likwid; do
    if "${small[@]}" --counters $source >$source.json 2>err; then
        working+=("$source")
    else
        refuses 3 "^skiploop: --counters $source: .+; .+" "${small[@]}" --counters $source
    fi
done
((${#working[@]})) || skip "no hardware counters: $(tail -n 1 err)"

exits 0 "${small[@]}" --counters sim
simulated=$(jq .rows[0].metrics.instructions.value out)
exits 0 skiploop doctor --json
for source in "${working[@]}"; do
    holds "[.sources.$source.probes[] | select(.metric | test(\"^(instructions|branch)\"))
            | .agrees] | any and all(. != false)"
    holds "$near .rows[0].metrics.instructions.value | near($simulated; 0.03)" "$source.json"
done
