#include "toolchain/code/source_lines.h"

#include "system/disk/paths.h"
#include "system/process.h"
#include "system/words.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_ARGUMENTS = 8192 };

/* Headers of one-line helpers: the compiler's, and those that every kernel is written over. */
static bool is_helper(const char *file, const char *kernels) {
    if (!g_str_has_prefix(file, kernels))
        return strstr(file, "/include/") && g_str_has_suffix(file, ".h");
    return g_regex_match_simple("^/([^/]+|platform/.*|vector/(isa/.*|vector\\.h))$",
                                file + strlen(kernels), G_REGEX_RAW, 0);
}

/* `place` is "FILE:LINE", perhaps with " (discriminator N)"; or has question marks for them. */
static sl_source_line parse_frame(const char *function, const char *place) {
    const char *colon = strrchr(place, ':');
    const unsigned line = colon ? (unsigned)strtoul(colon + 1, NULL, 10) : 0;
    if (line == 0 || *place == '?')
        return (sl_source_line){0};
    g_autofree char *written = g_strndup(place, (size_t)(colon - place));
    /* A relative path, as Debian's libraries have, is from a folder that is not known. */
    g_autofree char *file =
        g_path_is_absolute(written) ? g_canonicalize_filename(written, NULL) : g_strdup(written);
    return (sl_source_line){g_intern_string(file), g_intern_string(function), line};
}

/* Each address has a line of its own, then two for each frame, from the innermost out. */
static void read_frames(const char *output, sl_source_line *lines, size_t count) {
    g_autofree char *data = sl_data_path("kernels");
    g_autofree char *kernels = g_canonicalize_filename(data, NULL);
    g_auto(GStrv) rows = g_strsplit(output, "\n", -1);
    size_t seen = 0;
    for (char **row = rows; row[0] && row[1]; row++) {
        if (g_str_has_prefix(*row, "0x")) {
            seen++;
            continue;
        }
        const sl_source_line frame = parse_frame(row[0], row[1]);
        row++;
        sl_source_line *chosen = seen > 0 && seen <= count ? &lines[seen - 1] : NULL;
        if (chosen && frame.file && (!chosen->file || is_helper(chosen->file, kernels)))
            *chosen = frame;
    }
}

bool sl_find_source_lines(const char *object, const uint64_t *addresses, size_t count,
                          sl_source_line *lines, GError **error) {
    memset(lines, 0, count * sizeof *lines);
    for (size_t from = 0; from < count; from += MOST_ARGUMENTS) {
        const size_t part = MIN(count - from, MOST_ARGUMENTS);
        g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
        SL_ADD_WORDS(builder, "addr2line", "--addresses", "--functions", "--inlines", "--demangle",
                     "--exe", object);
        for (size_t i = from; i < from + part; i++) {
            g_autofree char *address = g_strdup_printf("%" PRIx64, addresses[i]);
            g_strv_builder_add(builder, address);
        }
        g_auto(GStrv) argv = g_strv_builder_end(builder);
        g_auto(sl_outcome) outcome = {0};
        if (!sl_run_program((const char *const *)argv, &outcome, error))
            return false;
        read_frames(outcome.out, lines + from, part);
    }
    return true;
}
