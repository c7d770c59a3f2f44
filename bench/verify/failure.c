#include "bench/verify/failure.h"

#include "bench/workload/workload.h"

#include <string.h>

#define SHOWN_BYTES 48

sl_status sl_failure_status(const sl_failure *failure) {
    switch (failure->fault) {
    case SL_NO_FAULT:
        return SL_OK;
    case SL_MISCOUNT:
    case SL_PRINTS:
        return SL_WRONG;
    case SL_OVERRUN:
    case SL_CRASH:
        return SL_CRASHED;
    case SL_HANG:
        return SL_TIMEOUT;
    }
    g_assert_not_reached();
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

char *sl_failure_reason(const sl_failure *failure) {
    GString *line = g_string_new(failure->what);
    if (!failure->pattern)
        return g_string_free(line, FALSE);
    g_string_append(line,
                    failure->needs_history ? "; input: pattern " : "; smallest input: pattern ");
    append_quoted(line, failure->pattern);
    g_string_append(line, ", text ");
    append_quoted(line, failure->text);
    if (failure->ignore_case)
        g_string_append(line, ", ignoring case");
    if (failure->needs_history)
        g_string_append(line, ", only after other searches, so it keeps state");
    for (char **condition = failure->conditions; condition && *condition; condition++)
        g_string_append_printf(line, ", %s", *condition);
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

char *sl_failure_command(const sl_failure *failure, const sl_variant *variant) {
    const GString *pattern = failure->pattern;
    const GString *text = failure->text;
    if (!pattern)
        return NULL;
    g_autofree char *hex = sl_hex_of(pattern->str, pattern->len);
    g_autofree char *spec = sl_variant_spec(variant);
    const char *mode = sl_mode_words[failure->mode];
    const bool runs =
        !failure->wildcards && (failure->utf8 || !sl_variant_has_default_build(variant));
    GString *command = g_string_new(NULL);
    append_printf(command, text);
    g_string_append_printf(command, " | skiploop %s", runs ? "run" : "find");
    append_word(command, "-k", spec);
    if (runs)
        append_run(command, variant, mode);
    else if (failure->mode != SL_ALL)
        g_string_append_printf(command, " --%s", mode);
    if (failure->ignore_case)
        g_string_append(command, " --ignore-case");
    if (failure->wildcards)
        append_word(command, "--any", "?");
    /* Other bytes might pass for a compressed file or a sequence. */
    if (!is_word(text->str, text->len) || text->str[0] == '@')
        append_word(command, "--text-format", "raw");
    const bool plain = is_word(pattern->str, pattern->len);
    append_word(command, plain ? "-p" : "--hex", plain ? pattern->str : hex);
    g_string_append(command, runs ? " --text -" : " -");
    return g_string_free(command, FALSE);
}
