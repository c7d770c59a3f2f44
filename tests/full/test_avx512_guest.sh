#!/bin/bash
# The AVX-512 machine code as it ships, and the tracer on it, on a Tiger Lake that Bochs emulates.
# QEMU and valgrind cannot run it. No time from a guest is a measurement.
# Bochs (2.7 and 3.0) gets GFNI's masked affine product wrong, so the searches here stay short of
# it. test_vector.sh checks the kernels that use it, over SIMDe.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

[[ $(uname -m) == x86_64 ]] || skip "the guest runs this build, which is not for x86-64"
for tool in bochs busybox xorriso cpio apt-get; do
    command -v "$tool" >/dev/null || skip "$tool is not installed"
done
kernel=$SL_BUILD/avx512-guest/vmlinuz

fetch_kernel() {
    apt-get -qq -oAPT::Sandbox::User="$(id -un)" download \
        "$(apt-cache depends linux-image-cloud-amd64 | awk '/Depends: linux-image/ { print $2; exit }')"
    dpkg -x linux-image-*.deb unpacked
    install -D unpacked/boot/vmlinuz-* "$kernel"
}

# add_programs DESTINATION PROGRAM...: with the libraries that they load.
add_programs() {
    install -D -t "guest/$1" "${@:2}"
    { ldd "${@:2}" 2>/dev/null || true; } | sed -nE 's|.*\s(/\S+) \(0x.*|\1|p' | sort -u | xargs -r cp -L --parents -t guest
}

make_disc() {
    mkdir -p guest/{proc,sys,dev,tmp,share/skiploop} disc
    add_programs bin "$(command -v busybox)"
    add_programs . "$SL_BUILD"/{skiploop,tests/tracing_stepping}
    add_programs libexec/skiploop "$SL_BUILD"/libexec/skiploop/*
    cp -rL "$SL_BUILD/share/skiploop/kernels" guest/share/skiploop
    skiploop doctor --json 2>/dev/null | jq .core >guest/core.json # measuring one would take the guest an hour
    install /dev/stdin guest/init
    (cd guest && find . | cpio --quiet -o -H newc) >disc/initrd
    cp "$kernel" /usr/lib/ISOLINUX/isolinux.bin /usr/lib/syslinux/modules/bios/ldlinux.c32 disc
    # Linux turns AVX off if it disagrees with Bochs on the size of a compacted XSAVE area.
    echo 'DEFAULT vmlinuz initrd=initrd console=ttyS0,115200 quiet panic=-1 mitigations=off' \
        'clearcpuid=xsaves,xsavec,pku,fsrm cryptomgr.notests' >disc/isolinux.cfg
    xorriso -as mkisofs -quiet -b isolinux.bin -no-emul-boot -boot-load-size 4 -boot-info-table \
        -o disc.iso disc 2>/dev/null
}

boot() {
    cat >bochsrc <<END
cpu: model=tigerlake, ips=200000000, reset_on_triple_fault=0
megs: 1024
romimage: file=\$BXSHARE/BIOS-bochs-latest
vgaromimage: file=\$BXSHARE/VGABIOS-lgpl-latest
display_library: term
ata0-master: type=cdrom, path=disc.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=console
speaker: enabled=0
sound: driver=dummy
panic: action=fatal
log: bochs.log
END
    # Debian 12's Bochs starts in its debugger. Any needs a terminal, and fails at power-off.
    printf '%s\n' continue quit >commands
    TERM=vt100 timeout 3000 script -qec 'bochs -q -f bochsrc -rc commands' /dev/null </dev/null >screen || true
    tr -d '\r' <console >said
    grep -q '^ENDED' said || fail "the guest said: $(tail -n 20 said bochs.log)"
}

# Leaves what the guest's step printed in `out`. It must have succeeded.
step() {
    sed -n "/^BEGIN $1\$/,/^END $1 /p" said | sed '1d; $d' >out
    grep -qx "END $1 0" said || fail "$1 failed in the guest: $(tail -n 30 out)"
}

[[ -e $kernel ]] || fetch_kernel
make_disc <<'END'
#!/bin/busybox sh
/bin/busybox --install -s /bin
export PATH=/bin HOME=/tmp
mount -t proc none /proc; mount -t sysfs none /sys; mount -t devtmpfs none /dev
step() {
    name=$1; shift
    echo "BEGIN $name"; "$@" 2>/tmp/errors; status=$?
    [ $status = 0 ] || cat /tmp/errors
    echo "END $name $status"
}
step stepping /tracing_stepping
step traced /skiploop run -k gram-stride -k probe-scan -k rare-bytes -k short-text -k libc \
    --text @random:8:16K --lengths 20,40 --per-length 2 --rounds 1 --core /core.json --timeout 600 --json
echo ENDED
sleep 1
poweroff -f
END
boot

step stepping
has '^[0-9]+ variants, ([3-9]|[0-9]{2}) of them AVX-512' out
grep variants out
step traced
holds '.rows | length == 10 and all(.status == "ok" and (.axes.isa == "avx512" or .kernel == "libc"))'
holds 'all(.rows[].metrics | .instructions, .loads, .modelled_cycles; .source == "traced" and .value > 0)'
