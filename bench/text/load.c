/* Gathers a text in memory: all of it, its start, or evenly spaced blocks.
 *
 * A stream's length is not known beforehand, so whenever the memory is full every other block is
 * dropped, and half as many are taken from then on. Blocks of one record are joined. */
#include "bench/input/limits.h"
#include "bench/text/text.h"
#include "system/console.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <string.h>

enum { LEAST_BLOCK = 64, MOST_BLOCK = 65536, LONGEST_CHARACTER = 4 };

typedef struct {
    sl_sink sink;
    bool lines;
    size_t block_bytes;
    double share;    /* of the text, that the chosen blocks make up */
    bool complement; /* keep the other blocks */
    bool start_only; /* when full, stop */
    size_t most_bytes, most_records;

    uint8_t *bytes;
    size_t size, capacity;
    GArray *records;
    uint64_t seen, chosen_bytes;
    size_t in_block; /* bytes seen of the current one */
    bool chosen;     /* the current block is */
    bool new_record; /* the next byte kept starts one */
    bool sequences, others, out_of_memory;
} gatherer;

static void take_record(sl_sink *sink, const sl_record *record);
static void take_lines(sl_sink *sink, const uint8_t *bytes, size_t size);
static void take_bytes(gatherer *self, const uint8_t *bytes, size_t size);

static gatherer gatherer_for(size_t result_bytes, double share) {
    return (gatherer){
        .sink = {.record = take_record, .bytes = take_lines},
        .block_bytes = CLAMP(result_bytes / 32, LEAST_BLOCK, MOST_BLOCK),
        .share = share,
        .most_bytes = SIZE_MAX,
        .most_records = SIZE_MAX,
        .records = g_array_new(FALSE, FALSE, sizeof(sl_span)),
    };
}

/* Short records stay whole, since a block that is half full ends with one. */
static void start_record(gatherer *self) {
    self->new_record = true;
    if (self->in_block >= self->block_bytes / 2)
        self->in_block = 0;
}

static void replay(gatherer *self, const uint8_t *bytes, const GArray *records) {
    for (guint i = 0; i < records->len; i++) {
        const sl_span record = g_array_index(records, sl_span, i);
        start_record(self);
        take_bytes(self, bytes + record.at, record.bytes);
    }
}

static bool is_full(const gatherer *self, size_t more) {
    return more > self->most_bytes - self->size ||
           (self->new_record && self->records->len >= self->most_records);
}

/* In place: what is written never passes what is read. */
static void thin(gatherer *self) {
    gatherer half = gatherer_for(0, 0.5);
    half.block_bytes = self->block_bytes;
    half.bytes = self->bytes;
    half.capacity = self->capacity;
    replay(&half, self->bytes, self->records);
    g_array_unref(self->records);
    self->records = half.records;
    self->new_record |= half.new_record;
    self->chosen_bytes = self->size = half.size;
    self->share /= 2;
}

static bool reserve(gatherer *self, size_t more) {
    if (more <= self->capacity - self->size)
        return true;
    const size_t capacity = MIN(2 * (self->size + more), self->most_bytes);
    uint8_t *bytes = g_try_realloc(self->bytes, capacity);
    if (!bytes) {
        self->out_of_memory = self->sink.satisfied = true;
        return false;
    }
    self->bytes = bytes;
    self->capacity = capacity;
    return true;
}

static void keep(gatherer *self, const uint8_t *bytes, size_t size) {
    while (is_full(self, size) && !self->start_only)
        thin(self);
    if (is_full(self, size)) {
        self->sink.satisfied = true;
        size = is_full(self, 0) ? 0 : self->most_bytes - self->size;
    }
    if (size == 0 || !reserve(self, size))
        return;
    if (self->new_record)
        g_array_append_vals(self->records, &(sl_span){self->size, 0}, 1);
    self->new_record = false;
    g_array_index(self->records, sl_span, self->records->len - 1).bytes += size;
    memmove(self->bytes + self->size, bytes, size);
    self->size += size;
}

/* A full block still takes the rest of a UTF-8 character. */
static bool block_ends_before(const gatherer *self, uint8_t next) {
    return self->in_block >= self->block_bytes &&
           ((next & 0xc0) != 0x80 || self->in_block >= self->block_bytes + LONGEST_CHARACTER);
}

static void take_bytes(gatherer *self, const uint8_t *bytes, size_t size) {
    while (size > 0 && !self->sink.satisfied) {
        if (block_ends_before(self, *bytes))
            self->in_block = 0;
        if (self->in_block == 0)
            self->chosen = (double)self->chosen_bytes <= self->share * (double)self->seen;
        const size_t part =
            self->in_block < self->block_bytes ? MIN(size, self->block_bytes - self->in_block) : 1;
        if (self->chosen != self->complement)
            keep(self, bytes, part);
        self->chosen_bytes += self->chosen ? part : 0;
        self->seen += part;
        self->in_block += part;
        bytes += part;
        size -= part;
    }
}

