/* Varies the leaders one step at a time: an axis, which can be exported, or the build, which can
 * only be advised. */
#include "analysis/tuner/tuning_private.h"

#include "toolchain/amalgam/amalgam.h"
#include "toolchain/build/compiler.h"

#include <math.h>
#include <string.h>

typedef struct {
    const sl_variant *variant;
    double weight;    /* of the points that it leads */
    GPtrArray *steps; /* of sl_variant, owned until tried */
} leader;

static void clear_leader(void *data) {
    g_ptr_array_unref(((leader *)data)->steps);
}

static int heaviest_first(const void *left, const void *right) {
    const double a = ((const leader *)left)->weight;
    const double b = ((const leader *)right)->weight;
    return (a < b) - (a > b);
}

static void add_axis_steps(const sl_tuning *tuning, const sl_variant *from, GPtrArray *steps) {
    /* Values in the order declared, and the axes in turn, so that a short budget sees each. */
    for (guint value = 0, more = 1; more; value++) {
        more = 0;
        for (guint a = 0; a < from->source->axes->len; a++) {
            const sl_axis *axis = from->source->axes->pdata[a];
            /* The screen tried the instruction sets, and the width is the data's. */
            if (value >= g_strv_length(axis->values) || sl_axis_is_pinned(tuning, axis->name) ||
                g_strv_contains((const char *[]){"isa", "width", NULL}, axis->name))
                continue;
            more = 1;
            g_autoptr(sl_variant) step = sl_variant_copy(from);
            step->named = false;
            if (sl_variant_set_axis(step, axis->name, axis->values[value], NULL) &&
                !sl_why_not_exportable(step))
                g_ptr_array_add(steps, g_steal_pointer(&step));
        }
    }
}

static void add_build_step(const sl_variant *from, size_t field, const char *value,
                           GPtrArray *steps) {
    sl_variant *step = sl_variant_copy(from);
    char **const fields[] = {&step->cc, &step->opt, &step->march, &step->cflags};
    step->named = false;
    g_free(*fields[field]);
    *fields[field] = g_strdup(value);
    g_ptr_array_add(steps, step);
}

static void add_build_steps(const sl_tuning *tuning, const sl_variant *from, GPtrArray *steps) {
    const sl_matrix_request *asked = tuning->request->matrix;
    const bool any_asked = asked->cc || asked->opt || asked->march || asked->cflags;
    const sl_isa *only = tuning->request->scope.isa;
    const bool for_this_cpu = !only || only == sl_widest_isa();
    const char *const lists[] = {any_asked ? asked->cc : "gcc,clang", any_asked ? asked->opt : "O3",
                                 any_asked      ? asked->march
                                 : for_this_cpu ? "native"
                                                : NULL};
    for (size_t field = 0; field < G_N_ELEMENTS(lists); field++) {
        g_auto(GStrv) values = g_strsplit(lists[field] ? lists[field] : "", ",", -1);
        for (char **value = values; *value; value++)
            if (field > 0 || sl_has_compiler(*value))
                add_build_step(from, field, *value, steps);
    }
    if (asked->cflags)
        add_build_step(from, G_N_ELEMENTS(lists), asked->cflags, steps);
}

static char *identity(const sl_variant *variant) {
    g_autofree char *spec = sl_variant_spec(variant);
    return g_strjoin("\n", spec, variant->cc, variant->opt, variant->march, variant->cflags, NULL);
}

static GPtrArray *untried_among(GPtrArray *steps, GHashTable *known) {
    for (guint i = 0; i < steps->len; i++)
        if (!g_hash_table_add(known, identity(steps->pdata[i])))
            g_ptr_array_remove_index(steps, i--);
    return steps;
}

/* Two axis steps for each step of the build. */
static GPtrArray *steps_from(const sl_tuning *tuning, const sl_variant *from, GHashTable *known) {
    GPtrArray *steps = g_ptr_array_new_with_free_func((GDestroyNotify)sl_variant_free);
    g_autoptr(GPtrArray) builds = g_ptr_array_new_with_free_func((GDestroyNotify)sl_variant_free);
    add_axis_steps(tuning, from, steps);
    add_build_steps(tuning, from, builds);
    untried_among(steps, known);
    untried_among(builds, known);
    for (guint at = 2; builds->len > 0; at += 3)
        g_ptr_array_insert(steps, (int)MIN(at, steps->len), g_ptr_array_steal_index(builds, 0));
    return steps;
}

