#include "bench/workload/pattern_file.h"

#include "bench/input/decompress.h"
#include "bench/input/encoding.h"
#include "bench/input/limits.h"
#include "bench/input/lines.h"
#include "bench/input/note.h"
#include "bench/text/sequences.h"
#include "system/disk/output.h"
#include "system/json.h"

#include <inttypes.h>
#include <string.h>

#define HEX_HEADING "# skiploop patterns, in hex"

static bool read_all(sl_input *input, GByteArray *contents, GError **error) {
    while (sl_input_fill(input, 1, error)) {
        if (input->size == 0)
            return true;
        if (contents->len + input->size > SL_MOST_PATTERN_FILE_BYTES)
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "%s passes the limit of %" PRIu64 " MiB for a pattern file", input->name,
                           SL_MOST_PATTERN_FILE_BYTES / SL_MIB);
        g_byte_array_append(contents, input->bytes, (guint)input->size);
        sl_input_take(input, input->size);
    }
    return false;
}

/* Decompressed, and in UTF-8 if it was wide. */
static GString *read_contents(sl_input *input, sl_pattern_format format, char **found,
                              GError **error) {
    g_autoptr(sl_input) decoded = NULL;
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    if (!sl_decompress(input, "--pattern-format hex takes any bytes", &decoded, found, error) ||
        !read_all(decoded ? decoded : input, bytes, error))
        return NULL;
    const sl_encoding encoding = sl_encoding_of(bytes->data, bytes->len);
    const bool converts = encoding.name && (encoding.marked || format != SL_PATTERNS_LINES);
    if (converts)
        sl_note_add(found, "%s, converted to UTF-8%s", encoding.name,
                    encoding.marked ? "" : " (a guess: --pattern-format lines keeps the bytes)");
    return sl_decode_text(input->name, bytes->data, bytes->len, converts ? encoding.name : NULL,
                          error);
}

static bool is_heading(const sl_lines *lines) {
    return lines->size >= strlen(HEX_HEADING) &&
           memcmp(lines->line, HEX_HEADING, strlen(HEX_HEADING)) == 0;
}

static bool is_blank(const sl_lines *lines) {
    for (size_t i = 0; i < lines->size; i++)
        if (!g_ascii_isspace(lines->line[i]))
            return false;
    return true;
}

static bool add_lines(GPtrArray *patterns, const char *name, sl_lines lines, bool hex,
                      GError **error) {
    while (sl_lines_next(&lines)) {
        if (hex && (is_heading(&lines) || is_blank(&lines)))
            continue;
        if (!(hex ? sl_patterns_add_hex(patterns, lines.line, lines.size, error)
                  : sl_patterns_add(patterns, lines.line, lines.size, error))) {
            g_prefix_error(error, "%s, line %zu: ", name, lines.number);
            return false;
        }
    }
    return true;
}

/* Says what else the lines might have been meant as. */
static void note_doubts(const GString *contents, char **found) {
    sl_lines lines = sl_lines_of(contents->str, contents->len);
    g_autoptr(GPtrArray) as_hex = sl_patterns_new();
    if (add_lines(as_hex, "", lines, true, NULL) && as_hex->len > 0)
        sl_note_add(found, "read as text, though every line could be hex "
                           "(--pattern-format hex or lines decides)");
    size_t not_utf8 = 0;
    size_t padded = 0;
    while (sl_lines_next(&lines)) {
        if (!not_utf8 && !g_utf8_validate_len(lines.line, lines.size, NULL))
            not_utf8 = lines.number;
        if (!padded &&
            (g_ascii_isspace(*lines.line) || g_ascii_isspace(lines.line[lines.size - 1])))
            padded = lines.number;
    }
    if (not_utf8)
        sl_note_add(found, "line %zu is not UTF-8 text, and its bytes are sought as they are",
                    not_utf8);
    if (padded)
        sl_note_add(found, "the blanks around line %zu are part of its pattern", padded);
}

/* Gathers each record's sequence as one pattern. */
typedef struct {
    sl_sink sink;
    GPtrArray *patterns;
    GByteArray *sequence;
    char *record;
    GError *error;
} collector;

