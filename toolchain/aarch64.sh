# shellcheck shell=bash
# Cross-building against Debian's arm64 packages. They go in a folder of their own, and the system
# is left as it is. Each function's first argument is that folder.

# shellcheck source=toolchain/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"
triplet=aarch64-linux-gnu

# private_apt FOLDER ARCHITECTURE PROGRAM ARGUMENT...: apt-get or apt-cache, with nothing installed.
private_apt() {
    mkdir -p "$1"/apt/{lists,archives}/partial
    "$3" -oAPT::Architecture="$2" -oAPT::Architectures="$2" -oAPT::Sandbox::User="$(id -un)" \
        -oDir::State::Lists="$1/apt/lists" -oDir::Cache="$1/apt" -oDir::State::Status=/dev/null \
        -oDebug::NoLocking=1 "${@:4}"
}

# fetch_sysroot FOLDER PACKAGE...: unpacks them, and all they depend on, in FOLDER/sysroot.
fetch_sysroot() {
    local sysroot=$1/sysroot package link
    local packages=("${@:2}" "libstdc++-$("$triplet-gcc" -dumpversion)-dev")
    [[ $(cat "$1/fetched" 2>/dev/null) != "${packages[*]}" ]] || return 0
    say "fetching the arm64 libraries"
    rm -rf "$sysroot" "$1/apt/archives"
    quietly "could not read the arm64 package index" private_apt "$1" arm64 apt-get update
    quietly "could not fetch the arm64 packages" private_apt "$1" arm64 \
        apt-get install -y --download-only --no-install-recommends "${packages[@]}"
    # Debian 12's packages use both /lib and /usr/lib, and Debian 13's expect them to be one.
    mkdir -p "$sysroot/usr/lib"
    ln -s usr/lib "$sysroot/lib"
    for package in "$1"/apt/archives/*.deb; do
        dpkg-deb --fsys-tarfile "$package" | tar -xC "$sysroot" --keep-directory-symlink
    done
    find "$sysroot" -type l -lname '/*' | while read -r link; do
        ln -sfnr "$sysroot$(readlink "$link")" "$link"
    done
    cp -r /usr/include/valgrind "$sysroot/usr/include/" # the same on every architecture
    echo "${packages[*]}" >"$1/fetched"
}

# The libraries of run.txt.
arm64_libraries() {
    listed_packages arm64 run | grep -- '-dev$'
}

# cross_build FOLDER TARGETS CMAKE-OPTION...: builds in FOLDER/build.
cross_build() {
    local sysroot=$1/sysroot targets
    local libraries=$sysroot/usr/lib/$triplet
    local -x PKG_CONFIG_SYSROOT_DIR=$sysroot PKG_CONFIG_LIBDIR=$libraries/pkgconfig:$sysroot/usr/share/pkgconfig
    read -ra targets <<<"$2"
    say "building for aarch64"
    build_step cmake -S "$root" -B "$1/build" -G Ninja -DCMAKE_SYSTEM_NAME=Linux \
        -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_SYSROOT="$sysroot" \
        -DCMAKE_C_COMPILER="$triplet-gcc" -DCMAKE_CXX_COMPILER="$triplet-g++" \
        -DCMAKE_FIND_ROOT_PATH_MODE_{LIBRARY,INCLUDE,PACKAGE}=ONLY -DCMAKE_FIND_ROOT_PATH_MODE_PROGRAM=NEVER \
        -DCMAKE_EXE_LINKER_FLAGS="-Wl,-rpath-link=$libraries" "${@:3}"
    build_step cmake --build "$1/build" --parallel "$(nproc)" --target "${targets[@]}"
}

# bundle_libraries FOLDER PROGRAM DESTINATION: copies the libraries that it needs, and that they need.
bundle_libraries() {
    local name
    for name in $("$triplet-objdump" -p "$2" | awk '$1 == "NEEDED" { print $2 }'); do
        [[ -e $3/$name ]] && continue
        cp -L "$1/sysroot/usr/lib/$triplet/$name" "$3/$name"
        bundle_libraries "$1" "$3/$name" "$3"
    done
}
