#!/bin/bash
# The likwid source, with the real library over pretend registers.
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

[[ $(uname -m) == x86_64 ]] || skip "the pretend registers are x86's"
export LD_PRELOAD=$SL_BUILD/tests/counters/libcounters_registers.so LIKWID_MODE=0

# The counters have been used before, and they wrap. They count nanoseconds.
exits 0 "${small[@]}" --group ENERGY
metrics '.cycles | .source == "likwid" and .event == "CPU_CLOCKS_UNHALTED" and 0 < .low and .high < 1e12'
metrics '.RAPL_PKG_ENERGY.value > 0 and .RAPL_CORE_ENERGY.value == null'
metrics '.instructions.value == null and (.instructions.reason | test("counted [0-9]+ of 200000"))'
metrics '.loads.reason | test("group ENERGY does not count")'
holds '.rows[0].details.likwid | .group == "ENERGY" and .formulas["Power PKG [W]"] > 0'

refuses 2 'no group MEMORY for this CPU; it has .*BRANCH' "${small[@]}" --group MEMORY
STAND_IN_MSR=dead refuses 3 'cycles do not count: .* reads 0' "${small[@]}" --counters likwid
STAND_IN_MSR=locked refuses 3 'cycles do not count: .* in use or unreachable' "${small[@]}" --counters likwid
STAND_IN_MSR=denied refuses 3 'likwid failed in .*"Permission denied.*; run' "${small[@]}" --counters likwid
