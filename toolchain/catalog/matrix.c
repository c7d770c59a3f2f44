#include "toolchain/catalog/matrix.h"

#include "kernels/registry.h"
#include "system/console.h"
#include "toolchain/build/compiler.h"
#include "toolchain/catalog/axes.h"
#include "toolchain/catalog/outside/adapter.h"
#include "toolchain/catalog/selection.h"

#include <string.h>

typedef struct {
    GStrv compilers, levels, targets;
    const char *cflags;
    bool ignore_case;
    GPtrArray *axes; /* of sl_axis */
} matrix;

static void matrix_clear(matrix *flags) {
    g_strfreev(flags->compilers);
    g_strfreev(flags->levels);
    g_strfreev(flags->targets);
    g_clear_pointer(&flags->axes, g_ptr_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(matrix, matrix_clear)

static bool read_compilers(matrix *flags, const char *text, GError **error) {
    flags->compilers = g_strsplit(text ? text : sl_linked_compiler, ",", -1);
    if (!flags->compilers[0])
        return sl_fail(error, SL_EXIT_BAD_INPUT, "--cc: a value is missing");
    for (char **cc = flags->compilers; text && *cc; cc++) {
        if (!**cc)
            return sl_fail(error, SL_EXIT_BAD_INPUT, "--cc: a value is missing");
        if (!sl_has_compiler(*cc))
            return sl_fail(error, SL_EXIT_UNAVAILABLE, "the compiler %s is not installed", *cc);
    }
    static bool said;
    if (!text && !said && !sl_has_compiler(sl_linked_compiler)) {
        said = true;
        sl_say("no compiler: %s is not installed, so only the kernels built into the program run",
               sl_linked_compiler);
    }
    return true;
}

static bool read_levels(matrix *flags, const char *text, GError **error) {
    static const char *const known[] = {"O0", "O1", "O2", "O3", "Os", NULL};
    flags->levels = sl_expand_values(text ? text : "O2", "--opt", error);
    for (char **level = flags->levels; level && *level; level++)
        if (!g_strv_contains(known, *level))
            return sl_fail(error, SL_EXIT_BAD_INPUT, "--opt takes O0, O1, O2, O3 and Os, not '%s'",
                           *level);
    return flags->levels != NULL;
}

/* A target that no compiler knows is a mistake. One that this CPU cannot run gives skipped rows,
 * unless nothing else was asked for. */
static bool check_targets(const matrix *flags, GError **error) {
    for (char **march = flags->targets; *march; march++) {
        if (strcmp(*march, "base") == 0 && !*flags->cflags)
            continue;
        const GError *objection = NULL;
        for (char **cc = flags->compilers; *cc; cc++) {
            objection = sl_compiler_for(*cc, *march, flags->cflags)->objection;
            if (!objection)
                break;
        }
        if (objection && (sl_error_status(objection) == SL_EXIT_BAD_INPUT || !flags->targets[1]))
            return sl_fail(error, sl_error_status(objection), "%s", objection->message);
    }
    return true;
}

static bool add_axis_flag(matrix *flags, const char *name, const char *values, GError **error) {
    if (!values)
        return true;
    g_autofree char *setting = g_strconcat(name, "=", values, NULL);
    g_autofree char *flag = g_strconcat("--", name, NULL);
    return sl_axes_add(flags->axes, setting, flag, error);
}

static bool read_flags(matrix *flags, const sl_matrix_request *request, GError **error) {
    flags->axes = sl_axes_new();
    flags->ignore_case = request->ignore_case;
    flags->cflags = request->cflags ? request->cflags : "";
    for (char **setting = request->axes; setting && *setting; setting++)
        if (!sl_axes_add(flags->axes, *setting, "--axis", error))
            return false;
    flags->targets = sl_expand_values(request->march ? request->march : "base", "--march", error);
    return flags->targets && add_axis_flag(flags, "unroll", request->unroll, error) &&
           add_axis_flag(flags, "table", request->table, error) &&
           read_levels(flags, request->opt, error) && read_compilers(flags, request->cc, error) &&
           check_targets(flags, error);
}

/* The values asked for, or NULL. An axis after the kernel's name beats the flag. */
static GStrv asked_values(const sl_selected *selected, const matrix *flags, guint index) {
    const char *name = ((const sl_axis *)selected->source->axes->pdata[index])->name;
    const sl_axis *asked = sl_axes_find(selected->settings, name);
    if (!asked)
        asked = sl_axes_find(flags->axes, name);
    return asked ? asked->values : NULL;
}

static double count_points(const sl_selected *selected, const matrix *flags) {
    double points = 1;
    for (guint i = 0; i < selected->source->axes->len; i++) {
        GStrv values = asked_values(selected, flags, i);
        points *= values ? g_strv_length(values) : 1;
    }
    return points;
}

static size_t count_builds(const sl_kernel_source *source, const matrix *flags) {
    return sl_source_is_binary(source)
               ? 1
               : (size_t)g_strv_length(flags->compilers) * g_strv_length(flags->levels) *
                     g_strv_length(flags->targets);
}

/* Takes the last digit off a number whose digits index lists. */
static const char *take(GStrv values, size_t *number) {
    const size_t count = g_strv_length(values);
    const char *value = values[*number % count];
    *number /= count;
    return value;
}

static void replace(char **text, const char *value) {
    g_free(*text);
    *text = g_strdup(value);
}

static sl_variant *variant_at(const sl_selected *selected, const matrix *flags, size_t number) {
    sl_variant *variant = sl_variant_of(selected->source);
    if (!sl_source_is_binary(selected->source)) {
        replace(&variant->march, take(flags->targets, &number));
        replace(&variant->opt, take(flags->levels, &number));
        replace(&variant->cc, take(flags->compilers, &number));
        replace(&variant->cflags, flags->cflags);
    }
    for (guint i = selected->source->axes->len; i-- > 0;) {
        GStrv values = asked_values(selected, flags, i);
        if (!values)
            continue;
        sl_put_axis(variant, ((const sl_axis *)selected->source->axes->pdata[i])->name,
                    take(values, &number));
        variant->asked_axes |= UINT64_C(1) << i;
    }
    if (flags->ignore_case)
        sl_prefer_caseless_call(variant);
    return variant;
}

static bool check_size(const GArray *selection, const matrix *flags, GError **error) {
    double total = 0;
    for (guint i = 0; i < selection->len; i++) {
        const sl_selected *selected = &g_array_index(selection, sl_selected, i);
        total += count_points(selected, flags) * (double)count_builds(selected->source, flags);
    }
    return total <= SL_MOST_VARIANTS ||
           sl_fail(error, SL_EXIT_BAD_INPUT,
                   "that is %.0f variants, and the limit is %d; select fewer kernels or values",
                   total, SL_MOST_VARIANTS);
}

static GPtrArray *cross(const GArray *selection, const matrix *flags) {
    GPtrArray *variants = g_ptr_array_new_with_free_func((GDestroyNotify)sl_variant_free);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < selection->len; i++) {
        const sl_selected *selected = &g_array_index(selection, sl_selected, i);
        const size_t points = (size_t)count_points(selected, flags);
        const bool named =
            selected->named && points == 1 && (selection->len == 1 || flags->axes->len == 0);
        for (size_t number = 0; number < points * count_builds(selected->source, flags); number++) {
            g_autoptr(sl_variant) variant = variant_at(selected, flags, number);
            variant->named = named;
            if (g_hash_table_add(seen, sl_variant_label(variant)))
                g_ptr_array_add(variants, g_steal_pointer(&variant));
        }
    }
    return variants;
}

GPtrArray *sl_matrix_expand(const sl_matrix_request *request, GError **error) {
    g_auto(matrix) flags = {0};
    g_autoptr(GArray) selection = sl_select(request->kernels, error);
    if (!selection || !read_flags(&flags, request, error))
        return NULL;
    for (guint i = 0; i < flags.axes->len; i++)
        if (!sl_check_axis_flag(selection, flags.axes->pdata[i], error))
            return NULL;
    return check_size(selection, &flags, error) ? cross(selection, &flags) : NULL;
}
