#include "bench/workload/request.h"

#include "bench/input/limits.h"
#include "bench/workload/empty_race.h"
#include "bench/workload/pattern_file.h"
#include "bench/workload/plant.h"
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

static bool add_lengths(maker *self, const sl_text *text, GError **error) {
    const sl_workload_settings *settings = &self->settings;
    const size_t count = settings->per_length ? settings->per_length : SL_DEFAULT_PER_LENGTH;
    for (size_t i = 0; i < length_count(self); i++) {
        if (self->groups) {
            if (!add(self,
                     sl_workload_of(text, self->groups->pdata[i], &settings->conditions, error)))
                return false;
            continue;
        }
        const size_t length = length_at(self, i, text->longest);
        if (length &&
            !add(self, sl_workload_cut(text, length, count, &settings->conditions, error)))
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
            if ((planting.length > 0 || i == 0) &&
                !add(self, sl_workload_planted(&planting, &settings->conditions, error)))
                return false;
        }
    }
    return true;
}

/* Adds the workloads of the text's start. Sets *warning, or leaves it. */
static bool add_size(maker *self, sl_text *text, uint64_t size, char **warning, GError **error) {
    if (size > text->size)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "--text-bytes: %s has %zu bytes to search, not %" PRIu64, text->name,
                       text->size, size);
    g_autoptr(sl_text) start = sl_text_slice(text, 0, size);
    const guint first = self->workloads->len;
    if (!add_lengths(self, start, error))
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
    g_autofree char *warning = NULL;
    for (size_t i = 0; text && i < size_count(self); i++)
        if (!add_size(self, text, sizes ? g_array_index(sizes, uint64_t, i) : text->size, &warning,
                      error))
            return false;
    if (warning)
        sl_say("%s: %s", name, warning);
    return text != NULL;
}

static bool save_patterns(const GPtrArray *workloads, const char *path, GError **error) {
    g_autoptr(GPtrArray) patterns = sl_patterns_new();
    for (guint i = 0; i < workloads->len; i++) {
        const sl_workload *workload = workloads->pdata[i];
        for (size_t j = 0; j < workload->jobs->len / workload->sets; j++) {
            const sl_span span = g_array_index(workload->jobs, sl_job, j).pattern;
            g_ptr_array_add(patterns,
                            g_bytes_new_from_bytes(workload->patterns, span.at, span.bytes));
        }
    }
    return sl_patterns_write(patterns, path, error);
}

static bool check_counts(const maker *self, const sl_workload_request *request, GError **error) {
    const size_t texts = size_count(self) * (request->texts ? g_strv_length(request->texts) : 0);
    if (texts == 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "name a text, such as --text FILE or --text @bible");
    if (texts > 1 && request->save_patterns)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "--save-patterns needs one text at one size, since each has its own");
    return texts * length_count(self) <= SL_MOST_WORKLOADS ||
           sl_fail(error, SL_EXIT_BAD_INPUT,
                   "%zu texts and sizes at %zu lengths pass the limit of %d workloads", texts,
                   length_count(self), SL_MOST_WORKLOADS);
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
    for (char **name = request->texts; *name; name++)
        if (!(sl_is_planted(*name) ? add_planted : add_text)(&self, *name, error))
            return NULL;
    if (request->part && !keep_part(self.workloads, request->part, error))
        return NULL;
    if (request->save_patterns && !save_patterns(self.workloads, request->save_patterns, error))
        return NULL;
    return g_steal_pointer(&self.workloads);
}
