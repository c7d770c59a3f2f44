#include "bench/workload/pattern_file.h"

#include <string.h>

#define HEX_HEADING "# skiploop patterns, in hex"

bool sl_patterns_read(GPtrArray *patterns, const char *path, const char *format, GError **error) {
    g_autofree char *contents = NULL;
    if (!g_file_get_contents(path, &contents, NULL, error))
        return false;
    const bool headed = g_str_has_prefix(contents, HEX_HEADING);
    const bool hex = headed || g_strcmp0(format, "hex") == 0;
    g_auto(GStrv) lines = g_strsplit_set(contents, "\r\n", -1);
    for (char **line = lines + headed; *line; line++)
        if (**line && !(hex ? sl_patterns_add_hex(patterns, *line, strlen(*line), error)
                            : sl_patterns_add(patterns, *line, strlen(*line), error)))
            return false;
    return patterns->len > 0 || sl_fail(error, SL_EXIT_BAD_INPUT, "%s holds no pattern", path);
}

bool sl_patterns_write(const GPtrArray *patterns, const char *path, GError **error) {
    g_autoptr(GString) contents = g_string_new(HEX_HEADING "\n");
    for (guint i = 0; i < patterns->len; i++) {
        size_t size = 0;
        const uint8_t *bytes = g_bytes_get_data(patterns->pdata[i], &size);
        for (size_t j = 0; j < size; j++)
            g_string_append_printf(contents, "%02x", bytes[j]);
        g_string_append_c(contents, '\n');
    }
    return g_file_set_contents(path, contents->str, (gssize)contents->len, error);
}
