#!/usr/bin/env bash
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"
# shellcheck source=tests/interrupting.sh
source "$SL_SOURCE/tests/interrupting.sh"

# The example in the manual is a study that runs.
# shellcheck disable=SC2016
sed -n '/^```json/,/^```$/{/^```/!p;/^```$/q}' "$SL_SOURCE/docs/studies.md" >mine.json

# An editor on Windows may have saved it.
sed -i '1s/^/\xef\xbb\xbf/; s/$/\r/' mine.json
exits 0 skiploop study mine.json --rounds 1 --counters clock -o one --json
holds '.claims | map(.id, .verdict, .source) == ["reads", "holds", "model", "speed", "inconclusive", "clock"]'
holds '.claims | all(has("paper", "claim", "published", "measured", "rule") and (.plots | length > 0))'
has 'Horspool reads' one/report.html
equal "$(sqlite3 one/results.db 'pragma integrity_check')" ok

# A guest is drawn, and decides nothing.
exits 0 skiploop study ./mine.json -k kmp --rounds 3 --counters clock -o guest --json
holds '.claims[1] | [.plots[].series[]?.name] | index("kmp") != null'
holds '.claims[1].checks[0].cases | length == 3 and all(.low <= .value and .value <= .high)'

exits 0 skiploop study mine.json --budget 1ms --counters clock -o late --details
has '^speed .*: inconclusive' out
has 'the budget ran out' out
has '^inconclusive +Too little was measured to tell whether Horspool' out
equal "$(head -n 1 out)" 'The budget left out 1 of 1 experiments: mine/english.'
has 'The budget left out 1 of 1 experiments' late/report.html

# What needs a compiler that is missing is absent, and says so.
jq '.experiments[0].set.cc = "no-such-cc"' mine.json >foreign.json
exits 0 skiploop study foreign.json --rounds 1 --counters clock -o foreign --json
holds '.claims | all(.verdict == "inconclusive" and (.measured | test("absent.*no-such-cc")))'

# A kernel's path starts from the study's folder. This one gives the published steps of d2.
exits 0 skiploop study "$SL_SOURCE/benchmarks/late_d2/study.json" --counters clock -o late-d2 --json
holds '.claims | map(.verdict) == ["holds", "fails"]'

# A killed run goes on where it stopped.
skiploop study mine.json --rounds 40 --counters clock -o killed --json >/dev/null 2>&1 &
victim=$!
await_rounds killed/results.db 2
kill -KILL $victim
wait $victim 2>/dev/null && fail "it ended before it was killed"
exits 0 skiploop study mine.json --rounds 40 --counters clock -o killed --json
has resuming err
equal "$(query killed/results.db 'SELECT count(*) FROM rounds')" 120

# The papers' exact counts, through the shipped files with their timed experiments left out.
counts_only() {
    cp "$SL_SOURCE"/analysis/study/data/{paper-figures.json,hamlet.txt} .
    jq --arg id "$2" '.experiments |= map(select(.name | test($ARGS.positional[0])))
        | del(.summary) | .claims |= map(select(.id == $id) | .checks |= .[:$ARGS.positional[1] | tonumber] | del(.plots))' \
        "$SL_SOURCE/analysis/study/data/$1.json" --args "$3" "$4" >counts.json
    exits 0 skiploop study counts.json --counters clock -o counts --json
}
counts_only hume-sunday hs.counts '^main-counts$' 3
holds '.claims[0].verdict == "holds"'
counts_only fjs fjs.bound '^bound$' 2
holds '.claims[0].verdict == "holds"'

exits 0 skiploop study worst-case -k kmp --rounds 1 --counters clock -o worst --json
holds '.claims | map({(.id): .verdict}) | add
    | .["worst-case.pattern"] == "holds" and .["worst-case.good-suffix"] == "fails"'

broken() {
    jq "$2" mine.json >broken.json
    refuses 2 "$1" skiploop study broken.json --counters clock -o never
}
broken "no kernel 'horspol'" '.experiments[0].vary.kernel += ["horspol"]'
broken "'unrol' is neither a setting nor an axis" '.experiments[0].set.unrol = 2'
broken "mode: 'every' is none of" '.experiments[0].set.mode = "every"'
broken 'either text or text_formula' 'del(.experiments[0].set.text)'
broken "claim 'reads': .*no use for 'check'" '.claims[0].check = 1'
echo '{"name": ' >cut.json
refuses 2 'cut.json:2: ' skiploop study cut.json -o never
refuses 2 'missing.json' skiploop study missing.json -o never
refuses 2 "no study 'scout'; choose locality" skiploop study scout -o never
refuses 2 "no kernel 'nothing'" skiploop study fjs -k nothing -o never
[[ ! -e never ]] || fail "a refused study made its folder"
refuses 2 'cannot write to the folder' skiploop study mine.json -o mine.json/inside

# What is shared cannot grow without bound, and a refusal names the key.
jq '.shared = {a: [range(2000) | "$a"]} | .experiments[0].vary.m = "$a"' mine.json >bomb.json
refuses 2 "'shared': with 'a' written out" skiploop study bomb.json -o never
while read -r path key; do
    jq "$path = {}" mine.json >typed.json
    refuses 2 "'$key'" skiploop study typed.json -o never
done <<END
.title title
.experiments[0].weight weight
.experiments[0].about about
.claims[0].published published
END
