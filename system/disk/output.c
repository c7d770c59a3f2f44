#include "system/disk/output.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_database(const char *path) {
    static const char magic[] = "SQLite format 3";
    char start[sizeof magic] = "";
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    const size_t bytes = fread(start, 1, sizeof start, file);
    fclose(file);
    return bytes == sizeof magic && memcmp(start, magic, sizeof magic) == 0;
}

static bool write_in_place(const char *path, const char *text, GError **error) {
    FILE *file = fopen(path, "w");
    const bool written = file && fputs(text, file) >= 0;
    if (file && fclose(file) == 0 && written)
        return true;
    return sl_fail(error, SL_EXIT_BAD_INPUT, "cannot write %s: %s", path, g_strerror(errno));
}

bool sl_write_output(const char *path, const char *text, GError **error) {
    if (strcmp(path, "-") == 0) {
        fputs(text, stdout); /* main() reports a failure */
        return true;
    }
    /* A rename would replace a pipe or a device, and a link instead of its target. */
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return write_in_place(path, text, error);
    if (is_database(path))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s is a database, which is never overwritten",
                       path);
    g_autofree char *target = realpath(path, NULL);
    g_autoptr(GError) cause = NULL;
    if (g_file_set_contents(target ? target : path, text, -1, &cause))
        return true;
    /* GLib's message names its temporary file, and ends with the reason. */
    const char *reason = g_strrstr(cause->message, ": ");
    return sl_fail(error, SL_EXIT_BAD_INPUT, "cannot write %s: %s", path,
                   reason ? reason + 2 : cause->message);
}
