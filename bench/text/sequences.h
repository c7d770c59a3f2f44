/* FASTA and FASTQ. */
#ifndef SL_BENCH_TEXT_SEQUENCES_H
#define SL_BENCH_TEXT_SEQUENCES_H

#include "bench/text/sink.h"

typedef enum { SL_FORMAT_AUTO, SL_FORMAT_RAW, SL_FORMAT_FASTA, SL_FORMAT_FASTQ } sl_text_format;

/* A letter, or a sign for a gap or a stop. */
static inline bool sl_is_residue(uint8_t byte) {
    return (uint8_t)((byte | 0x20) - 'a') < 26 || byte == '-' || byte == '*' || byte == '.';
}

/* What the start of a text is: raw, FASTA or FASTQ. `whole` says that nothing follows.
 * Sets *doubtful if it is raw but opens as sequences do. */
sl_text_format sl_sniff_format(const uint8_t *start, size_t size, bool whole, bool *doubtful);

typedef struct {
    sl_text_format format;
    const char *name;   /* of the input, for messages */
    const char *file;   /* for sl_record */
    const char *remedy; /* ends a message about a line that is no sequence */
    bool keep_case;
    sl_sink *sink;
} sl_sequence_settings;

typedef struct sl_sequence_parser sl_sequence_parser;

sl_sequence_parser *sl_sequence_parser_new(const sl_sequence_settings *settings);

/* Takes the next bytes, cut anywhere. A broken record is an error that names its line. */
bool sl_sequence_parser_feed(sl_sequence_parser *self, const uint8_t *bytes, size_t size,
                             GError **error);
bool sl_sequence_parser_end(sl_sequence_parser *self, GError **error);

uint64_t sl_sequence_parser_records(const sl_sequence_parser *self);

void sl_sequence_parser_free(sl_sequence_parser *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_sequence_parser, sl_sequence_parser_free)

#endif
