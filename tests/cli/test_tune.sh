#!/usr/bin/env bash
# `tune`, from a text to a file that a program can use.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

seq 60000 >text
exits 0 skiploop tune text -k rare-bytes -k gram-stride -k scout --lengths 3,40,400 --per-length 4 --budget 4s \
    --counters clock --prefix mine -o tuned --json
holds '.answer | .timed and .speedup.value > 0 and .regret.value > 0 and [.cells[].length] == [3, 40, 400]'
holds '.untried | any(contains("without the calls that were not tuned"))'
# shellcheck disable=SC2016
holds '[.rows[] | select(.origin == "tuned") | [.status, .workload.purpose, .build.opt]] as $own
    | ($own | length) == 3 and ($own | unique) == [["ok", "held-out", "O2"]]'
# The last round shares neither text nor seed with the choice.
holds '[.rows[].workload | [.purpose == "held-out", .text_hash, .seed]] | unique | group_by(.[0])
    | (.[0] | map(.[1], .[2])) - (.[1] | map(.[1], .[2])) == (.[0] | map(.[1], .[2]))'
has '<html' tuned/report.html
equal "$(find tuned -mindepth 1 -printf '%f\n' | sort | xargs)" 'report.html results.db tuned.c tuned.h'
skiploop export tuned/results.db --format c | cmp - tuned/tuned.c
cat >user.c <<'END'
#include "tuned/tuned.h"
int main(void) { return mine_count("TATATATCTATAT", 13, "TATAT", 5) != 3; }
END
cc -std=c99 user.c tuned/tuned.c -o user
./user

# Only the calls that are named, from a stored tuning or a new one, which then times those.
symbols() { cc -c "$1" -o symbols.o && nm -g --defined-only symbols.o | awk '{ print $3 }' | xargs; }
exits 0 skiploop export tuned/results.db --format c --functions count,strstr -o few.c
equal "$(symbols few.c)" 'mine_count mine_strstr'
refuses 2 "no function 'memem'" skiploop export tuned/results.db --format c --functions memem
refuses 2 'is for --format c' skiploop export tuned/results.db --format csv --functions memmem
exits 0 skiploop tune text -k rare-bytes -p 123 --functions memmem --budget 1s --counters clock -o one --json
holds '.answer.timed and all(.rows[]; .workload.mode == "first")'
equal "$(symbols one/tuned.c)" sl_tuned_memmem
if grep -F 'sl_tuned_count(' one/report.html; then fail "the report shows a call that the file lacks"; fi
refuses 2 'lacks count' skiploop tune text --functions memmem --mode count -o never

# A loop over all matches is tuned through the finder too.
exits 0 skiploop tune text -k rare-bytes --mode all --lengths 3 --per-length 2 --budget 1s --counters clock -o all --json
holds '[.rows[] | select(.origin == "tuned") | [.status, .axes.call]] | sort == [["ok", "finder"], ["ok", "memmem"]]'

# Ignoring case, the baseline and the exported call are those that do.
tr 0-4 a-e <text | sed '0~2 y/abcde/ABCDE/' >mixed
exits 0 skiploop tune mixed -i -k probe-scan -p aBc -p 5Ed --budget 1s --counters clock -o caseless --json
holds '[.rows[] | select(.workload.purpose == "held-out")] | all(.status == "ok" and .workload.ignore_case)
    and any(.kernel == "strcasestr") and any(.axes.call == "memcasemem") and all(.kernel != "libc")'
holds '.answer.speedup.value > 0'
has sl_tuned_memcasemem caseless/report.html

# With no compiler it races what is linked in, says so, and still writes the files.
mkdir nothing
printf '%s\n' 123 456 789 1234 >patterns
exits 0 env PATH="$PWD/nothing" "$SL_BUILD/skiploop" tune - --patterns patterns -k horspool -k two-way \
    --mode first --budget 1s -o bare <text
has 'With no compiler' out
has sl_tuned_memmem bare/tuned.c
equal "$(sqlite3 bare/results.db "SELECT group_concat(json_extract(cell.value, '$.weight'))
    FROM notes, json_each(notes.value, '$.cells') AS cell WHERE name = 'answer'")" 0.75,0.25

: >empty
refuses 2 'missing' skiploop tune missing -o never
refuses 2 'empty' skiploop tune empty -o never
refuses 2 'longer|length' skiploop tune patterns --lengths 100 -o never
refuses 2 'prefix' skiploop tune text --prefix 'a b' -o never
refuses 3 'gcc-0' skiploop tune text --cc gcc-0 -o never
refuses 2 'cannot write to the folder text/out' skiploop tune text -o text/out
[[ ! -e never ]] || fail "a refused tuning left a folder"
