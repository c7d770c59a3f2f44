#!/usr/bin/env bash
# The results file: nothing is lost, nothing foreign is touched, and old files open.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"
# shellcheck source=tests/interrupting.sh
source "$SL_SOURCE/tests/interrupting.sh"

seq 20000 >text
plan=(run -k horspool -k libc --text text --lengths '3,8' --counters clock)
long=("${plan[@]}" --rounds 40)

# Killed or interrupted, a run opens, and the same command finishes it.
set -m # so that the job does not ignore Ctrl-C
: >dump
for signal in KILL INT; do
    before=$(query r.db 'SELECT count(*) FROM rounds' 2>/dev/null || echo 0)
    skiploop "${long[@]}" -o r.db >/dev/null 2>&1 &
    writer=$!
    await_rounds r.db $((before + 2))
    kill -STOP "$writer"
    refuses 2 'another skiploop is writing r.db' skiploop "${plan[@]}" -o r.db
    kill "-$signal" "$writer"
    kill -CONT "$writer" 2>/dev/null || true
    wait "$writer" 2>/dev/null && fail "it ignored SIG$signal"
    exits 0 skiploop export r.db --format json
    holds '[.rows[].samples] | add > 0'
    kept dump r.db
    dump_samples r.db >dump
done
exits 0 skiploop "${long[@]}" -o r.db
has resuming err
kept dump r.db
whole r.db 40

# After a finished run comes a new one, which readers take.
exits 0 skiploop "${plan[@]}" --rounds 1 -o twice.db
exits 0 skiploop "${plan[@]}" --rounds 1 -o twice.db --json
newest=$(jq -c '[.rows[].metrics.time_ns.value * 1000 | round]' out)
equal "$(query twice.db 'SELECT count(*) FROM runs')" 2
exits 0 skiploop export twice.db --format json
equal "$(jq -c '[.rows[].metrics.time_ns.value * 1000 | round]' out)" "$newest"

# A write that fails is one line, and the run resumes once there is room.
limited() { (ulimit -f 64 && skiploop "$@"); }
printf 'abcdefghij%.0s' {1..100} >small
small=(run -k horspool -k libc --text small -p cde --counters clock --rounds 40 -o full.db)
refuses 2 'cannot write full.db.*resumes' limited "${small[@]}"
dump_samples full.db >dump
[[ -s dump ]] || fail "no round was stored before the limit"
exits 0 skiploop "${small[@]}"
kept dump full.db
whole full.db 40

# No worker outlives its parent, not even one whose kernel is slow.
head -c 8000000 /dev/zero >zeros
skiploop run -k kmp -k brute-force --text zeros --lengths 2000 --per-length 1 --timeout 1h --counters clock >/dev/null 2>&1 &
parent=$!
for _ in {1..400}; do
    read -r worker _ <"/proc/$parent/task/$parent/children" || true
    [[ $(cat "/proc/${worker:-0}/comm" 2>/dev/null) == skiploop-worker ]] && break
    sleep 0.05
done
equal "$(cat "/proc/$worker/comm")" skiploop-worker
kill -KILL "$parent"
wait "$parent" 2>/dev/null || true
is_running() { grep -qsE '^State:\s+[RSD]' "/proc/$worker/status"; }
for _ in {1..20}; do is_running && sleep 0.05; done
! is_running || fail "worker $worker outlived its parent"

# What is not ours, or is newer, is refused untouched.
sqlite3 foreign.db 'CREATE TABLE runs (x)'
cp twice.db newer.db
sqlite3 newer.db 'PRAGMA user_version = 3'
for file in text:'not a skiploop' foreign.db:'not a skiploop' newer.db:'newer skiploop'; do
    name=${file%%:*}
    sum=$(sha256sum "$name")
    refuses 2 "$name is .*${file#*:}" skiploop "${plan[@]}" -o "$name"
    refuses 2 "${file#*:}" skiploop export "$name" --format json
    refuses 2 "${file#*:}" skiploop merge -o "$name" twice.db
    refuses 2 "${file#*:}" skiploop merge -o unmade.db twice.db "$name"
    equal "$(sha256sum "$name")" "$sum"
done
[[ ! -e unmade.db ]] || fail "a refused merge left a file"
refuses 2 'cannot read missing.db' skiploop export missing.db --format json
head -c 10000 r.db >cut.db
refuses 2 'cannot read cut.db' skiploop export cut.db --format json
for damage in 'UPDATE cells SET parts = 0' 'UPDATE samples SET cell = 99' 'DELETE FROM samples WHERE position = 3' \
    "UPDATE cells SET variant = '[]'" 'UPDATE cells SET same_as = 3' 'DELETE FROM workloads'; do
    cp twice.db damaged.db
    sqlite3 damaged.db "$damage"
    refuses 2 'damaged' skiploop export damaged.db --format json
done

# Merging copies every run once, whole.
exits 0 skiploop merge -o all.db r.db twice.db r.db --json
holds '.copied == 3'
exits 0 skiploop merge -o all.db twice.db all.db --json
holds '.copied == 0'
exits 0 skiploop merge -o copy.db r.db
equal "$(skiploop export copy.db --format json)" "$(skiploop export r.db --format json)"