static GArray *find_leaders(const sl_tuning *tuning) {
    GArray *leaders = g_array_new(FALSE, FALSE, sizeof(leader));
    g_array_set_clear_func(leaders, clear_leader);
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < tuning->variants->len; i++)
        g_hash_table_add(known, identity(tuning->variants->pdata[i]));
    for (guint i = 0; i < tuning->points->len; i++) {
        const sl_tuning_point *point = tuning->points->pdata[i];
        const sl_variant *variant =
            sl_shapes_table(point) ? sl_live_leader(tuning, &point->race, true).variant : NULL;
        guint at = 0;
        while (at < leaders->len && g_array_index(leaders, leader, at).variant != variant)
            at++;
        if (variant && at == leaders->len)
            g_array_append_val(leaders, ((leader){variant, 0, steps_from(tuning, variant, known)}));
        if (variant)
            g_array_index(leaders, leader, at).weight += point->weight;
    }
    g_array_sort(leaders, heaviest_first);
    return leaders;
}

/* A step runs wherever the variant that it came from is close to the lead. */
static void enter_step(sl_tuning *tuning, const sl_variant *from, const sl_variant *step) {
    const double reach = 1.25;
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_live_contest *contest = &((sl_tuning_point *)tuning->points->pdata[i])->race;
        const sl_cell *parent = sl_live_timed(contest, from);
        const sl_cell *best = sl_live_leader(tuning, contest, true).cell;
        if (parent && best && sl_cell_ratio(parent, best, 1).value < reach)
            sl_live_enter(tuning, contest, step);
    }
}

/* Builds the next few steps, the leaders taking turns, and says how many. */
static bool take_steps(sl_tuning *tuning, GArray *leaders, size_t most, double deadline,
                       size_t *taken, GError **error) {
    g_autoptr(GPtrArray) steps = g_ptr_array_new_with_free_func((GDestroyNotify)sl_variant_free);
    g_autoptr(GPtrArray) parents = g_ptr_array_new();
    for (guint before = G_MAXUINT; before != steps->len;) {
        before = steps->len;
        for (guint i = 0; i < leaders->len && steps->len < most; i++) {
            const leader *one = &g_array_index(leaders, leader, i);
            if (one->steps->len == 0)
                continue;
            g_ptr_array_add(steps, g_ptr_array_steal_index(one->steps, 0));
            g_ptr_array_add(parents, (void *)one->variant);
        }
    }
    sl_tuning_progress(tuning, "building %u variations of the leaders", steps->len);
    if (!sl_tuning_build(tuning, (sl_variant **)steps->pdata, steps->len, deadline, error))
        return false;
    *taken = 0;
    for (guint i = 0; i < steps->len; i++) {
        sl_variant *step = steps->pdata[i];
        if (step->code.state == SL_UNBUILT)
            continue;
        g_ptr_array_add(tuning->variants, g_steal_pointer(&steps->pdata[i]));
        ++*taken;
        if (step->code.state == SL_BUILT)
            enter_step(tuning, parents->pdata[i], step);
    }
    return true;
}

static void note_untried(sl_tuning *tuning) {
    enum { MOST_NAMED = 6 };
    g_autoptr(GArray) leaders = find_leaders(tuning);
    g_autoptr(GString) names = g_string_new(NULL);
    size_t count = 0;
    for (guint i = 0; i < leaders->len; i++) {
        const GPtrArray *steps = g_array_index(leaders, leader, i).steps;
        for (guint s = 0; s < steps->len; s++) {
            g_autofree char *label = sl_variant_label(steps->pdata[s]);
            if (count++ < MOST_NAMED)
                g_string_append_printf(names, "%s%s", names->len ? "; " : "", label);
        }
    }
    if (count > 0)
        sl_add_sentence(tuning->untried,
                        "%zu variations of the leaders need a larger --budget: %s%s.", count,
                        names->str, count > MOST_NAMED ? "; and others" : "");
    sl_add_sentence(tuning->untried,
                    "Only the leaders' axes and builds were varied, one at a time.");
}

bool sl_vary_leaders(sl_tuning *tuning, double compile_seconds, double deadline, GError **error) {
    if (!tuning->has_compiler) {
        sl_add_sentence(tuning->untried, "With no compiler, no axis or build was varied.");
        return true;
    }
    /* A build that has begun runs to its end. */
    const double last_build_seconds = 1;
    for (size_t taken = 1; taken > 0 && sl_seconds() < deadline;) {
        const double allowed =
            fmin(compile_seconds - tuning->compiled, (deadline - sl_seconds()) * 0.6);
        if (allowed < last_build_seconds)
            break;
        g_autoptr(GArray) leaders = find_leaders(tuning);
        if (!take_steps(tuning, leaders, MAX(4 * g_get_num_processors(), leaders->len),
                        sl_seconds() + allowed - 0.9 * last_build_seconds, &taken, error) ||
            !sl_race_contenders(tuning, fmin(deadline, sl_seconds() + tuning->budget / 15), error))
            return false;
    }
    note_untried(tuning);
    return true;
}
