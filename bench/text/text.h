/* A text in memory, read once and shared by its workloads. */
#ifndef SL_BENCH_TEXT_TEXT_H
#define SL_BENCH_TEXT_TEXT_H

#include "bench/input/note.h"
#include "bench/text/reader.h"
#include "bench/text/span.h"

/* Counted references. Only `name` and `note` may be changed. */
typedef struct sl_text {
    char *name;
    char *note; /* how it was read, sampled or generated; or NULL */
    GBytes *bytes;
    size_t size;
    GArray *records; /* of sl_span: its records, files or lines, end to end and none empty */
    size_t longest;  /* record */
    bool sequences;  /* some records are, so patterns go to upper case */
    bool mixed;      /* and some are not */
    bool utf8;       /* its start is UTF-8, and more than ASCII */
    bool sampled;    /* it is blocks of a longer text */
    size_t period;   /* it is a text of this size, repeated; or 0 */
    uint64_t hash;   /* of the bytes */
    float frequency[256];
    struct sl_text *source; /* of a slice; or NULL */
    size_t at;              /* in `source` */
} sl_text;

typedef struct {
    sl_text_format format;
    bool lines;
    uint64_t seed;
    uint64_t sample_above; /* keep at most this much of a longer text; 0: SL_WHOLE_TEXT_BYTES */
    uint64_t start_bytes;  /* instead keep this much of its start, and some more for rotation */
} sl_load_options;

/* Reads a TEXT, and says in one line what it detected. An empty one is an error. */
sl_text *sl_text_load(const char *name, const sl_load_options *reading, GError **error);

/* `records` is shared; NULL makes the text one record. */
sl_text *sl_text_new(const char *name, GBytes *bytes, GArray *records);

/* Shares the text's memory. Short searches of it rotate over the slices that follow. */
sl_text *sl_text_slice(sl_text *text, size_t at, size_t bytes);

/* The text again and again, to `bytes` in all, which is more than it has. One record stays one. */
sl_text *sl_text_repeat(const sl_text *text, size_t bytes, GError **error);

/* At most `bytes`, in evenly spaced blocks; the text itself if it is no longer. */
sl_text *sl_text_sample(sl_text *text, size_t bytes);

/* Two halves, of alternate blocks. False, setting neither, for a text of under 128 bytes. */
bool sl_text_split(const sl_text *text, sl_text **training, sl_text **held_out);

/* Fails if no record has room for a pattern of that length. */
bool sl_text_fits(const sl_text *text, size_t length, GError **error);

/* Whether the pattern occurs within some record. */
bool sl_text_holds(const sl_text *text, const void *pattern, size_t m, bool ignore_case);

/* Appends the records within `range` to `spans`, cut to fit and with `origin` as offset 0. */
void sl_text_records_in(const sl_text *text, sl_span range, size_t origin, GArray *spans);

sl_text *sl_text_ref(sl_text *text);
void sl_text_unref(sl_text *text);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_text, sl_text_unref)

/* The share of each byte value in a text. */
void sl_count_frequencies(GBytes *text, float frequency[256]);

#endif
