/* From the race to a dispatch table: by text length, then the text's letters, then pattern length.
 */
#include "analysis/dispatch/assignment.h"
#include "analysis/tuner/tuning_private.h"

#include <math.h>

enum {
    MOST_EXPORTED = 5, /* each one more costs tuned.c about a second of compiling */
    SWITCH_ROUNDS = 3,
};
#define OPEN SIZE_MAX

/* The points that one row of the table cannot tell apart. */
typedef struct {
    size_t max_text, max_letters, length;
    GPtrArray *points;
    const sl_variant *choice;
} slot;

static void clear_slot(void *data) {
    g_ptr_array_unref(((slot *)data)->points);
}

static size_t statistic(const sl_series *series, bool letters) {
    return letters ? series->letters : series->search_bytes;
}

/* Where a series' class ends: midway across the first wide gap above it. */
static size_t class_bound(const sl_tuning *tuning, const sl_series *own, bool letters) {
    const double wide_gap = letters ? 1.6 : 3;
    for (size_t top = statistic(own, letters);;) {
        size_t next = OPEN;
        for (guint i = 0; i < tuning->series->len; i++) {
            const size_t other = statistic(tuning->series->pdata[i], letters);
            next = other > top ? MIN(next, other) : next;
        }
        if (next == OPEN)
            return OPEN;
        if ((double)next >= wide_gap * (double)top)
            return (size_t)sqrt((double)top * (double)next);
        top = next;
    }
}

static bool is_same_class(const slot *a, const slot *b) {
    return a->max_text == b->max_text && a->max_letters == b->max_letters;
}

static int table_order(const void *left, const void *right) {
    const slot *a = left;
    const slot *b = right;
    if (a->max_text != b->max_text)
        return a->max_text < b->max_text ? -1 : 1;
    if (a->max_letters != b->max_letters)
        return a->max_letters < b->max_letters ? -1 : 1;
    return (a->length > b->length) - (a->length < b->length);
}

static GArray *make_slots(const sl_tuning *tuning) {
    GArray *slots = g_array_new(FALSE, FALSE, sizeof(slot));
    g_array_set_clear_func(slots, clear_slot);
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i];
        slot own = {class_bound(tuning, point->series, false),
                    class_bound(tuning, point->series, true), point->length, NULL, NULL};
        guint at = 0;
        while (at < slots->len && table_order(&g_array_index(slots, slot, at), &own) < 0)
            at++;
        if (at == slots->len || table_order(&g_array_index(slots, slot, at), &own) != 0) {
            own.points = g_ptr_array_new();
            g_array_insert_val(slots, at, own);
        }
        g_ptr_array_add(g_array_index(slots, slot, at).points, point);
    }
    return slots;
}

/* Those that lead somewhere or come within a tie of it, in the order made: defaults first. */
static GPtrArray *find_finalists(const sl_tuning *tuning) {
    g_autoptr(GHashTable) close = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < tuning->points->len; i++) {
        const sl_tuning_point *point = tuning->points->pdata[i];
        g_autoptr(GArray) standings = sl_live_standings(tuning, &point->race, true);
        const sl_entry *all = (const sl_entry *)standings->data;
        for (guint s = 0; s < MIN(standings->len, 2); s++)
            if (sl_cell_ratio(all[s].cell, all[0].cell, 1).value < SL_LEAST_EFFECT)
                g_hash_table_add(close, (void *)all[s].variant);
    }
    GPtrArray *finalists = g_ptr_array_new();
    for (guint i = 0; i < tuning->variants->len; i++)
        if (g_hash_table_contains(close, tuning->variants->pdata[i]))
            g_ptr_array_add(finalists, tuning->variants->pdata[i]);
    return finalists;
}

/* A finalist can stand in for another only where it was measured. */
static void enter_where_promising(sl_tuning *tuning, const sl_variant *finalist) {
    const double reach = 3;
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i];
        g_autoptr(GArray) screened = sl_live_standings(tuning, &point->screen, false);
        const sl_entry *all = (const sl_entry *)screened->data;
        guint kin = 0;
        while (kin < screened->len && all[kin].variant->source != finalist->source)
            kin++;
        if (kin == screened->len || sl_cell_ratio(all[kin].cell, all[0].cell, 1).value < reach)
            sl_live_enter(tuning, &point->race, finalist);
    }
}

