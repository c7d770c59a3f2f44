#!/bin/bash
# No command writes over an input, a database, or a file in its folder that is not its own.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"
# shellcheck source=tests/interrupting.sh
source "$SL_SOURCE/tests/interrupting.sh"

seq -f 'line %g: disk quota exceeded' 1 500 >app.log
quick=(--counters clock --rounds 1)
exits 0 skiploop run -k libc -k horspool --text app.log -p quota "${quick[@]}" -o r.db

# spares FILE REGEX COMMAND...: the command is refused, and FILE is as it was.
spares() {
    local before
    before=$(sha256sum "$1")
    refuses 2 "$2" "${@:3}"
    equal "$(sha256sum "$1")" "$before"
}

ln -s app.log soft
ln app.log hard
for name in app.log ./app.log soft hard; do
    spares app.log 'is an input' skiploop run -k libc --text app.log --lengths 2 --save-patterns $name --dry-run
done
spares r.db 'is a database' skiploop run -k libc --text app.log --lengths 2 --save-patterns r.db --dry-run
spares r.db 'is an input' skiploop run -k libc --text r.db -p a "${quick[@]}" -o r.db

# A folder's files are checked before any work.
mkdir mine theirs
exits 0 skiploop new mine/tuned.c
spares mine/tuned.c 'mine/tuned.c' skiploop tune app.log -k mine/tuned.c -o mine
for name in tuned.c tuned.h report.html; do
    echo precious >theirs/$name
    spares theirs/$name "did not write theirs/$name" skiploop tune app.log -o theirs
    [[ $name == report.html ]] || spares theirs/$name 'did not write' skiploop export r.db --format c -o theirs
    [[ $name != report.html ]] || spares theirs/$name 'did not write' skiploop study sunday -o theirs
    equal "$(ls -A theirs)" $name
    rm theirs/$name
done

# What the first release wrote is ours. A link is followed, and a mode is kept.
xz -dc "$SL_SOURCE/tests/fixtures/format-1/tune.db.xz" >released.db
exits 0 skiploop export released.db --format c -o ours
mv ours/tuned.c elsewhere.c
ln -s ../elsewhere.c ours/tuned.c
chmod 640 elsewhere.c
exits 0 skiploop export r.db --format c -o ours
[[ -L ours/tuned.c ]] || fail "the link was replaced"
has 'app.log' elsewhere.c
equal "$(stat -c %a elsewhere.c)" 640

# A name that ends in .c is the file, which the user may replace; its header goes beside it.
echo old >out.c
exits 0 skiploop export r.db --format c -o out.c
cmp out.c elsewhere.c
cmp out.h ours/tuned.h

# Files change together: the second cannot be written, so the first stays.
ln -sf nowhere/tuned.h ours/tuned.h
spares elsewhere.c 'cannot write ours/tuned.h' skiploop export released.db --format c -o ours
equal "$(find . -name '.skiploop-*')" ''

# A tuning that is stopped leaves the last one's files, and that is the one exported.
tuning=(tune app.log -k horspool -k two-way --lengths 4 --counters clock -o tuned)
mkdir nothing
exits 0 env PATH="$PWD/nothing" "$SL_BUILD/skiploop" "${tuning[@]}" --budget 1s
sha256sum tuned/{tuned.c,tuned.h,report.html} >sums
before=$(query tuned/results.db 'SELECT count(*) FROM rounds')
skiploop "${tuning[@]}" --budget 1h --rounds 100000 --prefix other >/dev/null 2>&1 &
victim=$!
await_rounds tuned/results.db $((before + 2))
kill -KILL $victim
wait $victim 2>/dev/null && fail "it ended before it was stopped"
sha256sum --quiet -c sums
skiploop export tuned/results.db --format c 2>/dev/null | cmp - tuned/tuned.c

# One changed letter of the stored file is damage.
sqlite3 tuned/results.db "UPDATE notes SET value = replace(value, 'Exact', 'Exacu') WHERE name = 'tuned.c'"
refuses 2 'damaged \(tuned.c is not what was stored' skiploop export tuned/results.db --format c
for note in untried advice claims answer; do
    cp released.db damaged.db
    sqlite3 damaged.db "REPLACE INTO notes VALUES (1, '$note', '[0]')"
    refuses 2 "damaged \\($note" skiploop report damaged.db --format md
done

# After a merge that finds no room, the file is whole without its journal.
cp r.db small.db
refuses 2 'cannot write small.db' bash -c 'ulimit -f 200 && exec skiploop merge -o small.db released.db'
equal "$(echo small.db*)" small.db
cmp <(skiploop export small.db --format json) <(skiploop export r.db --format json)

# Writing to a file of format 1 migrates it, and keeps all that it held.
skiploop export released.db --format json >before.json
exits 0 skiploop merge -o released.db r.db
equal "$(sqlite3 released.db 'PRAGMA user_version')" 2
exits 0 skiploop export released.db --format json
equal "$(jq -c '[.rows[] | select(.workload.text == "numbers")]' out)" "$(jq -c .rows before.json)"
holds '[.rows[] | select(.workload.text == "app.log")] | length == 2'
