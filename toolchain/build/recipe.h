/* How one variant becomes shared objects. */
#ifndef SL_TOOLCHAIN_BUILD_RECIPE_H
#define SL_TOOLCHAIN_BUILD_RECIPE_H

#include "toolchain/build/compiler.h"
#include "toolchain/catalog/variant.h"

typedef struct {
    const sl_variant *variant;
    const sl_compiler *compiler;
    GStrv entry;   /* flags and file of the unit that defines sl_entry */
    GStrv outside; /* flags for the user's file, if that is a unit of its own; else NULL */
    GStrv link;
    size_t offsets; /* how many of the code offsets it needs */
} sl_recipe;

/* `cc` stands in for the variant's compiler. */
void sl_recipe_init(sl_recipe *recipe, const sl_variant *variant, const char *cc);
void sl_recipe_clear(sl_recipe *recipe);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_recipe, sl_recipe_clear)

/* Changes with the compiler, the flags and the kernel's own file. The cache checks the headers. */
char *sl_recipe_key(const sl_recipe *recipe);

/* Sets `code`, with its objects in the folder `scratch`. `inputs` gets the files that were read,
 * or NULL if that is not known; `messages` gets what the compiler printed. */
void sl_recipe_follow(const sl_recipe *recipe, const char *scratch, sl_code *code, GStrv *inputs,
                      GString *messages);

#endif
