/* A variant as results know it: all that is left once the program that built it has ended. */
#ifndef SL_RESULTS_VARIANT_INFO_H
#define SL_RESULTS_VARIANT_INFO_H

#include "toolchain/catalog/variant.h"

typedef struct {
    const char *name, *value;
} sl_axis_setting;

/* Its strings belong to it. What was never known is NULL. */
typedef struct {
    const char *kernel;
    const char *label; /* for people */
    const char *spec;  /* what sl_variant_new reads back */
    sl_origin origin;
    GArray *axes;     /* of sl_axis_setting */
    const char *isa;  /* that axis's value, or NULL */
    GPtrArray *notes; /* of text */
    bool default_build;
    const char *code_hash;
    bool calls_out; /* of its own code, as to the C library */

    /* Its identity: kernel, axis values and build. Interned, so equal keys are one pointer. */
    const char *key;
    const char *key_without_build, *key_without_isa;

    json_t *json; /* as stored and exported, with any keys that a later release added */
} sl_variant_info;

sl_variant_info *sl_variant_info_of(const sl_variant *variant);

/* From what sl_variant_describe gives, and takes the reference. NULL if it is no such thing. */
sl_variant_info *sl_variant_info_from_json(json_t *json);

void sl_variant_info_free(sl_variant_info *info);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_variant_info, sl_variant_info_free)

/* Its spec without the instruction set: "rare-bytes:unroll=2". */
char *sl_spec_without_isa(const sl_variant_info *info);

/* Whether the name that a user typed stands for it: 0 if not, and more the closer it fits. */
int sl_variant_answers_to(const sl_variant_info *info, const char *name);

#endif
