/* Folders, and digests of what files hold. Threads may call all of these. */
#ifndef SL_SYSTEM_DISK_FILES_H
#define SL_SYSTEM_DISK_FILES_H

#include "system/error.h"

/* NULL, and an error that names the file, if it cannot be read. A NUL follows the bytes. */
GBytes *sl_read_file(const char *path, GError **error);

/* The sorted paths of the entries whose names end in `suffix`, without hidden ones. */
GPtrArray *sl_list_folder(const char *folder, const char *suffix, GError **error);

/* With all that it holds. */
void sl_remove_folder(const char *folder);

/* 16 hexadecimal digits. */
char *sl_digest(const void *bytes, size_t size);

/* NULL if it cannot be read. It reads a file again only if that has changed. */
char *sl_file_digest(const char *path);

#endif
