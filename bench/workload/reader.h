/* Streams a TEXT: a file, a folder, standard input or a built-in. */
#ifndef SL_WORKLOAD_READER_H
#define SL_WORKLOAD_READER_H

#include "bench/workload/sink.h"

typedef enum { SL_FORMAT_AUTO, SL_FORMAT_RAW, SL_FORMAT_FASTA, SL_FORMAT_FASTQ } sl_text_format;

typedef struct {
    sl_text_format format;
    uint64_t seed;            /* of a generated text */
    uint64_t generated_bytes; /* its least size, where its name gives none */
    uint64_t most_bytes;      /* refuse a text that is longer once decompressed; 0: none is */
    bool read_archives_whole; /* look for damage even after the sink is satisfied */
} sl_reader;

/* Sets *found to what was detected, or to NULL for plain bytes. */
bool sl_read_text(const char *name, const sl_reader *reader, sl_sink *sink, char **found,
                  GError **error);

/* NULL is auto. */
bool sl_parse_text_format(const char *word, sl_text_format *format, GError **error);

#endif
