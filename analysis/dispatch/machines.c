#include "analysis/dispatch/machines.h"

#include "toolchain/amalgam/amalgam.h"

#include <math.h>
#include <string.h>

#define SIZE_CLASS 4 /* texts nearer in size than this factor get one choice */

/* Widest first, which is the order in which tuned.c must try them. */
static const char *const instruction_sets[] = {"avx512", "avx2", "sse42", "sse2", "neon"};

static size_t narrowness(const json_t *row) {
    size_t i = 0;
    while (i < G_N_ELEMENTS(instruction_sets) &&
           !sl_text_is(json_object_get(row, "axes"), "isa", instruction_sets[i]))
        i++;
    return i;
}

/* "rare-bytes:isa=avx2,k=3" becomes "rare-bytes:k=3". */
static char *without_isa(const json_t *row) {
    const char *label = sl_text_at(row, "label");
    const char *isa = strstr(label, ":isa=");
    if (!isa)
        return g_strdup(label);
    const char *rest = isa + strcspn(isa, ", ");
    const bool more_axes = *rest == ',';
    return g_strdup_printf("%.*s%s", (int)(isa - label) + more_axes, label, rest + more_axes);
}

static sl_placing widest_form(const sl_contest *race, const json_t *row) {
    g_autofree char *wanted = without_isa(row);
    sl_placing widest = {NULL, NULL};
    for (const sl_contest *contest = race; contest; contest = contest->screen) {
        for (guint i = 0; i < contest->rows->len; i++) {
            const json_t *other = contest->rows->pdata[i];
            if (!sl_text_is(other, "kernel", sl_text_at(row, "kernel")) || !sl_row_timed(other))
                continue;
            g_autofree char *name = without_isa(other);
            if (strcmp(name, wanted) == 0 &&
                (!widest.row || narrowness(other) < narrowness(widest.row)))
                widest = (sl_placing){contest, other};
        }
    }
    return widest;
}

static sl_placing same_form(const sl_contest *race, const json_t *row) {
    for (const sl_contest *contest = race; contest; contest = contest->screen) {
        const json_t *same = sl_row_labelled(contest, sl_text_at(row, "label"));
        if (sl_row_timed(same))
            return (sl_placing){contest, same};
    }
    return (sl_placing){NULL, NULL};
}

sl_placing sl_counterpart(const sl_contest *race, const json_t *row) {
    const sl_placing same = same_form(race, row);
    return same.row ? same : widest_form(race, row);
}

static void enter(GArray *entrants, sl_machine_contest entrant) {
    for (guint i = 0; i < entrants->len; i++) {
        sl_machine_contest *older = &g_array_index(entrants, sl_machine_contest, i);
        if (strcmp(older->machine, entrant.machine) == 0) {
            *older = entrant;
            return;
        }
    }
    g_array_append_val(entrants, entrant);
}

/* The races of `machine` (NULL: of any) on the workloads that at least `least` machines ran. */
static GArray *races(const GPtrArray *views, const char *machine, guint least) {
    g_autoptr(GHashTable) by_key = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) workloads = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (guint v = 0; v < views->len; v++) {
        const sl_view *view = views->pdata[v];
        for (guint c = 0; c < view->contests->len; c++) {
            const sl_contest *contest = view->contests->pdata[c];
            if (!contest->race || !sl_row_timed(contest->rows->pdata[0]) ||
                (machine && strcmp(machine, view->machine) != 0))
                continue;
            GArray *entrants = g_hash_table_lookup(by_key, contest->key);
            if (!entrants) {
                entrants = g_array_new(FALSE, FALSE, sizeof(sl_machine_contest));
                g_hash_table_insert(by_key, contest->key, entrants);
                g_ptr_array_add(workloads, entrants);
            }
            enter(entrants, (sl_machine_contest){view->machine, contest});
        }
    }
    GArray *all = g_array_new(FALSE, FALSE, sizeof(sl_machine_contest));
    for (guint i = 0; i < workloads->len; i++) {
        const GArray *entrants = workloads->pdata[i];
        if (entrants->len >= least)
            g_array_append_vals(all, entrants->data, entrants->len);
    }
    return all;
}

