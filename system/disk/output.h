/* The one way to write a file. It never replaces an input or a database, under any name or link.
 * Any other file is replaced in one step, or left as it was. Links are followed. */
#ifndef SL_DISK_OUTPUT_H
#define SL_DISK_OUTPUT_H

#include "system/error.h"

/* Remembers that this command reads that file; "-" is standard input. Threads may call it. */
void sl_note_input(const char *path);

/* Fails if it is an input. */
bool sl_check_not_input(const char *path, GError **error);

/* "-" is standard output. Fails if `path` is an input or a database. */
bool sl_write_output(const char *path, const char *text, GError **error);

/* Whether that could write it, for a command that will first work for long. It makes nothing. */
bool sl_check_output(const char *path, GError **error);

/* A file for its owner alone loses any wider permissions of the file that it replaces. */
typedef enum { SL_FOR_ANYONE, SL_FOR_OWNER } sl_readers;

/* As sl_write_output, for any bytes, but "-" is a file's name. It does not wait for the disk, which
 * would lengthen a short recording by a tenth. */
bool sl_write_binary(const char *path, GBytes *bytes, sl_readers readers, GError **error);

/* A file that skiploop names itself, in a folder that the user names. */
typedef struct {
    const char *name;
    const char *signature; /* near its start; a file that lacks it is not ours, and must stay */
    const char *text;
} sl_folder_file;

/* Whether they could be written. It reads no `text`, and makes nothing. */
bool sl_check_folder(const char *folder, const sl_folder_file *files, size_t count, GError **error);

/* With its parents. Fails unless it can then be written to. */
bool sl_make_folder(const char *folder, GError **error);

/* The files change together, once all are safely on disk. */
bool sl_write_folder(const char *folder, const sl_folder_file *files, size_t count, GError **error);

#endif
