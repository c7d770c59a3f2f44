#!/bin/bash
# PAPI and perf over a stand-in for the system call: every x86 table, and every way to fail.
# shellcheck source=counting.sh
source "$(dirname "$0")/counting.sh"

export LD_PRELOAD=$SL_BUILD/tests/counters/libcounters_stand_in.so
ENOENT=2 EPERM=1 EACCES=13 EBUSY=16 ENOSYS=38

for source in papi perf; do
    STAND_IN_ERRNO=$ENOENT refuses 3 "--counters $source: .*no PMU.*; use" "${small[@]}" --counters $source
    for errno in $EPERM $EACCES $ENOSYS; do
        STAND_IN_ERRNO=$errno refuses 3 'perf_event_(open|paranoid).*; ' "${small[@]}" --counters $source
    done
    STAND_IN_ERRNO=$EBUSY refuses 3 '; (stop|choose)' "${small[@]}" --counters $source
done

# With no PMU, auto says what it took and how to get hardware, and no hardware figure appears.
STAND_IN_ERRNO=$ENOENT exits 0 "${small[@]}"
has 'counters: (traced|sim) .*no PMU; use' err
metrics '.cycles.value == null and ([.[].source // empty] - ["clock", "traced", "sim", "model"] == [])'
STAND_IN_ERRNO=$ENOENT PATH=$SL_BUILD "${small[@]}" >out 2>err
has 'counters: (traced|clock .*valgrind is not installed)' err
STAND_IN_ERRNO=$ENOENT refuses 3 '--events r01c2: .*no PMU' "${small[@]}" --events r01c2

"${small[@]}" --counters perf >out 2>err || {
    has 'perf_event_(open|paranoid)' err
    skip "even software events are forbidden here"
}
metrics '.cycles | .source == "perf" and .event == "cycles" and .low <= .value and .value <= .high'
metrics '.cycles.value > 0 and .l2_misses == {value: null, reason: "perf has no event for it on this CPU"}'
# Nanoseconds are no instructions or misses, and the self-test notices.
metrics '.instructions.value == null and (.instructions.reason | test("counted [0-9]+ of 200000"))'
metrics 'all(.branch_misses, .loads, .l1d_misses, .llc_misses, .dtlb_misses;
             .value == null and (.reason | test("counted [0-9]+ of about")))'

STAND_IN_DEAD=all refuses 3 'cycles do not count: cycles is accepted but reads 0.*; ' \
    "${small[@]}" --counters perf
STAND_IN_DEAD=all exits 0 "${small[@]}"
has 'counters: (traced|sim) .*cycles do not count' err

STAND_IN_DEAD=5 STAND_IN_LACKS=10000 STAND_IN_COUNTERS=2 exits 0 "${small[@]}" --counters perf \
    --events r01c2,r5,cycles --cache cold --prepare once
metrics '.branch_misses.value == null and (.branch_misses.reason | test("reads 0"))'
metrics '.l1d_misses.value == null and (.l1d_misses.reason | test("no such event"))'
metrics '.r01c2.value > 0 and .r5.value == null and (.r5.reason | test("may not count"))'
holds '.rows[0].details.counters.perf.passes | map(length) == [2, 1]'

# A group that is too large may open and never run, or run without one of its members.
for fault in STAND_IN_SCHEDULES STAND_IN_KEEPS; do
    exits 0 env $fault=2 "${small[@]}" --counters perf --events ra1,ra2,ra3
    metrics 'all(.cycles, .ra1, .ra2, .ra3; .value > 0)'
    holds '.rows[0].details.counters.perf.passes | map(length) == [2, 2]'
done
STAND_IN_STOPS=skiploop-counter exits 0 "${small[@]}" --counters perf
metrics '.cycles.value == null and (.cycles.reason | test("stopped"))'
STAND_IN_HYBRID=1 exits 0 "${small[@]}" --counters perf
metrics '.cycles.value > 0'
refuses 2 'nonsense is neither' "${small[@]}" --counters perf --events nonsense

[[ $(uname -m) == x86_64 ]] || exit 0
LIBPFM_FORCE_PMU=skx "${small[@]}" --counters papi >out 2>err || {
    has 'paranoid|without PAPI' err
    exit 0
}

zen=(CYCLES_NOT_IN_HALT RETIRED_INSTRUCTIONS RETIRED_BRANCH_INSTRUCTIONS
     RETIRED_BRANCH_INSTRUCTIONS_MISPREDICTED LS_DISPATCH REQUESTS_TO_L2_GROUP1
     CORE_TO_L2_CACHEABLE_REQUEST_ACCESS_STATUS L1_DTLB_MISS)
intel=(CPU_CLK_UNHALTED INST_RETIRED BR_INST_RETIRED BR_MISP_RETIRED MEM_INST_RETIRED L1D
       L2_LINES_IN DTLB_LOAD_MISSES LONGEST_LAT_CACHE)

# table PMU NAME...: under that table, PAPI opens these events. Only cycles pass for nanoseconds.
table() {
    LIBPFM_FORCE_PMU=$1 exits 0 "${small[@]}" --counters papi
    holds ".rows[0].details.counters.papi | .forced_pmu == \"$1\""
    jq -r '.rows[0].metrics[] | .event // .reason // empty' out >events
    for name in "${@:2}"; do
        has "^$name(:|$| counted)" events
    done
    metrics '.cycles | .source == "papi" and .value > 0'
}
table amd64_fam17h_zen2 "${zen[@]}" DATA_CACHE_REFILLS_FROM_SYSTEM
table amd64_fam19h_zen3 "${zen[@]}" ANY_DATA_CACHE_FILLS_FROM_SYSTEM:MEM_IO_LCL
table amd64_fam19h_zen4 "${zen[@]}" ANY_DATA_CACHE_FILLS_FROM_SYSTEM:DRAM_IO_NEAR
for pmu in skx icl icx spr; do
    table $pmu "${intel[@]}"
done

export LIBPFM_FORCE_PMU=amd64_fam19h_zen3
STAND_IN_LACKS=c3 exits 0 "${small[@]}" --events RETIRED_NEAR_RETURNS
has 'counters: papi \(hardware, with the events of amd64_fam19h_zen3' err
metrics '.RETIRED_NEAR_RETURNS.value > 0 and .cycles.value > 0'
metrics '.branch_misses.value == null and (.branch_misses.reason | test("refused"))'
STAND_IN_DEAD=all refuses 3 'cycles do not count' "${small[@]}" --counters papi
refuses 2 'PAPI knows no event NONSENSE' "${small[@]}" --counters papi --events NONSENSE

# On a CPU that libpfm does not know, PAPI takes the nearest table and says so, or perf counts.
unset LIBPFM_FORCE_PMU
LIBPFM_DISABLED_PMUS=amd64,ix86arch,hsw,bdw,skl,skx,clx,icl,icx,spr,adl,emr,gnr exits 0 "${small[@]}"
unknown='counters: (papi \(hardware, with the events of|perf .*PAPI does not know this CPU)'
has "$unknown" err

# Likewise where libpfm knows two kinds of core. From 7.2, PAPI copes with that itself.
two_pmus=$SL_BUILD/tests/counters/libcounters_two_pmus.so
if [[ -e $two_pmus ]] && ! pkg-config --atleast-version=7.2 papi; then
    LD_PRELOAD="$LD_PRELOAD $two_pmus" exits 0 "${small[@]}"
    has "$unknown" err
fi
