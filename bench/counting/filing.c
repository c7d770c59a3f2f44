#include "bench/counting/filing_private.h"

#include "counters/count.h"
#include "counters/sources.h"

static const char no_time[] = SL_NO_TIME " to count it; raise --budget";

static const char *name_of(const json_t *counters) {
    const char *name = sl_json_string_at(counters, "name");
    return name ? name : sl_counter_source_of(counters)->name;
}

static json_t *member(json_t *object, const char *key) {
    if (!json_object_get(object, key))
        json_object_set_new(object, key, json_object());
    return json_object_get(object, key);
}

static bool is_done(const sl_cell *cell, const json_t *counters) {
    g_autoptr(json_t) earlier =
        json_copy(json_object_get(json_object_get(cell->details, "counters"), name_of(counters)));
    if (!json_object_get(counters, "locality"))
        json_object_del(earlier, "locality");
    g_autoptr(json_t) now = sl_counters_for_row(counters);
    return json_equal(earlier, now);
}

/* Whether another source has given this cell any of these metrics: the two must not mix. */
static bool clashes(const sl_cell *cell, const json_t *counters, const GArray *counts) {
    for (guint i = 0; i < counts->len; i++) {
        const sl_metric *own =
            sl_counts_find(cell->counts, g_array_index(counts, sl_metric, i).metric);
        const sl_counter_source *giver = own ? sl_counter_source_named(own->source) : NULL;
        if (giver && giver != sl_counter_source_of(counters))
            return true;
    }
    return false;
}

/* Every metric of these counters: as in `found`, or else absent for `reason`. */
static json_t *all_counts(const json_t *counters, json_t *found, const char *reason) {
    json_t *counts = sl_counters_absent(counters, reason ? reason : no_time);
    json_object_update(counts, found);
    const sl_simulated_setting setting = sl_setting_of(counters);
    const char *metric = NULL;
    const json_t *count = NULL;
    json_object_foreach(found, metric, count) {
        if (setting.what_if &&
            sl_count_kind_of(sl_json_string_at(count, "source"), metric) == SL_SIMULATED)
            sl_count_add(counts, metric, "what_if", json_true());
    }
    return counts;
}

typedef struct {
    json_t *counts, *details;
    const char *reason;
    bool late;
} answer;

static answer answer_in(const json_t *reply) {
    answer said = {.late = json_is_null(reply)};
    json_unpack((json_t *)reply, "{s?o s?o s?s}", "counts", &said.counts, "details", &said.details,
                "reason", &said.reason);
    return said;
}

static void file_own(sl_cell *cell, const json_t *counters, answer said) {
    g_autoptr(json_t) all = all_counts(counters, said.counts, said.reason);
    g_autoptr(GArray) counts = sl_counts_from_json(all);
    json_t *details = cell->details;
    if (json_object_get(counters, "name") || clashes(cell, counters, counts)) {
        details = member(cell->details, name_of(counters));
        (said.late ? json_object_update_missing : json_object_update)(details, all);
    } else {
        sl_counts_merge(cell->counts, counts, !said.late);
    }
    json_object_update(details, said.details);
    if (!said.late)
        json_object_set_new(member(cell->details, "counters"), name_of(counters),
                            sl_counters_for_row(counters));
}

static void file_other(sl_cell *cell, const json_t *counters, answer said) {
    if (said.late && sl_cell_setting(cell, counters))
        return;
    json_t *details =
        json_pack("{s{so}}", "counters", name_of(counters), sl_counters_for_row(counters));
    json_object_update(details, said.details);
    g_autoptr(json_t) both = json_pack(
        "{so so}", "counts", all_counts(counters, said.counts, said.reason), "details", details);
    sl_setting_list_put(cell->other_settings, both);
}

/* A setting that there was no time for has a row that says so, and is still to be counted. */
static bool has_other(const sl_cell *cell, const json_t *counters) {
    const sl_setting_counts *other = sl_cell_setting(cell, counters);
    const sl_metric *count = other ? sl_counts_find(other->counts, "instructions") : NULL;
    return count && !sl_is_for_lack_of_time(count->reason);
}

bool sl_is_filed(const sl_cell *cell, sl_count_pass pass) {
    const json_t *others = json_object_get(pass.counters, SL_OTHER_SETTINGS);
    for (size_t i = 0; i < json_array_size(others); i++)
        if (!has_other(cell, json_array_get(others, i)))
            return false;
    return pass.own ? is_done(cell, pass.counters) : has_other(cell, pass.counters);
}

void sl_file_reply(sl_cell *cell, sl_count_pass pass, const json_t *reply) {
    const answer said = answer_in(reply);
    const json_t *others = json_object_get(pass.counters, SL_OTHER_SETTINGS);
    g_autoptr(json_t) theirs = json_incref(json_object_get(said.details, SL_OTHER_SETTINGS));
    json_object_del(said.details, SL_OTHER_SETTINGS);
    (pass.own ? file_own : file_other)(cell, pass.counters, said);
    for (size_t i = 0; i < json_array_size(others); i++)
        file_other(cell, json_array_get(others, i),
                   theirs ? answer_in(json_array_get(theirs, i)) : said);
}

void sl_file_absence(sl_cell *cell, sl_count_pass pass, const char *reason) {
    g_autoptr(json_t) reply =
        reason ? json_pack("{so}", "reason", sl_json_text(reason)) : json_null();
    sl_file_reply(cell, pass, reply);
}