static void add_costs(const sl_tuning *tuning, const sl_tuning_point *point,
                      const GPtrArray *finalists, double *costs) {
    const sl_cell *best = sl_live_leader(tuning, &point->race, true).cell;
    for (guint v = 0; v < finalists->len; v++) {
        const sl_cell *cell = sl_live_timed(&point->race, finalists->pdata[v]);
        const bool usable = cell && best && sl_is_exportable(tuning, finalists->pdata[v]);
        costs[v] += usable ? point->weight *
                                 fmax(log(sl_cell_ratio(cell, best, 1).value / SL_LEAST_EFFECT), 0)
                           : (double)INFINITY;
    }
}

/* The race runs one length at a time. With lengths mixed, a switch is a branch that the CPU often
 * mispredicts, and that matters where a whole search takes nanoseconds. */
static double switch_price(const sl_tuning *tuning, const GArray *slots, const slot *in_class) {
    const double misprediction_ns = 6;
    double price = 0.001;
    for (guint s = 0; s < slots->len; s++) {
        const slot *one = &g_array_index(slots, slot, s);
        for (guint p = 0; is_same_class(one, in_class) && p < one->points->len; p++) {
            const sl_tuning_point *point = one->points->pdata[p];
            const sl_cell *best = sl_live_leader(tuning, &point->race, true).cell;
            if (!best)
                continue;
            const double searches = sl_json_number_at(best->workload, "patterns") *
                                    sl_json_number_at(best->workload, "spans");
            price += point->weight * log1p(misprediction_ns * searches / sl_cell_time(best).value);
        }
    }
    return price;
}

static void assign(const sl_tuning *tuning, GArray *slots, const GPtrArray *finalists) {
    slot *all = (slot *)slots->data;
    g_autofree double *costs = g_new0(double, (size_t)slots->len * finalists->len + 1);
    g_autofree double *prices = g_new(double, slots->len);
    g_autofree size_t *choices = g_new(size_t, slots->len);
    for (size_t s = 0; s < slots->len; s++) {
        prices[s] =
            s > 0 && is_same_class(&all[s], &all[s - 1]) ? switch_price(tuning, slots, &all[s]) : 0;
        for (guint p = 0; p < all[s].points->len; p++)
            add_costs(tuning, all[s].points->pdata[p], finalists, costs + s * finalists->len);
    }
    /* A large budget can afford a larger file. */
    const size_t most = MOST_EXPORTED + (size_t)fmin(tuning->budget / 60, MOST_EXPORTED);
    sl_choose_dispatch(&(sl_dispatch_problem){slots->len, finalists->len, costs, prices, most},
                       choices);
    for (guint s = 0; s < slots->len; s++) {
        all[s].choice = choices[s] == SL_NO_CHOICE ? NULL : finalists->pdata[choices[s]];
        for (guint p = 0; p < all[s].points->len; p++)
            ((sl_tuning_point *)all[s].points->pdata[p])->choice = all[s].choice;
    }
}

/* Whether the shorter slot's choice still beats the longer's at `length`. */
static bool try_length(sl_tuning *tuning, const slot *shorter, const slot *longer, size_t length,
                       bool *shorter_wins, GError **error) {
    const sl_series *series = ((const sl_tuning_point *)longer->points->pdata[0])->series;
    g_autoptr(sl_workload) workload = sl_training_workload(tuning, series, length, "switch", error);
    if (!workload)
        return false;
    sl_tuning_progress(tuning, "finding the switch between lengths %zu and %zu", shorter->length,
                       longer->length);
    sl_cell *cells[] = {sl_session_cell(tuning->session, shorter->choice, workload),
                        sl_session_cell(tuning->session, longer->choice, workload)};
    if (!sl_session_rounds(tuning->session, cells, 2, SWITCH_ROUNDS, INFINITY, error))
        return false;
    *shorter_wins = cells[1]->status != SL_OK || sl_cell_ratio(cells[0], cells[1], 1).value < 1;
    return true;
}

