#include "toolchain/catalog/variant.h"

#include "kernels/registry.h"
#include "toolchain/catalog/axes.h"

#include <string.h>

sl_variant *sl_variant_of(const sl_kernel_source *source) {
    sl_variant *variant = g_new(sl_variant, 1);
    *variant = (sl_variant){.source = source,
                            .axes = json_object(),
                            .cc = g_strdup(sl_linked_compiler),
                            .opt = g_strdup("O2"),
                            .march = g_strdup("base"),
                            .cflags = g_strdup(""),
                            .notes = json_array()};
    for (guint i = 0; i < source->axes->len; i++) {
        const sl_axis *axis = source->axes->pdata[i];
        sl_put_axis(variant, axis->name, axis->default_value);
    }
    return variant;
}

sl_variant *sl_variant_new(const char *kernel, GError **error) {
    g_autoptr(GPtrArray) settings = sl_axes_new();
    g_autofree char *name = sl_split_spec(kernel, settings, error);
    const sl_kernel_source *source = name ? sl_catalog_find(name, error) : NULL;
    if (!source)
        return NULL;
    g_autoptr(sl_variant) variant = sl_variant_of(source);
    for (guint i = 0; i < settings->len; i++) {
        const sl_axis *setting = settings->pdata[i];
        if (setting->values[1]) {
            sl_fail(error, SL_EXIT_BAD_INPUT, "%s: give %s one value here", kernel, setting->name);
            return NULL;
        }
        if (!sl_variant_set_axis(variant, setting->name, setting->values[0], error))
            return NULL;
    }
    return g_steal_pointer(&variant);
}

sl_variant *sl_variant_copy(const sl_variant *variant) {
    const sl_variant copy = {.source = variant->source,
                             .axes = json_deep_copy(variant->axes),
                             .cc = g_strdup(variant->cc),
                             .opt = g_strdup(variant->opt),
                             .march = g_strdup(variant->march),
                             .cflags = g_strdup(variant->cflags),
                             .model = variant->model,
                             .untimed = variant->untimed,
                             .fresh_statics = variant->fresh_statics,
                             .notes = json_deep_copy(variant->notes)};
    return g_memdup2(&copy, sizeof copy);
}

char *sl_variant_axis(const sl_variant *variant, const char *axis) {
    const json_t *value = json_object_get(variant->axes, axis);
    return json_is_integer(value)
               ? g_strdup_printf("%" JSON_INTEGER_FORMAT, json_integer_value(value))
               : g_strdup(json_string_value(value));
}

bool sl_variant_set_axis(sl_variant *variant, const char *axis, const char *value, GError **error) {
    if (!sl_check_axis(variant->source, axis, value, error))
        return false;
    sl_put_axis(variant, axis, value);
    sl_code_clear(&variant->code);
    return true;
}

static void add_note(json_t *notes, const char *text) {
    g_autoptr(json_t) note = sl_json_text(text);
    for (size_t i = 0; i < json_array_size(notes); i++)
        if (json_equal(json_array_get(notes, i), note))
            return;
    json_array_append(notes, note);
}

void sl_variant_note(sl_variant *variant, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    add_note(variant->notes, text);
}

void sl_variant_free(sl_variant *variant) {
    if (!variant)
        return;
    json_decref(variant->axes);
    json_decref(variant->notes);
    g_free(variant->cc);
    g_free(variant->opt);
    g_free(variant->march);
    g_free(variant->cflags);
    sl_code_clear(&variant->code);
    g_free(variant);
}

static GString *spec_under(const char *name, const sl_variant *variant) {
    GString *spec = g_string_new(name);
    char separator = ':';
    g_autofree char *isa = sl_variant_axis(variant, "isa");
    if (isa) {
        g_string_append_printf(spec, ":isa=%s", isa);
        separator = ',';
    }
    for (guint i = 0; i < variant->source->axes->len; i++) {
        const sl_axis *axis = variant->source->axes->pdata[i];
        g_autofree char *value = sl_variant_axis(variant, axis->name);
        if (strcmp(axis->name, "isa") == 0 || g_strcmp0(value, axis->default_value) == 0)
            continue;
        g_string_append_printf(spec, "%c%s=%s", separator, axis->name, value);
        separator = ',';
    }
    return spec;
}

