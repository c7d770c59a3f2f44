#include "analysis/results/view.h"

#include "analysis/stats/timing.h"
#include "system/quantity.h"

#include <math.h>
#include <string.h>

const char *sl_text_at(const json_t *object, const char *key) {
    const char *text = sl_json_string_at(object, key);
    return text ? text : "";
}

bool sl_text_is(const json_t *object, const char *key, const char *text) {
    return strcmp(sl_text_at(object, key), text) == 0;
}

sl_estimate sl_estimate_of(const json_t *figure) {
    return (sl_estimate){sl_json_number_at(figure, "value"), sl_json_number_at(figure, "low"),
                         sl_json_number_at(figure, "high")};
}

sl_estimate sl_estimate_at(const json_t *object, const char *key) {
    return sl_estimate_of(json_object_get(object, key));
}

sl_estimate sl_row_time(const json_t *row) {
    return sl_estimate_at(json_object_get(row, "metrics"), "time_ns");
}

const json_t *sl_row_labelled(const sl_contest *contest, const char *label) {
    for (guint i = 0; label && i < contest->rows->len; i++)
        if (sl_text_is(contest->rows->pdata[i], "label", label))
            return contest->rows->pdata[i];
    return NULL;
}

bool sl_row_timed(const json_t *row) {
    return sl_text_is(row, "status", "ok") && sl_row_time(row).value > 0;
}

const sl_cell *sl_row_cell(const sl_contest *contest, const json_t *row) {
    return contest->run->cells->pdata[json_integer_value(json_object_get(row, "id"))];
}

static const GArray *times_of(const sl_contest *contest, const json_t *row) {
    GArray *times = g_hash_table_lookup(contest->times, row);
    if (!times) {
        times = sl_round_times(sl_row_cell(contest, row));
        g_hash_table_insert(contest->times, (void *)row, times);
    }
    return times;
}

sl_estimate sl_row_ratio(const sl_contest *contest, const json_t *row, const json_t *rival,
                         size_t comparisons) {
    if (row == rival)
        return (sl_estimate){1, 1, 1};
    return sl_times_ratio(times_of(contest, row), times_of(contest, rival), comparisons);
}

sl_estimate sl_row_loss(const sl_contest *contest, const json_t *row) {
    return sl_row_ratio(contest, row, contest->rows->pdata[0], 1);
}

static bool has_notes(const json_t *row) {
    return json_array_size(json_object_get(row, "notes")) > 0;
}

bool sl_row_is_outside(const json_t *row) {
    return !sl_text_is(row, "origin", "skiploop") && !sl_text_is(row, "origin", "tuned");
}

char *sl_row_name(const json_t *row) {
    return g_strconcat(sl_text_at(row, "label"), has_notes(row) ? "†" : "",
                       sl_row_is_outside(row) ? "‡" : "", NULL);
}

sl_estimate sl_row_speed(const sl_contest *contest, const json_t *row) {
    const sl_estimate time = sl_row_time(row);
    const double searches = sl_json_number_at(contest->workload, "patterns");
    if (sl_text_is(contest->workload, "mode", "first"))
        return (sl_estimate){time.value / searches, time.low / searches, time.high / searches};
    const double bytes = searches * sl_json_number_at(contest->workload, "text_bytes");
    return (sl_estimate){bytes / time.value, bytes / time.high, bytes / time.low};
}

const char *sl_speed_unit(const sl_contest *contest) {
    return sl_text_is(contest->workload, "mode", "first") ? "ns a pattern" : "GB/s";
}

static char *workload_key(const json_t *workload) {
    return g_strdup_printf(
        "%s %.0f %.0f %.0f %s %s %s %s", sl_text_at(workload, "text_hash"),
        sl_json_number_at(workload, "text_bytes"), sl_json_number_at(workload, "length"),
        sl_json_number_at(workload, "spans"), sl_text_at(workload, "mode"),
        sl_text_at(workload, "prepare"), sl_text_at(workload, "cache"),
        sl_text_is(workload, "purpose", "race") ? "" : sl_text_at(workload, "purpose"));
}

