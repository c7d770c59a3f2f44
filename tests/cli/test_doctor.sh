#!/bin/bash
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

exits 0 skiploop doctor --json
holds '.sources | keys == ["clock", "estimate", "likwid", "model", "papi", "perf", "sim"]'
holds '.sources | all(if .usable then .reason == null else .probes == [] and (.reason | test("; ")) end)'
holds '.sources[.auto].usable'
holds '.sources.sim.probes | length >= 6 and all((.measured / .expected - 1 | fabs) <= 0.01 and .agrees)'
holds '.sources.model.probes | length == 3 and all(.measured == .expected)'
holds '.conditions | map(.name) == ["governor", "turbo", "smt", "virtualisation", "steal", "noise"]'
holds '.conditions | all(.good or .remedy != null)'
holds '.bandwidth | .[-1].level == "memory" and all(.gb_per_s > 0)'
holds '.machine | .page_bytes >= 4096 and has("core_type") and (.id | length) == 16'

# Another machine, and no valgrind.
HWLOC_SYNTHETIC="pack:1 l2:1(size=1MiB) l1d:1(size=32KiB) core:1 pu:$(nproc --all)" \
    PATH=$SL_BUILD skiploop doctor >out
has '^ *sim +no +valgrind is not installed' out
has '^ *model +laps round a ring +lookups +100000 +100000' out
has '^ *L2 +256 KiB +[0-9.]+$' out

refuses 2 '--cpu' skiploop doctor --cpu first
