#!/bin/bash
# The unit mask and event code that each of our names comes to, against those in Linux's tables
# (tools/perf/pmu-events/arch/x86).
# shellcheck source=counting.sh
source "$(dirname "$0")/counting.sh"
encode=$SL_BUILD/tests/counters/counters_encode
[[ -x $encode && $(uname -m) == x86_64 ]] || skip "it needs libpfm's x86 tables"

# encodes PMU VENDOR METRIC=CODE...
encodes() {
    equal "$(LIBPFM_FORCE_PMU=$1 "$encode" "$2" | sort | xargs)" "$(printf '%s\n' "${@:3}" | sort | xargs)"
}

zen=(AuthenticAMD cycles=0076 instructions=00c0 branches=00c2 branch_misses=00c3 loads=0129
    l1d_misses=e060 l2_misses=0864 dtlb_misses=f045)
encodes amd64_fam17h_zen2 "${zen[@]}" llc_misses=4843
encodes amd64_fam19h_zen3 "${zen[@]}" llc_misses=4844
encodes amd64_fam19h_zen4 "${zen[@]}" llc_misses=4844

intel=(GenuineIntel cycles=003c instructions=00c0 branches=00c4 branch_misses=00c5 loads=81d0
    l1d_misses=0151 llc_misses=412e)
for pmu in skx icl icx; do
    encodes $pmu "${intel[@]}" l2_misses=1ff1 dtlb_misses=0e08
done
encodes spr "${intel[@]}" l2_misses=1f25 dtlb_misses=0e12
