#include "system/json.h"

#include <math.h>
#include <string.h>

char *sl_escape_bytes(const void *bytes, size_t size) {
    GString *escaped = g_string_sized_new(size);
    const char *const end = (const char *)bytes + size;
    for (const char *at = bytes; at < end;) {
        const char *invalid = NULL;
        g_utf8_validate_len(at, (size_t)(end - at), &invalid);
        g_string_append_len(escaped, at, invalid - at);
        at = invalid;
        if (at < end)
            g_string_append_printf(escaped, "\\x%02x", (unsigned char)*at++);
    }
    return g_string_free(escaped, FALSE);
}

char *sl_hex_of(const void *bytes, size_t size) {
    static const char digits[] = "0123456789abcdef";
    char *hex = g_malloc0(2 * size + 1);
    for (size_t i = 0; i < size; i++) {
        hex[2 * i] = digits[((const unsigned char *)bytes)[i] / 16];
        hex[2 * i + 1] = digits[((const unsigned char *)bytes)[i] % 16];
    }
    return hex;
}

json_t *sl_json_text(const char *text) {
    if (!text)
        return json_null();
    g_autofree char *escaped = sl_escape_bytes(text, strlen(text));
    return json_string(escaped);
}

json_t *sl_json_texts(char *const *texts) {
    json_t *array = json_array();
    for (; texts && *texts; texts++)
        json_array_append_new(array, sl_json_text(*texts));
    return array;
}

GStrv sl_json_to_texts(const json_t *array) {
    g_autoptr(GStrvBuilder) texts = g_strv_builder_new();
    for (size_t i = 0; i < json_array_size(array); i++)
        if (json_is_string(json_array_get(array, i)))
            g_strv_builder_add(texts, json_string_value(json_array_get(array, i)));
    return g_strv_builder_end(texts);
}

json_t *sl_json_number(double value) {
    if (!isfinite(value))
        return json_null();
    if (value == trunc(value) && fabs(value) < 0x1p53)
        return json_integer((json_int_t)value);
    return json_real(value);
}

const char *sl_json_string_at(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

double sl_json_number_at(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : (double)NAN;
}

void sl_json_print(const json_t *value, FILE *stream) {
    json_dumpf(value, stream, JSON_INDENT(2) | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    fputc('\n', stream);
}
