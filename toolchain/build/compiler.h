/* What a compiler makes of a target and flags. It is asked once in a process. */
#ifndef SL_TOOLCHAIN_BUILD_COMPILER_H
#define SL_TOOLCHAIN_BUILD_COMPILER_H

#include "system/error.h"

typedef struct {
    GStrv command;     /* the program, then the target's and the user's flags */
    char *version;     /* NULL if it is missing or rejects the flags */
    char *identity;    /* changes with the program, its version and the CPU features that it uses */
    char *objdump;     /* the one for its target */
    bool x86, avx512;  /* the target's */
    GError *objection; /* why its code is no use on this machine, or NULL */
} sl_compiler;

/* Never NULL; it lives as long as the process. */
const sl_compiler *sl_compiler_for(const char *cc, const char *march, const char *cflags);

/* The line of a compiler's or linker's messages that says what is wrong. */
char *sl_first_error(const char *messages);

/* The REASON of an `#error "refused: REASON"` among a compiler's messages, or NULL. */
char *sl_refusal_in(const char *messages);

bool sl_has_compiler(const char *cc);

#endif
