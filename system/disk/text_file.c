#include "system/disk/text_file.h"

#include "system/disk/files.h"
#include "system/disk/output.h"

#include <string.h>

const char *sl_declared_encoding(const void *start, size_t size) {
    static const struct {
        const char *name, *mark;
        size_t size;
    } marks[] = {{"UTF-32LE", "\xff\xfe\0\0", 4},
                 {"UTF-32BE", "\0\0\xfe\xff", 4},
                 {"UTF-16LE", "\xff\xfe", 2},
                 {"UTF-16BE", "\xfe\xff", 2}};
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++)
        if (size >= marks[i].size && memcmp(start, marks[i].mark, marks[i].size) == 0)
            return marks[i].name;
    return NULL;
}

GString *sl_decode_text(const char *name, const void *bytes, size_t size, const char *encoding,
                        GError **error) {
    size_t used = size;
    size_t written = size;
    g_autoptr(GError) cause = NULL;
    g_autofree char *converted =
        encoding ? g_convert(bytes, (gssize)size, "UTF-8", encoding, &used, &written, &cause)
                 : NULL;
    if (cause && cause->code == G_CONVERT_ERROR_NO_CONVERSION) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "%s: %s", name, cause->message);
        return NULL;
    }
    if (cause || used < size) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s starts as %s, but is %s at byte %zu", name, encoding,
                cause ? "something else" : "cut short", used);
        return NULL;
    }
    GString *text = g_string_new_len(converted ? converted : bytes, (gssize)written);
    return g_str_has_prefix(text->str, SL_UTF8_BOM)
               ? g_string_erase(text, 0, sizeof SL_UTF8_BOM - 1)
               : text;
}

GString *sl_read_text_file(const char *path, GError **error) {
    g_autoptr(GBytes) file = sl_read_file(path, error);
    if (!file)
        return NULL;
    sl_note_input(path);
    size_t size = 0;
    const void *bytes = g_bytes_get_data(file, &size);
    return sl_decode_text(path, bytes, size, sl_declared_encoding(bytes, size), error);
}
