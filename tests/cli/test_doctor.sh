#!/bin/bash
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

exits 0 skiploop doctor --json
holds '.sources | keys == ["clock", "estimate", "likwid", "model", "papi", "perf", "sim", "traced"]'
holds '.sources | all(if .usable then .reason == null else .probes == [] and (.reason | test("; ")) end)'
holds '.sources[.auto].usable'
holds '.sources.sim.probes | length >= 6 and all((.measured / .expected - 1 | fabs) <= 0.01 and .agrees)'
holds '.sources.model.probes | length == 3 and all(.measured == .expected)'
holds '.conditions | map(.name) == ["governor", "turbo", "smt", "virtualisation", "steal", "noise", "sharing"]'
holds '.conditions | all(.good or .remedy != null)'
holds '.bandwidth | .[-1].level == "memory" and all(.gb_per_s > 0)'
holds '.machine | .page_bytes >= 4096 and has("core_type") and (.id | length) == 16'
holds '.against_hardware == null or (.sources[.auto].counters | has("passes"))'

if [[ $(uname -m) == x86_64 ]]; then
    holds '.sources.traced.probes | map(select(.metric != "replayed_branch_misses"))
           | length >= 6 and all(.agrees)'
    holds '.sources.traced.probes | any(.metric == "replayed_branch_misses")'
    holds '.core.parameters | .width.source == "measured" and .page_walk_latency.source == "assumed"'
    holds '.core.model_error | .median >= 0 and .worst >= .median and (.checked | length) == .searches'

    # A saved core keeps its error until it is edited.
    jq .core out >core.json
    error=$(jq .model_error.median core.json)
    cell=(skiploop run -k horspool --text @random:4:16K --lengths 8 --rounds 1 --json)
    exits 0 "${cell[@]}" --core core.json
    holds ".rows[0].metrics.modelled_cycles | .value > 0 and .model_error.median == $error"
    jq '.parameters.width = 1' core.json >narrow.json
    exits 0 "${cell[@]}" --core narrow.json
    holds '.rows[0].metrics | .modelled_cycles.value > 0.6 * .instructions.value
           and (.modelled_cycles.model_error.reason | test("changed"))'
    echo '{"parameters": {"width": 4,}}' >broken.json
    refuses 2 'broken.json, line 1' "${cell[@]}" --core broken.json
fi

# Another machine, with a stand-in for a PMU and no valgrind.
HWLOC_SYNTHETIC="pack:1 l2:1(size=1MiB) l1d:1(size=32KiB) core:1 pu:$(nproc --all)" \
    LD_PRELOAD=$SL_BUILD/tests/counters/libcounters_stand_in.so PATH=$SL_BUILD skiploop doctor >out
has '^ *sim +no +valgrind is not installed' out
has '^ *model +laps round a ring +lookups +100000 +100000' out
has '^ *L2 +256 KiB +[0-9.]+$' out
if grep -Eq '^ *perf +yes' out && grep -Eq '^ *traced +yes' out; then
    has '^ *Horspool, 4 letters +cycles +[0-9]+ +[0-9]+ +[-+][0-9.]+% ' out
    has '^ *Horspool, 4 letters +branch_misses .* [0-9]+ +[-+0-9.%]+$' out
fi

refuses 2 '--cpu' skiploop doctor --cpu first
