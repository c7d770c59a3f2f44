#!/usr/bin/env bash
# Compilers as people name them, SMART's headers by any path, and the cache's size.
# shellcheck source=tests/verify/smart_files.sh
source "$(dirname "$0")/../verify/smart_files.sh"
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"
export XDG_CACHE_HOME=$scratch/cache
printf 'one two three two one' >text
race=(skiploop run --text text -p two --counters clock --rounds 1 --json)
all_right='(.rows | length > 0) and all(.rows[]; .status == "ok" and .matches == 2)'

# A wrapper before the compiler, as ccache is; and a compiler whose own path has a space.
mkdir 'my tools'
cat >'my tools/wrapper' <<END
#!/bin/sh
echo "\$*" >>$scratch/wrapped
exec "\$@"
END
printf '#!/bin/sh\nexec gcc "$@"\n' >'my tools/cc'
chmod +x 'my tools'/*
smart_file plain.c
PATH="$scratch/my tools:$PATH" exits 0 "${race[@]}" -k horspool -k plain.c --cc 'wrapper gcc'
holds "$all_right"' and all(.rows[]; .build.cc == "wrapper gcc")'
has '^gcc .*entry\.c' wrapped
has '^gcc -r ' wrapped
exits 0 "${race[@]}" -k horspool --cc "$scratch/my tools/cc"
holds "$all_right"
refuses 3 'compiler absent gcc is not installed' "${race[@]}" -k horspool --cc 'absent gcc'
refuses 3 "cannot compile with 'env absent'" "${race[@]}" -k horspool --cc 'env absent'

mkdir -p smart/{algos/include,mine}
echo '#error "the real header was used"' | tee smart/algos/include/{main,define}.h >/dev/null
smart_file smart/mine/relative.c
sed -i 's|"include/|"../algos/include/|' smart/mine/relative.c
smart_file smart/mine/absolute.c
sed -i "s|\"include/\(.*\)\"|<$scratch/smart/algos/include/\1>\r|" smart/mine/absolute.c
# Through headers of the user's, which include each other. This define.h is not SMART's.
printf '#pragma once\n#include "../mine/define.h"\n # include "include/main.h"\n' >smart/algos/common.h
printf '#pragma once\n#include "../algos/common.h"\n#define EXTRA 0\n' >smart/mine/define.h
smart_file smart/mine/nested.c 'count = EXTRA;'
sed -i '1d; 2s|.*|#include "../algos/common.h"|' smart/mine/nested.c
exits 0 "${race[@]}" -k smart/mine/relative.c -k smart/mine/absolute.c -k smart/mine/nested.c
holds "$all_right"
sed -i 's/EXTRA 0/EXTRA undeclared/' smart/mine/define.h
exits 2 "${race[@]}" -k smart/mine/nested.c
has 'mine/define\.h:3' err

kib_cached() { du -ck "$XDG_CACHE_HOME"/skiploop/variants/*.* | awk 'END { print $1 }'; }
(($(kib_cached) > 200)) || fail "the cache is too small for this test"
SKIPLOOP_CACHE_SIZE=200K exits 0 "${race[@]}" -k horspool --opt O1
holds "$all_right"
(($(kib_cached) <= 200)) || fail "the cache holds $(kib_cached) KiB"
# What a run builds stays until the run ends, however small the limit.
SKIPLOOP_CACHE_SIZE=0 exits 0 "${race[@]}" -k horspool --opt O3,Os
holds "$all_right"
equal "$(find "$XDG_CACHE_HOME/skiploop/variants" -type f)" ""
SKIPLOOP_CACHE_SIZE=lots refuses 2 'SKIPLOOP_CACHE_SIZE' "${race[@]}" -k horspool --opt O1
