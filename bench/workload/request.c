#include "bench/workload/request.h"

#include "bench/input/limits.h"
#include "bench/results/workload_info.h"
#include "bench/workload/empty_race.h"
#include "bench/workload/pattern_file.h"
#include "bench/workload/plant.h"
#include "bench/workload/recorded.h"
#include "system/console.h"
#include "system/quantity.h"

#include <inttypes.h>

static const uint64_t default_lengths[] = {2, 4, 8, 16, 32, 64};

typedef struct {
    sl_workload_settings settings;
    GPtrArray *groups; /* the given patterns, by length; or NULL */
    GPtrArray *workloads;
} maker;

static void maker_clear(maker *self) {
    sl_workload_settings_clear(&self->settings);
    g_clear_pointer(&self->groups, g_ptr_array_unref);
    g_clear_pointer(&self->workloads, g_ptr_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(maker, maker_clear)

static size_t length_count(const maker *self) {
    return self->groups             ? self->groups->len
           : self->settings.lengths ? self->settings.lengths->len
                                    : G_N_ELEMENTS(default_lengths);
}

static size_t size_count(const maker *self) {
    return self->settings.sizes ? self->settings.sizes->len : 1;
}

/* The length of cut patterns, or 0 for a default one that does not fit. */
static size_t length_at(const maker *self, size_t index, size_t room) {
    if (self->settings.lengths)
        return g_array_index(self->settings.lengths, uint64_t, index);
    if (index == 0)
        return MIN(default_lengths[0], room);
    return default_lengths[index] <= room ? default_lengths[index] : 0;
}

static bool add(maker *self, sl_workload *workload) {
    if (workload)
        g_ptr_array_add(self->workloads, workload);
    return workload != NULL;
}

static const sl_conditions *level_at(const maker *self, size_t index) {
    return &g_array_index(self->settings.levels, sl_conditions, index);
}

static size_t patterns_a_length(const maker *self) {
    return self->settings.per_length ? self->settings.per_length : SL_DEFAULT_PER_LENGTH;
}

static bool add_groups(maker *self, const sl_text *text, const GPtrArray *groups, GError **error) {
    const bool cut = groups != self->groups;
    for (guint i = 0; i < groups->len; i++) {
        for (guint l = 0; l < self->settings.levels->len; l++) {
            sl_conditions level = *level_at(self, l);
            /* Other slices lack the match, so a first match would cost more in smaller texts. */
            level.repeat |= cut && level.mode == SL_FIRST && level.draw == SL_DRAW_PRESENT;
            sl_workload *workload = sl_workload_of(text, groups->pdata[i], &level, error);
            if (!add(self, workload))
                return false;
            if (level.draw != SL_DRAW_PRESENT)
                sl_note_add(&workload->note, "%s patterns", sl_draw_words[level.draw]);
        }
    }
    return true;
}

static bool add_cuts(maker *self, const sl_text *text, GError **error) {
    for (size_t i = 0; i < length_count(self); i++) {
        const size_t length = length_at(self, i, text->longest);
        for (guint l = 0; length > 0 && l < self->settings.levels->len; l++)
            if (!add(self, sl_workload_cut(text, length, patterns_a_length(self), level_at(self, l),
                                           error)))
                return false;
    }
    return true;
}

static bool add_planted(maker *self, const char *name, GError **error) {
    const sl_workload_settings *settings = &self->settings;
    sl_planting planting;
    if (!sl_planting_parse(name, &planting, error))
        return false;
    if (settings->reading.lines || settings->conditions.draw != SL_DRAW_PRESENT)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s does not go with --lines or --draw", name);
    for (size_t size = 0; size < size_count(self); size++) {
        if (settings->sizes)
            planting.bytes = g_array_index(settings->sizes, uint64_t, size);
        for (size_t i = 0; i < length_count(self); i++) {
            planting.patterns = self->groups ? self->groups->pdata[i] : NULL;
            planting.count = self->groups ? planting.patterns->len : MAX(settings->per_length, 1);
            planting.length = self->groups ? g_bytes_get_size(planting.patterns->pdata[0])
                                           : length_at(self, i, sl_planting_room(&planting));
            for (guint l = 0; (planting.length > 0 || i == 0) && l < settings->levels->len; l++)
                if (!add(self, sl_workload_planted(&planting, level_at(self, l), error)))
                    return false;
        }
    }
    return true;
}

/* Its start, or as many copies of it as make up that size. */
static sl_text *text_of_size(sl_text *text, uint64_t size, GError **error) {
    return size > text->size ? sl_text_repeat(text, size, error) : sl_text_slice(text, 0, size);
}

/* The patterns of each length, from the smallest size. */
static GPtrArray *cut_once(const maker *self, sl_text *text, GError **error) {
    const sl_conditions *conditions = &self->settings.conditions;
    uint64_t least = UINT64_MAX;
    for (guint i = 0; i < self->settings.sizes->len; i++)
        least = MIN(least, g_array_index(self->settings.sizes, uint64_t, i));
    g_autoptr(sl_text) start = text_of_size(text, least, error);
    g_autoptr(GPtrArray) groups = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    for (size_t i = 0; start && i < length_count(self); i++) {
        const size_t length = length_at(self, i, start->longest);
        if (length == 0)
            continue;
        sl_random random = sl_random_for_length(conditions->seed, length);
        GPtrArray *group =
            sl_patterns_draw_for_source(start, conditions->draw, conditions->ignore_case, length,
                                        patterns_a_length(self), &random, error);
        if (!group)
            return NULL;
        g_ptr_array_add(groups, group);
    }
    return start ? g_steal_pointer(&groups) : NULL;
}

/* Adds the workloads of one size, with `groups` unless that is NULL. Sets *warning, or leaves it.
 */
static bool add_size(maker *self, sl_text *text, uint64_t size, const GPtrArray *groups,
                     char **warning, GError **error) {
    g_autoptr(sl_text) start = text_of_size(text, size, error);
    const guint first = self->workloads->len;
    if (!start || !(groups ? add_groups(self, start, groups, error) : add_cuts(self, start, error)))
        return false;
    char *line =
        sl_why_race_is_empty(start, self->settings.patterns, self->settings.conditions.ignore_case);
    for (guint i = first; line && i < self->workloads->len; i++)
        sl_note_add(&((sl_workload *)self->workloads->pdata[i])->note, "%s", line);
    if (line) {
        g_free(*warning);
        *warning = line;
    }
    return true;
}

static bool add_text(maker *self, const char *name, GError **error) {
    g_autoptr(sl_text) text = sl_text_load(name, &self->settings.reading, error);
    const GArray *sizes = self->settings.sizes;
    const bool cuts_once = self->settings.same_patterns && !self->groups && size_count(self) > 1;
    g_autoptr(GPtrArray) cut = text && cuts_once ? cut_once(self, text, error) : NULL;
    if (!text || (cuts_once && !cut))
        return false;
    g_autofree char *warning = NULL;
    for (size_t i = 0; i < size_count(self); i++)
        if (!add_size(self, text, sizes ? g_array_index(sizes, uint64_t, i) : text->size,
                      cut ? cut : self->groups, &warning, error))
            return false;
    g_autofree char *size = sl_format_size(text->size);
    if (self->settings.reading.start_bytes > text->size)
        sl_say("%s has %s to search, so it is repeated to fill the larger --text-bytes", name,
               size);
    if (warning)
        sl_say("%s: %s", name, warning);
    return true;
}

/* Needle by needle, with each one's levels together. */
static bool add_calls(maker *self, const char *path, GError **error) {
    g_autoptr(sl_recording) recording = sl_recording_read(path, error);
    const guint levels = self->settings.levels->len;
    for (guint l = 0; recording && l < levels; l++) {
        g_autoptr(GPtrArray) needles = sl_recorded_workloads(
            recording, level_at(self, l), SL_WHOLE_SAMPLE, SL_MOST_RACED_NEEDLES, error);
        if (!needles)
            return false;
        g_ptr_array_set_size(self->workloads, (int)(needles->len * levels));
        for (guint i = 0; i < needles->len; i++)
            self->workloads->pdata[i * levels + l] = g_steal_pointer(&needles->pdata[i]);
    }
    return recording != NULL;
}

static bool save_patterns(const GPtrArray *workloads, const char *path, GError **error) {
    g_autoptr(GPtrArray) patterns = sl_patterns_new();
    g_autoptr(GHashTable) saved = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < workloads->len; i++) {
        const sl_workload *workload = workloads->pdata[i];
        g_autoptr(sl_workload_info) info = sl_workload_info_of(workload);
        const bool fresh = g_hash_table_add(saved, g_strdup(info->patterns_hash));
        for (size_t j = 0; fresh && j < info->patterns; j++) {
            const sl_span span = g_array_index(workload->jobs, sl_job, j).pattern;
            g_ptr_array_add(patterns,
                            g_bytes_new_from_bytes(workload->patterns, span.at, span.bytes));
        }
    }
    return sl_patterns_write(patterns, path, error);
}

static bool check_counts(const maker *self, const sl_workload_request *request, GError **error) {
    const size_t named = request->texts ? g_strv_length(request->texts) : 0;
    const size_t texts = size_count(self) * named;
    const size_t count = self->settings.levels->len *
                         (request->calls ? SL_MOST_RACED_NEEDLES : texts * length_count(self));
    if (count == 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "name a text, such as --text FILE or --text @bible");
    if ((request->same_patterns ? named : texts) > 1 && request->save_patterns)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "--save-patterns needs one text at one size, since each has its own");
    return count <= SL_MOST_WORKLOADS || sl_fail(error, SL_EXIT_BAD_INPUT,
                                                 "%zu combinations of text, size, length and "
                                                 "machine state pass the limit of %d workloads",
                                                 count, SL_MOST_WORKLOADS);
}

