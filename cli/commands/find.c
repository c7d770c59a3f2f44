#include "bench/find/find.h"
#include "cli/command.h"
#include "system/console.h"

#include <inttypes.h>

/* Output is held back up to this size, so that a damaged text seldom leaves half an answer. */
enum { HELD_BYTES = 1 << 20 };

static sl_find_request request;

static const struct poptOption options[] = {
    {"pattern", 'p', POPT_ARG_ARGV, &request.patterns, 0, "the pattern", "PATTERN"},
    {"hex", 0, POPT_ARG_ARGV, &request.hex_patterns, 0, "the pattern, in hex", "HEX"},
    {"kernel", 'k', POPT_ARG_ARGV, &request.kernels, 0,
     "name[:axis=value,...] or a file, in place of the library's search", "KERNEL"},
    {"count", 0, POPT_ARG_NONE, &request.count, 0, "print only how many matches there are", NULL},
    {"first", 0, POPT_ARG_NONE, &request.first, 0, "stop at the first match", NULL},
    {"ignore-case", 'i', POPT_ARG_NONE, &request.ignore_case, 0,
     "ASCII letters match in either case", NULL},
    {"any", 0, POPT_ARG_STRING, &request.any, 0, "a byte of the pattern that matches any", "CHAR"},
    {"text-format", 0, POPT_ARG_STRING, &request.text_format, 0, "auto, raw, fasta or fastq",
     "FORMAT"},
    POPT_TABLEEND};

typedef struct {
    GString *held;
    bool json;
    bool listed; /* a match */
} listing;

static bool release(GString *held) {
    const bool written = fwrite(held->str, 1, held->len, stdout) == held->len;
    g_string_truncate(held, 0);
    return written;
}

static void append_field(const listing *out, const char *key, const char *value) {
    if (value && out->json) {
        g_autoptr(json_t) text = sl_json_text(value);
        g_autofree char *quoted = json_dumps(text, JSON_ENCODE_ANY);
        g_string_append_printf(out->held, "\"%s\": %s, ", key, quoted);
    } else if (value) {
        g_autofree char *printable = sl_printable(value);
        g_string_append_c(g_string_append(out->held, printable), '\t');
    }
}

static bool list_match(void *context, const sl_record *record, uint64_t offset) {
    listing *out = context;
    if (out->json)
        g_string_append(out->held, out->listed ? ",\n    {" : "\n    {");
    out->listed = true;
    append_field(out, "file", record->file);
    append_field(out, "record", record->name);
    char number[sizeof "\"offset\": 18446744073709551615}"];
    g_string_append_len(out->held, number,
                        snprintf(number, sizeof number,
                                 out->json ? "\"offset\": %" PRIu64 "}" : "%" PRIu64 "\n", offset));
    return out->held->len < HELD_BYTES || release(out->held);
}

static sl_exit find(const sl_arguments *arguments, GError **error) {
    const bool json = arguments->json;
    g_autoptr(GString) held = g_string_new(json ? "{\n" : "");
    if (json && !request.count)
        g_string_append(held, "  \"matches\": [");
    listing out = {.held = held, .json = json};
    uint64_t count = 0;
    if (!sl_find(&request, arguments->operands[0], list_match, &out, &count, error))
        return SL_EXIT_BAD_INPUT;
    if (json && !request.count)
        g_string_append(held, out.listed ? "\n  ],\n" : "],\n");
    if (json || request.count)
        g_string_append_printf(held, json ? "  \"count\": %" PRIu64 "\n}\n" : "%" PRIu64 "\n",
                               count);
    release(held);
    return count > 0 ? SL_EXIT_DONE : SL_EXIT_NEGATIVE;
}

const sl_command sl_command_find = {
    .name = "find",
    .summary = "Print the byte offset of every match of a pattern, overlaps included",
    .operands = "TEXT",
    .examples = "  skiploop find -p 'connection reset' server.log.gz\n"
                "  skiploop find --count -k horspool:unroll=3 -p LORD @bible\n"
                "  skiploop find --any N -p GCTGGNGG genome.fa\n",
    .least_operands = 1,
    .most_operands = 1,
    .options = options,
    .run = find,
};
