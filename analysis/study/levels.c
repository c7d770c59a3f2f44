#include "analysis/study/levels.h"

#include "system/quantity.h"

#include <math.h>

static int try_unpack(const json_t *object, json_error_t *fault, const char *format,
                      va_list given) {
    va_list arguments;
    va_copy(arguments, given);
    const int status = json_vunpack_ex((json_t *)object, fault, JSON_STRICT, format, arguments);
    va_end(arguments);
    return status;
}

/* Jansson does not name it. It is the key without which unpacking gets furthest, and differently.
 */
static const char *mistyped_key(const json_t *object, const json_error_t *fault, const char *format,
                                va_list arguments) {
    const char *culprit = NULL;
    int furthest = -1;
    const char *key = NULL;
    const json_t *value = NULL;
    json_object_foreach((json_t *)object, key, value) {
        g_autoptr(json_t) without = json_copy((json_t *)object);
        json_object_del(without, key);
        json_error_t other;
        const int reached =
            try_unpack(without, &other, format, arguments) == 0 ? INT_MAX : other.position;
        if (reached > furthest &&
            (reached != fault->position || json_error_code(&other) != json_error_wrong_type)) {
            culprit = key;
            furthest = reached;
        }
    }
    return culprit;
}

bool sl_unpack(const json_t *object, const char *what, GError **error, const char *format, ...) {
    if (!json_is_object(object))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s must be an object", what);
    json_error_t fault;
    va_list arguments;
    va_start(arguments, format);
    const int status = try_unpack(object, &fault, format, arguments);
    const char *key = status != 0 && json_error_code(&fault) == json_error_wrong_type
                          ? mistyped_key(object, &fault, format, arguments)
                          : NULL;
    va_end(arguments);
    if (status == 0)
        return true;
    static const char unknown[] = "left unpacked: ";
    const char *keys = strstr(fault.text, unknown);
    if (keys)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s has no use for '%s'", what,
                       keys + strlen(unknown));
    if (key)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: '%s': %s", what, key, fault.text);
    return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: %s", what, fault.text);
}

size_t sl_list_size(const json_t *list) {
    return json_is_array(list) ? json_array_size(list) : list != NULL;
}

json_t *sl_list_item(const json_t *list, size_t index) {
    return json_is_array(list) ? json_array_get(list, index) : (json_t *)list;
}

bool sl_list_has(const json_t *list, const char *label) {
    for (size_t i = 0; label && i < sl_list_size(list); i++)
        if (g_strcmp0(sl_label(sl_list_item(list, i)), label) == 0)
            return true;
    return false;
}

const char *sl_label(const json_t *value) {
    if (!json_is_number(value))
        return g_intern_string(json_string_value(value));
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    return g_intern_string(g_ascii_formatd(text, sizeof text, "%.15g", json_number_value(value)));
}

const char *sl_label_at(const json_t *object, const char *key) {
    return sl_label(json_object_get(object, key));
}

double sl_label_number(const char *label) {
    if (!label || !g_ascii_isdigit(label[0]))
        return NAN;
    char *end = NULL;
    const double number = g_ascii_strtod(label, &end);
    if (*end == '\0')
        return number;
    uint64_t bytes = 0;
    return sl_parse_size("level", label, &bytes, NULL) ? (double)bytes : NAN;
}

bool sl_levels_match(const json_t *levels, const json_t *selector) {
    const char *factor = NULL;
    json_t *wanted = NULL;
    json_object_foreach((json_t *)selector, factor, wanted) {
        if (!sl_list_has(wanted, sl_json_string_at(levels, factor)))
            return false;
    }
    return true;
}

static json_t *filtered(const json_t *levels, const json_t *factors, bool listed) {
    json_t *copy = json_object();
    const char *factor = NULL;
    json_t *level = NULL;
    json_object_foreach((json_t *)levels, factor, level) {
        if (sl_list_has(factors, factor) == listed)
            json_object_set(copy, factor, level);
    }
    return copy;
}

json_t *sl_levels_only(const json_t *levels, const json_t *factors) {
    return filtered(levels, factors, true);
}

json_t *sl_levels_without(const json_t *levels, const json_t *factors) {
    return filtered(levels, factors, false);
}

char *sl_levels_key(const json_t *levels) {
    return json_dumps(levels, JSON_COMPACT | JSON_SORT_KEYS);
}

char *sl_levels_text(const json_t *levels) {
    GString *text = g_string_new(NULL);
    const char *factor = NULL;
    json_t *level = NULL;
    json_object_foreach((json_t *)levels, factor, level) {
        const char *label = json_string_value(level);
        g_string_append(text, text->len > 0 ? ", " : "");
        if (g_str_equal(factor, "rival"))
            g_string_append(text, "against ");
        else if (!isnan(sl_label_number(label)) && !g_str_equal(factor, "column"))
            g_string_append_printf(text, "%s=", factor);
        g_string_append(text, label);
    }
    return g_string_free(text, FALSE);
}
