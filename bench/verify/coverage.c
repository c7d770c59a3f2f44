/* Chooses the variants to verify. Only a compiler can tell which combinations are valid, so
 * choosing and building take turns. */
#include "bench/verify/verify.h"

#include "toolchain/build/build.h"
#include "toolchain/catalog/axes.h"
#include "toolchain/catalog/isa.h"

#include <math.h>
#include <string.h>

#define MOST_COMBINATIONS 200000

/* A variant that was asked for, with those made from it by varying its open axes. */
typedef struct {
    const sl_variant *base;
    GPtrArray *open;     /* of sl_axis, with only the values that this CPU runs */
    GPtrArray *variants; /* the base first */
    GHashTable *specs;
} group;

static void free_group(void *data) {
    group *group = data;
    g_ptr_array_unref(group->open);
    g_ptr_array_unref(group->variants);
    g_hash_table_unref(group->specs);
    g_free(group);
}

static GPtrArray *open_axes(const sl_variant *base, bool ignore_case) {
    GPtrArray *open = sl_axes_new();
    /* The other functions of a library are not variants of its search, and a kernel that will be
     * skipped need not be built in every form. */
    if (base->source->origin == SL_ORIGIN_MEMMEM || (ignore_case && base->source->exact_case_only))
        return open;
    for (guint i = 0; i < base->source->axes->len; i++) {
        const sl_axis *axis = base->source->axes->pdata[i];
        if (base->asked_axes >> i & 1)
            continue;
        g_autoptr(GString) setting = g_string_new(axis->name);
        g_string_append_printf(setting, "=%s", axis->default_value);
        for (char **value = axis->values; *value; value++)
            if (strcmp(axis->name, "isa") != 0 || sl_cpu_runs(*value))
                g_string_append_printf(setting, ",%s", *value);
        sl_axes_add(open, setting->str, axis->name, NULL);
    }
    return open;
}

/* Takes the variant. */
static bool add(group *group, sl_variant *variant) {
    if (!g_hash_table_add(group->specs, sl_variant_spec(variant))) {
        sl_variant_free(variant);
        return false;
    }
    variant->untimed = true;
    g_ptr_array_add(group->variants, variant);
    return true;
}

