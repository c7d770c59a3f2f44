#!/bin/bash
# The likwid source, over a fake of its library.
# shellcheck source=counting.sh
source "$(dirname "$0")/counting.sh"

helpers=$SL_BUILD/libexec/skiploop
if [[ ! -x $helpers/skiploop-likwid ]]; then
    refuses 3 'built without likwid' "${small[@]}" --counters likwid
    skip "built without likwid"
fi

# It is under the GPL, so nothing else may link it.
objdump -p "$SL_BUILD/skiploop" "$helpers"/skiploop-* | grep -c 'NEEDED.*likwid' >linked
equal "$(cat linked)" 1

export LD_PRELOAD=$SL_BUILD/tests/counters/libcounters_fake_likwid.so
exits 0 "${small[@]}" --group ENERGY
metrics '.cycles | .source == "likwid" and .event == "CPU_CLOCKS_UNHALTED" and .value > 0'
metrics "$near .RAPL_PKG_ENERGY.value / .cycles.value | near(1e-8; 0.001)"
metrics '.branch_misses.value == null and (.branch_misses.reason | test("reads 0"))'
metrics '.DRAM_CHANNEL_0.value == null and (.loads.reason | test("group ENERGY does not count"))'
holds '.rows[0].details.likwid | .group == "ENERGY" and .formulas["Runtime [s]"] > 0'

refuses 2 'no group MEMORY for this CPU; it has BRANCH ENERGY' "${small[@]}" --group MEMORY
FAKE_LIKWID=dead refuses 3 'cycles do not count' "${small[@]}" --counters likwid
for fault in denied exits; do
    FAKE_LIKWID=$fault refuses 3 'likwid.*/msr.*; run' "${small[@]}" --counters likwid
done
