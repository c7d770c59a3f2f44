/* The files that make up a folder's text. */
#ifndef SL_BENCH_INPUT_FOLDER_H
#define SL_BENCH_INPUT_FOLDER_H

#include "system/error.h"

/* The paths of regular files, and of links to them, at any depth, in byte order of their names.
 * Hidden entries, special files and links to folders are only counted. */
GPtrArray *sl_folder_files(const char *path, size_t *passed_over, GError **error);

#endif
