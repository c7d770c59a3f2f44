#include "toolchain/build/cache.h"

#include "system/console.h"
#include "system/disk/files.h"
#include "system/disk/output.h"
#include "system/disk/paths.h"
#include "system/quantity.h"
#include "toolchain/build/eviction.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define ABANDONED_AFTER_SECONDS (24 * 60 * 60)

#define SIZE_VARIABLE "SKIPLOOP_CACHE_SIZE"
#define DEFAULT_SIZE "1G"

static struct {
    char *folder;
    GError *failure; /* why there is no folder */
    sl_lease *lease; /* NULL for a temporary folder */
    uint64_t most_bytes;
    pid_t owner;
    gint has_grown;
} cache;

static void close_cache(void) {
    if (getpid() != cache.owner)
        return;
    if (!cache.lease) {
        sl_remove_folder(cache.folder);
        return;
    }
    sl_lease_end(cache.lease);
    if (g_atomic_int_get(&cache.has_grown))
        sl_trim_cache(cache.folder, cache.most_bytes);
}

/* Prebuilt variants are in another folder, which is left as it is. */
static void mark_used(const char *folder, const char *path) {
    if (g_strcmp0(folder, cache.folder) == 0)
        sl_mark_used(path);
}

char *sl_cache_scratch(const char *folder) {
    g_autofree char *path = g_build_filename(folder, "scratch", "XXXXXX", NULL);
    g_autofree char *parent = g_path_get_dirname(path);
    return g_mkdir_with_parents(parent, 0700) == 0 && g_mkdtemp(path) ? g_steal_pointer(&path)
                                                                      : NULL;
}

/* What builds that were interrupted left behind. */
static void sweep_scratch(const char *folder) {
    g_autofree char *parent = g_build_filename(folder, "scratch", NULL);
    g_autoptr(GPtrArray) paths = sl_list_folder(parent, "", NULL);
    for (guint i = 0; paths && i < paths->len; i++) {
        struct stat status;
        if (lstat(paths->pdata[i], &status) == 0 &&
            time(NULL) - status.st_mtime > ABANDONED_AFTER_SECONDS)
            sl_remove_folder(paths->pdata[i]);
    }
}

/* NULL if code can be written there and run; else why not. */
static const char *why_unusable(const char *folder) {
    g_autofree char *scratch = sl_cache_scratch(folder);
    struct statvfs volume;
    if (!scratch || rmdir(scratch) != 0 || access(folder, W_OK) != 0 ||
        statvfs(folder, &volume) != 0)
        return g_strerror(errno);
    if (volume.f_flag & ST_NOEXEC)
        return "its file system runs no code";
    return volume.f_blocks > 0 && volume.f_bfree * volume.f_frsize < 1 << 20 ? g_strerror(ENOSPC)
                                                                             : NULL;
}

static char *open_temporary(const char *usual, const char *problem, GError **error) {
    g_autofree char *folder = g_dir_make_tmp("skiploop-XXXXXX", NULL);
    const char *other_problem = folder ? why_unusable(folder) : g_strerror(errno);
    if (!other_problem) {
        sl_say("cannot use the cache %s (%s), so builds last for this run only", usual, problem);
        return g_steal_pointer(&folder);
    }
    if (folder)
        sl_remove_folder(folder);
    sl_fail(error, SL_EXIT_UNAVAILABLE,
            "cannot compile in the cache %s (%s), nor in %s (%s); set XDG_CACHE_HOME or TMPDIR to "
            "a folder where you can write and run programs",
            usual, problem, g_get_tmp_dir(), other_problem);
    return NULL;
}

static void *open_cache(void *unused) {
    const char *size = g_getenv(SIZE_VARIABLE);
    if (!sl_parse_size(SIZE_VARIABLE, size && *size ? size : DEFAULT_SIZE, &cache.most_bytes,
                       &cache.failure))
        return unused;
    g_autofree char *named = sl_cache_path("variants");
    g_autofree char *folder = g_canonicalize_filename(named, NULL);
    const char *problem = why_unusable(folder);
    if (!problem && !(cache.lease = sl_lease_take(folder)))
        problem = g_strerror(errno);
    if (!problem)
        sweep_scratch(folder);
    cache.folder =
        problem ? open_temporary(folder, problem, &cache.failure) : g_steal_pointer(&folder);
    cache.owner = getpid();
    if (cache.folder)
        atexit(close_cache);
    return unused;
}

const char *sl_cache_folder(GError **error) {
    static GOnce once = G_ONCE_INIT;
    g_once(&once, open_cache, NULL);
    if (cache.failure)
        g_propagate_error(error, g_error_copy(cache.failure));
    return cache.folder;
}

/* Paths and messages may be any bytes, which JSON cannot hold. */
static json_t *to_list(char *const *texts) {
    json_t *list = json_array();
    for (; texts && *texts; texts++) {
        g_autofree char *escaped = g_strescape(*texts, NULL);
        json_array_append_new(list, json_string(escaped));
    }
    return list;
}

static GStrv from_list(const json_t *list) {
    GStrv texts = g_new0(char *, json_array_size(list) + 1);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *text = json_string_value(json_array_get(list, i));
        texts[i] = g_strcompress(text ? text : "");
    }
    return texts;
}

