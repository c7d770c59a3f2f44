/* A variant once it is built: its shared objects, and what is known of their machine code. */
#ifndef SL_TOOLCHAIN_CODE_CODE_H
#define SL_TOOLCHAIN_CODE_CODE_H

#include "system/error.h"

#define SL_CODE_OFFSETS 4 /* 0, 16, 32 and 48 bytes into a cache line */

typedef enum {
    SL_UNBUILT,
    SL_BUILT,
    SL_REFUSED, /* an invalid combination, or code that this CPU cannot run */
    SL_BROKEN,  /* it does not compile */
} sl_build_state;

typedef struct {
    sl_build_state state;
    char *reason;                   /* one line, if refused or broken */
    char *objects[SL_CODE_OFFSETS]; /* shared objects; a prebuilt one stands four times */
    char *symbol;                   /* the sl_kernel in them */
    char *hash;                     /* equal for equal machine code and constants */
    size_t bytes;
    GStrv calls; /* functions that it calls outside itself */
    bool uses_avx512;
    size_t static_bytes; /* of variables that outlive a search */
    bool linked;         /* one of the program's own modules: no compiler ran */
    char *cc_version;
} sl_code;

/* Makes it SL_UNBUILT again. */
void sl_code_clear(sl_code *code);

#endif
