#include "toolchain/catalog/variant.h"

#include "kernels/registry.h"
#include "toolchain/catalog/axes.h"

#include <string.h>

static const char **value_place(const sl_variant *variant, const char *axis) {
    const GPtrArray *axes = variant->source->axes;
    for (guint i = 0; i < axes->len; i++)
        if (strcmp(((const sl_axis *)axes->pdata[i])->name, axis) == 0)
            return &variant->values[i];
    return NULL;
}

sl_variant *sl_variant_of(const sl_kernel_source *source) {
    sl_variant *variant = g_new(sl_variant, 1);
    *variant = (sl_variant){.source = source,
                            .values = g_new(const char *, source->axes->len),
                            .cc = g_strdup(sl_linked_compiler),
                            .opt = g_strdup("O2"),
                            .march = g_strdup("base"),
                            .cflags = g_strdup(""),
                            .notes = g_ptr_array_new()};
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
        variant->asked_axes |= UINT64_C(1)
                               << (value_place(variant, setting->name) - variant->values);
    }
    return g_steal_pointer(&variant);
}

bool sl_variant_axis_is_asked(const sl_variant *variant, const char *axis) {
    guint index = 0;
    return g_ptr_array_find(variant->source->axes, sl_source_axis(variant->source, axis), &index) &&
           variant->asked_axes >> index & 1;
}

sl_variant *sl_variant_copy(const sl_variant *variant) {
    const sl_variant copy = {
        .source = variant->source,
        .values = g_memdup2(variant->values, variant->source->axes->len * sizeof *variant->values),
        .cc = g_strdup(variant->cc),
        .opt = g_strdup(variant->opt),
        .march = g_strdup(variant->march),
        .cflags = g_strdup(variant->cflags),
        .model = variant->model,
        .untimed = variant->untimed,
        .fresh_statics = variant->fresh_statics,
        .notes = g_ptr_array_copy(variant->notes, NULL, NULL)};
    return g_memdup2(&copy, sizeof copy);
}

const char *sl_variant_value(const sl_variant *variant, const char *axis) {
    const char **place = value_place(variant, axis);
    return place ? *place : NULL;
}

bool sl_variant_has(const sl_variant *variant, const char *axis, const char *value) {
    return g_strcmp0(sl_variant_value(variant, axis), value) == 0;
}

bool sl_variant_set_axis(sl_variant *variant, const char *axis, const char *value, GError **error) {
    if (!sl_check_axis(variant->source, axis, value, error))
        return false;
    sl_put_axis(variant, axis, value);
    sl_code_clear(&variant->code);
    return true;
}

void sl_variant_note(sl_variant *variant, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    const char *note = g_intern_string(text);
    if (!g_ptr_array_find(variant->notes, note, NULL))
        g_ptr_array_add(variant->notes, (void *)note);
}

GStrv sl_variant_notes(const sl_variant *variant) {
    g_autoptr(GStrvBuilder) notes = g_strv_builder_new();
    for (guint i = 0; i < variant->notes->len; i++)
        g_strv_builder_add(notes, variant->notes->pdata[i]);
    if (sl_variant_has(variant, "bounds", "sentinel"))
        g_strv_builder_add(notes, "writes a sentinel after the text, so it searches a padded copy");
    return g_strv_builder_end(notes);
}

void sl_variant_free(sl_variant *variant) {
    if (!variant)
        return;
    g_free(variant->values);
    g_ptr_array_unref(variant->notes);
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
    const char *isa = sl_variant_value(variant, "isa");
    if (isa) {
        g_string_append_printf(spec, ":isa=%s", isa);
        separator = ',';
    }
    for (guint i = 0; i < variant->source->axes->len; i++) {
        const sl_axis *axis = variant->source->axes->pdata[i];
        const char *value = variant->values[i];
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
    return json_pack(
        "{so so so so so so so so}", "cc", sl_json_text(binary ? "prebuilt" : variant->cc),
        "cc_version", sl_json_text(binary ? NULL : code->cc_version), "opt",
        sl_json_text(binary ? "prebuilt" : variant->opt), "march",
        sl_json_text(binary ? "prebuilt" : variant->march), "cflags",
        sl_json_text(binary ? "" : variant->cflags), "code_hash", sl_json_text(code->hash),
        "code_bytes", code->hash ? json_integer((json_int_t)code->bytes) : json_null(), "calls",
        sl_json_texts(code->calls));
}

json_t *sl_variant_describe(const sl_variant *variant) {
    const sl_kernel_source *source = variant->source;
    g_autofree char *label = sl_variant_label(variant);
    g_autofree char *spec = sl_variant_spec(variant);
    json_t *axes = json_object();
    for (guint i = 0; i < source->axes->len; i++)
        json_object_set_new(axes, ((const sl_axis *)source->axes->pdata[i])->name,
                            sl_axis_value(variant->values[i]));
    g_auto(GStrv) notes = sl_variant_notes(variant);
    return json_pack("{so so ss so so so so so}", "kernel", sl_json_text(source->name), "family",
                     sl_json_text(source->family), "origin", sl_origin_name(source->origin),
                     "label", sl_json_text(label), "spec", sl_json_text(spec), "axes", axes,
                     "notes", sl_json_texts(notes), "build", describe_build(variant));
}

void sl_put_axis(sl_variant *variant, const char *axis, const char *value) {
    const char **place = value_place(variant, axis);
    g_assert(place);
    *place = g_intern_string(value);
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
        const char *value = variant->values[i];
        g_autofree char *setting = g_strconcat(axis->name, "=", value, NULL);
        add_macro(flags, setting, "1");
        g_autoptr(json_t) typed = sl_axis_value(value);
        if (json_is_integer(typed))
            add_macro(flags, axis->name, value);
    }
}
