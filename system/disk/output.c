#include "system/disk/output.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SIGNATURE_WITHIN = 4096, MOST_LINKS = 40 };

static const char piped_name[] = "standard input";

G_LOCK_DEFINE_STATIC(inputs);
static GHashTable *inputs; /* by device and inode, the name that each was read under */

static char *identity_of(const struct stat *file) {
    return g_strdup_printf("%jx %jx", (uintmax_t)file->st_dev, (uintmax_t)file->st_ino);
}

void sl_note_input(const char *path) {
    const bool piped = strcmp(path, "-") == 0;
    struct stat file;
    if ((piped ? fstat(STDIN_FILENO, &file) : stat(path, &file)) != 0 || !S_ISREG(file.st_mode))
        return;
    G_LOCK(inputs);
    if (!inputs)
        inputs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_hash_table_insert(inputs, identity_of(&file), g_strdup(piped ? piped_name : path));
    G_UNLOCK(inputs);
}

bool sl_check_not_input(const char *path, GError **error) {
    struct stat file;
    if (stat(path, &file) != 0)
        return true;
    g_autofree char *identity = identity_of(&file);
    G_LOCK(inputs);
    g_autofree char *name = g_strdup(inputs ? g_hash_table_lookup(inputs, identity) : NULL);
    G_UNLOCK(inputs);
    /* A deleted input may have handed its inode on. */
    if (name && strcmp(name, piped_name) != 0 && access(name, F_OK) != 0)
        return true;
    return !name ||
           sl_fail(error, SL_EXIT_BAD_INPUT,
                   "%s is an input of this command (%s), so it is never overwritten", path, name);
}

static bool cannot_write(const char *path, GError **error) {
    return sl_fail(error, SL_EXIT_BAD_INPUT, "cannot write %s: %s", path, g_strerror(errno));
}

/* Sets *size to 0 where there is no regular file. One that cannot be read cannot be judged. */
static bool read_start(const char *path, char start[SIGNATURE_WITHIN], size_t *size,
                       GError **error) {
    *size = 0;
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return true;
    FILE *file = fopen(path, "rb");
    if (!file)
        return cannot_write(path, error);
    *size = fread(start, 1, SIGNATURE_WITHIN, file);
    fclose(file);
    return true;
}

static bool check_file(const char *path, const char *signature, GError **error) {
    static const char database[] = "SQLite format 3";
    char start[SIGNATURE_WITHIN];
    size_t size = 0;
    if (!sl_check_not_input(path, error) || !read_start(path, start, &size, error))
        return false;
    if (size >= sizeof database && memcmp(start, database, sizeof database) == 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s is a database, which is never overwritten",
                       path);
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "cannot write %s: it is a folder", path);
    if (signature && size > 0 && !memmem(start, size, signature, strlen(signature)))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "skiploop did not write %s, so it will not replace it; move it, or name "
                       "another folder with -o",
                       path);
    return true;
}

/* Where its links end, whether or not a file is there yet. */
static char *follow_links(const char *path) {
    char *end = g_strdup(path);
    for (int links = 0; links < MOST_LINKS && g_file_test(end, G_FILE_TEST_IS_SYMLINK); links++) {
        g_autofree char *link = end;
        g_autofree char *folder = g_path_get_dirname(link);
        g_autofree char *target = g_file_read_link(link, NULL);
        end = !target || g_path_is_absolute(target) ? g_strdup(target ? target : link)
                                                    : g_build_filename(folder, target, NULL);
    }
    return end;
}

/* New contents, waiting beside the file that they will replace. */
typedef struct {
    char *target, *temporary;
} staged_file;

static void discard(void *data) {
    staged_file *file = data;
    if (file->temporary)
        unlink(file->temporary);
    g_free(file->temporary);
    g_free(file->target);
}

typedef struct {
    const void *bytes;
    size_t size;
    sl_readers readers;
    bool durable;
} contents;

static contents of_text(const char *text) {
    return (contents){text, strlen(text), SL_FOR_ANYONE, true};
}

