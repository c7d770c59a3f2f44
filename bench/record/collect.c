/* A stray write of the program's can reach the log, and so can a process that outlives the command.
 * So offsets and sizes are checked before they are used. */
#include "bench/record/collect.h"

#include <math.h>
#include <string.h>

/* What the file takes besides texts and patterns, rounded up. */
enum { FILE_BYTES = 512, NEEDLE_BYTES = 80, CALL_BYTES = 40 };

/* A tally, with its stripes summed. */
typedef struct {
    const sl_tally *tally;
    sl_needle totals; /* with no sample; and no pattern, for further needles */
} summed_tally;

typedef struct {
    sl_call_log *log;
    sl_recording *recording;
    GByteArray *texts;
    GPtrArray
        *placed; /* the logged texts whose `placed` says where in `texts` they went, plus one */
    int64_t room;
    bool ran_out;
} collector;

static const void *record_at(const sl_call_log *log, sl_log_offset offset, uint64_t bytes) {
    return offset > 0 && offset % 8 == 0 && offset + bytes <= SL_LOG_BYTES ? log->records + offset
                                                                           : NULL;
}

/* The bytes of a logged text, or NULL. */
static const char *text_at(const sl_call_log *log, sl_log_offset offset, uint64_t *size) {
    const sl_logged_text *text = record_at(log, offset, sizeof *text);
    *size = text ? text->size : 0;
    return text && *size <= SL_LONGEST_SAMPLED_TEXT && record_at(log, offset, sizeof *text + *size)
               ? text->bytes
               : NULL;
}

static GBytes *pattern_at(const sl_call_log *log, sl_log_offset offset) {
    uint64_t size = 0;
    const char *bytes = text_at(log, offset, &size);
    return bytes ? g_bytes_new(bytes, size) : NULL;
}

static double work_of(uint64_t calls, uint64_t searched) {
    return (double)calls * SL_CALL_WORK + (double)searched;
}

static void add_tally(GArray *tallies, const sl_call_log *log, const sl_tally *tally,
                      uint32_t function) {
    sl_needle totals = {.function = (sl_libc_function)function};
    for (size_t i = 0; i < SL_STRIPES; i++) {
        /* In the reverse of the order in which they are written. */
        const uint64_t longest = tally->stripes[i].longest;
        totals.longest = MAX(totals.longest, longest);
        totals.hits += tally->stripes[i].hits;
        totals.searched += tally->stripes[i].searched;
        totals.calls += tally->stripes[i].calls;
    }
    if (totals.calls == 0 || function >= SL_LIBC_FUNCTIONS)
        return;
    const double weight = (double)tally->short_weight;
    const double short_calls = (double)totals.calls - (double)tally->long_calls;
    const double short_ns = weight > 0 ? short_calls * (double)tally->short_ns / weight : 0;
    totals.libc_ns = fmax(short_ns, 0) + fmax((double)tally->long_ns, 0);
    totals.pattern = pattern_at(log, tally->pattern);
    g_array_append_val(tallies, ((summed_tally){tally, totals}));
}

static int by_falling_time(const void *left, const void *right) {
    const double a = ((const summed_tally *)left)->totals.libc_ns;
    const double b = ((const summed_tally *)right)->totals.libc_ns;
    return (a < b) - (a > b);
}

static void clear_summed(void *summed) {
    g_clear_pointer(&((summed_tally *)summed)->totals.pattern, g_bytes_unref);
}

/* Of summed_tally, most time first, so that those are the last to lose their samples. */
static GArray *sum_tallies(const sl_call_log *log) {
    GArray *tallies = g_array_new(FALSE, FALSE, sizeof(summed_tally));
    g_array_set_clear_func(tallies, clear_summed);
    for (size_t slot = 0; slot < SL_NEEDLE_SLOTS; slot++) {
        const sl_tally *tally = record_at(log, log->tallies[slot], sizeof *tally);
        if (tally && (uintptr_t)tally % _Alignof(sl_tally) == 0)
            add_tally(tallies, log, tally, tally->function);
    }
    for (uint32_t function = 0; function < SL_LIBC_FUNCTIONS; function++)
        add_tally(tallies, log, &log->further[function], function);
    g_array_sort(tallies, by_falling_time);
    return tallies;
}

