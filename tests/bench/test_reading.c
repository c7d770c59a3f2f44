/* Archives, sequences and pattern files, as people have them. */
#include "testing.h"

#include "bench/find/scan.h"
#include "bench/text/generate.h"
#include "bench/workload/pattern_file.h"
#include "system/json.h"
#include "system/random.h"

#include <stdio.h>
#include <string.h>

#define BYTES(literal) literal, sizeof(literal) - 1

typedef struct {
    sl_sink sink;
    GString *log;
} recorder;

static void take_record(sl_sink *sink, const sl_record *record) {
    if (record->name)
        g_string_append_printf(((recorder *)sink)->log, "<%s>", record->name);
}

static void take_bytes(sl_sink *sink, const uint8_t *bytes, size_t size) {
    g_string_append_len(((recorder *)sink)->log, (const char *)bytes, (gssize)size);
}

/* "<name>BYTES..." then " # " and the note; or "! " and the error. */
static char *outcome(GString *log, const char *note, const GError *error) {
    if (error)
        g_string_printf(log, "! %s", error->message);
    else if (note)
        g_string_append_printf(log, " # %s", note);
    char *escaped = sl_escape_bytes(log->str, log->len);
    g_string_free(log, TRUE);
    return escaped;
}

static char *read_text(const void *bytes, size_t size, sl_reader reader) {
    recorder self = {{.record = take_record, .bytes = take_bytes}, g_string_new(NULL)};
    g_autoptr(sl_input) input = sl_input_of_memory("T", bytes, size);
    g_autofree char *note = NULL;
    g_autoptr(GError) error = NULL;
    sl_read_input(input, &reader, &self.sink, &note, &error);
    return outcome(self.log, note, error);
}

static void assert_like(char *actual, const char *glob) {
    if (!g_pattern_match_simple(glob, actual))
        fail_msg("'%s' is not like '%s'", actual, glob);
    g_free(actual);
}

static void text_is(const void *bytes, size_t size, const char *glob) {
    assert_like(read_text(bytes, size, (sl_reader){0}), glob);
}

static void patterns_are(const void *bytes, size_t size, sl_pattern_format format,
                         const char *glob) {
    g_autoptr(sl_input) input = sl_input_of_memory("F", bytes, size);
    g_autoptr(GPtrArray) patterns = sl_patterns_new();
    g_autofree char *note = NULL;
    g_autoptr(GError) error = NULL;
    sl_patterns_read(patterns, input, format, &note, &error);
    GString *log = g_string_new(NULL);
    for (guint i = 0; i < patterns->len; i++) {
        g_string_append_len(log, g_bytes_get_data(patterns->pdata[i], NULL),
                            (gssize)g_bytes_get_size(patterns->pdata[i]));
        g_string_append_c(log, '|');
    }
    assert_like(outcome(log, note, error), glob);
}

static GString *output_of(const char *command) {
    FILE *pipe = popen(command, "r");
    g_assert(pipe);
    GString *output = g_string_new(NULL);
    for (int byte = 0; (byte = fgetc(pipe)) != EOF;)
        g_string_append_c(output, (char)byte);
    assert_int_equal(pclose(pipe), 0);
    return output;
}

static void check_compressor(const char *program) {
    g_autofree char *command = g_strdup_printf("printf 'one two ' | %s", program);
    g_autoptr(GString) archive = output_of(command);
    const size_t member = archive->len;
    g_string_append_len(archive, archive->str, (gssize)member);
    text_is(archive->str, archive->len, "one two one two  # *");

    /* Five bytes are enough to tell any of them. */
    for (size_t size = 5; size < archive->len; size++)
        text_is(archive->str, size, size == member ? "one two  # *" : "! T is *cut short*byte*");

    /* Some header bytes are not checked, but then the text is right. */
    for (size_t at = 10; at < archive->len; at++) {
        archive->str[at] ^= 0x40;
        g_autofree char *read = read_text(archive->str, archive->len, (sl_reader){0});
        assert_true(*read == '!' || g_str_has_prefix(read, "one two one two  # "));
        archive->str[at] ^= 0x40;
    }

    g_string_append_len(archive, "\0\0\0\0", 4);
    text_is(archive->str, archive->len, "one two one two  # *");
    g_string_append(archive, "trailing");
    text_is(archive->str, archive->len, "! T is damaged*");
}

TEST(joined_members_are_read_and_every_cut_is_an_error) {
    check_compressor("gzip");
    check_compressor("xz -0");
    check_compressor("zstd");
    check_compressor("bzip2 -1");
}

#define BGZF_HEADER "\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0"
#define BGZF_A BGZF_HEADER "\x1c\0\x4b\x04\0\x43\xbe\xb7\xe8\x01\0\0\0"
#define BGZF_END BGZF_HEADER "\x1b\0\x03\0\0\0\0\0\0\0\0\0"

