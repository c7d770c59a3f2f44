#!/bin/bash
# The export command, on a real run and on made-up results with awkward names and large counts.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

"$SL_BUILD/tests/report/report_sample" awkward awkward.db

# Exports hold neither nan nor inf, and lose no digit. SQLite's JSON parser is a strict one.
for format in gbench json; do
    exits 0 skiploop export awkward.db --format "$format"
    equal "$(sqlite3 :memory: "SELECT json_valid(CAST(readfile('out') AS TEXT))")" 1
done
holds '.machine.id == "a" and (.rows | length) == 6 and all(.rows[]; .machine == "a" and .run)'
holds 'any(.rows[]; .status == "skipped" and .rank == null and .metrics.time_ns.value == null)'
holds 'any(.rows[]; .metrics.instructions.value == 12345678901234)'
mv out rows.json

exits 0 skiploop export awkward.db --format csv -o rows.csv
sqlite3 -json :memory: '.import --csv rows.csv r' 'SELECT * FROM r' >csv.json
while read -r column member; do
    equal "$(jq -c "map(.$column | tonumber? // .)" csv.json)" \
        "$(jq -c ".rows | map(.metrics.$member // \"\")" rows.json)"
done <<END
time_ns time_ns.value
time_ns_low time_ns.low
instructions instructions.value
instructions_source instructions.source
END

# A spreadsheet finds no formula, and the name is otherwise whole.
holds 'all(.[][]; test("\\A[=+@-]") | not)' csv.json
equal "$(jq '.[0].text[1:]' csv.json)" "$(jq '.rows[0].workload.text' rows.json)"

exits 0 skiploop export awkward.db --format gbench
holds '(.benchmarks | length) == 5 * 6 and all(.benchmarks[]; .real_time > 9e8)'

exits 0 skiploop export awkward.db --format tex
has '\\symbol\{92\}\}input' out
if LC_ALL=C grep -E '\\input\{|[^ -~]' out; then fail "a name's command, or more than ASCII"; fi

# With no tuning stored, tuned.c holds the winners. Names stay inside its comments.
exits 0 skiploop export awkward.db --format c -o made/here
has 'has not been timed' err
cc -std=c99 -Wall -Werror -fsyntax-only made/here/tuned.c
exits 0 skiploop export awkward.db --format c
cmp out made/here/tuned.c

# A real run's rows come back as they were printed.
name="it's; DROP TABLE runs --.txt"
printf 'the quick brown fox %.0s' {1..50} >"$name"
exits 0 skiploop run -k libc -k two-way --text "$name" -p fox --rounds 2 --counters clock \
    -o real.db --json
mv out printed.json
exits 0 skiploop export real.db --json
equal "$(jq -S '.rows | map(del(.machine, .run))' out)" "$(jq -S .rows printed.json)"

refuses 2 'needs --format' skiploop export real.db
refuses 2 "'xml' is not csv" skiploop export real.db --format xml
refuses 2 contradicts skiploop export real.db --format csv --json
refuses 2 missing.db skiploop export missing.db --format csv
refuses 2 'never overwritten' skiploop export real.db --format csv -o real.db