/* Bisects to the last length of the shorter slot's choice, so both sides of it are measured.
 * Kernels change at powers of two, so the neighbours of the ends go first. */
static bool find_switch(sl_tuning *tuning, const slot *shorter, const slot *longer, double deadline,
                        size_t *last, GError **error) {
    size_t low = shorter->length;
    size_t high = longer->length;
    while (shorter->choice && longer->choice && high - low > 1 && sl_seconds() < deadline) {
        const size_t middle = (size_t)sqrt((double)low * (double)high);
        const size_t length = low == shorter->length ? low + 1 : MAX(middle, low + 1);
        bool shorter_wins = false;
        if (!try_length(tuning, shorter, longer, length, &shorter_wins, error))
            return false;
        *(shorter_wins ? &low : &high) = length;
    }
    *last = MAX(low, MIN(high - 1, (size_t)sqrt((double)low * (double)high)));
    if (shorter->choice && longer->choice && high - low > 1)
        sl_remark(tuning->untried,
                  "A switch between lengths %zu and %zu was put at %zu without being measured.",
                  low, high, *last);
    return true;
}

static void set_bound(json_t *choice, const char *name, size_t bound) {
    if (bound != OPEN)
        json_object_set_new(choice, name, json_integer((json_int_t)bound));
}

/* The rows of the class that starts at `first`. */
static json_t *class_rows(sl_tuning *tuning, const slot *first, const slot *end, double deadline,
                          GError **error) {
    const char *mode = tuning->settings.conditions.mode == SL_COUNT ? "count" : "first";
    g_autoptr(json_t) rows = json_array();
    for (const slot *s = first; s < end; s++) {
        size_t last = OPEN;
        if (!s->choice || (s + 1 < end && s[1].choice == s->choice))
            continue;
        if (s + 1 < end && !find_switch(tuning, s, s + 1, deadline, &last, error))
            return NULL;
        g_autofree char *spec = sl_variant_spec(s->choice);
        json_t *row = json_pack("{ss so}", "mode", mode, "kernel", sl_json_text(spec));
        set_bound(row, "max_length", last);
        json_array_append_new(rows, row);
    }
    return g_steal_pointer(&rows);
}

static bool have_same_choices(const slot *a, const slot *b, const slot *b_end) {
    if (b_end - b != b - a)
        return false;
    for (ptrdiff_t i = 0; i < b - a; i++)
        if (a[i].length != b[i].length || a[i].choice != b[i].choice)
            return false;
    return true;
}

static const slot *class_end(const slot *first, const slot *end) {
    const slot *next = first;
    while (next < end && is_same_class(first, next))
        next++;
    return next;
}

json_t *sl_choose_table(sl_tuning *tuning, double deadline, GError **error) {
    g_autoptr(GPtrArray) finalists = find_finalists(tuning);
    for (guint i = 0; i < finalists->len; i++)
        enter_where_promising(tuning, finalists->pdata[i]);
    if (!sl_race_contenders(tuning, (sl_seconds() + deadline) / 2, error))
        return NULL;
    g_autoptr(GArray) slots = make_slots(tuning);
    assign(tuning, slots, finalists);

    g_autoptr(json_t) choices = json_array();
    const slot *const end = (const slot *)slots->data + slots->len;
    for (const slot *first = (const slot *)slots->data, *next; first < end; first = next) {
        next = class_end(first, end);
        const bool is_last_of_size = next == end || next->max_text != first->max_text;
        /* What falls through to the next class would get the same there. */
        const bool falls_through = next < end && (!is_last_of_size || next->max_letters == OPEN) &&
                                   have_same_choices(first, next, class_end(next, end));
        if (falls_through)
            continue;
        g_autoptr(json_t) rows = class_rows(tuning, first, next, deadline, error);
        if (!rows)
            return NULL;
        for (size_t i = 0; i < json_array_size(rows); i++) {
            set_bound(json_array_get(rows, i), "max_text", first->max_text);
            set_bound(json_array_get(rows, i), "max_letters",
                      is_last_of_size ? OPEN : first->max_letters);
        }
        json_array_extend(choices, rows);
    }
    return g_steal_pointer(&choices);
}
