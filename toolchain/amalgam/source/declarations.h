/* C source as a list of its top-level declarations, from which a file is written without those
 * that nothing uses. */
#ifndef SL_TOOLCHAIN_AMALGAM_SOURCE_DECLARATIONS_H
#define SL_TOOLCHAIN_AMALGAM_SOURCE_DECLARATIONS_H

#include "toolchain/amalgam/source/preprocessor.h"

typedef enum { SL_IS_CODE, SL_IS_COMMENT, SL_IS_IF, SL_IS_ELSE, SL_IS_ENDIF } sl_declaration_kind;

/* A function, a type, a variable or a directive, with the comment above it. */
typedef struct {
    sl_declaration_kind kind;
    char *text;
    char *original;            /* the text before any renaming */
    char *meaning;             /* its code, after the conditions that it stands under */
    GPtrArray *defines, *uses; /* of interned names; it uses those that it defines */
    const char *file;          /* interned; NULL for generated text */
    bool included;             /* as its piece */
    bool spaced;               /* a blank line goes before it */
    bool optional;             /* it may go if nothing uses what it defines */
    bool guard;                /* a macro whose definition depends on a test of itself */
} sl_declaration;

/* Of sl_declaration, which it owns. */
GPtrArray *sl_declarations_new(void);

void sl_declarations_add_pieces(GPtrArray *declarations, const GPtrArray *pieces);

/* Adds text that stays as it is, and keeps what it uses. */
void sl_declarations_add_text(GPtrArray *declarations, const char *text);

/* Adds a copy in which each key of `names` is replaced by its value. */
void sl_declarations_add_renamed(GPtrArray *declarations, const sl_declaration *declaration,
                                 GHashTable *names);

/* Whether it is in k_ or K_, and so belongs to one variant. */
bool sl_is_variant_name(const char *name);

/* Whether any of `names` is a key of `set`. */
bool sl_any_name_in(const GPtrArray *names, GHashTable *set);

/* Those that are needed, each file's under its name, and each comment once. */
char *sl_write_declarations(const GPtrArray *declarations);

#endif
