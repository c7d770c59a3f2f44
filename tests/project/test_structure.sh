#!/bin/bash
# The structure linter finds each kind of fault, in a small made-up tree.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

mkdir -p clean/{bench/session,cli}
printf '#ifndef SL_A_H\ntypedef struct {\n    int x;\n} sl_a;\n#endif\n' >clean/bench/session/a_private.h
printf '#ifndef SL_B_H\ntypedef int sl_b;\n#endif\n' >clean/cli/b.h
printf '#include "bench/session/a_private.h"\nint f(void) { return 1; }\n' >clean/bench/session/f.c
printf 'int f(void);\nint g(void) { return f(); }\n' >clean/bench/session/g.c

# lints STATUS COMMAND: after COMMAND has changed a copy of the tree.
lints() {
    rm -rf tree
    cp -r clean tree
    (cd tree && eval "$2" && mkdir -p build/bench/CMakeFiles/bench.dir/session &&
        for name in f g; do
            cc -I. -c bench/session/$name.c -o build/bench/CMakeFiles/bench.dir/session/$name.c.o
        done)
    exits "$1" "$SL_SOURCE/toolchain/lint-structure" tree
}

lints 0 true
# What toolchain/run leaves in the checkout is no source of ours.
lints 0 "mkdir skiploop-results && cp cli/b.h skiploop-results/tuned.h"
lints 1 "echo 'typedef enum { A, B } sl_a;' >>cli/b.h"
has '^the type sl_a is in both' out
lints 1 "sed -i s/SL_B_H/SL_A_H/ cli/b.h"
has '^the guard SL_A_H is in both' out
lints 1 "echo '#include \"bench/session/a_private.h\"' >cli/c.c"
has '^cli/c.c includes bench/session/a_private.h, which is private' out
lints 1 "echo '#include \"cli/c.h\"' >>cli/b.h; echo '#include \"cli/b.h\"' >cli/c.h"
has '^these include each other in a circle: cli/[bc].h cli/[bc].h$' out
lints 1 "echo 'int g(void); int h(void) { return g(); }' >>bench/session/f.c"
has '^these call each other in a circle' out
lints 1 "touch cli/{1..30}.c"
has '^cli holds 31 source files' out
