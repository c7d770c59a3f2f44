#include "system/console.h"

#include "system/json.h"

#include <stdint.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static bool progress_showing;

bool sl_wants_colour(FILE *stream) {
    const char *no_colour = g_getenv("NO_COLOR");
    return isatty(fileno(stream)) && !(no_colour && *no_colour) &&
           g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

/* Control characters, line separators, and the marks that reorder the text around them. */
static bool changes_display(gunichar c) {
    return g_unichar_iscntrl(c) || c == 0x061c || c == 0x200e || c == 0x200f ||
           (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
}

char *sl_printable(const char *text) {
    g_autofree char *valid = sl_escape_bytes(text, strlen(text));
    GString *printable = g_string_new(NULL);
    for (const char *at = valid; *at;) {
        const bool escaped = changes_display(g_utf8_get_char(at));
        for (const char *next = g_utf8_next_char(at); at < next; at++)
            if (escaped)
                g_string_append_printf(printable, "\\x%02x", (uint8_t)*at);
            else
                g_string_append_c(printable, *at);
    }
    return g_string_free(printable, FALSE);
}

char *sl_shell_word(const char *word) {
    return !*word || strpbrk(word, " \t\n'\"$&;()*?<>|\\`#~![]{}") ? g_shell_quote(word)
                                                                   : g_strdup(word);
}

G_GNUC_PRINTF(1, 0) static char *format_line(const char *format, va_list arguments) {
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    return sl_printable(line);
}

void sl_progress_end(void) {
    if (progress_showing)
        fputs("\r\033[K", stderr);
    progress_showing = false;
}

void sl_say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = format_line(format, arguments);
    va_end(arguments);
    sl_progress_end();
    fprintf(stderr, "skiploop: %s\n", line);
}

void sl_progress(const char *format, ...) {
    static int64_t last_shown;
    const bool rewrites = sl_wants_colour(stderr);
    const int64_t now = g_get_monotonic_time();
    if (!last_shown)
        last_shown = now;
    if (now - last_shown < (rewrites ? G_USEC_PER_SEC / 10 : 5 * G_USEC_PER_SEC))
        return;
    last_shown = now;

    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = format_line(format, arguments);
    va_end(arguments);
    if (!rewrites) {
        fprintf(stderr, "skiploop: %s\n", line);
        return;
    }
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    fprintf(stderr, "\r\033[K%.*s", window.ws_col > 1 ? window.ws_col - 1 : 79, line);
    progress_showing = true;
}