static char *describe_setting(const json_t *workload) {
    static const struct {
        const char *key, *value, *words;
    } departures[] = {
        {"mode", "first", "first match"},     {"mode", "all", "all offsets"},
        {"prepare", "once", "prepared once"}, {"cache", "cold", "cold caches"},
        {"cache", "cold-text", "cold text"},  {"cache", "cold-tables", "cold tables"},
    };
    GString *setting = g_string_new(sl_text_at(workload, "text"));
    for (size_t i = 0; i < G_N_ELEMENTS(departures); i++)
        if (sl_text_is(workload, departures[i].key, departures[i].value))
            g_string_append_printf(setting, ", %s", departures[i].words);
    if (*sl_text_at(workload, "purpose") && !sl_text_is(workload, "purpose", "race"))
        g_string_append_printf(setting, ", %s", sl_text_at(workload, "purpose"));
    return g_string_free(setting, FALSE);
}

static sl_contest *new_contest(const sl_run *run, const json_t *workload) {
    const double length = sl_json_number_at(workload, "length");
    const double shortest = sl_json_number_at(workload, "shortest");
    sl_contest *contest = g_new(sl_contest, 1);
    *contest = (sl_contest){
        .run = run,
        .workload = workload,
        .rows = g_ptr_array_new(),
        .times = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref),
        .key = workload_key(workload),
        .setting = describe_setting(workload),
        .length = shortest < length ? g_strdup_printf("%.0f-%.0f", shortest, length)
                                    : g_strdup_printf("%.0f", length),
        .race = g_strcmp0(run->command, "study") != 0 &&
                (sl_text_is(workload, "purpose", "") || sl_text_is(workload, "purpose", "race")),
    };
    return contest;
}

static void free_contest(void *data) {
    sl_contest *contest = data;
    g_ptr_array_unref(contest->rows);
    g_hash_table_unref(contest->times);
    g_free(contest->key);
    g_free(contest->setting);
    g_free(contest->condition);
    g_free(contest->length);
    g_free(contest);
}

static void free_view(void *data) {
    sl_view *view = data;
    g_ptr_array_unref(view->contests);
    g_ptr_array_unref(view->runs);
    json_decref(view->results);
    g_free(view->machine);
    g_free(view);
}

static bool same_member(const json_t *left, const json_t *right, const char *key) {
    const json_t *mine = json_object_get(left, key);
    const json_t *theirs = json_object_get(right, key);
    return mine == theirs || json_equal(mine, theirs);
}

static bool shares_a_claim(const sl_view *view, const sl_run *run) {
    const json_t *claims = json_object_get(run->notes, "claims");
    for (guint r = 0; r < view->runs->len; r++) {
        const sl_run *earlier = view->runs->pdata[r];
        const json_t *others = json_object_get(earlier->notes, "claims");
        for (size_t i = 0; i < json_array_size(claims); i++)
            for (size_t j = 0; j < json_array_size(others); j++)
                if (same_member(json_array_get(claims, i), json_array_get(others, j), "id"))
                    return true;
    }
    return false;
}

/* Each tuning is an answer of its own, and a workload's rivals must come from one run. */
static bool can_join(const sl_view *view, const sl_run *run, const char *baseline) {
    if (g_strcmp0(run->command, "tune") == 0 ||
        g_strcmp0(run->command, view->first->command) != 0 ||
        (baseline && view->baseline && strcmp(baseline, view->baseline) != 0))
        return false;
    static const char *const traits[] = {"cpu", "architecture", "caches", "features"};
    for (size_t i = 0; i < G_N_ELEMENTS(traits); i++)
        if (!same_member(run->machine, view->first->machine, traits[i]))
            return false;
    if (g_strcmp0(run->command, "study") == 0)
        return !shares_a_claim(view, run);
    for (guint i = 0; i < run->workloads->len; i++) {
        g_autofree char *key = workload_key(run->workloads->pdata[i]);
        for (guint j = 0; j < view->contests->len; j++)
            if (strcmp(key, ((const sl_contest *)view->contests->pdata[j])->key) == 0)
                return false;
    }
    return true;
}

static sl_view *view_for(GPtrArray *views, const sl_run *run, const char *baseline) {
    for (guint i = 0; i < views->len; i++)
        if (can_join(views->pdata[i], run, baseline))
            return views->pdata[i];
    sl_view *view = g_new(sl_view, 1);
    *view = (sl_view){.first = run,
                      .runs = g_ptr_array_new(),
                      .results = json_array(),
                      .contests = g_ptr_array_new_with_free_func(free_contest),
                      .baseline = baseline};
    g_ptr_array_add(views, view);
    return view;
}

