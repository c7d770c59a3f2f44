/* Machine code as text, from objdump. */
#ifndef SL_TOOLCHAIN_CODE_LISTING_H
#define SL_TOOLCHAIN_CODE_LISTING_H

#include "system/error.h"

typedef struct {
    uint64_t address;
    uint64_t target; /* of a jump; else 0 */
    char *text;      /* without the target */
} sl_listed_instruction;

/* What objdump prints for the addresses `from` to `to` - 1 of a file. */
char *sl_disassemble(const char *object, uint64_t from, uint64_t to, GError **error);

/* Of sl_listed_instruction. */
GArray *sl_parse_listing(const char *listing);

#endif
