/* Writes a report or an export where the user asked. */
#ifndef SL_SYSTEM_DISK_OUTPUT_H
#define SL_SYSTEM_DISK_OUTPUT_H

#include "system/error.h"

/* "-" is standard output. A file is replaced in one step, or left as it was; a database never
 * is. */
bool sl_write_output(const char *path, const char *text, GError **error);

#endif
