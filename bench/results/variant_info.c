#include "bench/results/variant_info.h"

#include <string.h>

static int by_name(const void *left, const void *right) {
    return strcmp(((const sl_axis_setting *)left)->name, ((const sl_axis_setting *)right)->name);
}

static void read_axes(sl_variant_info *info, json_t *axes) {
    const char *name = NULL;
    const json_t *value = NULL;
    json_object_foreach(axes, name, value) {
        g_autofree char *number = json_dumps(value, JSON_ENCODE_ANY);
        const sl_axis_setting setting = {
            name, g_intern_string(json_is_string(value) ? json_string_value(value) : number)};
        g_array_append_val(info->axes, setting);
        if (strcmp(name, "isa") == 0)
            info->isa = setting.value;
    }
    g_array_sort(info->axes, by_name);
}

static const char *key_of(const sl_variant_info *info, bool with_isa, const char *build) {
    g_autoptr(GString) key = g_string_new(info->kernel);
    for (guint i = 0; i < info->axes->len; i++) {
        const sl_axis_setting axis = g_array_index(info->axes, sl_axis_setting, i);
        if (with_isa || strcmp(axis.name, "isa") != 0)
            g_string_append_printf(key, "\n%s=%s", axis.name, axis.value);
    }
    return g_intern_string(g_string_append(key, build)->str);
}

static bool read_origin(const char *name, sl_origin *origin) {
    for (*origin = SL_ORIGIN_SKIPLOOP; *origin <= SL_ORIGIN_TUNED; ++*origin)
        if (strcmp(name, sl_origin_name(*origin)) == 0)
            return true;
    return false;
}

sl_variant_info *sl_variant_info_from_json(json_t *json) {
    g_autoptr(sl_variant_info) info = g_new(sl_variant_info, 1);
    *info = (sl_variant_info){.axes = g_array_new(FALSE, FALSE, sizeof(sl_axis_setting)),
                              .notes = g_ptr_array_new(),
                              .json = json};
    const char *origin = NULL, *cc = NULL, *opt = NULL, *march = NULL, *cflags = NULL;
    json_t *axes = NULL, *notes = NULL, *code_hash = NULL, *calls = NULL;
    if (json_unpack(json, "{ss ss ss ss so so s{ss ss ss ss so s?o}}", "kernel", &info->kernel,
                    "label", &info->label, "spec", &info->spec, "origin", &origin, "axes", &axes,
                    "notes", &notes, "build", "cc", &cc, "opt", &opt, "march", &march, "cflags",
                    &cflags, "code_hash", &code_hash, "calls", &calls) != 0 ||
        !read_origin(origin, &info->origin))
        return NULL;
    read_axes(info, axes);
    for (size_t i = 0; json_is_string(json_array_get(notes, i)); i++)
        g_ptr_array_add(info->notes, (void *)json_string_value(json_array_get(notes, i)));
    info->code_hash = json_string_value(code_hash);
    info->calls_out = json_array_size(calls) > 0;
    /* The file does not say which compiler was the default, but by leaving it out of the label. */
    g_autofree char *named_build = g_strdup_printf(" (%s %s", cc, opt);
    info->default_build = !strstr(info->label, named_build);
    g_autofree char *build =
        info->default_build ? g_strdup("") : g_strjoin("\n", "", cc, opt, march, cflags, NULL);
    info->key = key_of(info, true, build);
    info->key_without_build = key_of(info, true, "");
    info->key_without_isa = key_of(info, false, build);
    return g_steal_pointer(&info);
}

sl_variant_info *sl_variant_info_of(const sl_variant *variant) {
    return sl_variant_info_from_json(sl_variant_describe(variant));
}

void sl_variant_info_free(sl_variant_info *info) {
    if (!info)
        return;
    g_array_unref(info->axes);
    g_ptr_array_unref(info->notes);
    json_decref(info->json);
    g_free(info);
}

char *sl_spec_without_isa(const sl_variant_info *info) {
    g_autoptr(GPtrArray) settings = sl_axes_new();
    g_autofree char *kernel = sl_split_spec(info->spec, settings, NULL);
    GString *spec = g_string_new(kernel ? kernel : info->spec);
    char separator = ':';
    for (guint i = 0; kernel && i < settings->len; i++) {
        const sl_axis *setting = settings->pdata[i];
        if (strcmp(setting->name, "isa") == 0)
            continue;
        g_string_append_printf(spec, "%c%s=%s", separator, setting->name, setting->values[0]);
        separator = ',';
    }
    return g_string_free(spec, FALSE);
}

int sl_variant_answers_to(const sl_variant_info *info, const char *name) {
    if (strcmp(info->label, name) == 0)
        return 3;
    return strcmp(info->spec, name) == 0 ? 2 : strcmp(info->kernel, name) == 0;
}
