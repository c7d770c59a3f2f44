#!/usr/bin/env bash
# A study's caller and simulated machines, and its repetition from results alone.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

mkdir lab texts
seq 3000 >texts/numbers
cp "$SL_SOURCE/analysis/study/data/r3000.json" lab/
cat >lab/sizes.json <<'END'
{
  "name": "sizes", "title": "Sizes", "paper": "none",
  "experiments": {
    "name": "e", "measure": "model", "same_patterns": true,
    "set": {"kernel": "horspool", "text": "../texts/numbers", "length": 6, "count": 4},
    "vary": {"bytes": ["1K", "8K"], "between": [0, "4K"]}
  },
  "claims": {
    "id": "shifts", "claim": "It shifts under 20000 times.", "published": "none",
    "checks": {"what": "Shifts", "figures": {"from": "e", "metric": "shifts"},
               "rule": {"name": "between", "high": 20000}}
  }
}
END
note() { sqlite3 "$1/results.db" "SELECT value FROM notes WHERE name = '$2' ORDER BY run DESC LIMIT 1"; }
pattern_sets() { note "$1" study_files | jq '[.sizes.patterns[].bytes] | unique | length'; }

exits 0 skiploop study lab/sizes.json --counters clock -o first --json
holds '.summaries.sizes | startswith("On this CPU, the study'\''s claim is true.")'
jq -c '.claims[0].checks[0].cases' out >cases
equal "$(pattern_sets first)" 1
exits 0 skiploop export first/results.db --format json
holds '[.rows[].workload.between] | sort == [0, 0, 4096, 4096]'

jq 'del(.experiments.same_patterns)' lab/sizes.json >lab/loose.json
exits 0 skiploop study lab/loose.json --counters clock -o loose
has 'each size of text has other patterns' out
has 'each size of text has other patterns' loose/report.html
equal "$(pattern_sets loose)" 2

# Elsewhere, with neither the study nor its text.
mkdir -p far/away
cp first/results.db far/away/theirs.db
(
    cd far/away
    exits 0 skiploop study theirs.db --counters clock -o ours --json
    equal "$(jq -c '.claims[0].checks[0].cases' out)" "$(cat ../../cases)"
    holds '.earlier | map(.compared, .changed, .changed_texts) == [1, [], []]'
    cmp theirs.db ../../first/results.db
)

# The stored patterns are searched for, and a text that is not held is found here and compared.
repeat_after() {
    cp first/results.db edited.db
    note first study_files | jq -c "$1" >edited.json
    sqlite3 edited.db "UPDATE notes SET value = CAST(readfile('edited.json') AS TEXT) WHERE name = 'study_files'"
    "${@:2}" skiploop study edited.db --counters clock -o edited
}
repeat_after '.sizes.patterns[] |= {lengths: 1, bytes: ("zzzz" | @base64)}' exits 0
has 'same for 0 of 1 claims' out
has 'that run +holds: True here' out
has 'this run +mixed: Only partly true' out
repeat_after '.sizes.files = {"../texts/numbers": ("9" * 9000 | @base64)}' exits 0
has 'The text ../texts/numbers is not the same' out
repeat_after '.sizes.patterns[].lengths = 5' refuses 2 'patterns that the results hold are damaged'
repeat_after '.sizes.files = {("../" * 40 + "outside"): ""}' refuses 2 'cannot be unpacked'
repeat_after '.sizes.text = 1' refuses 2 'is damaged'
for released in run:'no finished study' study:'did not store a study'; do
    xz -dc "$SL_SOURCE/tests/fixtures/format-1/${released%%:*}.db.xz" >old.db
    refuses 2 "${released#*:}" skiploop study old.db -o never
done

cat >lab/machines.json <<'END'
{
  "name": "machines", "title": "Machines", "paper": "none",
  "experiments": {
    "name": "e", "measure": "traced",
    "set": {"kernel": "scout", "text_formula": "x{65536}", "patterns": "ab", "prefetch": "off",
            "core": "r3000.json", "l2": "256K,8", "ll": "1M,8"},
    "vary": {"l1": ["8K,4,32", "8K,4,64"], "core.in_order": [1], "core.width": [1, 4]}
  },
  "claims": {
    "id": "lines", "claim": "Misses follow the line size, and cycles the width.", "published": "none",
    "checks": [
      {"what": "Misses", "rule": {"name": "between", "low": 1.95, "high": 2.05},
       "figures": {"from": "e", "metric": "l1d_misses", "steps": {"over": {"l1": "8K,4,64"}}}},
      {"what": "Cycles", "rule": "below",
       "figures": {"from": "e", "metric": "perfect_cache_cycles", "steps": {"over": {"core.width": 1}}}}
    ]
  }
}
END
broken() {
    jq "$2" lab/machines.json >lab/broken.json
    refuses 2 "$1" skiploop study lab/broken.json --counters clock -o never
}
broken "'measure' must have \"traced\"" '.experiments.measure = "time"'
broken "needs 'core' to name a file" 'del(.experiments.set.core)'
broken 'widht' '.experiments.set["core.widht"] = 2'
broken "experiment 'e': .*sometimes" '.experiments.set.prefetch = "sometimes"'
broken "experiment 'e': .*much" '.experiments.set.between = "much"'
[[ ! -e never ]] || fail "a refused study made its folder"

exits 0 skiploop study lab/machines.json --counters clock -o machines --json
if [[ $(uname -m) == x86_64 ]]; then
    holds '.claims[0] | .verdict == "holds" and .source == "traced what-if"'
    equal "$(sqlite3 machines/results.db 'SELECT count(*) FROM cells')" 1
else
    holds '.claims[0].answer | test("No budget would decide it")'
fi
