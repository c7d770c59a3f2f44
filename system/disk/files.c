#include "system/disk/files.h"

#include <errno.h>
#include <ftw.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <xxhash.h>

GBytes *sl_read_file(const char *path, GError **error) {
    struct stat status;
    char *bytes = NULL;
    size_t size = 0;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        sl_fail(error, SL_EXIT_BAD_INPUT, "cannot read %s: it is not a plain file", path);
    else if (!g_file_get_contents(path, &bytes, &size, NULL))
        sl_fail(error, SL_EXIT_BAD_INPUT, "cannot read %s: %s", path, g_strerror(errno));
    return bytes ? g_bytes_new_take(bytes, size) : NULL;
}

static int by_text(const void *left, const void *right) {
    return strcmp(*(char *const *)left, *(char *const *)right);
}

GPtrArray *sl_list_folder(const char *folder, const char *suffix, GError **error) {
    g_autoptr(GDir) entries = g_dir_open(folder, 0, error);
    if (!entries)
        return NULL;
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    for (const char *name = g_dir_read_name(entries); name; name = g_dir_read_name(entries))
        if (name[0] != '.' && g_str_has_suffix(name, suffix))
            g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    g_ptr_array_sort(paths, by_text);
    return paths;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    remove(path);
    return 0;
}

void sl_remove_folder(const char *folder) {
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

char *sl_digest(const void *bytes, size_t size) {
    return g_strdup_printf("%016" PRIx64, (uint64_t)XXH3_64bits(bytes, size));
}

char *sl_file_digest(const char *path) {
    static GMutex lock;
    static GHashTable *known;
    /* A file's clock ticks coarsely, so a change just after another could pass unseen. */
    const int64_t settled = g_get_real_time() / G_USEC_PER_SEC - 2;
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return NULL;
    g_autofree char *identity = g_strdup_printf("%s %jd.%ld", path, (intmax_t)status.st_ctim.tv_sec,
                                                status.st_ctim.tv_nsec);
    G_GNUC_UNUSED g_autoptr(GMutexLocker) held = g_mutex_locker_new(&lock);
    if (!known)
        known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    char *digest = g_strdup(g_hash_table_lookup(known, identity));
    g_autofree char *bytes = NULL;
    size_t size = 0;
    if (digest || !g_file_get_contents(path, &bytes, &size, NULL))
        return digest;
    digest = sl_digest(bytes, size);
    if (status.st_ctim.tv_sec < settled)
        g_hash_table_insert(known, g_steal_pointer(&identity), g_strdup(digest));
    return digest;
}