TEST(bgzf_that_stops_between_blocks_is_cut_short) {
    text_is(BYTES(BGZF_A BGZF_A BGZF_END BGZF_A BGZF_END), "aaa # BGZF");
    text_is(BYTES(BGZF_A BGZF_A), "! T is cut short*marks the end");
}

TEST(layers_are_unpacked_up_to_the_limits) {
    g_autoptr(GString) twice = output_of("printf '>a\\nacgt' | gzip | zstd");
    text_is(twice->str, twice->len, "<a>ACGT # zstd; gzip; FASTA; 1 sequence");
    g_autoptr(GString) deep = output_of("echo | gzip | gzip | gzip | gzip");
    text_is(deep->str, deep->len, "! *limit of 3*");
    g_autoptr(GString) large = output_of("head -c 2000000 /dev/zero | zstd");
    assert_like(read_text(large->str, large->len, (sl_reader){.most_bytes = 1 << 20}),
                "! T passes the limit of 1 MiB*");
}

TEST(lookalikes_are_never_misread_silently) {
    text_is(BYTES("BZh9 is how bzip2 starts"), "BZh9 is how bzip2 starts");
    text_is(BYTES("\x1f\x8b\x08\0 is not gzip at all"), "! *only starts like gzip*raw*");
    assert_like(read_text(BYTES("\x1f\x8b\x08"), (sl_reader){.format = SL_FORMAT_RAW}),
                "\x1f\\x8b\x08");
    text_is(BYTES("> Shall we meet?\nYes, at ten.\n"), "> Shall*ten.\n # read as plain bytes*");
    text_is(BYTES("> quoted\nhello\nworld\n"), "> quoted*world\n # read as plain bytes*");
    text_is(BYTES("My genes\n>a\nACGT\n"), "My genes*T\n # read as plain bytes*");
    text_is(BYTES("@@ -1 +1 @@\n-a\n+b\n"), "@@ -1 +1 @@\n-a\n+b\n*");
    text_is(BYTES("@echo off\ncls\n"), "@echo off\ncls\n");
    text_is(BYTES("\xff\xfeh\0i\0"), "* # looks like UTF-16LE*");
    text_is(BYTES("PK\3\4"), "* # looks like a zip*");
}

TEST(fasta_reads_the_same_however_it_was_saved) {
    const char *const savers[] = {
        "cat",
        "tr '\\n' '\\r'",
        "sed 's/$/\\r/'",
        "sed 's/$/ \\t/; G'",
        "sed 's/^>/\\xef\\xbb\\xbf>/'",
        "sed 's/^/  /; 1i;comment'",
        "head -c -1",
        "cat; printf '\\032'",
        "iconv -t UTF-16",
        "sed '1s/^/\\xef\\xbb\\xbf/' | iconv -f UTF-8 -t UTF-16BE",
        "iconv -t UTF-16LE",
        "iconv -t UTF-16BE",
        "iconv -t UTF-32",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(savers); i++) {
        g_autofree char *command =
            g_strconcat("printf '>a x\\nACgt\\nN-\\n>e\\n>b\\nTT\\n' | ", savers[i], NULL);
        g_autoptr(GString) saved = output_of(command);
        text_is(saved->str, saved->len, "<a>ACGTN-<e><b>TT # FASTA*; 3 sequences");
    }
    text_is(BYTES(">sp|P1 caf\xe9\nMKVLWHEQ*\n"), "<sp|P1>MKVLWHEQ* # FASTA*");
}

TEST(broken_records_name_their_line) {
    text_is(BYTES("@r\r\nAC\r\nGT\r\n+\r\n@I\r\n+I\r\n@e\n\n+\n\n"), "<r>ACGT<e> # FASTQ*");
    text_is(BYTES(">a\r\nACGT\r\nAC!GT\r\n"), "! T, line 3: '!'*raw*");
    text_is(BYTES(">a\nACGTACGT>b\nACGT\n"), "! T, line 2: '>'*");
    text_is(BYTES("@r\nACGT\n+\nIIII\n@s\nACGT\n+\nII"), "! T, line 5: *'s'*cut short*");
    text_is(BYTES("@r\nACGT\n+\nIIII\n@s\nACGT\n"), "! T, line 5: *'s'*cut short*");
    text_is(BYTES("@r\nACGT\n+\nIIIII\n"), "! T, line 1: *broken*");
    text_is(BYTES("@r\nACGT\n+\nII\n@s\nACGT\n+\nIIII\n"), "! T, line 6: 'A'*");
    text_is(BYTES("@r\nACGT\n@s\nACGT\n+\nIIII\n"), "! T, line 3: '@'*");
    text_is(BYTES("\xff\xfe>\0a\0\n\0A\0C"), "! T starts as UTF-16LE, but is cut short at byte 10");
}

