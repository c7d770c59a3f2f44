#include "bench/input/folder.h"

#include <errno.h>
#include <fts.h>
#include <string.h>

static int compare_names(const FTSENT **left, const FTSENT **right) {
    return strcmp((*left)->fts_name, (*right)->fts_name);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(FTS, fts_close)

GPtrArray *sl_folder_files(const char *path, size_t *passed_over, GError **error) {
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(FTS) walk = fts_open((char *[]){(char *)path, NULL},
                                   FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, compare_names);
    FTSENT *entry = NULL;
    while (walk && (entry = fts_read(walk))) {
        const int kind = entry->fts_info;
        if (kind == FTS_DP)
            continue;
        if (entry->fts_level > 0 && entry->fts_name[0] == '.') {
            fts_set(walk, entry, FTS_SKIP);
            ++*passed_over;
        } else if (kind == FTS_DNR || kind == FTS_ERR || kind == FTS_NS) {
            errno = entry->fts_errno;
            break;
        } else if (kind == FTS_F ||
                   (kind == FTS_SL && g_file_test(entry->fts_path, G_FILE_TEST_IS_REGULAR))) {
            g_ptr_array_add(files, g_strdup(entry->fts_path));
        } else if (kind != FTS_D) {
            ++*passed_over;
        }
    }
    if (errno == 0) /* as fts_read leaves it at the end */
        return g_steal_pointer(&files);
    sl_fail(error, SL_EXIT_BAD_INPUT, "cannot read %s: %s", entry ? entry->fts_path : path,
            g_strerror(errno));
    return NULL;
}