static group *new_group(sl_variant *base, bool ignore_case) {
    const group made = {base, open_axes(base, ignore_case),
                        g_ptr_array_new_with_free_func((GDestroyNotify)sl_variant_free),
                        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    group *group = g_memdup2(&made, sizeof made);
    add(group, base);
    return group;
}

static sl_variant *with(const sl_variant *base, const sl_axis *axis, const char *value) {
    sl_variant *variant = sl_variant_copy(base);
    sl_put_axis(variant, axis->name, value);
    return variant;
}

static double count_combinations(const group *group) {
    double count = 1;
    for (guint i = 0; i < group->open->len; i++)
        count *= g_strv_length(((const sl_axis *)group->open->pdata[i])->values);
    return count;
}

static void add_combinations(group *group) {
    for (size_t number = 0; number < (size_t)count_combinations(group); number++) {
        sl_variant *variant = sl_variant_copy(group->base);
        size_t rest = number;
        for (guint i = group->open->len; i-- > 0;) {
            const sl_axis *axis = group->open->pdata[i];
            sl_put_axis(variant, axis->name, axis->values[rest % g_strv_length(axis->values)]);
            rest /= g_strv_length(axis->values);
        }
        add(group, variant);
    }
}

/* The default at each instruction set; then every axis at its second value, at its third, ... */
static void add_diagonal(group *group) {
    const sl_axis *isa = sl_axes_find(group->open, "isa");
    for (char **value = isa ? isa->values : NULL; value && *value; value++)
        add(group, with(group->base, isa, *value));
    bool more = true;
    for (size_t step = 1; more; step++) {
        sl_variant *variant = sl_variant_copy(group->base);
        more = false;
        for (guint i = 0; i < group->open->len; i++) {
            const sl_axis *axis = group->open->pdata[i];
            const size_t count = g_strv_length(axis->values);
            sl_put_axis(variant, axis->name, axis->values[step % count]);
            more |= axis != isa && step < count;
        }
        if (more)
            add(group, variant);
        else
            sl_variant_free(variant);
    }
}

static bool is_covered(const group *group, const sl_axis *axis, const char *value) {
    for (guint i = 0; i < group->variants->len; i++) {
        const sl_variant *variant = group->variants->pdata[i];
        if (variant->code.state != SL_REFUSED && sl_variant_has(variant, axis->name, value))
            return true;
    }
    return false;
}

/* The value on its own, or else with one other change that has not been tried. */
static bool add_partner(group *group, const sl_axis *axis, const char *value) {
    if (add(group, with(group->base, axis, value)))
        return true;
    for (guint i = 0; i < group->open->len; i++) {
        const sl_axis *other = group->open->pdata[i];
        for (char **partner = other->values; other != axis && *partner; partner++) {
            sl_variant *variant = with(group->base, other, *partner);
            sl_put_axis(variant, axis->name, value);
            if (add(group, variant))
                return true;
        }
    }
    return false;
}

static bool add_uncovered(group *group) {
    bool added = false;
    for (guint i = 0; i < group->open->len; i++) {
        const sl_axis *axis = group->open->pdata[i];
        for (char **value = axis->values; *value; value++)
            if (!is_covered(group, axis, *value))
                added |= add_partner(group, axis, *value);
    }
    return added;
}

static bool build_groups(const GPtrArray *groups, GError **error) {
    g_autoptr(GPtrArray) all = g_ptr_array_new();
    for (guint i = 0; i < groups->len; i++)
        g_ptr_array_extend(all, ((group *)groups->pdata[i])->variants, NULL, NULL);
    return sl_build((sl_variant **)all->pdata, all->len, INFINITY, error);
}

/* An invalid combination is no news, unless it was asked for or leaves a value unchecked. */
static void keep_telling(group *group, GPtrArray *plan) {
    g_autoptr(GHashTable) telling = g_hash_table_new(NULL, NULL);
    g_hash_table_add(telling, (void *)group->base);
    for (guint i = 0; i < group->open->len; i++) {
        const sl_axis *axis = group->open->pdata[i];
        for (char **value = axis->values; *value; value++) {
            const bool covered = is_covered(group, axis, *value);
            for (guint j = 0; !covered && j < group->variants->len; j++) {
                if (sl_variant_has(group->variants->pdata[j], axis->name, *value)) {
                    g_hash_table_add(telling, group->variants->pdata[j]);
                    break;
                }
            }
        }
    }
    for (guint i = 0; i < group->variants->len; i++) {
        const sl_variant *variant = group->variants->pdata[i];
        /* A file that does not compile says so once. */
        const bool news = variant->code.state == SL_BUILT || (variant->code.state == SL_BROKEN &&
                                                              group->base->code.state != SL_BROKEN);
        if (news || g_hash_table_contains(telling, variant))
            g_ptr_array_add(plan, g_steal_pointer(&group->variants->pdata[i]));
    }
}

GPtrArray *sl_variants_to_verify(const sl_matrix_request *request, bool full, GError **error) {
    g_autoptr(GPtrArray) bases = sl_matrix_expand(request, error);
    if (!bases)
        return NULL;
    g_autoptr(GPtrArray) groups = g_ptr_array_new_with_free_func(free_group);
    double combinations = 0;
    for (guint i = 0; i < bases->len; i++) {
        g_ptr_array_add(groups, new_group(g_steal_pointer(&bases->pdata[i]), request->ignore_case));
        combinations += count_combinations(groups->pdata[i]);
    }
    if (full && combinations > MOST_COMBINATIONS) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "that is %.0f combinations, and the limit is %d",
                combinations, MOST_COMBINATIONS);
        return NULL;
    }
    for (guint i = 0; i < groups->len; i++)
        (full ? add_combinations : add_diagonal)(groups->pdata[i]);
    for (bool added = true; added;) {
        if (!build_groups(groups, error))
            return NULL;
        added = false;
        for (guint i = 0; !full && i < groups->len; i++)
            added |= add_uncovered(groups->pdata[i]);
    }
    GPtrArray *plan = g_ptr_array_new_with_free_func((GDestroyNotify)sl_variant_free);
    for (guint i = 0; i < groups->len; i++)
        keep_telling(groups->pdata[i], plan);
    return plan;
}
