#include "toolchain/catalog/axes.h"
#include "toolchain/catalog/isa.h"

#include <string.h>

#define MOST_VALUES 1024
#define MOST_AXES 64

static bool is_number(const char *text) {
    return *text && strlen(text) <= 9 && !text[strspn(text, "0123456789")];
}

static bool is_word(const char *text, const char *also) {
    for (const char *at = text; *at; at++)
        if (!g_ascii_isalnum(*at) && !strchr(also, *at))
            return false;
    return *text != '\0';
}

static void add_once(GPtrArray *values, char *value) {
    if (g_ptr_array_find_with_equal_func(values, value, g_str_equal, NULL))
        g_free(value);
    else
        g_ptr_array_add(values, value);
}

static bool add_values(GPtrArray *values, const char *item, const char *where, GError **error) {
    if (!is_word(item, "_+-.^~&|/%@"))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: '%s' is not a value", where, item);
    g_auto(GStrv) ends = g_strsplit(item, "-", 2);
    if (!ends[1] || !is_number(ends[0]) || !is_number(ends[1])) {
        add_once(values, g_strdup(item));
        return true;
    }
    const uint64_t from = g_ascii_strtoull(ends[0], NULL, 10);
    const uint64_t to = g_ascii_strtoull(ends[1], NULL, 10);
    if (from > to)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: the range %s runs backward", where, item);
    if (to - from + values->len >= MOST_VALUES)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: more than %d values", where, MOST_VALUES);
    for (uint64_t value = from; value <= to; value++)
        add_once(values, g_strdup_printf("%" G_GUINT64_FORMAT, value));
    return true;
}

GStrv sl_expand_values(const char *text, const char *where, GError **error) {
    if (!*text) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s: a value is missing", where);
        return NULL;
    }
    g_autoptr(GPtrArray) values = g_ptr_array_new_with_free_func(g_free);
    g_auto(GStrv) items = g_strsplit(text, ",", -1);
    for (char **item = items; *item; item++)
        if (!add_values(values, *item, where, error))
            return NULL;
    g_ptr_array_add(values, NULL);
    return (GStrv)g_ptr_array_steal(values, NULL);
}

static void free_axis(void *data) {
    sl_axis *axis = data;
    g_free(axis->name);
    g_strfreev(axis->values);
    g_free(axis);
}

GPtrArray *sl_axes_new(void) {
    return g_ptr_array_new_with_free_func(free_axis);
}

const sl_axis *sl_axes_find(const GPtrArray *axes, const char *name) {
    for (guint i = 0; i < axes->len; i++) {
        const sl_axis *axis = axes->pdata[i];
        if (strcmp(axis->name, name) == 0)
            return axis;
    }
    return NULL;
}

static const char *best_isa(char *const *values) {
    for (const sl_isa *isa = sl_isas; isa < sl_isas + sl_isa_count; isa++)
        if (g_strv_contains((const char *const *)values, isa->name) && sl_cpu_runs(isa->name))
            return isa->name;
    return values[0];
}

bool sl_axes_add(GPtrArray *axes, const char *setting, const char *where, GError **error) {
    g_auto(GStrv) sides = g_strsplit(setting, "=", 2);
    if (!sides[0] || !sides[1] || !is_word(sides[0], "_-"))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: '%s' is not AXIS=VALUES", where, setting);
    if (sl_axes_find(axes, sides[0]))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: %s is given twice", where, sides[0]);
    if (axes->len == MOST_AXES)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: more than %d axes", where, MOST_AXES);
    GStrv values = sl_expand_values(sides[1], where, error);
    if (!values)
        return false;
    const sl_axis axis = {g_strdup(sides[0]), values,
                          strcmp(sides[0], "isa") == 0 ? best_isa(values) : values[0]};
    g_ptr_array_add(axes, g_memdup2(&axis, sizeof axis));
    return true;
}

GPtrArray *sl_axes_declared(const char *declaration, const char *where, GError **error) {
    g_autoptr(GPtrArray) axes = sl_axes_new();
    g_auto(GStrv) settings = g_strsplit(declaration ? declaration : "", " ", -1);
    for (char **setting = settings; *setting; setting++)
        if (**setting && !sl_axes_add(axes, *setting, where, error))
            return NULL;
    return g_steal_pointer(&axes);
}

char *sl_split_spec(const char *spec, GPtrArray *axes, GError **error) {
    const char *colon = strrchr(spec, ':');
    const bool is_family = g_str_has_prefix(spec, "family:") && colon == strchr(spec, ':');
    if (!colon || is_family || strchr(colon, '/') || g_file_test(spec, G_FILE_TEST_EXISTS))
        return g_strdup(spec);
    g_autofree char *kernel = g_strndup(spec, (size_t)(colon - spec));
    const bool is_file = g_str_has_suffix(kernel, ".c") || strstr(kernel, ".so");
    g_autofree char *text =
        g_strconcat(is_file && !strchr(colon, '=') ? "symbol=" : "", colon + 1, NULL);
    g_auto(GStrv) settings = g_regex_split_simple(",(?=[^,]*=)", text, G_REGEX_RAW, 0);
    for (char **setting = settings; *setting; setting++)
        if (!sl_axes_add(axes, *setting, spec, error))
            return NULL;
    return g_steal_pointer(&kernel);
}

json_t *sl_axis_value(const char *value) {
    return is_number(value) && (value[0] != '0' || !value[1])
               ? json_integer(g_ascii_strtoll(value, NULL, 10))
               : sl_json_text(value);
}
