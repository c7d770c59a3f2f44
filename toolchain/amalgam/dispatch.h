/* The code that is generated for an export, and not pasted: what leads from a call to a kernel. */
#ifndef SL_TOOLCHAIN_AMALGAM_DISPATCH_H
#define SL_TOOLCHAIN_AMALGAM_DISPATCH_H

#include "toolchain/amalgam/contents.h"

/* For a file with one instruction set: what library/isa.h then leaves out. */
char *sl_test_of_cpu(const sl_isa *isa, const sl_contents *contents);

/* The tables of choices, once the strategies are pasted. */
char *sl_tables_of(const sl_contents *contents);

/* A call that leaves those lengths to libc, and the others to sl_own_NAME. */
char *sl_call_of_libc(sl_public_call call, sl_length_range lengths);

/* The prototype that makes sl_own_NAME static. */
char *sl_own_call_prototype(sl_public_call call);

#endif
