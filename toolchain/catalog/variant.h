/* A variant: a kernel, its axis values, a compiler and flags; and, once built, its code. */
#ifndef SL_TOOLCHAIN_CATALOG_VARIANT_H
#define SL_TOOLCHAIN_CATALOG_VARIANT_H

#include "toolchain/catalog/catalog.h"
#include "toolchain/code/code.h"

typedef struct {
    const sl_kernel_source *source;
    const char **values;             /* one for each axis of the source, in its order; interned */
    char *cc, *opt, *march, *cflags; /* "gcc", "O2", "base", "" */
    bool model;                      /* the counting build, which is never timed */
    bool untimed;                    /* one code offset will do, and may stand four times */
    bool named;          /* the user asked for this very one, so sl_build fails if it is refused */
    uint64_t asked_axes; /* a bit for each axis of the source whose value the user gave */
    bool fresh_statics;  /* a SMART file whose variables are reset before each search */
    GPtrArray *notes;    /* of interned text: what readers of its results should know */
    sl_code code;
} sl_variant;

/* From "name[:axis=value,...]" or a path, with the default build. */
sl_variant *sl_variant_new(const char *kernel, GError **error);

/* At its default axis values, with the default build. */
sl_variant *sl_variant_of(const sl_kernel_source *source);

/* Its value of an axis; NULL without that axis. */
const char *sl_variant_value(const sl_variant *variant, const char *axis);
bool sl_variant_has(const sl_variant *variant, const char *axis, const char *value);

/* Whether the user gave that axis its value. */
bool sl_variant_axis_is_asked(const sl_variant *variant, const char *axis);

/* An unbuilt copy, to vary. */
sl_variant *sl_variant_copy(const sl_variant *variant);
bool sl_variant_set_axis(sl_variant *variant, const char *axis, const char *value, GError **error);

/* Adds a line to its notes, unless it is there. */
void sl_variant_note(sl_variant *variant, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Those, and any that follow from its axes. */
GStrv sl_variant_notes(const sl_variant *variant);

void sl_variant_free(sl_variant *variant);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_variant, sl_variant_free)

/* What sl_variant_new reads back: the name or path, then isa and each axis not at its default. */
char *sl_variant_spec(const sl_variant *variant);

/* Whether its compiler and flags are those of the linked kernels, or do not matter. */
bool sl_variant_has_default_build(const sl_variant *variant);

/* The spec with the bare name, then the build if it is not the default one. */
char *sl_variant_label(const sl_variant *variant);

/* {"kernel", "family", "origin", "label", "spec", "axes", "notes": [text],
 *  "build": {"cc", "cc_version", "opt", "march", "cflags", "code_hash", "code_bytes", "calls"}}
 * For code that came as a binary, "cc", "opt" and "march" are "prebuilt". */
json_t *sl_variant_describe(const sl_variant *variant);

/* Sets a value of one of its axes, which may be undeclared; sl_build then refuses the variant. */
void sl_put_axis(sl_variant *variant, const char *axis, const char *value);

/* Adds the -D flags that give a kernel its axis values, as toolchain/cmake/Kernels.cmake does. */
void sl_add_axis_macros(GStrvBuilder *flags, const sl_variant *variant);

#endif
