/* What a compiler makes of a target and flags. It is asked once in a process. */
#ifndef SL_TOOLCHAIN_BUILD_COMPILER_H
#define SL_TOOLCHAIN_BUILD_COMPILER_H

#include "system/error.h"
#include "system/process.h"

typedef struct {
    char *name;        /* as typed: gcc, or ccache gcc */
    GStrv flags;       /* the target's and the user's */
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

/* `cc` is a program, or a command that is split as a shell would. */
bool sl_has_compiler(const char *cc);

/* As sl_run_program, with `words` after those of `cc`. */
bool sl_run_compiler(const char *cc, const char *const *words, sl_outcome *outcome, GError **error);

#endif
