/* Reads C source for an export: follows its includes, and drops the branches that are dead. */
#ifndef SL_TOOLCHAIN_AMALGAM_SOURCE_PREPROCESSOR_H
#define SL_TOOLCHAIN_AMALGAM_SOURCE_PREPROCESSOR_H

#include "system/error.h"

/* The text of one file, up to an #include or its end. */
typedef struct {
    char *file; /* for the reader: relative to the kernels folder, or a bare name */
    char *text;
    bool included; /* it comes from a header of the file that was asked for */
} sl_piece;

/* What one pass of the preprocessor would know. */
typedef struct sl_preprocessor sl_preprocessor;

/* A preprocessor that knows what `outer` does, if that is not NULL. */
sl_preprocessor *sl_preprocessor_new(const sl_preprocessor *outer);
void sl_preprocessor_free(sl_preprocessor *preprocessor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_preprocessor, sl_preprocessor_free)

/* As the compiler's -D; or with a NULL value, leaves the macro's tests to the compiler. A macro in
 * K_, SL_HAS_ or SL_ONLY_ that nothing defines counts as undefined, and so does SL_MODEL. */
void sl_preprocessor_define(sl_preprocessor *preprocessor, const char *macro, const char *value);

/* Appends the sl_piece of `path`, absolute or relative to the kernels folder, to `pieces`. */
bool sl_preprocessor_read(sl_preprocessor *preprocessor, const char *path, GPtrArray *pieces,
                          GError **error);

GPtrArray *sl_pieces_new(void);
void sl_add_piece(GPtrArray *pieces, const char *file, const char *text, bool included);

#endif
