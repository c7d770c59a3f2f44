#include "bench/text/reader.h"

#include "bench/input/decompress.h"
#include "bench/input/encoding.h"
#include "bench/input/folder.h"
#include "bench/input/limits.h"
#include "bench/input/note.h"
#include "bench/text/builtin.h"
#include "system/disk/output.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <string.h>

#define RAW_REMEDY "--text-format raw takes the bytes as they are"

/* One TEXT as it is read. */
typedef struct {
    const sl_reader *reader;
    sl_sink *sink;
    const char *file; /* the current one, in a folder */
    uint64_t bytes;   /* so far, decompressed */
    uint64_t records; /* of sequences */
} progress;

static bool fail_too_long(const progress *self, const sl_input *input, GError **error) {
    g_autofree char *limit = sl_format_size(self->reader->most_bytes);
    return sl_fail(
        error, SL_EXIT_BAD_INPUT,
        "%s passes the limit of %s for a text to measure on; --text-bytes takes its start",
        input->name, limit);
}

/* Sends the input to the parser or, without one, to the sink. `fragile` input can be damaged. */
static bool pump(progress *self, sl_input *input, sl_sequence_parser *parser, bool fragile,
                 GError **error) {
    sl_sink *sink = self->sink;
    const uint64_t limit = self->reader->most_bytes;
    while (!sink->satisfied || (fragile && self->bytes < SL_CHECKED_BYTES)) {
        if (!sl_input_fill(input, 1, error))
            return false;
        if (input->size == 0)
            return !parser || sl_sequence_parser_end(parser, error);
        self->bytes += input->size;
        if (limit && MAX(self->bytes, self->reader->start_only ? 0 : input->length) > limit)
            return fail_too_long(self, input, error);
        if (parser && !sl_sequence_parser_feed(parser, input->bytes, input->size, error))
            return false;
        if (!parser && !sink->satisfied)
            sink->bytes(sink, input->bytes, input->size);
        sl_input_take(input, input->size);
    }
    return true;
}

static bool read_sequences(progress *self, sl_input *input, sl_text_format format,
                           sl_encoding encoding, char **found, GError **error) {
    g_autoptr(sl_input) narrow = encoding.name ? sl_input_to_utf8(input, encoding, error) : NULL;
    if (encoding.name && !narrow)
        return false;
    g_autoptr(sl_sequence_parser) parser = sl_sequence_parser_new(&(sl_sequence_settings){
        .format = format,
        .name = input->name,
        .file = self->file,
        .remedy = RAW_REMEDY,
        .sink = self->sink,
    });
    if (!pump(self, narrow ? narrow : input, parser, true, error))
        return false;
    self->records += sl_sequence_parser_records(parser);
    sl_note_add(found, "%s%s%s", format == SL_FORMAT_FASTA ? "FASTA" : "FASTQ",
                narrow ? " in " : "", narrow ? encoding.name : "");
    return true;
}

static sl_text_format sniff(const sl_input *input, sl_encoding encoding, bool *doubtful) {
    if (!encoding.name)
        return sl_sniff_format(input->bytes, input->size, input->ended, doubtful);
    g_autoptr(sl_input) start = sl_input_of_memory(input->name, input->bytes, input->size);
    g_autoptr(sl_input) narrow = sl_input_to_utf8(start, encoding, NULL);
    if (!narrow)
        return SL_FORMAT_RAW;
    /* What converts is enough to judge by. Damage is reported when it is read. */
    sl_input_fill(narrow, SL_INPUT_BYTES, NULL);
    return sl_sniff_format(narrow->bytes, narrow->size, input->ended, doubtful);
}

/* Says what the bytes look like, if searching them as they are may be a surprise. */
static void note_lookalike(const sl_input *input, sl_encoding encoding, bool doubtful,
                           char **found) {
#define ARCHIVE(name, signature, at) {name, signature, sizeof(signature) - 1, at}
    static const struct {
        const char *name, *signature;
        size_t size, at;
    } archives[] = {ARCHIVE("zip", "PK\3\4", 0),    ARCHIVE("7z", "7z\xbc\xaf", 0),
                    ARCHIVE("lz4", "\4\"M\x18", 0), ARCHIVE("lzip", "LZIP\1", 0),
                    ARCHIVE("lzma", "]\0\0", 0),    ARCHIVE("compress", "\x1f\x9d", 0),
                    ARCHIVE("tar", "ustar", 257)};
#undef ARCHIVE
    if (doubtful)
        sl_note_add(found, "read as plain bytes, since not all its lines are those of FASTA or "
                           "FASTQ (--text-format decides)");
    else if (encoding.name)
        sl_note_add(found, "looks like %s, and is searched as bytes", encoding.name);
    for (size_t i = 0; i < G_N_ELEMENTS(archives) && !encoding.name; i++)
        if (input->size >= archives[i].at + archives[i].size &&
            memcmp(input->bytes + archives[i].at, archives[i].signature, archives[i].size) == 0)
            sl_note_add(found, "looks like a %s archive, which is not unpacked", archives[i].name);
}

