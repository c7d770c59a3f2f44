#!/usr/bin/env bash
# The library alone: through FetchContent from a git URL, and installed, by CMake and pkg-config.
# shellcheck source=tests/library/checks.sh
source "$(dirname "$0")/checks.sh"

mkdir origin user
cp -r "$SL_SOURCE"/{CMakeLists.txt,kernels,toolchain} origin
git -C origin init -q -b main
git -C origin add .
git -C origin -c user.name=test -c user.email=test@example.org commit -qm library

cat >user/main.c <<'END'
#include <skiploop.h>
int main(void) { return (int)sl_count("banana", 6, "ana", 3); }
END
cat >user/CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.21)
project(user C)
if(URL)
  include(FetchContent)
  FetchContent_Declare(skiploop GIT_REPOSITORY "${URL}" GIT_TAG main)
  FetchContent_MakeAvailable(skiploop)
else()
  find_package(skiploop 0.1 REQUIRED)
endif()
add_executable(user main.c)
target_link_libraries(user PRIVATE skiploop::skiploop)
END

# build SOURCE FOLDER OPTION...: with no C++ and no pkg-config; one instruction set saves time.
build() {
    exits 0 cmake -S "$1" -B "$2" -DCMAKE_CXX_COMPILER=/nonexistent -DCMAKE_BUILD_TYPE=Debug \
        -DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON -DCMAKE_C_FLAGS=-DSL_FORCE_PORTABLE "${@:3}"
    exits 0 cmake --build "$2"
}

build user fetched "-DURL=file://$PWD/origin"
exits 2 fetched/user
# The bound on the stack holds in a Debug build too.
stack_is_within 32 -I "$SL_SOURCE/kernels/library" "$(find fetched -name libskiploop.a)"

exits 0 cmake --install "$SL_BUILD/kernels/library" --prefix "$PWD/first place"
mv "first place" prefix
build user found "-DCMAKE_PREFIX_PATH=$PWD/prefix"
exits 2 found/user

PKG_CONFIG_PATH=$(dirname "$(find "$PWD/prefix" -name skiploop.pc)")
export PKG_CONFIG_PATH
read -ra flags < <(pkg-config --cflags --libs skiploop)
c++ -x c++ "${strict[@]}" user/main.c "${flags[@]}" -o as-c++
exits 2 ./as-c++
read -ra shared < <(pkg-config --cflags --libs skiploop-shared)
cc user/main.c "${shared[@]}" -o dynamic
readelf -d dynamic >needs
has 'libskiploop\.so\.0' needs
LD_LIBRARY_PATH=$PKG_CONFIG_PATH/.. exits 2 ./dynamic
equal "$(nm -D --defined-only "$PKG_CONFIG_PATH/../libskiploop.so" | wc -l)" 11
cc -std=c99 "${strict[@]}" -shared -fPIC user/main.c "${flags[@]}" -o user.so
equal "$(nm -D --defined-only user.so | grep -c ' sl_')" 11