static void end_record(collector *self) {
    if (self->record && !self->error &&
        !sl_patterns_add(self->patterns, self->sequence->data, self->sequence->len, &self->error))
        g_prefix_error(&self->error, "record '%s': ", self->record);
    self->sink.satisfied = self->error != NULL;
    g_byte_array_set_size(self->sequence, 0);
    g_clear_pointer(&self->record, g_free);
}

static void take_record(sl_sink *sink, const sl_record *record) {
    end_record((collector *)sink);
    ((collector *)sink)->record = g_strdup(record->name);
}

static void take_bytes(sl_sink *sink, const uint8_t *bytes, size_t size) {
    g_byte_array_append(((collector *)sink)->sequence, bytes, (guint)size);
}

static bool add_sequences(GPtrArray *patterns, const char *name, const GString *contents,
                          sl_text_format format, GError **error) {
    g_autoptr(GByteArray) sequence = g_byte_array_new();
    collector self = {.sink = {.record = take_record, .bytes = take_bytes},
                      .patterns = patterns,
                      .sequence = sequence};
    g_autoptr(sl_sequence_parser) parser = sl_sequence_parser_new(&(sl_sequence_settings){
        .format = format,
        .name = name,
        .remedy = "--pattern-format lines takes each line as it is",
        .keep_case = true,
        .sink = &self.sink,
    });
    const bool parsed =
        sl_sequence_parser_feed(parser, (const uint8_t *)contents->str, contents->len, error) &&
        sl_sequence_parser_end(parser, error);
    end_record(&self);
    g_autoptr(GError) refusal = self.error;
    return parsed &&
           (!refusal || sl_fail(error, SL_EXIT_BAD_INPUT, "%s, %s", name, refusal->message));
}

static bool add_contents(GPtrArray *patterns, const char *name, const GString *contents,
                         sl_pattern_format format, char **found, GError **error) {
    const sl_lines lines = sl_lines_of(contents->str, contents->len);
    if (format == SL_PATTERNS_FASTA)
        return add_sequences(patterns, name, contents, SL_FORMAT_FASTA, error);
    if (format != SL_PATTERNS_AUTO)
        return add_lines(patterns, name, lines, format == SL_PATTERNS_HEX, error);

    sl_lines first = lines;
    if (sl_lines_next(&first) && is_heading(&first))
        return add_lines(patterns, name, lines, true, error);
    bool doubtful = false;
    const sl_text_format sniffed =
        sl_sniff_format((const uint8_t *)contents->str, contents->len, true, &doubtful);
    if (sniffed != SL_FORMAT_RAW) {
        sl_note_add(found, "%s, one pattern a record (--pattern-format lines takes each line)",
                    sniffed == SL_FORMAT_FASTA ? "FASTA" : "FASTQ");
        return add_sequences(patterns, name, contents, sniffed, error);
    }
    if (doubtful)
        sl_note_add(found, "one pattern a line, since not all its lines are those of FASTA "
                           "(--pattern-format fasta or lines decides)");
    note_doubts(contents, found);
    return add_lines(patterns, name, lines, false, error);
}

bool sl_patterns_read(GPtrArray *patterns, sl_input *input, sl_pattern_format format, char **found,
                      GError **error) {
    const guint before = patterns->len;
    g_autoptr(GString) contents = read_contents(input, format, found, error);
    if (!contents ||
        (contents->len > 0 && !add_contents(patterns, input->name, contents, format, found, error)))
        return false;
    return patterns->len > before ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "%s is empty: it holds no pattern", input->name);
}

bool sl_patterns_write(const GPtrArray *patterns, const char *path, GError **error) {
    g_autoptr(GString) text = g_string_new(HEX_HEADING "\n");
    for (guint i = 0; i < patterns->len; i++) {
        g_autofree char *hex = sl_hex_of(g_bytes_get_data(patterns->pdata[i], NULL),
                                         g_bytes_get_size(patterns->pdata[i]));
        g_string_append_c(g_string_append(text, hex), '\n');
    }
    return sl_write_output(path, text->str, error);
}
