#!/usr/bin/env bash
# The linker picks silently between two static libraries' functions of one name.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

find "$SL_BUILD" -maxdepth 3 -name 'libsl_*.a' -not -path '*/tests/*' -exec nm -g --defined-only {} + |
    awk '$3 ~ /^sl_/ && $2 != "W" { print $3 }' | sort >symbols
has '^sl_session_open$' symbols
equal "$(uniq -d symbols)" ""
