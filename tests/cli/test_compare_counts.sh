#!/bin/bash
# `compare --metric`: a gate on counts, which the machine cannot move.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

seq 3000 >text
race() { exits 0 skiploop run --text text -p 1234 --rounds 1 -k "$1" --counters "$2" -o "$3"; }
race brute-force model plain.db
race brute-force model again.db
race brute-force:guard=4 model guarded.db

exits 0 skiploop compare plain.db again.db --metric lookups --threshold 0% --json
holds '.source == "model" and (.changes[0] | .verdict == "same" and .ratio.value == 1 and .old_count.value > 13000)'
exits 0 skiploop compare plain.db guarded.db --metric comparisons --json
holds '.changes[0].verdict == "fewer"'
exits 1 skiploop compare guarded.db plain.db --metric comparisons --threshold 1%
has 'more: a regression' out
has 'comparisons, totalled over the patterns \(exact, from model\)' out
exits 0 skiploop compare guarded.db plain.db --metric comparisons --threshold 900%

# A count that is missing, or of another source, or not exact, never passes the gate.
race brute-force clock uncounted.db
refuses 2 'new results have no lookups for brute-force' skiploop compare plain.db uncounted.db --metric lookups
for source in sim traced; do
    cp plain.db "$source.db"
    sqlite3 "$source.db" "UPDATE cells SET counts = json_set(counts, '$.instructions', json('$(
        jq -nc --arg source "$source" '{value: 9, low: 9, high: 9, $source}')'))"
    sqlite3 "$source.db" "UPDATE cells SET counts = json_set(counts, '$.l1d_misses', counts -> '$.instructions')"
done
exits 0 skiploop compare sim.db sim.db --metric instructions
refuses 2 'from sim and the new from traced' skiploop compare sim.db traced.db --metric instructions
refuses 2 'l1d_misses from traced is simulated' skiploop compare traced.db traced.db --metric l1d_misses
