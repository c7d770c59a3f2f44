#!/usr/bin/env bash
# test_fresh_debian.sh [RELEASE]: in a fresh Debian (12, by default), both README commands on a
# clone, an installation from that clone, and the package. The installed programs run as a user who
# is not root, with the checkout gone. It tests the last commit.
# shellcheck source=tests/full/debian.sh
source "$(dirname "$0")/debian.sh"
((EUID == 0)) || skip "debootstrap needs root"
unshare -m true 2>/dev/null || skip "a chroot needs the right to mount"
command -v debootstrap >/dev/null || skip "debootstrap is not installed"

proxy=
eval "$(apt-config shell proxy Acquire::http::Proxy)"
http_proxy=${proxy:-${http_proxy:-}} exits 0 debootstrap --variant=minbase "${1:-bookworm}" fresh "$mirror"
apt-config dump | grep -i '^Acquire::.*Proxy' >fresh/etc/apt/apt.conf.d/proxy || true
cp /etc/hosts /etc/resolv.conf fresh/etc/
echo force-unsafe-io >fresh/etc/dpkg/dpkg.cfg.d/scratch
printf '#!/bin/sh\nexit 101\n' | install -m 755 /dev/stdin fresh/usr/sbin/policy-rc.d
chroot fresh useradd -m user
cp -a fresh bare

# inside ROOT SCRIPT: its mounts and processes end with it.
inside() {
    # shellcheck disable=SC2016
    unshare --mount --pid --fork sh -ec 'mount --bind "$1" "$1"; mount -t proc proc "$1/proc"
        mount --rbind /sys "$1/sys"; mount --rbind /dev "$1/dev"
        exec chroot "$1" env -i HOME=/root PATH=/usr/sbin:/usr/bin:/sbin:/bin ${http_proxy:+http_proxy=$http_proxy} bash -ec "$2"' _ "$@"
}

tunes_as_user() {
    exits 0 inside "$1" "su - user -c '$2 tune --budget 10s'"
    has 'as fast as .*libc' out
    [[ -s $1/home/user/skiploop-results/tuned.c ]] || fail "no tuned.c in $1"
}

git clone -q "file://$SL_SOURCE" fresh/checkout
exits 0 inside fresh 'cd /checkout; toolchain/run'
has 'installing .*cmake' err
equal "$(sed '/^skiploop: building/,$d' err | wc -l)" 1
has 'as fast as .*libc' out
cat out
inside fresh 'cd /checkout; toolchain/test' >test.log 2>&1 ||
    fail "$(grep -vE '^ +Start +[0-9]+:| Passed ' test.log | tail -n 80)"
tail -n 12 test.log

exits 0 inside fresh 'apt-get install -qy --no-install-recommends dpkg-dev file
    cd /checkout/build; cmake --install . --prefix /opt/skiploop; cpack; mv skiploop_*.deb /; rm -rf /checkout'
tunes_as_user fresh /opt/skiploop/bin/skiploop

cp fresh/skiploop_*.deb bare/
exits 0 inside bare 'apt-get update -q; DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends /skiploop_*.deb'
tunes_as_user bare skiploop
has 'no compiler' out
exits 0 inside bare 'apt-get install -qy --no-install-recommends gcc libc6-dev'
tunes_as_user bare skiploop
has 'as fast as .*libc' out
