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

# listed_packages ARCHITECTURE LIST...: what the lists name for that Debian architecture.
listed_packages() {
    local list package only
    for list in "${@:2}"; do
        while read -r package only; do
            [[ -z $package || $package == \#* || ($only && $only != *[[\ ]"$1"[]\ ]*) ]] ||
                echo "$package"
        done <"$root/toolchain/packages/$list.txt"
    done | sort -u
}

# Prints the packages of the named lists that this system lacks.
missing_packages() {
    if is_debian; then
        listed_packages "$(dpkg --print-architecture)" "$@" |
            grep -vxFf <(dpkg-query -W -f '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p')
    else
        listed_packages "$(uname -m | sed 's/x86_64/amd64/; s/aarch64/arm64/')" "$@"
    fi
}

# quietly FAILURE COMMAND...: shows the command's output only if it fails, and then exits.
quietly() {
    local log
    if ! log=$("${@:2}" 2>&1 </dev/null); then
        echo "$log" >&2
        say "$1"
        exit 3
    fi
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
    # With an index that cannot be refreshed, the old one may still do.
    "${as_root[@]}" "${apt[@]}" update &>/dev/null </dev/null || true
    quietly "could not install: ${missing[*]}" \
        "${as_root[@]}" "${apt[@]}" install -y --no-install-recommends "${missing[@]}"
}

build_step() {
    quietly "the build failed" "$@"
}

# configure [CMAKE-OPTION...]: keeps the generator of a folder that is already there.
configure() {
    local generator=()
    if [[ ! -f $build/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
    fi
    build_step cmake -S "$root" -B "$build" "${generator[@]}" "$@"
}

configure_once() {
    [[ -f $build/build.ninja || -f $build/Makefile ]] || configure -DBUILD_TESTING=ON
}

# compile TARGET
compile() {
    [[ -f $build/skiploop && $1 != all ]] || say "building, which takes about a minute on two cores"
    build_step flock "$build" cmake --build "$build" --parallel "$(nproc)" --target "$1"
}
