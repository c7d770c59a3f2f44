#!/bin/bash
# A sweep of simulated settings: a row for each, from one timing, through every reader.
# shellcheck disable=SC2016,SC2054
# shellcheck source=tracing.sh
source "$(dirname "$0")/tracing.sh"

# A measured core may be measured again between two runs.
echo '{"name": "same", "parameters": {}}' >quick.json
race=(skiploop run -k horspool -k quick-search --text @random:26:32K --lengths 8 --per-length 2
    --rounds 2 --core quick.json)
sweep=("${race[@]}" --l1 4K,4,32 --l1 4K,4,128 --l1 4096,4,32 --l1 128K,8 --prefetch off,on)
exits 0 "${sweep[@]}" -o sweep.db --json
mv out sweep.json

# Each kernel is timed once and ranked once. 4K and 4096 are one setting.
holds '.rows | group_by(.kernel) | length == 2 and all(map(.setting) == [0, 1, 2, 3, 4, 5]
       and (map([.id, .rank, .samples, .metrics.time_ns, .metrics.instructions]) | unique | length == 1))' sweep.json
holds '[.rows[].rank] | max <= 2' sweep.json
equal "$(sqlite3 sweep.db 'SELECT count(*) FROM cells; SELECT count(*) FROM rounds' | xargs)" '2 2'
holds '.rows | all(.metrics | .l1d_misses.what_if and .instructions.what_if == null)' sweep.json

# A scan misses once a line, until the text fits.
holds "$near"' .rows | map(select(.details.counters.traced.prefetch | not)) | length == 6 and all(
       .details.counters.traced.l1 as $l1 | .metrics.l1d_misses.value
       | if $l1.bytes > 32768 then . == 0 else near(2 * 32768 / $l1.line_bytes; 0.15) end)' sweep.json

# A setting gives in a sweep what it gives alone.
exits 0 "${race[@]}" --l1 4K,4,128 --json
jq -s '[.[0].rows[], (.[1].rows[] | select(.setting == 3))] | group_by(.kernel)' out sweep.json >both
holds "$near"' all(map(.metrics) | .[1] as $swept | .[0]
       | (.l1d_misses.value | near($swept.l1d_misses.value; 0.1))
         and (.modelled_cycles.value | near($swept.modelled_cycles.value; 0.1)))' both

# Stored, merged and exported, the rows are the same.
skiploop merge -o merged.db sweep.db 2>err
exits 0 skiploop export merged.db --format json
equal "$(jq -S '.rows | map(del(.run, .machine))' out)" "$(jq -S .rows sweep.json)"
skiploop export merged.db --format csv >sweep.csv
equal "$(sqlite3 :memory: '.import --csv sweep.csv rows' \
    "SELECT count(*), count(DISTINCT time_ns || kernel), count(DISTINCT l1_line_bytes || prefetch),
            sum(l1_bytes = '4096' AND what_if = 'true'), sum(\"table\" != '') FROM rows")" '12|2|6|8|12'
exits 0 skiploop export merged.db --format gbench
holds '.benchmarks | length == 4'

# A resumed run times nothing again, and simulates what it lacks.
sqlite3 sweep.db "UPDATE runs SET finished = 0;
    UPDATE cells SET details = json_remove(details, '\$.other_settings[4]') WHERE id = 0"
exits 0 "${sweep[@]}" -o sweep.db --json
has resuming err
holds '(.rows | length) == 12 and all(.rows[]; .rounds == 2)'
sqlite3 sweep.db "UPDATE cells SET details = json_set(details, '\$.other_settings[0]', 7)"
refuses 2 'damaged' skiploop export sweep.db --format csv

# A setting that an earlier budget left uncounted is counted now.
sqlite3 merged.db "UPDATE runs SET finished = 0; UPDATE cells SET details = json_set(details,
    '\$.other_settings[1].counts.instructions', json_object('reason', 'there was no time left'))"
exits 0 "${sweep[@]}" -o merged.db --json
holds '.rows | length == 12 and all(.metrics.instructions.value > 0)'

# More settings than one trace takes; page sizes; and cores that differ in their files alone.
one=(skiploop run -k horspool --text @random:26:32K -p abcdefghijklmnopqrstuvwx --rounds 1)
exits 0 "${one[@]}" --tlb "$(seq -s , 4 20)" --page-size 1K,64K --json
holds '.rows | length == 34 and (map(select(.details.counters.traced.tlb_entries == 16)
       | .metrics.dtlb_misses.value) | .[0] >= 32 and .[1] == 0)'
echo '{"name": "same", "parameters": {"predicts_branches": 0, "taken_branch_delay": 30}}' >slow.json
exits 0 "${one[@]}" --core quick.json --core slow.json --json
holds '.rows | map(.metrics) | .[1].modelled_cycles.value > .[0].modelled_cycles.value
       and (.[1].branch_misses.reason | test("no branch predictor"))'

# Callgrind takes a run for each.
exits 0 "${one[@]}" --l1 4K,4,32 --l1 4K,4,64 --json
holds "$near"' .rows | map(.metrics.l1d_misses) | all(.source == "sim" and .what_if)
       and (.[0].value / .[1].value | near(2; 0.1))'

refuses 2 '--prefetch.*maybe' "${one[@]}" --prefetch on,maybe
refuses 2 '--tlb' "${one[@]}" --tlb 8,
refuses 2 'power of two from 1K to 1G' "${one[@]}" --page-size 4K,3K
refuses 2 'power of two' "${one[@]}" --l2 1M,16 --l2 1M,16,48
refuses 2 'more than 1024 simulated settings' "${one[@]}" --tlb "$(seq -s , 600)" --prefetch on,off
