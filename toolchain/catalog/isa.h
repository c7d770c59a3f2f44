/* The instruction sets that vector kernels are built for: the values of the axis isa. */
#ifndef SL_TOOLCHAIN_CATALOG_ISA_H
#define SL_TOOLCHAIN_CATALOG_ISA_H

#include "system/error.h"

typedef struct {
    const char *name;
    const char *architecture; /* as uname -m has it, or "any" */
    bool has_layer; /* it has a header in kernels/vector/isa, and so tables in the library */
    char letter;    /* that begins its names in an export */
    bool is_base;   /* every CPU of its architecture has it */
    bool valgrind_runs;
    const char *title;     /* for people */
    const char *stand_in;  /* a narrower set, alike enough to take this one's tuning; or NULL */
    bool (*cpu_has)(void); /* NULL if this program is for another architecture */
} sl_isa;

enum { SL_MOST_ISAS = 16 };

/* Widest first. A CPU that runs one also runs the later ones of its architecture. */
extern const sl_isa sl_isas[];
extern const size_t sl_isa_count;

/* NULL for an unknown name, or for NULL. */
const sl_isa *sl_isa_named(const char *name);

/* From --isa, which takes those with a layer. */
const sl_isa *sl_parse_isa(const char *name, GError **error);

/* Of those, the widest that this CPU runs. */
const sl_isa *sl_widest_isa(void);

/* Its place in sl_isas, so 0 is the widest. An unknown name, or NULL, ranks with "portable". */
size_t sl_isa_rank(const char *name);

/* Whether every CPU that runs `wider` runs `narrower`. */
bool sl_isa_includes(const sl_isa *wider, const sl_isa *narrower);

/* Whether this CPU runs a value of the isa axis. */
bool sl_cpu_runs(const char *name);

#endif