GArray *sl_shared_races(const GPtrArray *views) {
    return races(views, NULL, 2);
}

GArray *sl_machine_races(const GPtrArray *views, const char *machine) {
    return races(views, machine, 1);
}

/* tuned.c carries no flags, so only the default build, whose label is its spec, speaks for it. */
static bool exportable(const json_t *row) {
    if (!sl_row_timed(row) || !sl_text_is(row, "origin", "skiploop") ||
        !sl_text_is(row, "label", sl_text_at(row, "spec")))
        return false;
    g_autofree char *spec = without_isa(row);
    g_autoptr(sl_variant) variant = sl_variant_new(spec, NULL);
    return variant && !sl_why_not_exportable(variant);
}

/* Makes `candidate` the slot's choice if its worst loss is below `least`, which it lowers. */
static void try_candidate(sl_slot *slot, const json_t *candidate, bool at_widest, double *least) {
    g_autoptr(GArray) placings = g_array_new(FALSE, FALSE, sizeof(sl_placing));
    double most = 0;
    guint worst = 0;
    for (guint i = 0; i < slot->entrants->len && most < *least; i++) {
        const sl_contest *race = g_array_index(slot->entrants, sl_machine_contest, i).contest;
        const sl_placing placing = (at_widest ? widest_form : same_form)(race, candidate);
        const double loss =
            placing.row ? sl_row_loss(placing.contest, placing.row).value : INFINITY;
        g_array_append_val(placings, placing);
        if (loss > most) {
            most = loss;
            worst = i;
        }
    }
    if (most >= *least || !exportable(candidate))
        return;
    *least = most;
    slot->worst = worst;
    g_array_unref(slot->placings);
    slot->placings = g_steal_pointer(&placings);
    g_free(slot->kernel);
    slot->kernel = at_widest ? without_isa(candidate) : g_strdup(sl_text_at(candidate, "label"));
}

/* tuned.c takes the first form that a CPU can run. So either all run one form, or each its widest.
 */
static void choose_kernel(sl_slot *slot) {
    const sl_contest *race = g_array_index(slot->entrants, sl_machine_contest, 0).contest;
    double least = INFINITY;
    for (const sl_contest *contest = race; contest; contest = contest->screen) {
        for (guint i = 0; i < contest->rows->len; i++) {
            try_candidate(slot, contest->rows->pdata[i], false, &least);
            try_candidate(slot, contest->rows->pdata[i], true, &least);
        }
    }
}

static const char *mode_of(const sl_machine_contest *entrant) {
    return sl_text_is(entrant->contest->workload, "mode", "first") ? "first" : "count";
}

static double number_of(const sl_machine_contest *entrant, const char *key) {
    return sl_json_number_at(entrant->contest->workload, key);
}

static int compare_entrants(const void *left, const void *right, void *key) {
    const int order = strcmp(mode_of(left), mode_of(right));
    const double gap = number_of(left, key) - number_of(right, key);
    return order ? order : (gap > 0) - (gap < 0);
}

static void free_slot(void *data) {
    sl_slot *slot = data;
    g_array_unref(slot->entrants);
    g_array_unref(slot->placings);
    g_free(slot->kernel);
    g_free(slot);
}

