#!/bin/sh
# Runs the program of this name with the folder's own loader and libraries, so that the machine
# needs nothing installed. SKIPLOOP_EMULATOR may name an emulator, such as qemu-aarch64.
self=$0
if [ -L "$self" ]; then self=$(readlink -f "$self"); fi
case $self in
*/libexec/skiploop/*) top=${self%/libexec/skiploop/*} ;;
*/*) top=${self%/*} ;;
*) top=. ;;
esac
exec ${SKIPLOOP_EMULATOR:+"$SKIPLOOP_EMULATOR"} "$top/lib/ld.so" --library-path "$top/lib" \
    "$top/lib/programs/${self##*/}" "$@"
