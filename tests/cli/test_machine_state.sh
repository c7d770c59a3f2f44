#!/bin/bash
# The factors of the real machine, sweeps of text size, and what is said about them.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

run() { skiploop run -k horspool --counters clock --rounds 1 "$@"; }
plan() { skiploop run -k horspool --dry-run --json "$@"; }
small=(--text @random:26:1K --lengths 8 --per-length 2 --repeat)

# Each level has its rows, a repeated value counts once, and the answers are the same in all.
exits 0 run "${small[@]}" --cache warm,cold --between 0,64K,65536 --json -o levels.db
holds '[.rows[].workload | [.cache, .between]] == [["warm", 0], ["warm", 65536], ["cold", 0], ["cold", 65536]]'
holds 'all(.rows[]; .status == "ok" and .matches == 2 and .workload.caller) and .cautions == []'
exits 0 skiploop report levels.db --format md
has 'cold caches, caller of 64 KiB' out
exits 0 run "${small[@]}" --between 0,64K
has 'time over 0 B caller' out
exits 0 run "${small[@]}" --cache warm,cold
has 'back to back and cold ones singly' out

# The defaults are the work that released results hold, and a caller of nothing is not.
exits 0 plan --text @random:4:64K --text @density:100:1K --text-bytes 1K --lengths 8 --beside idle
holds '[.workloads[] | .work_hash, .between, .pages, .beside]
       == ["5a302cfa335cb194", 0, null, "idle", "72678b7396adba5b", 0, null, "idle"]'
exits 0 run "${small[@]}" -o plain.db
refuses 2 'between was null and is 0' skiploop compare plain.db levels.db

# A large caller shortens the rotation, which would take minutes.
exits 0 plan --text @random:26:64K --text-bytes 1K --lengths 8 --between 0,4M
holds '[.workloads[] | .rotation, .repeated] == [128, false, 32, false]'

refuses 2 "between: 'x' is not a size" plan "${small[@]}" --between 0,x
refuses 2 'between: the list is empty' plan "${small[@]}" --between ''
refuses 2 'passes the limit of 2 GiB' plan "${small[@]}" --between 3G
refuses 2 "this system's pages are .*, not 8K" plan "${small[@]}" --pages 8K
refuses 2 'not one of idle, stream' plan "${small[@]}" --beside busy
refuses 2 'not one of warm' plan "${small[@]}" --cache warm,tepid

# The counters see the caller: it takes the text, 16 lines and a pattern, out of a small L1 only.
for source in traced sim; do
    skiploop run -k brute-force "${small[@]}" --between 0,4K,64K --rounds 1 --counters $source \
        --l1 16K,8 --json >out 2>err || {
        equal $? 3 # this machine lacks the source
        continue
    }
    holds '[.rows[].metrics.l1d_misses.value] | .[0] < 8 and .[1] < 8 and .[2] >= 2 * 16'
done

# A row has a time only under pages that the system confirmed.
if [[ $(getconf PAGESIZE) == 4096 ]]; then
    exits 0 run -k tuned-bm:bounds=sentinel "${small[@]}" --pages 4K,2M --json
    holds '[.rows[].workload.pages] == ["4K", "4K", "2M", "2M"]'
    holds 'all(.rows[]; .matches == 2 or (.workload.pages == "2M" and (.reason | test("did not give"))))'
    cat >small-pages.c <<'END'
#include <sys/prctl.h>
#include <unistd.h>
int main(int argc, char **argv) {
    return argc < 2 || prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0) || execvp(argv[1], argv + 1);
}
END
    cc small-pages.c -o small-pages
    if ./small-pages true; then
        exits 0 ./small-pages skiploop run -k horspool "${small[@]}" --pages 4K,2M --counters clock --rounds 1 --json
        holds '[.rows[].status] == ["ok", "skipped"] and (.rows[1].reason | test("did not give"))'
    fi
fi

# A co-runner has another core, or there is no row.
exits 0 run "${small[@]}" --beside idle,stream --rounds 2 --json
holds '.rows[0] | .workload.beside == "idle" and .details.beside == null'
cpu=$(jq .machine.pinned_cpu out)
holds ".rows[1] | if .status == \"ok\" then .details.beside | .cpu != $cpu and (.gbps | length == 2)
       else .reason | test(\"second core\") end"
exits 0 taskset -c "$cpu" skiploop run -k horspool "${small[@]}" --beside idle,stream \
    --counters clock --rounds 1 --json
holds '[.rows[].status] == ["ok", "skipped"] and (.rows[1].reason | test("second core"))'

# A sweep of sizes keeps its patterns, or says that it does not.
sweep=(--text @random:26:64K --text-bytes '4K,256' --lengths 8 --per-length 2 --repeat)
warning='Each text size has other patterns'
exits 0 run "${sweep[@]}" -o sweep.db
has "$warning" out
exits 0 skiploop report sweep.db --format md
has "$warning" out
exits 0 run "${sweep[@]}" --same-patterns --save-patterns kept --json
holds '.cautions == [] and [.rows[].matches] == [2, 2]'
exits 0 run --text @random:26:64K --text-bytes 256 --patterns kept --json
holds '.rows[0] | .matches == 2 and .workload.patterns == 2'
exits 0 run --text @random:4:64K --text-bytes 64,64K --lengths 9 --draw absent --same-patterns --repeat --json
holds '[.rows[].matches] == [0, 0]'
exits 0 plan --text @random:26:64K --text-bytes 256,4K --lengths 8 --same-patterns --mode first
holds '[.workloads[].rotation] == [1, 1]'

# A text is repeated to any size. Its lines stay lines.
printf 'ab\nba\n' >two
exits 0 run --text two --text-bytes 4,3M -p 'ab' --json
holds '[.rows[].matches] == [1, 524288] and (.rows[1].workload | .repeated and .spans == 1)'
has 'two has 6 B to search, so it is repeated' err
exits 0 run --text two --lines --text-bytes 11 -p 'ab' --json
holds '.rows[0] | .matches == 3 and .workload.spans == 6'
refuses 2 'limit of 67108864 records' plan --text two --lines --text-bytes 1G -p 'ab'

# A headline names its call, and lines are timed by the call.
exits 0 run --text two --lines -p ab --mode first
has '^two, 4 B in 2 lines: .*finding the first match' out
has 'variant +ns a call' out
