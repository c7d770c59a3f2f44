/* A state machine over pieces of lines, so that a line of any length takes no memory. */
#include "bench/text/sequences.h"

#include "bench/input/encoding.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_NAME_BYTES = 1024, END_OF_FILE_MARK = 0x1a /* from DOS */ };

/* What may come next, and what the current line is. */
typedef enum { WANTS_HEADER, WANTS_SEQUENCE, WANTS_QUALITY } expectation;
typedef enum { UNDECIDED, NAME, DESCRIPTION, IGNORED, SEQUENCE, QUALITY } line_kind;

struct sl_sequence_parser {
    sl_sequence_settings settings;
    expectation wants;
    line_kind kind;
    bool after_cr;
    size_t mark_bytes; /* of a byte order mark, seen so far */
    uint64_t line, header_line, records;
    uint64_t residues, qualities; /* of this record */
    char name[MOST_NAME_BYTES + 1];
    size_t name_size;
    uint8_t gathered[65536];
    size_t gathered_size;
};

typedef sl_sequence_parser parser;

sl_sequence_parser *sl_sequence_parser_new(const sl_sequence_settings *settings) {
    parser *self = g_new0(parser, 1);
    self->settings = *settings;
    self->line = 1;
    return self;
}

void sl_sequence_parser_free(sl_sequence_parser *self) {
    g_free(self);
}

uint64_t sl_sequence_parser_records(const sl_sequence_parser *self) {
    return self->records;
}

static bool is_fastq(const parser *self) {
    return self->settings.format == SL_FORMAT_FASTQ;
}

static bool is_blank(uint8_t byte) {
    return byte == ' ' || byte == '\t' || byte == '\f' || byte == END_OF_FILE_MARK;
}

static bool fail_at(const parser *self, uint8_t byte, const char *problem, GError **error) {
    const char plain[] = {(char)byte, 0};
    g_autofree char *shown =
        g_ascii_isprint(byte) ? g_strdup(plain) : g_strdup_printf("\\x%02x", byte);
    return sl_fail(error, SL_EXIT_BAD_INPUT, "%s, line %" PRIu64 ": '%s' %s %s; %s",
                   self->settings.name, self->line, shown, problem,
                   is_fastq(self) ? "FASTQ" : "FASTA", self->settings.remedy);
}

static void flush(parser *self) {
    sl_sink *sink = self->settings.sink;
    if (self->gathered_size > 0 && !sink->satisfied)
        sink->bytes(sink, self->gathered, self->gathered_size);
    self->gathered_size = 0;
}

static void start_record(parser *self) {
    sl_sink *sink = self->settings.sink;
    flush(self);
    self->name[self->name_size] = 0;
    if (!sink->satisfied)
        sink->record(sink, &(sl_record){self->settings.file, self->name});
    self->records++;
    self->header_line = self->line;
    self->residues = self->qualities = 0;
    self->wants = WANTS_SEQUENCE;
}

static bool fail_qualities(const parser *self, GError **error) {
    return sl_fail(error, SL_EXIT_BAD_INPUT,
                   "%s, line %" PRIu64
                   ": the FASTQ record '%s' is broken or cut short: its %" PRIu64
                   " bases lack as many qualities",
                   self->settings.name, self->header_line, self->name, self->residues);
}

static bool end_line(parser *self, GError **error) {
    if (self->kind == NAME || self->kind == DESCRIPTION)
        start_record(self);
    if (self->wants == WANTS_QUALITY && self->qualities > self->residues)
        return fail_qualities(self, error);
    if (self->wants == WANTS_QUALITY && self->qualities == self->residues)
        self->wants = WANTS_HEADER;
    self->kind = UNDECIDED;
    self->line++;
    return true;
}

/* Looks at a byte before which the line is blank, and says whether that used it up. */
static bool decide_line(parser *self, uint8_t byte) {
    if (byte == (uint8_t)SL_UTF8_BOM[self->mark_bytes]) {
        self->mark_bytes = (self->mark_bytes + 1) % strlen(SL_UTF8_BOM);
        return true;
    }
    if (is_blank(byte))
        return true;
    if (self->wants == WANTS_QUALITY) {
        self->kind = QUALITY;
    } else if (is_fastq(self) ? byte == '@' && self->wants == WANTS_HEADER : byte == '>') {
        self->kind = NAME;
        self->name_size = 0;
    } else if (is_fastq(self) && byte == '+' && self->wants == WANTS_SEQUENCE) {
        self->kind = IGNORED;
        self->wants = WANTS_QUALITY;
    } else {
        self->kind = !is_fastq(self) && byte == ';' ? IGNORED : SEQUENCE;
    }
    return self->kind != QUALITY && self->kind != SEQUENCE;
}

