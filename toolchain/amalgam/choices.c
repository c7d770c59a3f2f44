#include "toolchain/amalgam/choices.h"

#include "system/disk/paths.h"
#include "toolchain/amalgam/exportable.h"
#include "toolchain/build/build.h"

#include <math.h>

static void clear_choice(void *data) {
    const sl_table_choice *c = data;
    sl_variant_free(c->variant);
    json_decref(c->levels);
}

static bool read_bound(const json_t *object, const char *key, size_t *bound, GError **error) {
    const json_t *value = json_object_get(object, key);
    const double number = json_number_value(value);
    if (value && !json_is_null(value) && (!json_is_number(value) || number < 0))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "the tuning's \"%s\" is no count", key);
    *bound = json_is_number(value) && number < 0x1p63 ? (size_t)number : SL_NONE;
    return true;
}

static bool read_choice(const json_t *object, sl_table_choice *c, GError **error) {
    const char *mode = sl_json_string_at(object, "mode");
    const char *spec = sl_json_string_at(object, "kernel");
    const bool first = g_strcmp0(mode, "first") == 0;
    const json_t *prepared = json_object_get(object, "prepared");
    *c = (sl_table_choice){.in_use = {[SL_USE_FIRST] = first && !json_is_true(prepared),
                                      [SL_USE_FIND] = first && !json_is_false(prepared),
                                      [SL_USE_COUNT] = g_strcmp0(mode, "count") == 0,
                                      [SL_USE_LIST] = g_strcmp0(mode, "all") == 0},
                           .caseless = json_is_true(json_object_get(object, "ignore_case"))};
    if (!spec || !(first || c->in_use[SL_USE_COUNT] || c->in_use[SL_USE_LIST]))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "a choice of the tuning needs a kernel, and the mode count, first or all");
    if (!read_bound(object, "max_length", &c->max.length, error) ||
        !read_bound(object, "max_text", &c->max.text, error) ||
        !read_bound(object, "max_letters", &c->max.letters, error))
        return false;
    g_autoptr(sl_variant) variant = sl_variant_new(spec, error);
    if (!variant)
        return false;
    sl_build(&variant, 1, -INFINITY, NULL); /* for its facts, if no compiler has to run */
    const char *why_not = sl_why_not_exportable(variant);
    if (!why_not &&
        sl_variant_facts(variant).letter_case == (c->caseless ? SL_CASE_EXACT : SL_CASE_IGNORED))
        why_not = c->caseless ? "it does not ignore case" : "it always ignores case";
    if (why_not)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s cannot be exported: %s", spec, why_not);
    c->variant = g_steal_pointer(&variant);
    c->levels = json_incref(json_object_get(object, "isas"));
    return true;
}

GArray *sl_read_choices(const json_t *array, GError **error) {
    g_autoptr(GArray) choices = g_array_new(false, false, sizeof(sl_table_choice));
    g_array_set_clear_func(choices, clear_choice);
    for (size_t i = 0; i < json_array_size(array); i++) {
        sl_table_choice c;
        if (!read_choice(json_array_get(array, i), &c, error))
            return NULL;
        g_array_append_val(choices, c);
    }
    return g_steal_pointer(&choices);
}

const GArray *sl_built_in_choices(GError **error) {
    static GArray *choices;
    if (choices)
        return choices;
    g_autofree char *path = sl_data_path("kernels/library/general.json");
    g_autoptr(json_t) general = json_load_file(path, 0, NULL);
    if (general)
        return choices = sl_read_choices(json_object_get(general, "choices"), error);
    sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot read %s, which is part of skiploop", path);
    return NULL;
}