static bool write_and_close(int descriptor, contents fresh, bool durably) {
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    const bool written = stream && fwrite(fresh.bytes, 1, fresh.size, stream) == fresh.size &&
                         fflush(stream) == 0 && (!durably || fsync(descriptor) == 0);
    const int cause = errno;
    const bool closed = stream && fclose(stream) == 0;
    errno = written ? errno : cause;
    return written && closed;
}

/* A pipe or a device is written at once, since a rename would replace it. */
static bool stage(GArray *staged, const char *path, contents fresh, GError **error) {
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (!exists && errno != ENOENT)
        return cannot_write(path, error);
    if (exists && !S_ISREG(old.st_mode))
        return write_and_close(open(path, O_WRONLY | O_CLOEXEC), fresh, false) ||
               cannot_write(path, error);
    g_autofree char *target = follow_links(path);
    g_autofree char *folder = g_path_get_dirname(target);
    g_autofree char *temporary = g_build_filename(folder, ".skiploop-XXXXXX", NULL);
    const int mode = fresh.readers == SL_FOR_OWNER ? 0600 : 0666;
    const int descriptor = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, mode);
    if (descriptor < 0)
        return cannot_write(path, error);
    const staged_file file = {g_steal_pointer(&target), g_steal_pointer(&temporary)};
    g_array_append_val(staged, file);
    if (exists && fresh.readers == SL_FOR_ANYONE)
        fchmod(descriptor, old.st_mode & 0777);
    return write_and_close(descriptor, fresh, fresh.durable) || cannot_write(path, error);
}

static bool replace_all(const char *const *paths, const contents *fresh, size_t count,
                        GError **error) {
    g_autoptr(GArray) staged = g_array_new(FALSE, FALSE, sizeof(staged_file));
    g_array_set_clear_func(staged, discard);
    for (size_t i = 0; i < count; i++)
        if (!stage(staged, paths[i], fresh[i], error))
            return false;
    /* No signal that can wait comes between the renames. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    bool replaced = true;
    for (guint i = 0; replaced && i < staged->len; i++) {
        staged_file *file = &g_array_index(staged, staged_file, i);
        replaced = rename(file->temporary, file->target) == 0 || cannot_write(file->target, error);
        if (replaced)
            g_clear_pointer(&file->temporary, g_free);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return replaced;
}

bool sl_write_output(const char *path, const char *text, GError **error) {
    const contents fresh = of_text(text);
    if (strcmp(path, "-") != 0)
        return check_file(path, NULL, error) && replace_all(&path, &fresh, 1, error);
    fputs(text, stdout); /* main() reports a failure */
    return true;
}

bool sl_check_output(const char *path, GError **error) {
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (!exists && (errno != ENOENT || !*path))
        return cannot_write(path, error);
    g_autofree char *target = follow_links(path);
    g_autofree char *folder = g_path_get_dirname(target);
    return check_file(path, NULL, error) &&
           (access(exists && !S_ISREG(old.st_mode) ? path : folder, W_OK) == 0 ||
            cannot_write(path, error));
}

bool sl_write_binary(const char *path, GBytes *bytes, sl_readers readers, GError **error) {
    const contents fresh = {g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), readers, false};
    return check_file(path, NULL, error) && replace_all(&path, &fresh, 1, error);
}

bool sl_check_folder(const char *folder, const sl_folder_file *files, size_t count,
                     GError **error) {
    for (size_t i = 0; i < count; i++) {
        g_autofree char *path = g_build_filename(folder, files[i].name, NULL);
        if (!check_file(path, files[i].signature, error))
            return false;
    }
    return true;
}

bool sl_make_folder(const char *folder, GError **error) {
    return (g_mkdir_with_parents(folder, 0777) == 0 && access(folder, W_OK) == 0) ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "cannot write to the folder %s: %s", folder,
                   g_strerror(errno));
}

bool sl_write_folder(const char *folder, const sl_folder_file *files, size_t count,
                     GError **error) {
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_autofree contents *fresh = g_new(contents, count);
    for (size_t i = 0; i < count; i++) {
        g_ptr_array_add(paths, g_build_filename(folder, files[i].name, NULL));
        fresh[i] = of_text(files[i].text);
    }
    return sl_check_folder(folder, files, count, error) && sl_make_folder(folder, error) &&
           replace_all((const char *const *)paths->pdata, fresh, count, error);
}
