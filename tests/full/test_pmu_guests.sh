#!/bin/bash
# The counters layer on real PAPI and a real kernel, in QEMU guests with an emulated Arm PMU.
# This tests plumbing: no figure from a guest is a measurement.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"
# shellcheck source=toolchain/aarch64.sh
source "$SL_SOURCE/toolchain/aarch64.sh"

for tool in qemu-system-aarch64 qemu-aarch64 "$triplet-g++" cpio apt-get; do
    command -v "$tool" >/dev/null || skip "$tool is not installed"
done
parts=$SL_BUILD/pmu-guest

fetch_kernel() {
    local name
    name=$(private_apt "$parts" arm64 apt-cache depends linux-image-cloud-arm64 |
        awk '/Depends: linux-image/ { print $2; exit }')
    private_apt "$parts" arm64 apt-get -qq download "$name"
    dpkg -x linux-image-*.deb kernel
    mv kernel/boot/vmlinuz-* "$parts/vmlinuz"
}

build_guest() {
    cross_build "$parts" 'counters_guest counters_encode sl_probe_program' -DSKIPLOOP_WERROR=ON
    mkdir -p guest/{proc,sys,dev,libexec/skiploop,lib}
    cp "$parts/build/tests/counters/counters_guest" guest/init
    cp "$parts/build/libexec/skiploop/skiploop-probe" guest/libexec/skiploop/
    bundle_libraries "$parts" guest/init guest/lib
    bundle_libraries "$parts" guest/libexec/skiploop/skiploop-probe guest/lib
    chmod -R a+rX guest
    (cd guest && find . | cpio --quiet -o -H newc) >initrd
}

# boot CPU KERNEL_ARGUMENTS: leaves the guest's findings in `out`.
boot() {
    timeout 600 qemu-system-aarch64 -M virt -cpu "$1" -m 512 -icount shift=0 -nographic -nic none \
        -no-reboot -kernel "$parts/vmlinuz" -initrd initrd \
        -append "console=ttyAMA0 quiet panic=-1 $2" </dev/null >console
    sed -n 's/^FINDINGS //p' console >out
    [[ -s out ]] || fail "the guest said: $(tail -n 20 console)"
    holds .is_user
    echo "$*"
    jq -r '("papi", "perf") as $name | .[$name]
        | "  \($name): \(.reason // (.probes[0] | "\(.event) \(.measured) of \(.expected)"))"' out
}

mapfile -t libraries < <(arm64_libraries)
fetch_sysroot "$parts" "${libraries[@]}" libcmocka-dev libpfm4-dev
[[ -e $parts/vmlinuz ]] || fetch_kernel
build_guest

# The numbers that the Arm architecture gives these events. `perf` uses them as raw codes.
equal "$(LIBPFM_FORCE_PMU=arm_n1 qemu-aarch64 -L guest "$parts/build/tests/counters/counters_encode" 0x41 | xargs)" \
    "cycles=0011 instructions=0008 branches=0021 branch_misses=0022 loads=0070 l1d_misses=0003 l2_misses=0017 llc_misses=0037 dtlb_misses=0034"

counts_instructions='.usable and (.probes[0] | .metric == "instructions" and
                                  (.measured / .expected - 1 | fabs) <= 0.01)'
allowed=sysctl.kernel.perf_event_paranoid=2

# Misses are accepted without error there, and always read 0.
boot cortex-a57 $allowed
holds "all(.papi, .perf; $counts_instructions)"
holds '.papi.counters | (.passes | flatten | map(.metric)) == ["cycles", "instructions"]
       and all(.absent.l1d_misses, .absent.branch_misses; test("accepted but reads 0"))'
holds '[.papi, .perf | .probes[] | select(.metric | test("misses"))]
       | length > 0 and all(.measured == null and .reason != null)'

# PAPI 7.0 has no presets for this core.
boot neoverse-n1 $allowed
holds "all(.papi, .perf; $counts_instructions)"
holds '.papi.probes[0].event == "INST_RETIRED" and .machine.cpu == "Arm Neoverse N1"'

# Debian's own setting.
boot cortex-a57 ""
holds 'all(.papi, .perf; (.usable | not) and
           (.reason | test("paranoid is 3.*sudo sysctl kernel.perf_event_paranoid=2")))'
