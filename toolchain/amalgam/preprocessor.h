/* Reads C source for an export: follows its includes, and drops the branches that are dead. */
#ifndef SL_TOOLCHAIN_AMALGAM_PREPROCESSOR_H
#define SL_TOOLCHAIN_AMALGAM_PREPROCESSOR_H

#include "system/error.h"

/* The text of one file, up to an #include or its end. */
typedef struct {
    char *file; /* for the reader: relative to the kernels folder, or a bare name */
    char *text;
    bool included; /* it comes from a header of the file that was asked for */
} sl_piece;

/* What one pass of the preprocessor would know. */
typedef struct sl_preprocessor sl_preprocessor;

/* A preprocessor that has read the headers that `outer` has, if that is not NULL. */
sl_preprocessor *sl_preprocessor_new(const sl_preprocessor *outer);
void sl_preprocessor_free(sl_preprocessor *preprocessor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_preprocessor, sl_preprocessor_free)

/* As the compiler's -D. A macro in K_ that nothing defines counts as undefined. */
void sl_preprocessor_define(sl_preprocessor *preprocessor, const char *macro, const char *value);

/* The #define lines that `code` still needs, of the macros that no piece defines. */
char *sl_preprocessor_definitions(const sl_preprocessor *preprocessor, const char *code);

/* Appends the sl_piece of `path`, absolute or relative to the kernels folder, to `pieces`. */
bool sl_preprocessor_read(sl_preprocessor *preprocessor, const char *path, GPtrArray *pieces,
                          GError **error);

GPtrArray *sl_pieces_new(void);

/* `text` without its comments. */
char *sl_code_of(const char *text);

/* Each match's first group, in order. ^ and $ match at every line. */
GStrv sl_captures(const char *regex, const char *text);

/* ^ and $ match at every line. */
char *sl_substitute(const char *regex, const char *text, const char *replacement);

#endif
