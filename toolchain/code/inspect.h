/* Reads machine code without running it. */
#ifndef SL_TOOLCHAIN_CODE_INSPECT_H
#define SL_TOOLCHAIN_CODE_INSPECT_H

#include "toolchain/code/code.h"

/* Sets hash, bytes, static_bytes and calls from a relocatable object that defines the sl_kernel
 * `symbol`. The hash covers that kernel's limits and flags and all that its functions can reach,
 * but not its names. False if the object has no such symbol. */
bool sl_inspect_object(GBytes *object, const char *symbol, sl_code *code);

/* The same from a shared object, whose hash is that of the whole file. */
bool sl_inspect_library(const char *path, sl_code *code);

/* The same for a linked kernel, from the archive of the objects that it was linked from. */
bool sl_inspect_linked(const char *symbol, sl_code *code);

/* The functions that a shared object offers; NULL if it is none. */
GStrv sl_exported_functions(GBytes *library);

/* Whether the file holds AVX-512 instructions; `otherwise` if `objdump` cannot tell. */
bool sl_holds_avx512(const char *objdump, const char *path, bool otherwise);

#endif