static void add_run(GPtrArray *views, const sl_run *run, const char *baseline) {
    json_t *result = sl_run_rows(run, baseline);
    sl_view *view = view_for(views, run, sl_json_string_at(result, "baseline"));
    view->baseline = view->baseline ? view->baseline : sl_json_string_at(result, "baseline");
    g_ptr_array_add(view->runs, (void *)run);
    json_array_append_new(view->results, result);
    sl_contest *contest = NULL;
    size_t i = 0;
    json_t *row = NULL;
    json_array_foreach(json_object_get(result, "rows"), i, row) {
        const json_t *workload =
            run->workloads->pdata[json_integer_value(json_object_get(row, "workload_id"))];
        if (!contest || contest->workload != workload) {
            contest = new_contest(run, workload);
            g_ptr_array_add(view->contests, contest);
        }
        g_ptr_array_add(contest->rows, row);
    }
}

/* How many times `name` was counted before. Takes the name. */
static unsigned count_use(GHashTable *uses, char *name) {
    const unsigned before = GPOINTER_TO_UINT(g_hash_table_lookup(uses, name));
    g_hash_table_insert(uses, name, GUINT_TO_POINTER(before + 1));
    return before;
}

static void name_conditions(const sl_view *view) {
    g_autoptr(GHashTable) uses = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < view->contests->len; i++) {
        sl_contest *contest = view->contests->pdata[i];
        g_autofree char *size =
            sl_format_size((uint64_t)sl_json_number_at(contest->workload, "text_bytes"));
        const unsigned twins =
            count_use(uses, g_strjoin("\n", contest->setting, size, contest->length, NULL));
        if (twins > 0) {
            g_autofree char *plain = contest->setting;
            contest->setting = g_strdup_printf("%s (%u)", plain, twins + 1);
        }
        contest->condition = g_strdup_printf("%s, %s", contest->setting, size);
    }
}

static int compare_contests(const void *left, const void *right) {
    const sl_contest *a = *(sl_contest *const *)left;
    const sl_contest *b = *(sl_contest *const *)right;
    int order = a->race != b->race ? b->race - a->race : strcmp(a->setting, b->setting);
    static const char *const keys[] = {"text_bytes", "length"};
    for (size_t i = 0; order == 0 && i < G_N_ELEMENTS(keys); i++) {
        const double gap =
            sl_json_number_at(a->workload, keys[i]) - sl_json_number_at(b->workload, keys[i]);
        order = (gap > 0) - (gap < 0);
    }
    return order;
}

/* A screen is its race's search on no more of the text. Contests are sorted by size. */
static void find_screen(const sl_view *view, sl_contest *race) {
    g_autofree char *setting = g_strconcat(race->setting, ", screen", NULL);
    for (guint i = 0; i < view->contests->len; i++) {
        const sl_contest *other = view->contests->pdata[i];
        if (strcmp(other->setting, setting) == 0 && strcmp(other->length, race->length) == 0 &&
            sl_json_number_at(other->workload, "text_bytes") <=
                sl_json_number_at(race->workload, "text_bytes"))
            race->screen = other;
    }
}

static const char *cpu_name(const json_t *machine) {
    return sl_text_at(machine, *sl_text_at(machine, "cpu") ? "cpu" : "architecture");
}

static char *name_machine(const json_t *machine, const GPtrArray *views) {
    for (guint i = 0; i < views->len; i++) {
        const json_t *other = ((const sl_view *)views->pdata[i])->first->machine;
        if (strcmp(cpu_name(machine), cpu_name(other)) == 0 && !same_member(machine, other, "id"))
            return g_strdup_printf("%s (%.8s)", cpu_name(machine), sl_text_at(machine, "id"));
    }
    return g_strdup(cpu_name(machine));
}

GPtrArray *sl_views(const GPtrArray *runs, const char *baseline) {
    GPtrArray *views = g_ptr_array_new_with_free_func(free_view);
    for (guint i = 0; i < runs->len; i++)
        add_run(views, runs->pdata[i], baseline);
    for (guint i = 0; i < views->len; i++) {
        sl_view *view = views->pdata[i];
        view->machine = name_machine(view->first->machine, views);
        name_conditions(view);
        g_ptr_array_sort(view->contests, compare_contests);
        for (guint c = 0; g_strcmp0(view->first->command, "tune") == 0 && c < view->contests->len;
             c++)
            find_screen(view, view->contests->pdata[c]);
    }
    return views;
}

bool sl_view_is_noisy(const sl_view *view) {
    for (size_t i = 0; i < json_array_size(view->results); i++) {
        const json_t *noise = json_object_get(json_array_get(view->results, i), "noise");
        if (json_is_true(json_object_get(noise, "noisy")))
            return true;
    }
    return false;
}
