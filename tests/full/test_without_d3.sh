#!/usr/bin/env bash
# A build with no D3, as on a cluster that is not Debian: it writes Markdown, and leaves HTML to
# another machine.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

exits 0 cmake -S "$SL_SOURCE" -B build -G Ninja -DBUILD_TESTING=OFF -DSKIPLOOP_WERROR=ON \
    '-DCMAKE_IGNORE_PATH=/usr/share;/usr/local/share'
has 'Without D3' out
exits 0 cmake --build build --parallel "$(nproc)" --target skiploop_program

exits 0 build/skiploop tune @random:4:256K --lengths 8 -k horspool --budget 5s --counters clock -o tuned
exits 0 build/skiploop study fjs --budget 5s --counters clock -o studied
for folder in tuned studied; do
    [[ -s $folder/report.md && ! -e $folder/report.html ]] || fail "$folder holds $(ls $folder)"
done
[[ -s tuned/tuned.c ]] || fail "no tuned.c"
refuses 3 'without D3.*--format md' build/skiploop report tuned/results.db -o refused.html
[[ ! -e refused.html ]] || fail "the refusal left a file"
exits 0 build/skiploop report tuned/results.db --format md -o report.md

exits 0 skiploop report tuned/results.db -o elsewhere.html
has horspool elsewhere.html
