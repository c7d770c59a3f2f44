#include "analysis/run/entrants.h"

#include "bench/results/workload_info.h"
#include "system/disk/paths.h"
#include "toolchain/catalog/outside/adapter.h"

#include <string.h>

/* The table's values have a bit for each function. */
static void admit(GHashTable *entrants, sl_variant *variant, sl_libc_function function) {
    const unsigned before = GPOINTER_TO_UINT(g_hash_table_lookup(entrants, variant));
    g_hash_table_insert(entrants, variant, GUINT_TO_POINTER(before | 1U << function));
}

bool sl_enters(GHashTable *entrants, const sl_variant *variant, const sl_workload *workload) {
    const unsigned functions =
        entrants ? GPOINTER_TO_UINT(g_hash_table_lookup(entrants, variant)) : 0;
    return functions == 0 || (functions >> workload->recorded.function & 1);
}

static sl_variant *find_variant(const GPtrArray *variants, const sl_variant *wanted) {
    g_autofree char *label = sl_variant_label(wanted);
    for (guint i = 0; i < variants->len; i++) {
        sl_variant *variant = variants->pdata[i];
        g_autofree char *other = sl_variant_label(variant);
        if (variant->source == wanted->source && strcmp(label, other) == 0)
            return variant;
    }
    return NULL;
}

/* A copy that makes the file's call of the function's own shape, or else one that can stand in. A
 * call like memmem is already the default. */
static sl_variant *fitted(const sl_variant *variant, sl_libc_function function) {
    const sl_kernel_source *source = variant->source;
    sl_variant *copy = sl_variant_copy(variant);
    copy->named = variant->named;
    if (function == SL_STRCASESTR)
        sl_prefer_caseless_call(copy);
    for (guint i = source->calls->len; function != SL_MEMMEM && i-- > 0;) {
        const sl_outside_call *call = &g_array_index(source->calls, sl_outside_call, i);
        if (call->shape == SL_LIKE_STRSTR && call->ignores_case == (function == SL_STRCASESTR))
            sl_put_axis(copy, ((const sl_axis *)source->axes->pdata[0])->name, call->name);
    }
    return copy;
}

static bool has_choice_of_calls(const sl_variant *variant) {
    return variant->source->calls && variant->source->calls->len > 1 && !variant->asked_axes;
}

static void enter(GPtrArray *variants, GHashTable *entrants, sl_variant *made,
                  sl_libc_function function) {
    sl_variant *known = find_variant(variants, made);
    if (!known || g_hash_table_contains(entrants, known))
        admit(entrants, known ? known : made, function);
    if (known)
        sl_variant_free(made);
    else
        g_ptr_array_add(variants, made);
}

GHashTable *sl_add_replay_entrants(GPtrArray *variants, const GPtrArray *workloads,
                                   GError **error) {
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func((GDestroyNotify)sl_variant_free);
    for (guint i = variants->len; i-- > 0;)
        if (has_choice_of_calls(variants->pdata[i]))
            g_ptr_array_insert(files, 0, g_ptr_array_steal_index(variants, i));
    g_autoptr(GHashTable) entrants = g_hash_table_new(NULL, NULL);
    for (guint w = 0; w < workloads->len; w++) {
        const sl_libc_function function =
            ((const sl_workload *)workloads->pdata[w])->recorded.function;
        for (guint i = 0; i < files->len; i++)
            enter(variants, entrants, fitted(files->pdata[i], function), function);
        sl_variant *libc = sl_variant_new(sl_libc_kernel(function), error);
        if (!libc)
            return NULL;
        libc->named = true;
        enter(variants, entrants, libc, function);
    }
    return g_steal_pointer(&entrants);
}

bool sl_add_preloaded_library(GPtrArray *variants, GError **error) {
    g_autofree char *path = sl_helper_path("skiploop-search.so");
    sl_variant *library = sl_variant_new(path, error);
    if (!library)
        return false;
    sl_variant_note(library, "is libskiploop, as skiploop try preloads it");
    g_ptr_array_add(variants, library);
    return true;
}