/* Of sl_logged_call: those that the quota keeps, stripe by stripe, from the last to the first. */
static GPtrArray *calls_within(const sl_call_log *log, const summed_tally *summed, double quota) {
    const uint64_t work = (uint64_t)work_of(summed->totals.calls, summed->totals.searched);
    GPtrArray *calls = g_ptr_array_new();
    size_t steps_left = SL_LOG_BYTES / sizeof(sl_logged_call);
    for (size_t stripe = SL_STRIPES; stripe-- > 0;) {
        sl_log_offset at = summed->tally->stripes[stripe].last_sampled;
        for (const sl_logged_call *call;
             steps_left > 0 && (call = record_at(log, at, sizeof *call)); steps_left--) {
            if (sl_quota_needed(call->share, call->within_block, work) < quota)
                g_ptr_array_add(calls, (void *)call);
            at = sl_quota_needed(call->share, 0, work) < quota ? call->previous
                                                               : call->previous_block;
        }
    }
    return calls;
}

static bool take_room(collector *self, uint64_t bytes) {
    const bool fits = (int64_t)bytes <= self->room;
    self->room -= fits ? (int64_t)bytes : 0;
    self->ran_out |= !fits;
    return fits;
}

/* Copies its text, unless another call has. `more` is any further room that it needs. */
static bool place(collector *self, const sl_logged_call *logged, uint64_t more,
                  sl_sampled_call *call) {
    uint64_t size = 0;
    const char *bytes = text_at(self->log, logged->text, &size);
    if (!bytes || (uint64_t)logged->skipped + logged->bytes > size)
        return false;
    sl_logged_text *text = (sl_logged_text *)(self->log->records + logged->text);
    uint32_t start = text->placed + size <= self->texts->len ? text->placed : 0;
    if (!take_room(self, CALL_BYTES + more + (start ? 0 : size + 1)))
        return false;
    if (!start) {
        start = self->texts->len + 1;
        g_byte_array_append(self->texts, (const uint8_t *)bytes, (guint)size);
        g_byte_array_append(self->texts, (const uint8_t *)"", 1);
        text->placed = start;
        g_ptr_array_add(self->placed, text);
    }
    *call = (sl_sampled_call){.text = {start - 1 + logged->skipped, logged->bytes},
                              .searched = logged->searched,
                              .given = logged->given,
                              .found = logged->found};
    return true;
}

/* Totals are exact, so the weight is their work over the sample's. */
static double weight_of(const sl_needle *totals, double sampled_work) {
    return sampled_work > 0 ? work_of(totals->calls, totals->searched) / sampled_work : 0;
}

static void collect_needle(collector *self, const sl_needle *totals, const GPtrArray *calls) {
    sl_needle *needle =
        sl_recording_add(self->recording, totals->function, g_bytes_ref(totals->pattern));
    GArray *sample = needle->sample;
    *needle = *totals;
    needle->sample = sample;
    double work = 0;
    sl_sampled_call call;
    for (guint i = 0; i < calls->len; i++) {
        const sl_logged_call *logged = calls->pdata[calls->len - 1 - i];
        if (!place(self, logged, 0, &call))
            continue;
        g_array_append_val(sample, call);
        work += work_of(logged->ends_call, call.searched);
    }
    needle->weight = weight_of(totals, work);
}

/* Scales the sample's totals, which `needle` holds, up to its part of `all`. */
static void estimate(sl_needle *needle, const sl_needle *all, double sampled_work) {
    needle->estimated = true;
    needle->weight = weight_of(all, sampled_work);
    needle->libc_ns = all->libc_ns * work_of(needle->calls, needle->searched) / sampled_work;
    needle->calls = (uint64_t)fmax(round((double)needle->calls * needle->weight), 1);
    needle->hits = (uint64_t)round((double)needle->hits * needle->weight);
    needle->searched = MAX((uint64_t)((double)needle->searched * needle->weight), needle->longest);
}

