#!/bin/bash
# The counters layer on real PAPI and a real kernel, in QEMU guests with an emulated Arm PMU.
# This tests plumbing: no figure from a guest is a measurement.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

for tool in qemu-system-aarch64 aarch64-linux-gnu-gcc cpio apt-get; do
    command -v $tool >/dev/null || skip "$tool is not installed"
done

# Debian's arm64 packages, in a folder of their own: the system is left as it is.
parts=$SL_BUILD/pmu-guest
root=$parts/root
arm_apt() {
    "$1" -qq -oAPT::Architecture=arm64 -oAPT::Architectures=arm64 -oAPT::Sandbox::User="$(id -un)" \
        -oDir::State::Lists="$parts/lists" -oDir::Cache="$parts/cache" \
        -oDir::State::Status=/dev/null "${@:2}"
}

fetch_parts() {
    mkdir -p "$parts"/{lists/partial,cache} debs
    arm_apt apt-get update
    local kernel
    kernel=$(arm_apt apt-cache depends linux-image-cloud-arm64 | awk '/Depends/ { print $2; exit }')
    (cd debs && arm_apt apt-get download "$kernel" libc6 libgcc-s1 libstdc++6 libglib2.0-{0,dev} \
        libpcre2-8-0 libjansson{4,-dev} libxxhash{0,-dev} libhwloc{15,-dev} libudev1 \
        libpapi{7.0,-dev} libpfm4)
    for package in debs/*.deb; do
        dpkg -x "$package" "$root"
    done
    touch "$parts/fetched"
}

build_guest() {
    local libraries=usr/lib/aarch64-linux-gnu
    local cc=(aarch64-linux-gnu-gcc -O2 -D_GNU_SOURCE -DSL_WITH_PAPI '-DSL_VERSION="guest"'
        -I"$SL_SOURCE" -I"$root"/usr/include{,/glib-2.0,/aarch64-linux-gnu}
        -I"$root/$libraries/glib-2.0/include" -idirafter /usr/include)
    local links=(-L"$root/$libraries" "-Wl,-rpath-link=$root/$libraries" -lglib-2.0 -ljansson
        -lxxhash -lhwloc -lpapi -lm)
    find "$SL_SOURCE"/{system,counters} -name '*.c' ! -name '*main.c' -print0 |
        xargs -0 -n 4 -P "$(nproc)" "${cc[@]}" -c
    mkdir -p guest/{proc,sys,dev,libexec/skiploop,lib}
    "${cc[@]}" "$SL_SOURCE/tests/full/guest/init.c" ./*.o "${links[@]}" -o guest/init
    "${cc[@]}" "$SL_SOURCE/counters/probes/probe_main.c" ./*.o "${links[@]}" \
        -o guest/libexec/skiploop/skiploop-probe
    cp -a "$root"/{usr/,}lib/aarch64-linux-gnu/l*.so.* guest/lib
    chmod -R a+rX guest
    (cd guest && find . | cpio --quiet -o -H newc) >initrd
}

# boot CPU KERNEL_ARGUMENTS: leaves the guest's findings in `out`.
boot() {
    timeout 600 qemu-system-aarch64 -M virt -cpu "$1" -m 512 -icount shift=0 -nographic -nic none \
        -no-reboot -kernel "$root"/boot/vmlinuz-* -initrd initrd \
        -append "console=ttyAMA0 quiet panic=-1 $2" </dev/null >console
    sed -n 's/^FINDINGS //p' console >out
    [[ -s out ]] || fail "the guest said: $(tail -n 20 console)"
    holds .is_user
    echo "$*"
    jq -r '("papi", "perf") as $name | .[$name]
        | "  \($name): \(.reason // (.probes[0] | "\(.event) \(.measured) of \(.expected)"))"' out
}

[[ -e $parts/fetched ]] || fetch_parts
build_guest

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

# PAPI has no presets for this core.
boot neoverse-n1 $allowed
holds "all(.papi, .perf; $counts_instructions)"
holds '.papi.probes[0].event == "INST_RETIRED" and .machine.cpu == "Arm Neoverse N1"'

# Debian's own setting.
boot cortex-a57 ""
holds 'all(.papi, .perf; (.usable | not) and
           (.reason | test("paranoid is 3.*sudo sysctl kernel.perf_event_paranoid=2")))'
