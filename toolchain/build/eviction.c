#include "toolchain/build/eviction.h"

#include "system/disk/files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define LEASES "leases"
#define BLOCK_BYTES 512 /* of st_blocks */
#define NS_PER_SECOND INT64_C(1000000000)

/* Where a lock cannot show that a run has ended, its lease is honoured for this long. */
static const int64_t longest_run_ns = NS_PER_SECOND * 7 * 24 * 60 * 60;

struct sl_lease {
    char *path;
    int descriptor;
};

typedef struct {
    const char *path;
    int64_t used_ns;
    uint64_t bytes;
} cached_file;

static int64_t modified_ns(const struct stat *status) {
    return status->st_mtim.tv_sec * NS_PER_SECOND + status->st_mtim.tv_nsec;
}

static char *lease_prefix(const char *folder) {
    g_autofree char *host = sl_digest(g_get_host_name(), strlen(g_get_host_name()));
    return g_build_filename(folder, LEASES, host, NULL);
}

sl_lease *sl_lease_take(const char *folder) {
    g_autofree char *prefix = lease_prefix(folder);
    g_autofree char *parent = g_path_get_dirname(prefix);
    if (g_mkdir_with_parents(parent, 0700) != 0)
        return NULL;
    for (;;) {
        g_autofree char *path = g_strconcat(prefix, "-XXXXXX", NULL);
        const int descriptor = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);
        if (descriptor < 0)
            return NULL;
        flock(descriptor, LOCK_EX);
        /* Until it was locked, another run could take it for an ended one. */
        if (access(path, F_OK) == 0)
            return g_memdup2(&(sl_lease){g_steal_pointer(&path), descriptor}, sizeof(sl_lease));
        close(descriptor);
    }
}

void sl_lease_end(sl_lease *lease) {
    unlink(lease->path);
    close(lease->descriptor);
    g_free(lease->path);
    g_free(lease);
}

/* The lock makes this and remove_if_unused exclude each other. */
void sl_mark_used(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return;
    flock(descriptor, LOCK_SH);
    futimens(descriptor, NULL);
    close(descriptor);
}

/* When it began; or INT64_MAX if its run has ended, and then it is removed. */
static int64_t start_of_lease(const char *path, bool of_this_host) {
    const int descriptor = open(path, O_RDWR | O_CLOEXEC);
    struct stat status;
    if (descriptor < 0)
        return stat(path, &status) == 0 ? modified_ns(&status) : INT64_MAX;
    const int64_t start = fstat(descriptor, &status) == 0 ? modified_ns(&status) : 0;
    const bool is_free = flock(descriptor, LOCK_EX | LOCK_NB) == 0;
    const bool is_held = !is_free && errno == EWOULDBLOCK;
    /* Some cluster file systems have no locks, or keep them within each host. */
    const bool ended = (is_free && of_this_host) ||
                       (!is_held && g_get_real_time() * 1000 - start > longest_run_ns);
    if (ended)
        unlink(path);
    close(descriptor);
    return ended ? INT64_MAX : start;
}

static int64_t oldest_lease(const char *folder) {
    g_autofree char *prefix = lease_prefix(folder);
    g_autofree char *parent = g_path_get_dirname(prefix);
    g_autoptr(GPtrArray) paths = sl_list_folder(parent, "", NULL);
    int64_t oldest = INT64_MAX;
    for (guint i = 0; paths && i < paths->len; i++) {
        const char *path = paths->pdata[i];
        const int64_t start = start_of_lease(path, g_str_has_prefix(path, prefix));
        oldest = MIN(oldest, start);
    }
    return oldest;
}

static bool remove_if_unused(const cached_file *file) {
    const int descriptor = open(file->path, O_RDWR | O_CLOEXEC);
    if (descriptor < 0)
        return errno == ENOENT;
    struct stat status;
    const bool removed = (flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) &&
                         stat(file->path, &status) == 0 && modified_ns(&status) == file->used_ns &&
                         unlink(file->path) == 0;
    close(descriptor);
    return removed;
}

static int by_last_use(const void *left, const void *right) {
    const cached_file *a = left, *b = right;
    return (a->used_ns > b->used_ns) - (a->used_ns < b->used_ns);
}

void sl_trim_cache(const char *folder, uint64_t most_bytes) {
    g_autoptr(GPtrArray) paths = sl_list_folder(folder, "", NULL);
    g_autoptr(GArray) files = g_array_new(FALSE, FALSE, sizeof(cached_file));
    uint64_t bytes = 0;
    for (guint i = 0; paths && i < paths->len; i++) {
        struct stat status;
        if (lstat(paths->pdata[i], &status) != 0 || !S_ISREG(status.st_mode))
            continue;
        const cached_file file = {paths->pdata[i], modified_ns(&status),
                                  (uint64_t)status.st_blocks * BLOCK_BYTES};
        g_array_append_val(files, file);
        bytes += file.bytes;
    }
    /* After the files, so that each run that had used one of them by then is seen. */
    const int64_t protected_from = oldest_lease(folder);
    g_array_sort(files, by_last_use);
    for (guint i = 0; i < files->len && bytes > most_bytes; i++) {
        const cached_file *file = &g_array_index(files, cached_file, i);
        if (file->used_ns < protected_from && remove_if_unused(file))
            bytes -= file->bytes;
    }
}