/* `entrants` are of one mode and size class, smallest first. */
static void add_slots(GPtrArray *slots, const sl_machine_contest *entrants, guint count) {
    g_autoptr(GArray) by_length = g_array_new(FALSE, FALSE, sizeof(sl_machine_contest));
    g_array_append_vals(by_length, entrants, count);
    g_array_sort_with_data(by_length, compare_entrants, "length");
    sl_slot *slot = NULL;
    for (guint i = 0; i < count; i++) {
        const sl_machine_contest *entrant = &g_array_index(by_length, sl_machine_contest, i);
        if (!slot || slot->length != number_of(entrant, "length")) {
            slot = g_new(sl_slot, 1);
            *slot = (sl_slot){.mode = mode_of(entrant),
                              .length = number_of(entrant, "length"),
                              .least_bytes = number_of(&entrants[0], "text_bytes"),
                              .most_bytes = number_of(&entrants[count - 1], "text_bytes"),
                              .entrants = g_array_new(FALSE, FALSE, sizeof(sl_machine_contest)),
                              .placings = g_array_new(FALSE, FALSE, sizeof(sl_placing))};
            g_ptr_array_add(slots, slot);
        }
        g_array_append_vals(slot->entrants, entrant, 1);
    }
}

GPtrArray *sl_choose(const GArray *entrants) {
    g_autoptr(GArray) by_size = g_array_copy((GArray *)entrants);
    g_array_sort_with_data(by_size, compare_entrants, "text_bytes");
    const sl_machine_contest *sorted = (const sl_machine_contest *)by_size->data;
    GPtrArray *slots = g_ptr_array_new_with_free_func(free_slot);
    for (guint start = 0, end = 0; start < by_size->len; start = end) {
        const double limit = SIZE_CLASS * number_of(&sorted[start], "text_bytes");
        do
            end++;
        while (end < by_size->len && strcmp(mode_of(&sorted[end]), mode_of(&sorted[start])) == 0 &&
               number_of(&sorted[end], "text_bytes") < limit);
        add_slots(slots, &sorted[start], end - start);
    }
    for (guint i = 0; i < slots->len; i++)
        choose_kernel(slots->pdata[i]);
    return slots;
}

static json_t *midway(double low, double high) {
    return sl_json_number(floor(sqrt(low * high)));
}

static json_t *bounds_of(const GPtrArray *slots, guint index) {
    const sl_slot *slot = slots->pdata[index];
    json_t *bounds = json_pack("{ss}", "mode", slot->mode);
    for (guint i = index + 1; i < slots->len; i++) {
        const sl_slot *later = slots->pdata[i];
        if (strcmp(later->mode, slot->mode) != 0)
            break;
        if (later->least_bytes != slot->least_bytes) {
            json_object_set_new(bounds, "max_text", midway(slot->most_bytes, later->least_bytes));
            break;
        }
        if (i == index + 1)
            json_object_set_new(bounds, "max_length", midway(slot->length, later->length));
    }
    return bounds;
}

/* The specs of a slot's forms, widest first. */
static json_t *forms_of(const sl_slot *slot) {
    const sl_placing *placings = (const sl_placing *)slot->placings->data;
    json_t *forms = json_array();
    for (size_t width = 0; width <= G_N_ELEMENTS(instruction_sets); width++) {
        guint p = 0;
        while (p < slot->placings->len && narrowness(placings[p].row) != width)
            p++;
        if (p < slot->placings->len)
            json_array_append(forms, json_object_get(placings[p].row, "spec"));
    }
    return forms;
}

json_t *sl_slot_choices(const GPtrArray *slots) {
    json_t *choices = json_array();
    for (guint s = 0; s < slots->len; s++) {
        g_autoptr(json_t) bounds = bounds_of(slots, s);
        g_autoptr(json_t) forms = forms_of(slots->pdata[s]);
        g_autoptr(json_t) for_longer =
            json_object_get(bounds, "max_length") ? forms_of(slots->pdata[s + 1]) : NULL;
        if (json_equal(forms, for_longer))
            continue;
        for (size_t i = 0; i < json_array_size(forms); i++) {
            json_t *choice = json_copy(bounds);
            json_object_set(choice, "kernel", json_array_get(forms, i));
            json_array_append_new(choices, choice);
        }
    }
    return choices;
}
