#!/usr/bin/env bash
# 100 kills at random moments, and a disk that really fills, lose no round and repeat none.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"
# shellcheck source=tests/interrupting.sh
source "$SL_SOURCE/tests/interrupting.sh"

seq 20000 >text
rounds=600
plan=(run -k horspool -k libc --text text --lengths '3,8' --counters clock --rounds "$rounds")
RANDOM=1
: >dump
grew=0
for ((kill = 0; kill < 100; kill++)); do
    skiploop "${plan[@]}" -o r.db >/dev/null 2>&1 &
    sleep "$(printf '0.%03d' $((RANDOM % 200)))"
    kill -KILL $!
    wait $! 2>/dev/null && fail "it ended before kill $kill"
    # Our own reader is the first to meet what the kill left.
    skiploop export r.db --format json >out 2>err || [[ ! -s dump ]] || fail "$(cat err)"
    [[ -e r.db ]] || continue
    kept dump r.db
    cmp -s dump dump.now || grew=$((grew + 1))
    mv dump.now dump
done
((grew >= 10)) || fail "only $grew kills came after a new round"
exits 0 skiploop "${plan[@]}" -o r.db
kept dump r.db
whole r.db "$rounds"
echo "$grew of 100 kills came after new rounds"

unshare -m true 2>/dev/null || skip "a full disk needs the right to mount"
mkdir disk
# shellcheck disable=SC2016
refuses 2 'disk is full' unshare -m bash -c 'mount -t tmpfs -o size=200k none disk &&
    { skiploop "$@" -o disk/r.db; status=$?; cp disk/* .; exit $status; }' _ "${plan[@]}"
dump_samples r.db >dump
exits 0 skiploop "${plan[@]}" -o r.db
has resuming err
kept dump r.db
whole r.db "$rounds"
