# shellcheck shell=bash
# Writes files in the form of the SMART tool.

# smart_file PATH [FIRST [LAST [TOP]]]: Horspool's search, with more C at its start and end, and
# at the top of the file.
smart_file() {
    cat >"$1" <<EOF
#include "include/define.h"
#include "include/main.h"
${4:-}
int search(unsigned char *x, int m, unsigned char *y, int n) {
    int shift[SIGMA], count = 0;
    ${2:-}
    BEGIN_PREPROCESSING
    for (int c = 0; c < SIGMA; c++)
        shift[c] = m;
    for (int j = 0; j < m - 1; j++)
        shift[x[j]] = m - 1 - j;
    END_PREPROCESSING
    BEGIN_SEARCHING
    for (int s = 0; s <= n - m; s += shift[y[s + m - 1]])
        if (memcmp(x, y + s, m) == 0)
            OUTPUT(s);
    END_SEARCHING
    ${3:-}
    return count;
}
EOF
}

# smart_folder DIR: one file for each thing that such files do.
smart_folder() {
    mkdir -p "$1/include"
    echo '#error "the headers beside a file must not be used"' >"$1/include/main.h"
    smart_file "$1/plain.c"
    smart_file "$1/sentinel.c" 'memcpy(y + n, x, m);'
    smart_file "$1/peeks.c" 'volatile int sum = y[n] + y[-1] + x[m];'
    smart_file "$1/declines.c" 'if (m < 4) return -1;'
    smart_file "$1/untimed.c"
    sed -i '/BEGIN_\|END_/d' "$1/untimed.c"
    smart_file "$1/stale.c" 'count = seen[x[0]]++ + bias++ - 7;' '' 'int seen[SIGMA], bias = 7;'
    smart_file "$1/leaks.c" 'void *volatile lost = malloc(m);'
    smart_file "$1/overruns.c" 'volatile int far = y[n + 5000];'
    smart_file "$1/miscounts.c" '' 'if (m > 5 && count > 1) count--;'
    smart_file "$1/typo.c" 'count = undeclared;'
    smart_file "$1/crashes.c" 'if (m > 1) *(volatile int *)0 = 0;'
    smart_file "$1/hangs.c" 'while (*(volatile int *)&m > 1);'
    smart_file "$1/prints.c" '' 'if (count > 1) printf("found %d\n", count);'
    echo 'int helper(void) { return 0; }' >"$1/stray.c"
}