/* Of the entry itself, and of the files that it was made from as they are now. */
static char *seal_of(const json_t *entry, char *const *inputs) {
    char *text = json_dumps(entry, JSON_COMPACT | JSON_SORT_KEYS);
    g_autoptr(GString) all = g_string_new(text);
    free(text);
    for (char *const *input = inputs; input && *input; input++) {
        g_autofree char *digest = sl_file_digest(*input);
        g_string_append(all, digest ? digest : "missing");
    }
    return sl_digest(all->str, all->len);
}

static char *object_path(const char *folder, const char *digest) {
    return g_strdup_printf("%s/%s.so", folder, digest);
}

static bool load_objects(const char *folder, const json_t *digests, sl_code *code) {
    for (size_t i = 0; i < SL_CODE_OFFSETS && json_array_size(digests) > 0; i++) {
        const char *expected =
            json_string_value(json_array_get(digests, i % json_array_size(digests)));
        code->objects[i] = object_path(folder, expected);
        mark_used(folder, code->objects[i]);
        g_autofree char *actual = sl_file_digest(code->objects[i]);
        if (g_strcmp0(actual, expected) != 0)
            return false;
    }
    return true;
}

bool sl_cache_load(const char *folder, const char *key, size_t offsets, sl_code *code) {
    g_autofree char *path = g_strdup_printf("%s/%s.json", folder, key);
    g_autoptr(json_t) file = json_load_file(path, 0, NULL);
    json_t *entry, *listed, *refusal, *digests, *hash, *calls, *cc_version;
    json_int_t bytes, static_bytes;
    int avx512;
    const char *stored_seal;
    if (json_unpack(file, "{so ss}", "entry", &entry, "seal", &stored_seal) != 0 ||
        json_unpack(entry, "{so so so so sI sI so sb so}", "inputs", &listed, "refusal", &refusal,
                    "objects", &digests, "hash", &hash, "bytes", &bytes, "static_bytes",
                    &static_bytes, "calls", &calls, "avx512", &avx512, "cc_version",
                    &cc_version) != 0)
        return false;
    g_auto(GStrv) inputs = from_list(listed);
    g_autofree char *seal = seal_of(entry, inputs);
    if (strcmp(seal, stored_seal) != 0)
        return false;
    mark_used(folder, path);
    for (char **input = inputs; *input; input++)
        sl_note_input(*input);
    if (json_is_string(refusal)) {
        *code = (sl_code){.state = SL_REFUSED, .reason = g_strdup(json_string_value(refusal))};
        return true;
    }
    *code = (sl_code){
        .state = SL_BUILT,
        .symbol = g_strdup("sl_entry"),
        .hash = g_strdup(json_string_value(hash)),
        .bytes = (size_t)bytes,
        .static_bytes = (size_t)static_bytes,
        .calls = from_list(calls),
        .uses_avx512 = avx512,
        .cc_version = g_strdup(json_string_value(cc_version)),
    };
    if (json_array_size(digests) >= offsets && load_objects(folder, digests, code))
        return true;
    sl_code_clear(code);
    return false;
}

bool sl_cache_adopt(const char *folder, sl_code *code, GError **error) {
    g_atomic_int_set(&cache.has_grown, TRUE);
    for (size_t i = 0; i < SL_CODE_OFFSETS; i++) {
        if (!code->objects[i]) {
            code->objects[i] = g_strdup(code->objects[0]);
            continue;
        }
        g_autofree char *made = code->objects[i];
        g_autofree char *digest = sl_file_digest(made);
        code->objects[i] = object_path(folder, digest ? digest : "unreadable");
        /* Over NFS, replacing a file would pull it from under another host that runs it. */
        mark_used(folder, code->objects[i]);
        g_autofree char *present = sl_file_digest(code->objects[i]);
        if (!digest || (g_strcmp0(present, digest) != 0 && rename(made, code->objects[i]) != 0))
            return sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot write to %s: %s", folder,
                           g_strerror(errno));
    }
    return true;
}

static json_t *object_digests(const sl_code *code) {
    json_t *digests = json_array();
    for (size_t i = 0; i < SL_CODE_OFFSETS && code->objects[i]; i++) {
        if (i > 0 && strcmp(code->objects[i], code->objects[0]) == 0)
            break;
        const char *name = strrchr(code->objects[i], '/') + 1;
        json_array_append_new(digests, json_stringn(name, strcspn(name, ".")));
    }
    return digests;
}

bool sl_cache_store(const char *folder, const char *key, const sl_code *code, char *const *inputs,
                    GError **error) {
    g_atomic_int_set(&cache.has_grown, TRUE);
    json_t *entry =
        json_pack("{so so so so sI sI so sb so}", "inputs", to_list(inputs), "refusal",
                  sl_json_text(code->reason), "objects", object_digests(code), "hash",
                  sl_json_text(code->hash), "bytes", (json_int_t)code->bytes, "static_bytes",
                  (json_int_t)code->static_bytes, "calls", to_list(code->calls), "avx512",
                  code->uses_avx512, "cc_version", sl_json_text(code->cc_version));
    g_autofree char *seal = seal_of(entry, inputs);
    g_autoptr(json_t) file = json_pack("{so ss}", "entry", entry, "seal", seal);
    g_autofree char *path = g_strdup_printf("%s/%s.json", folder, key);
    char *text = json_dumps(file, JSON_COMPACT);
    const bool written = g_file_set_contents_full(
        path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING, 0666,
        error);
    free(text);
    return written;
}