static void take_record(sl_sink *sink, const sl_record *record) {
    gatherer *self = (gatherer *)sink;
    self->sequences |= record->name != NULL;
    self->others |= record->name == NULL;
    start_record(self);
}

static void take_lines(sl_sink *sink, const uint8_t *bytes, size_t size) {
    gatherer *self = (gatherer *)sink;
    size_t line = 0;
    for (size_t i = 0; self->lines && i < size && !sink->satisfied; i++) {
        if (bytes[i] == '\n' || bytes[i] == '\r') {
            take_bytes(self, bytes + line, i - line);
            start_record(self);
            line = i + 1;
        }
    }
    take_bytes(self, bytes + line, size - line);
}

static sl_text *finish(gatherer *self, const char *name, const char *note) {
    g_autoptr(GBytes) bytes = g_bytes_new_take(g_realloc(self->bytes, self->size), self->size);
    g_autoptr(GArray) records = self->records;
    sl_text *text = sl_text_new(name, bytes, records);
    text->note = g_strdup(note);
    text->sequences = self->sequences;
    text->mixed = self->sequences && self->others;
    text->sampled = self->share < 1;
    if (text->sampled) {
        g_autofree char *kept = sl_format_size(self->size);
        g_autofree char *seen = sl_format_size(self->seen);
        g_autofree char *block = sl_format_size(self->block_bytes);
        sl_note_add(&text->note, "sampled: %s of %s, in evenly spaced blocks of up to %s", kept,
                    seen, block);
    }
    return text;
}

static bool check_loaded(const gatherer *self, const char *name, const sl_load_options *reading,
                         GError **error) {
    if (self->out_of_memory)
        return sl_fail(error, SL_EXIT_UNAVAILABLE,
                       "there is no memory for %s; take less of it with --text-bytes", name);
    if (self->sink.satisfied && self->size < reading->start_bytes)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "--text-bytes takes more than the limit of %" PRIu64 " records from %s",
                       SL_MOST_RECORDS, name);
    return self->size > 0 ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "%s is empty: there is nothing to search", name);
}

static gatherer gatherer_of(const sl_load_options *reading) {
    const uint64_t whole = reading->sample_above ? reading->sample_above : SL_WHOLE_TEXT_BYTES;
    gatherer self = gatherer_for(whole, 1);
    self.lines = reading->lines;
    self.start_only = reading->start_bytes > 0;
    self.most_bytes =
        self.start_only ? MAX(reading->start_bytes, 2 * SL_ROTATION_BYTES) : MAX(whole, SL_KIB);
    self.most_records = self.start_only ? SL_MOST_RECORDS : SL_WHOLE_TEXT_RECORDS;
    return self;
}

sl_text *sl_text_load(const char *name, const sl_load_options *reading, GError **error) {
    gatherer self = gatherer_of(reading);
    const sl_reader reader = {
        .format = reading->format,
        .seed = reading->seed,
        .generated_bytes = self.start_only ? self.most_bytes : 0,
        .most_bytes = SL_MOST_READ_BYTES,
        .start_only = self.start_only,
    };
    g_autofree char *found = NULL;
    const bool read = sl_read_text(name, &reader, &self.sink, &found, error) &&
                      check_loaded(&self, name, reading, error);
    if (reading->lines)
        sl_note_add(&found, "each %s is a text", self.others ? "line" : "record");
    g_autoptr(sl_text) text = finish(&self, name, found);
    if (!read)
        return NULL;
    if (text->note)
        sl_say("%s: %s", name, text->note);
    return g_steal_pointer(&text);
}

static sl_text *gather(gatherer *self, const sl_text *text) {
    replay(self, g_bytes_get_data(text->bytes, NULL), text->records);
    self->seen = text->size;
    self->sequences = text->sequences;
    self->others = text->mixed;
    return finish(self, text->name, text->note);
}

sl_text *sl_text_sample(sl_text *text, size_t bytes) {
    if (text->size <= bytes)
        return sl_text_ref(text);
    gatherer self = gatherer_for(bytes, (double)bytes / (double)text->size);
    self.start_only = true;
    self.most_bytes = bytes;
    return gather(&self, text);
}

bool sl_text_split(const sl_text *text, sl_text **training, sl_text **held_out) {
    if (text->size < (size_t)2 * LEAST_BLOCK)
        return false;
    gatherer chosen = gatherer_for(text->size, 0.5);
    gatherer rest = gatherer_for(text->size, 0.5);
    rest.complement = true;
    *training = gather(&chosen, text);
    *held_out = gather(&rest, text);
    return true;
}
