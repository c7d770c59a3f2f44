/* Streams a TEXT: a file, a folder, standard input or a built-in. */
#ifndef SL_BENCH_TEXT_READER_H
#define SL_BENCH_TEXT_READER_H

#include "bench/input/input.h"
#include "bench/text/sequences.h"

typedef struct {
    sl_text_format format;
    uint64_t seed;            /* of a generated text */
    uint64_t generated_bytes; /* its least size, where its name gives none */
    uint64_t most_bytes;      /* refuse a text that is longer once decompressed; 0: none is */
    bool start_only; /* the sink will be satisfied, so a long file is no reason to refuse */
} sl_reader;

/* Sets *found to what was detected, or to NULL for plain bytes. */
bool sl_read_text(const char *name, const sl_reader *reader, sl_sink *sink, char **found,
                  GError **error);

/* The same, for one input that is open. */
bool sl_read_input(sl_input *input, const sl_reader *reader, sl_sink *sink, char **found,
                   GError **error);

/* NULL is auto. */
bool sl_parse_text_format(const char *word, sl_text_format *format, GError **error);

#endif