char *sl_variant_spec(const sl_variant *variant) {
    const sl_kernel_source *source = variant->source;
    const bool listed = source->origin == SL_ORIGIN_SKIPLOOP || source->origin == SL_ORIGIN_PEER;
    return g_string_free(spec_under(listed ? source->name : source->path, variant), FALSE);
}

bool sl_variant_has_default_build(const sl_variant *variant) {
    return sl_source_is_binary(variant->source) ||
           (strcmp(variant->cc, sl_linked_compiler) == 0 && strcmp(variant->opt, "O2") == 0 &&
            strcmp(variant->march, "base") == 0 && !*variant->cflags);
}

char *sl_variant_label(const sl_variant *variant) {
    GString *label = spec_under(variant->source->name, variant);
    const bool base = strcmp(variant->march, "base") == 0;
    if (!sl_variant_has_default_build(variant))
        g_string_append_printf(label, " (%s %s%s%s%s%s)", variant->cc, variant->opt,
                               base ? "" : " ", base ? "" : variant->march,
                               *variant->cflags ? " " : "", variant->cflags);
    return g_string_free(label, FALSE);
}

static json_t *describe_build(const sl_variant *variant) {
    const sl_code *code = &variant->code;
    const bool binary = sl_source_is_binary(variant->source);
    json_t *calls = json_array();
    for (char **call = code->calls; call && *call; call++)
        json_array_append_new(calls, sl_json_text(*call));
    return json_pack(
        "{so so so so so so so so}", "cc", sl_json_text(binary ? "prebuilt" : variant->cc),
        "cc_version", sl_json_text(binary ? NULL : code->cc_version), "opt",
        sl_json_text(binary ? "prebuilt" : variant->opt), "march",
        sl_json_text(binary ? "prebuilt" : variant->march), "cflags",
        sl_json_text(binary ? "" : variant->cflags), "code_hash", sl_json_text(code->hash),
        "code_bytes", code->hash ? json_integer((json_int_t)code->bytes) : json_null(), "calls",
        calls);
}

json_t *sl_variant_describe(const sl_variant *variant) {
    const sl_kernel_source *source = variant->source;
    g_autofree char *label = sl_variant_label(variant);
    g_autofree char *spec = sl_variant_spec(variant);
    json_t *notes = variant->notes ? json_deep_copy(variant->notes) : json_array();
    if (g_strcmp0(sl_json_string_at(variant->axes, "bounds"), "sentinel") == 0)
        add_note(notes, "writes a sentinel after the text, so it searches a padded copy");
    return json_pack("{so so ss so so so so so}", "kernel", sl_json_text(source->name), "family",
                     sl_json_text(source->family), "origin", sl_origin_name(source->origin),
                     "label", sl_json_text(label), "spec", sl_json_text(spec), "axes",
                     json_deep_copy(variant->axes), "notes", notes, "build",
                     describe_build(variant));
}

void sl_put_axis(sl_variant *variant, const char *axis, const char *value) {
    json_object_set_new(variant->axes, axis, sl_axis_value(value));
}

static void add_macro(GStrvBuilder *flags, const char *name, const char *value) {
    g_autofree char *upper = g_ascii_strup(name, -1);
    g_strcanon(upper, G_CSET_A_2_Z G_CSET_DIGITS, '_');
    g_autofree char *flag = g_strdup_printf("-DK_%s=%s", upper, value);
    g_strv_builder_add(flags, flag);
}

void sl_add_axis_macros(GStrvBuilder *flags, const sl_variant *variant) {
    for (guint i = 0; i < variant->source->axes->len; i++) {
        const sl_axis *axis = variant->source->axes->pdata[i];
        g_autofree char *value = sl_variant_axis(variant, axis->name);
        g_autofree char *setting = g_strconcat(axis->name, "=", value, NULL);
        add_macro(flags, setting, "1");
        if (json_is_integer(json_object_get(variant->axes, axis->name)))
            add_macro(flags, axis->name, value);
    }
}