static bool read_input(progress *self, sl_input *input, char **found, GError **error) {
    sl_text_format format = self->reader->format;
    g_autoptr(sl_input) decoded = NULL;
    if (format != SL_FORMAT_RAW) {
        if (!sl_decompress(input, RAW_REMEDY, &decoded, found, error))
            return false;
        input = decoded ? decoded : input;
        if (!sl_input_fill(input, SL_INPUT_BYTES, error))
            return false;
        const sl_encoding encoding = sl_encoding_of(input->bytes, input->size);
        bool doubtful = false;
        if (format == SL_FORMAT_AUTO)
            format = sniff(input, encoding, &doubtful);
        if (format != SL_FORMAT_RAW)
            return read_sequences(self, input, format, encoding, found, error);
        note_lookalike(input, encoding, doubtful, found);
    }
    if (!self->sink->satisfied)
        self->sink->record(self->sink, &(sl_record){.file = self->file});
    return pump(self, input, NULL, decoded != NULL, error);
}

static void note_records(const progress *self, char **found) {
    if (self->records > 0 && !self->sink->satisfied)
        sl_note_add(found, "%" PRIu64 " sequence%s", self->records, self->records == 1 ? "" : "s");
}

bool sl_read_input(sl_input *input, const sl_reader *reader, sl_sink *sink, char **found,
                   GError **error) {
    progress self = {.reader = reader, .sink = sink};
    *found = NULL;
    if (!read_input(&self, input, found, error))
        return false;
    note_records(&self, found);
    return true;
}

static bool read_folder(progress *self, const char *path, char **found, GError **error) {
    size_t passed_over = 0;
    g_autoptr(GPtrArray) files = sl_folder_files(path, &passed_over, error);
    if (!files)
        return false;
    /* Also those that will not be opened, because the text's start is enough. */
    for (guint i = 0; i < files->len; i++)
        sl_note_input(files->pdata[i]);
    sl_note_add(found, "a folder of %u file%s", files->len, files->len == 1 ? "" : "s");
    if (passed_over > 0)
        sl_note_add(found, "%zu hidden, special or linked-folder entr%s passed over", passed_over,
                    passed_over == 1 ? "y" : "ies");
    g_autoptr(GHashTable) kinds = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < files->len && !self->sink->satisfied; i++) {
        self->file = files->pdata[i];
        g_autofree char *kind = NULL;
        g_autoptr(sl_input) input = sl_input_open(self->file, error);
        if (!input || !read_input(self, input, &kind, error))
            return false;
        if (kind && g_hash_table_add(kinds, g_strdup(kind)))
            sl_note_add(found, "some like %s: %s", self->file, kind);
    }
    note_records(self, found);
    return true;
}

static bool read_builtin(const char *name, const sl_reader *reader, sl_sink *sink, char **found,
                         GError **error) {
    const sl_packaged_text *file = sl_find_packaged_text(name);
    if (file && !g_file_test(file->path, G_FILE_TEST_EXISTS))
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "%s needs %s: install %s", name, file->path,
                       file->package);
    if (file)
        return sl_read_text(file->path, &(sl_reader){.format = file->format}, sink, found, error);
    g_autoptr(GBytes) text =
        sl_make_builtin(name, reader->generated_bytes, reader->seed, found, error);
    if (!text)
        return false;
    sink->record(sink, &(sl_record){0});
    sink->bytes(sink, g_bytes_get_data(text, NULL), g_bytes_get_size(text));
    return true;
}

bool sl_read_text(const char *name, const sl_reader *reader, sl_sink *sink, char **found,
                  GError **error) {
    *found = NULL;
    if (sl_is_builtin(name))
        return read_builtin(name, reader, sink, found, error);
    if (strcmp(name, "-") != 0 && g_file_test(name, G_FILE_TEST_IS_DIR))
        return read_folder(&(progress){.reader = reader, .sink = sink}, name, found, error);
    g_autoptr(sl_input) input = sl_input_open(name, error);
    return input && sl_read_input(input, reader, sink, found, error);
}

bool sl_parse_text_format(const char *word, sl_text_format *format, GError **error) {
    const int index = sl_parse_choice(
        "--text-format", word, (const char *[]){"auto", "raw", "fasta", "fastq", NULL}, error);
    *format = (sl_text_format)MAX(index, 0);
    return index >= 0;
}