/* The needles that shared one tally are known only from its sample. */
static void collect_further(collector *self, const sl_needle *totals, const GPtrArray *calls) {
    GArray *needles = self->recording->needles;
    g_autoptr(GHashTable) numbers = g_hash_table_new(g_bytes_hash, g_bytes_equal);
    const guint first = needles->len;
    double work = 0;
    sl_sampled_call call;
    for (guint i = 0; i < calls->len; i++) {
        const sl_logged_call *logged = calls->pdata[calls->len - 1 - i];
        g_autoptr(GBytes) pattern = pattern_at(self->log, logged->pattern);
        guint number = pattern ? GPOINTER_TO_UINT(g_hash_table_lookup(numbers, pattern)) : 0;
        if (!pattern ||
            !place(self, logged, number ? 0 : NEEDLE_BYTES + g_bytes_get_size(pattern), &call))
            continue;
        if (!number) {
            sl_recording_add(self->recording, totals->function, g_bytes_ref(pattern));
            number = needles->len;
            g_hash_table_insert(numbers, pattern, GUINT_TO_POINTER(number));
        }
        sl_needle *needle = &g_array_index(needles, sl_needle, number - 1);
        g_array_append_val(needle->sample, call);
        needle->calls += logged->ends_call;
        needle->hits += call.found;
        needle->searched += call.searched;
        needle->longest = MAX(needle->longest, call.searched);
        work += work_of(logged->ends_call, call.searched);
    }
    for (guint i = first; i < needles->len; i++)
        estimate(&g_array_index(needles, sl_needle, i), totals, work);
}

static void unplace(void *text) {
    ((sl_logged_text *)text)->placed = 0;
}

/* NULL if the room ran out, unless the quota is the `last` to be tried. */
static sl_recording *collect_with(sl_call_log *log, const GArray *tallies, const char *program,
                                  int64_t room, double quota, bool last) {
    g_autoptr(sl_recording) recording = sl_recording_new(program, NULL);
    g_autoptr(GByteArray) texts = g_byte_array_new();
    g_autoptr(GPtrArray) placed = g_ptr_array_new_with_free_func(unplace);
    collector self = {log, recording, texts, placed, room, false};
    for (guint i = 0; i < tallies->len; i++) {
        const summed_tally *summed = &g_array_index(tallies, summed_tally, i);
        g_autoptr(GPtrArray) calls = calls_within(log, summed, fmin(quota, summed->tally->quota));
        (summed->totals.pattern ? collect_needle : collect_further)(&self, &summed->totals, calls);
        if (self.ran_out && !last)
            return NULL;
    }
    recording->texts = g_byte_array_free_to_bytes(g_steal_pointer(&texts));
    sl_recording_sort(recording);
    return g_steal_pointer(&recording);
}

sl_recording *sl_collect(sl_call_log *log, const char *program, uint64_t room, uint64_t *calls) {
    g_autoptr(GArray) tallies = sum_tallies(log);
    int64_t for_samples = (int64_t)room - FILE_BYTES;
    *calls = 0;
    for (guint i = 0; i < tallies->len; i++) {
        const sl_needle *totals = &g_array_index(tallies, summed_tally, i).totals;
        *calls += totals->calls;
        if (totals->pattern)
            for_samples -= (int64_t)(NEEDLE_BYTES + g_bytes_get_size(totals->pattern));
    }
    /* Below this, thinning would leave too little of the needles that matter. */
    const double least_quota = fmax((double)for_samples / 128, 1) / SL_LEAST_QUOTA;
    sl_recording *recording = NULL;
    for (int halvings = 0; !recording; halvings++) {
        const double quota = ldexp(1, -halvings);
        recording =
            collect_with(log, tallies, program, for_samples, quota, quota < 2 * least_quota);
    }
    return recording;
}
