#include "bench/workload/build.h"

#include "bench/input/limits.h"

#include <string.h>

/* A workload as it grows. New sets search `slice`. */
typedef struct {
    const sl_text *text;
    sl_workload *workload;
    GByteArray *patterns;
    bool repeat;
    uint64_t searched;
    sl_text *slice; /* NULL while it is `text` */
    size_t slices;
    size_t first_span, span_count;
} builder;

sl_workload *sl_workload_under(const char *name, GBytes *text, const sl_conditions *conditions) {
    sl_workload *workload = sl_workload_new(name, text);
    workload->mode = conditions->mode;
    workload->prepare = conditions->prepare;
    workload->cache = conditions->cache;
    workload->environment = conditions->environment;
    workload->lines = conditions->lines;
    workload->seed = conditions->seed;
    workload->hints.ignore_case = conditions->ignore_case;
    return workload;
}

static builder builder_start(const sl_text *text, const sl_conditions *conditions) {
    /* The text is set at the end, when the rotation's reach is known. */
    g_autoptr(GBytes) nothing = g_bytes_new(NULL, 0);
    sl_workload *workload = sl_workload_under(text->name, nothing, conditions);
    workload->note = g_strdup(text->note);
    workload->sets = 0;
    workload->text_hash = text->hash;
    workload->period = text->period;
    memcpy(workload->hints.frequency, text->frequency, sizeof text->frequency);
    return (builder){.text = text,
                     .workload = workload,
                     .patterns = g_byte_array_new(),
                     .repeat = conditions->repeat,
                     .slices = 1,
                     .span_count = text->records->len};
}

static void add_set(builder *self, const GPtrArray *patterns) {
    for (guint i = 0; i < patterns->len; i++) {
        size_t m = 0;
        const uint8_t *pattern = g_bytes_get_data(patterns->pdata[i], &m);
        const sl_job job = {{self->patterns->len, m}, self->first_span, self->span_count};
        g_array_append_val(self->workload->jobs, job);
        g_byte_array_append(self->patterns, pattern, (guint)m);
    }
    self->workload->sets++;
    self->searched += patterns->len * self->text->size;
}

static bool wants_more(const builder *self) {
    return !self->repeat && !sl_rotation_is_long_enough(self->searched, self->workload->jobs->len,
                                                        &self->workload->environment);
}

/* Moves on to the next slice of the source that has room for a pattern, if there is one. */
static bool next_slice(builder *self, size_t length) {
    const sl_text *text = self->text;
    for (size_t index = self->slices; text->source; index++) {
        const size_t offset = index * text->size;
        if (text->at + offset + text->size > text->source->size || offset > 2 * SL_ROTATION_BYTES)
            break;
        sl_text_unref(self->slice);
        self->slice = sl_text_slice(text->source, text->at + offset, text->size);
        if (self->slice->longest < length)
            continue;
        GArray *spans = self->workload->spans;
        if (spans->len == 0)
            g_array_append_vals(spans, text->records->data, text->records->len);
        self->first_span = spans->len;
        self->span_count = self->slice->records->len;
        self->slices = index + 1;
        sl_text_records_in(text->source, (sl_span){self->slice->at, text->size}, text->at, spans);
        return true;
    }
    return false;
}

static sl_workload *builder_finish(builder *self) {
    const sl_text *text = self->text;
    sl_workload *workload = self->workload;
    g_bytes_unref(workload->patterns);
    workload->patterns = g_byte_array_free_to_bytes(self->patterns);
    g_bytes_unref(workload->text);
    if (self->slices > 1) {
        workload->text =
            g_bytes_new_from_bytes(text->source->bytes, text->at, self->slices * text->size);
    } else {
        workload->text = g_bytes_ref(text->bytes);
        g_array_unref(workload->spans);
        workload->spans = g_array_ref(text->records);
    }
    sl_text_unref(self->slice);
    return workload;
}

/* The patterns as the text needs them, and the greatest length. */
static GPtrArray *fit_patterns(const sl_text *text, const GPtrArray *patterns, bool ignore_case,
                               size_t *longest, GError **error) {
    g_autoptr(GPtrArray) fitted = sl_patterns_new();
    for (guint i = 0; i < patterns->len; i++) {
        GBytes *pattern = patterns->pdata[i];
        *longest = MAX(*longest, g_bytes_get_size(pattern));
        g_ptr_array_add(fitted,
                        text->sequences ? sl_pattern_folded(pattern) : g_bytes_ref(pattern));
        if (text->mixed && !ignore_case && !g_bytes_equal(pattern, fitted->pdata[i])) {
            sl_fail(error, SL_EXIT_BAD_INPUT,
                    "%s holds both sequences, which ignore case, and other files, which do not; "
                    "name one kind, or give --ignore-case or --text-format raw",
                    text->name);
            return NULL;
        }
    }
    return sl_text_fits(text, *longest, error) ? g_steal_pointer(&fitted) : NULL;
}

sl_workload *sl_workload_of(const sl_text *text, const GPtrArray *patterns,
                            const sl_conditions *conditions, GError **error) {
    size_t longest = 0;
    g_autoptr(GPtrArray) fitted =
        fit_patterns(text, patterns, conditions->ignore_case, &longest, error);
    if (!fitted)
        return NULL;
    builder self = builder_start(text, conditions);
    do
        add_set(&self, fitted);
    while (wants_more(&self) && next_slice(&self, longest));
    return builder_finish(&self);
}

/* Adds sets over the current slice until a third of its patterns are repeats. */
static void add_fresh_sets(builder *self, GPtrArray *first, sl_draw kind, sl_random *random) {
    const sl_text *slice = self->slice ? self->slice : self->text;
    const size_t length = g_bytes_get_size(first->pdata[0]);
    g_autoptr(GHashTable) seen =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    g_autoptr(GPtrArray) set = g_ptr_array_ref(first);
    for (size_t drawn = first->len; set; drawn += first->len) {
        add_set(self, set);
        if (!wants_more(self))
            return;
        for (guint i = 0; i < set->len; i++)
            g_hash_table_add(seen, g_bytes_ref(set->pdata[i]));
        if (3 * (size_t)g_hash_table_size(seen) < 2 * drawn)
            return;
        g_ptr_array_unref(set);
        set = sl_patterns_draw(slice, kind, self->workload->hints.ignore_case, length, first->len,
                               random, NULL);
    }
}

sl_workload *sl_workload_cut(const sl_text *text, size_t length, size_t count,
                             const sl_conditions *conditions, GError **error) {
    const sl_draw kind = conditions->draw;
    sl_random random = sl_random_for_length(conditions->seed, length);
    GPtrArray *set =
        sl_patterns_draw(text, kind, conditions->ignore_case, length, count, &random, error);
    if (!set)
        return NULL;
    builder self = builder_start(text, conditions);
    if (kind != SL_DRAW_PRESENT)
        sl_note_add(&self.workload->note, "%s patterns", sl_draw_words[kind]);
    while (set) {
        add_fresh_sets(&self, set, kind, &random);
        g_ptr_array_unref(set);
        set = wants_more(&self) && next_slice(&self, length)
                  ? sl_patterns_draw(self.slice, kind, conditions->ignore_case, length, count,
                                     &random, NULL)
                  : NULL;
    }
    return builder_finish(&self);
}