TEST(pattern_files_keep_their_bytes) {
    const sl_pattern_format any = SL_PATTERNS_AUTO;
    patterns_are(BYTES("\xef\xbb\xbfone\r\n\r\ntwo \r\n\r\n"), any, "one|two | # *line 3*");
    patterns_are(BYTES("one\rtwo\n\xef\xbb\xbf#six"), any, "one|two|#six|");
    patterns_are(BYTES("caf\xe9\n"), any, "caf\\xe9| # line 1 is not UTF-8*");
    patterns_are(BYTES("\xff\xfex\0\xe9\0\r\0\n\0y\0"), any,
                 "xé|y| # UTF-16LE, converted to UTF-8");
    patterns_are(BYTES("\xfe\xff\0x\xd8\x3d\xde\0"), any, "x😀| # UTF-16BE*");
    patterns_are(BYTES("x\0\n\0y\0"), any, "x|y| # UTF-16LE*guess*");
    patterns_are(BYTES("x\0\n\0y\0"), SL_PATTERNS_LINES, "x\\x00|\\x00y\\x00|");
    patterns_are(BYTES("x\0y\n"), any, "x\\x00y| # *");
    patterns_are(BYTES("6162\n"), any, "6162| # *--pattern-format hex*");
    patterns_are(BYTES("6162\n \n0x63 \\x64\n"), SL_PATTERNS_HEX, "ab|cd|");
    patterns_are(BYTES("61\r\n6g\r\n"), SL_PATTERNS_HEX, "! F, line 2: bad hex*");
    patterns_are(BYTES(">p\r\nACg\r\nt\r\n>q\r\nTT"), any, "ACgt|TT| # FASTA*");
    patterns_are(BYTES(">p\nAC\n"), SL_PATTERNS_LINES, ">p|AC|");
    patterns_are(BYTES(">=\n<=\n"), any, ">=|<=| # *--pattern-format fasta*");
    patterns_are(BYTES(">p\n>q\nAC\n"), any, "! F, record 'p': the pattern is empty");
    patterns_are(BYTES("\xef\xbb\xbf\r\n"), any, "! F is empty*");
    patterns_are(BYTES(""), any, "! F is empty*");
}

static bool keep_offset(void *offsets, const sl_record *record G_GNUC_UNUSED, uint64_t offset) {
    g_array_append_val(offsets, offset);
    return true;
}

TEST(a_scan_finds_the_same_matches_wherever_the_stream_is_cut) {
    sl_random random = {1};
    const size_t n = 200000;
    for (int trial = 0; trial < 120; trial++) {
        g_autoptr(GBytes) text = trial % 3 == 0   ? sl_generate_random(2, n, (uint64_t)trial)
                                 : trial % 3 == 1 ? sl_generate_fibonacci(n)
                                                  : sl_generate_periodic("aab", n);
        const uint8_t *bytes = g_bytes_get_data(text, NULL);
        const size_t m = 1 + sl_random_below(&random, trial % 8 ? 12 : 9000);
        g_autoptr(GBytes) pattern = g_bytes_new_from_bytes(text, n - m, m);
        g_autoptr(GArray) offsets = g_array_new(FALSE, FALSE, sizeof(uint64_t));
        const sl_mode mode = trial % 5 ? SL_ALL : SL_COUNT;
        const sl_scan_settings settings = {.pattern = pattern,
                                           .wildcard = -1,
                                           .mode = mode,
                                           .on_match = keep_offset,
                                           .context = offsets};
        sl_sink *sink = sl_scan_new(&settings);
        sink->record(sink, &(sl_record){0});
        for (size_t at = 0, piece = 0; at < n; at += piece) {
            piece = sl_random_below(&random, piece % 2 ? 10 : 60000);
            piece = MIN(piece, n - at);
            sink->bytes(sink, bytes + at, piece);
        }
        const sl_scan_totals totals = sl_scan_end(sink);

        size_t expected = 0;
        for (size_t at = 0; at + m <= n; at++) {
            if (memcmp(bytes + at, bytes + n - m, m) != 0)
                continue;
            assert_true(mode == SL_COUNT || (expected < offsets->len &&
                                             g_array_index(offsets, uint64_t, expected) == at));
            expected++;
        }
        assert_int_equal(totals.matches, expected);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(joined_members_are_read_and_every_cut_is_an_error),
        cmocka_unit_test(bgzf_that_stops_between_blocks_is_cut_short),
        cmocka_unit_test(layers_are_unpacked_up_to_the_limits),
        cmocka_unit_test(lookalikes_are_never_misread_silently),
        cmocka_unit_test(fasta_reads_the_same_however_it_was_saved),
        cmocka_unit_test(broken_records_name_their_line),
        cmocka_unit_test(pattern_files_keep_their_bytes),
        cmocka_unit_test(a_scan_finds_the_same_matches_wherever_the_stream_is_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
