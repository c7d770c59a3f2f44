#!/bin/bash
# Reports open in Chromium with no error and no request, draw their charts, sort, save and print.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

check() {
    python3 -B "$SL_SOURCE/tests/report/check_page.py" "$@"
}

exits 0 skiploop tune @bible --budget 20s -o tuned
check tuned/report.html table map lines panels

exits 0 skiploop run -k tuned-bm -k libc --text @bible --text-bytes 4K,64K --lengths 4,16 \
    --unroll 2-3 --table char,int --rounds 3 --counters model -o run.db
exits 0 skiploop report run.db -o run.html
check run.html table map lines heat panels lines.simulated --axes

exits 0 skiploop survey --unroll 1-3 --table char,int --opt O1,O2 --rounds 2 -o survey
check survey/report.html table heat lines panels bars --holds survey

if [[ $(uname -m) == x86_64 ]]; then
    exits 0 skiploop run -k horspool -k scout -k libc --text @bible --text-bytes 4K,64K \
        --same-patterns --lengths 8 --per-length 4 --between 0,64K --l1 32K,8,32 --l1 32K,8,64 \
        --prefetch on,off --counters traced --rounds 2 -o sweeps.db
    exits 0 skiploop report sweeps.db -o sweeps.html
    check sweeps.html lines accesses stacks --holds sweeps
fi

while read -r kind charts; do
    "$SL_BUILD/tests/report/report_sample" "$kind" "$kind.db"
    exits 0 skiploop report "$kind.db" -o "$kind.html"
    # shellcheck disable=SC2086
    check "$kind.html" $charts
done <<END
awkward map lines panels
study lines bars heat table
machines table
surveys table lines
hardware panels lines --holds hardware
END
