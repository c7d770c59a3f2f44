/* Errors are GErrors whose code is the program's exit status. */
#ifndef SL_SYSTEM_ERROR_H
#define SL_SYSTEM_ERROR_H

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    SL_EXIT_DONE = 0,
    SL_EXIT_NEGATIVE = 1, /* no match, a regression, or a kernel that failed */
    SL_EXIT_BAD_INPUT = 2,
    SL_EXIT_UNAVAILABLE = 3, /* the machine lacks what was asked for */
} sl_exit;

/* Sets *error to one line that names the cause. Always false, for `return sl_fail(...)`. */
bool sl_fail(GError **error, sl_exit status, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* An error from another library counts as bad input. */
sl_exit sl_error_status(const GError *error);

#endif
