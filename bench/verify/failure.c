#include "bench/verify/failure.h"

#include <string.h>

#define SHOWN_BYTES 48

sl_status sl_failure_status(const json_t *failure) {
    const char *fault = sl_json_string_at(failure, "fault");
    if (g_strcmp0(fault, "hang") == 0)
        return SL_TIMEOUT;
    return g_strcmp0(fault, "miscount") == 0 || g_strcmp0(fault, "prints") == 0 ? SL_WRONG
                                                                                : SL_CRASHED;
}

static GString *bytes_at(const json_t *failure, const char *key) {
    GString *bytes = g_string_new(NULL);
    for (const char *hex = sl_json_string_at(failure, key); hex[0] && hex[1]; hex += 2)
        g_string_append_c(bytes,
                          (char)(g_ascii_xdigit_value(hex[0]) * 16 + g_ascii_xdigit_value(hex[1])));
    return bytes;
}

static bool is_plain(char byte) {
    return g_ascii_isalnum(byte) || (byte && strchr(".,?_+=:/@^-", byte));
}

static void append_quoted(GString *line, const GString *bytes) {
    g_string_append_c(line, '\'');
    for (size_t i = 0; i < MIN(bytes->len, SHOWN_BYTES); i++)
        g_string_append_printf(line,
                               is_plain(bytes->str[i]) || bytes->str[i] == ' ' ? "%c" : "\\x%02x",
                               (uint8_t)bytes->str[i]);
    g_string_append_c(line, '\'');
    if (bytes->len > SHOWN_BYTES)
        g_string_append_printf(line, "... (%zu bytes)", bytes->len);
}

char *sl_failure_reason(const json_t *failure) {
    GString *line = g_string_new(sl_json_string_at(failure, "what"));
    if (!json_object_get(failure, "pattern_hex"))
        return g_string_free(line, FALSE);
    g_autoptr(GString) pattern = bytes_at(failure, "pattern_hex");
    g_autoptr(GString) text = bytes_at(failure, "text_hex");
    g_string_append(line, json_is_true(json_object_get(failure, "alone"))
                              ? "; smallest input: pattern "
                              : "; input: pattern ");
    append_quoted(line, pattern);
    g_string_append(line, ", text ");
    append_quoted(line, text);
    const json_t *conditions = json_object_get(failure, "conditions");
    for (size_t i = 0; i < json_array_size(conditions); i++)
        g_string_append_printf(line, ", %s", json_string_value(json_array_get(conditions, i)));
    return g_string_free(line, FALSE);
}

/* A printf command, in the escapes that every shell's printf knows. */
static void append_printf(GString *command, const GString *bytes) {
    g_string_append(command, "printf '");
    for (size_t i = 0; i < bytes->len; i++)
        g_string_append_printf(command,
                               is_plain(bytes->str[i]) && bytes->str[i] != '-' ? "%c" : "\\%03o",
                               (uint8_t)bytes->str[i]);
    g_string_append_c(command, '\'');
}

static bool is_word(const char *text, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (!is_plain(text[i]) || text[i] == '?')
            return false;
    return text[0] != '-';
}

static void append_word(GString *command, const char *flag, const char *word) {
    g_autofree char *quoted = is_word(word, strlen(word)) ? g_strdup(word) : g_shell_quote(word);
    g_string_append_printf(command, " %s %s", flag, quoted);
}

/* Only `run` takes a build, and only it reads UTF-8 as wide symbols. */
static void append_run(GString *command, const sl_variant *variant, const char *mode) {
    append_word(command, "--mode", mode);
    if (sl_variant_has_default_build(variant))
        return;
    append_word(command, "--cc", variant->cc);
    append_word(command, "--opt", variant->opt);
    append_word(command, "--march", variant->march);
    if (*variant->cflags)
        append_word(command, "--cflags", variant->cflags);
}

char *sl_failure_command(const json_t *failure, const sl_variant *variant) {
    const char *hex = sl_json_string_at(failure, "pattern_hex");
    if (!hex)
        return NULL;
    g_autoptr(GString) pattern = bytes_at(failure, "pattern_hex");
    g_autoptr(GString) text = bytes_at(failure, "text_hex");
    g_autofree char *spec = sl_variant_spec(variant);
    const char *mode = sl_json_string_at(failure, "mode");
    const bool wildcards = json_is_true(json_object_get(failure, "wildcards"));
    const bool runs = !wildcards && (json_is_true(json_object_get(failure, "utf8")) ||
                                     !sl_variant_has_default_build(variant));
    GString *command = g_string_new(NULL);
    append_printf(command, text);
    g_string_append_printf(command, " | skiploop %s", runs ? "run" : "find");
    append_word(command, "-k", spec);
    if (runs)
        append_run(command, variant, mode);
    else if (strcmp(mode, "all") != 0)
        g_string_append_printf(command, " --%s", mode);
    if (wildcards)
        append_word(command, "--any", "?");
    /* Other bytes might pass for a compressed file or a sequence. */
    if (!is_word(text->str, text->len) || text->str[0] == '@')
        append_word(command, "--text-format", "raw");
    const bool plain = is_word(pattern->str, pattern->len);
    append_word(command, plain ? "-p" : "--hex", plain ? pattern->str : hex);
    g_string_append(command, runs ? " --text -" : " -");
    return g_string_free(command, FALSE);
}
