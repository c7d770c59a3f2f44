/* Texts: decompression, encodings, detection and the sequence parser. The first byte chooses the
 * format and how the input is cut. What is read must not depend on the cuts. */
#include "fuzzing.h"

#include "bench/text/reader.h"

enum { MOST_BYTES = 1 << 18 };

typedef struct {
    sl_sink sink;
    GString *log;
    bool in_record, in_sequence;
} recorder;

static void take_record(sl_sink *sink, const sl_record *record) {
    recorder *self = (recorder *)sink;
    self->in_record = true;
    self->in_sequence = record->name != NULL;
    g_string_append_printf(self->log, "\n>%s\n", record->name ? record->name : "");
}

static void take_bytes(sl_sink *sink, const uint8_t *bytes, size_t size) {
    recorder *self = (recorder *)sink;
    REQUIRE(self->in_record);
    for (size_t i = 0; self->in_sequence && i < size; i++)
        REQUIRE(sl_is_residue(bytes[i]) && !g_ascii_islower(bytes[i]));
    g_string_append_len(self->log, (const char *)bytes, (gssize)size);
}

static recorder recorder_new(void) {
    return (recorder){.sink = {.record = take_record, .bytes = take_bytes},
                      .log = g_string_new(NULL)};
}

/* Empty after an error. */
static GString *read_text(sl_text_format format, const uint8_t *data, size_t size, size_t piece) {
    recorder self = recorder_new();
    g_autoptr(sl_input) input = trickle_new(data, size, piece);
    g_autoptr(GError) error = NULL;
    g_autofree char *found = NULL;
    const sl_reader reader = {.format = format, .most_bytes = MOST_BYTES};
    const bool read = sl_read_input(input, &reader, &self.sink, &found, &error);
    REQUIRE(read == !error);
    return read ? self.log : g_string_truncate(self.log, 0);
}

/* The reader gathers a short input whole, so the parser's own seams are tried here. */
static GString *parse(sl_text_format format, const uint8_t *data, size_t size, size_t piece) {
    recorder self = recorder_new();
    g_autoptr(sl_sequence_parser) parser = sl_sequence_parser_new(
        &(sl_sequence_settings){.format = format, .name = "", .remedy = "", .sink = &self.sink});
    g_autoptr(GError) error = NULL;
    for (size_t at = 0; at < size && !error; at += piece)
        sl_sequence_parser_feed(parser, data + at, MIN(piece, size - at), &error);
    if (error || !sl_sequence_parser_end(parser, &error))
        g_string_assign(self.log, error->message);
    return self.log;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0)
        return 0;
    const sl_text_format format = (sl_text_format)(*data % 4);
    const size_t piece = *data / 4 + 1U;
    g_autoptr(GString) whole = read_text(format, data + 1, size - 1, size);
    g_autoptr(GString) cut = read_text(format, data + 1, size - 1, piece);
    REQUIRE(g_string_equal(whole, cut));
    if (format == SL_FORMAT_FASTA || format == SL_FORMAT_FASTQ) {
        g_autoptr(GString) parsed_whole = parse(format, data + 1, size - 1, size);
        g_autoptr(GString) parsed_cut = parse(format, data + 1, size - 1, piece);
        REQUIRE(g_string_equal(parsed_whole, parsed_cut));
    }
    return 0;
}