static bool keep_part(GPtrArray *workloads, const char *part, GError **error) {
    g_auto(GStrv) numbers = g_strsplit(part, "/", 2);
    uint64_t index = 0;
    uint64_t parts = 0;
    if (g_strv_length(numbers) != 2 ||
        !sl_parse_integer("", numbers[1], 1, workloads->len, &parts, NULL) ||
        !sl_parse_integer("", numbers[0], 1, parts, &index, NULL))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "--part: '%s' is not I/N, with I from 1 to N and N up to the %u workloads",
                       part, workloads->len);
    for (guint i = workloads->len; i-- > 0;)
        if (i % parts != index - 1)
            g_ptr_array_remove_index(workloads, i);
    return true;
}

GPtrArray *sl_workloads_make(const sl_workload_request *request, GError **error) {
    g_auto(maker)
        self = {.workloads = g_ptr_array_new_with_free_func((GDestroyNotify)sl_workload_free)};
    if (!sl_workload_settings_parse(request, &self.settings, error))
        return NULL;
    if (self.settings.patterns)
        self.groups = sl_patterns_by_length(self.settings.patterns);
    if (!check_counts(&self, request, error))
        return NULL;
    if (request->calls && !add_calls(&self, request->calls, error))
        return NULL;
    for (char **name = request->texts; name && *name; name++)
        if (!(sl_is_planted(*name) ? add_planted : add_text)(&self, *name, error))
            return NULL;
    if (request->part && !keep_part(self.workloads, request->part, error))
        return NULL;
    if (request->save_patterns && !save_patterns(self.workloads, request->save_patterns, error))
        return NULL;
    return g_steal_pointer(&self.workloads);
}
