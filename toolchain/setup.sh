# shellcheck shell=bash
# Sourced by toolchain/run and toolchain/test. It prints only to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build

say() {
    echo "skiploop: $*" >&2
}

is_debian() {
    command -v apt-get >/dev/null && command -v dpkg-query >/dev/null
}

# Prints the packages of the named lists that this system lacks.
missing_packages() {
    local list package installed=
    if is_debian; then
        installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p')
    fi
    for list; do
        while read -r package _; do
            [[ -z $package || $package == \#* || $'\n'$installed$'\n' == *$'\n'$package$'\n'* ]] ||
                echo "$package"
        done <"$root/toolchain/packages/$list.txt"
    done | sort -u
}

install_packages() {
    local missing as_root=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    if ! is_debian; then
        [[ -f $build/skiploop ]] ||
            say "this is not Debian; install your system's equivalents of: ${missing[*]}"
        return 0
    fi
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            say "there is no sudo; have root run: apt-get install ${missing[*]}"
            exit 3
        fi
        as_root=(sudo)
    fi
    say "installing ${missing[*]}"
    "${as_root[@]}" "${apt[@]}" update >&2 </dev/null || true
    if ! "${as_root[@]}" "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2 </dev/null; then
        say "could not install: ${missing[*]}"
        exit 3
    fi
}

# Shows a command's output only if it fails.
quietly() {
    local log
    if ! log=$("$@" 2>&1 </dev/null); then
        echo "$log" >&2
        say "the build failed"
        exit 3
    fi
}

# configure [CMAKE-OPTION...]: keeps the generator of a folder that is already there.
configure() {
    local generator=()
    if [[ ! -f $build/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
    fi
    quietly cmake -S "$root" -B "$build" "${generator[@]}" "$@"
}

configure_once() {
    [[ -f $build/build.ninja || -f $build/Makefile ]] || configure -DBUILD_TESTING=ON
}

# compile TARGET
compile() {
    [[ -f $build/skiploop && $1 != all ]] || say "building, which takes about a minute on two cores"
    quietly flock "$build" cmake --build "$build" --parallel "$(nproc)" --target "$1"
}
