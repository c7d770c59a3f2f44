#!/usr/bin/env bash
# apt can install every list, on an empty Debian 12 or 13 for amd64 or arm64.
# shellcheck source=tests/full/debian.sh
source "$(dirname "$0")/debian.sh"
# shellcheck source=toolchain/aarch64.sh
source "$SL_SOURCE/toolchain/aarch64.sh"

for release in bookworm trixie; do
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $release main" >sources.list
    for architecture in amd64 arm64; do
        apt=(private_apt "$scratch/$release-$architecture" "$architecture" apt-get
            -oDir::Etc::SourceList="$scratch/sources.list" -oDir::Etc::SourceParts=/dev/null)
        exits 0 "${apt[@]}" update --error-on=any
        for lists in run 'run test' 'run test full cross race'; do
            # shellcheck disable=SC2086
            mapfile -t packages < <(listed_packages "$architecture" $lists)
            exits 0 "${apt[@]}" install --simulate --no-install-recommends "${packages[@]}"
            # A name that another package only provides would be asked for again on every run.
            equal "$(sed -n 's/^Inst \([^ ]*\) .*/\1/p' out | grep -vxFf - <(printf '%s\n' "${packages[@]}"))" ""
            echo "$release $architecture, $lists: $(grep -c '^Inst ' out) packages"
        done
    done
done