static void read_name(parser *self, const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size && self->kind == NAME; i++) {
        if (!is_blank(bytes[i]) && self->name_size < MOST_NAME_BYTES)
            self->name[self->name_size++] = (char)bytes[i];
        else if (self->name_size > 0)
            self->kind = DESCRIPTION;
    }
}

static bool read_sequence(parser *self, const uint8_t *bytes, size_t size, GError **error) {
    if (self->wants == WANTS_HEADER)
        return fail_at(self, *bytes, "does not start a record of", error);
    const uint8_t fold = self->settings.keep_case ? 0 : 'a' - 'A';
    while (size > 0) {
        if (self->gathered_size == sizeof self->gathered)
            flush(self);
        const size_t part = MIN(size, sizeof self->gathered - self->gathered_size);
        uint8_t *into = self->gathered + self->gathered_size;
        size_t kept = 0;
        for (size_t i = 0; i < part; i++) {
            if (sl_is_residue(bytes[i]))
                into[kept++] = (uint8_t)(bytes[i] >= 'a' ? bytes[i] - fold : bytes[i]);
            else if (!is_blank(bytes[i]))
                return fail_at(self, bytes[i], "cannot be in a sequence of", error);
        }
        self->gathered_size += kept;
        self->residues += kept;
        bytes += part;
        size -= part;
    }
    return true;
}

static bool read_qualities(parser *self, const uint8_t *bytes, size_t size, GError **error) {
    size_t count = 0;
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] >= '!' && bytes[i] <= '~')
            count++;
        else if (!is_blank(bytes[i]))
            return fail_at(self, bytes[i], "is no quality of", error);
    }
    self->qualities += count;
    return true;
}

/* A piece of one line. */
static bool read_piece(parser *self, const uint8_t *bytes, size_t size, GError **error) {
    for (; size > 0 && self->kind == UNDECIDED; bytes++, size--) {
        if (self->mark_bytes > 0 && *bytes != (uint8_t)SL_UTF8_BOM[self->mark_bytes])
            return fail_at(self, (uint8_t)*SL_UTF8_BOM, "cannot start a line of", error);
        if (!decide_line(self, *bytes))
            break;
    }
    if (self->kind == NAME)
        read_name(self, bytes, size);
    if (size > 0 && self->kind == SEQUENCE)
        return read_sequence(self, bytes, size, error);
    return self->kind != QUALITY || read_qualities(self, bytes, size, error);
}

static const uint8_t *find_or_end(const uint8_t *from, const uint8_t *end, uint8_t byte) {
    const uint8_t *found = memchr(from, byte, (size_t)(end - from));
    return found ? found : end;
}

bool sl_sequence_parser_feed(sl_sequence_parser *self, const uint8_t *bytes, size_t size,
                             GError **error) {
    const uint8_t *const end = bytes + size;
    const uint8_t *lf = find_or_end(bytes, end, '\n');
    const uint8_t *cr = find_or_end(bytes, end, '\r');
    while (bytes < end) {
        lf = lf < bytes ? find_or_end(bytes, end, '\n') : lf;
        cr = cr < bytes ? find_or_end(bytes, end, '\r') : cr;
        const uint8_t *stop = MIN(lf, cr);
        const bool ends_crlf = self->after_cr && lf == bytes;
        self->after_cr = stop < end && stop == cr;
        if (!read_piece(self, bytes, (size_t)(stop - bytes), error))
            return false;
        if (stop == end)
            break;
        if (!ends_crlf && !end_line(self, error))
            return false;
        bytes = stop + 1;
    }
    return true;
}

bool sl_sequence_parser_end(sl_sequence_parser *self, GError **error) {
    if (!end_line(self, error))
        return false;
    flush(self);
    return !is_fastq(self) || self->wants == WANTS_HEADER || fail_qualities(self, error);
}
