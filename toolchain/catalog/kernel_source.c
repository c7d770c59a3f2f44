#include "toolchain/catalog/kernel_source.h"

#include <string.h>

#define MOST_SHOWN 20

const char *sl_origin_name(sl_origin origin) {
    static const char *const names[] = {
        [SL_ORIGIN_SKIPLOOP] = "skiploop", [SL_ORIGIN_OWN] = "own",     [SL_ORIGIN_PEER] = "peer",
        [SL_ORIGIN_MEMMEM] = "memmem",     [SL_ORIGIN_SMART] = "smart", [SL_ORIGIN_TUNED] = "tuned",
    };
    return names[origin];
}

bool sl_source_is_binary(const sl_kernel_source *source) {
    return source->origin == SL_ORIGIN_PEER ||
           (source->origin == SL_ORIGIN_MEMMEM && !g_str_has_suffix(source->path, ".c"));
}

const sl_axis *sl_source_axis(const sl_kernel_source *source, const char *name) {
    return sl_axes_find(source->axes, name);
}

static bool fail_unknown_axis(const sl_kernel_source *source, const char *name, GError **error) {
    g_autoptr(GString) known = g_string_new(NULL);
    for (guint i = 0; i < source->axes->len; i++)
        g_string_append_printf(known, "%s%s", i ? ", " : "",
                               ((const sl_axis *)source->axes->pdata[i])->name);
    return sl_fail(error, SL_EXIT_BAD_INPUT, "%s has no axis '%s'; it has %s", source->name, name,
                   known->len ? known->str : "none");
}

bool sl_check_axis(const sl_kernel_source *source, const char *axis, const char *value,
                   GError **error) {
    const sl_axis *declared = sl_source_axis(source, axis);
    if (!declared)
        return fail_unknown_axis(source, axis, error);
    if (g_strv_contains((const char *const *)declared->values, value))
        return true;
    g_autoptr(GString) values = g_string_new(declared->values[0]);
    for (size_t i = 1; declared->values[i] && i <= MOST_SHOWN; i++)
        g_string_append_printf(values, ", %s", i < MOST_SHOWN ? declared->values[i] : "...");
    if (strcmp(value, SL_NO_DEFAULT) == 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "add :%s=NAME after the file, to choose among %s",
                       axis, values->str);
    return sl_fail(error, SL_EXIT_BAD_INPUT, "%s has no %s=%s; it takes %s", source->name, axis,
                   value, values->str);
}
