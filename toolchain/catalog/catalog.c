#include "toolchain/catalog/catalog.h"

#include "kernels/registry.h"
#include "system/console.h"
#include "system/disk/files.h"
#include "system/disk/paths.h"
#include "toolchain/catalog/axes.h"
#include "toolchain/catalog/isa.h"
#include "toolchain/catalog/outside/forms.h"
#include "toolchain/code/load.h"

#include <string.h>

static sl_kernel_source *source_of(const sl_kernel *kernel, sl_origin origin, const char *path,
                                   GPtrArray *axes) {
    const sl_kernel_source source = {
        .name = g_strdup(kernel->name),
        .family = g_strdup(kernel->family ? kernel->family : sl_origin_name(origin)),
        .reference = g_strdup(kernel->reference ? kernel->reference : ""),
        .path = g_canonicalize_filename(path, NULL),
        .origin = origin,
        .axes = axes,
        .min_length = MAX(kernel->min_length, 1),
        .max_length = kernel->max_length,
        .worst_case = kernel->worst_case,
        .exact_case_only = !sl_takes_case(kernel, true),
    };
    return g_memdup2(&source, sizeof source);
}

static int by_name(const void *left, const void *right) {
    return strcmp((*(sl_kernel_source *const *)left)->name,
                  (*(sl_kernel_source *const *)right)->name);
}

static const GPtrArray *our_kernels(void) {
    static GPtrArray *sources;
    if (sources)
        return sources;
    sources = g_ptr_array_new();
    g_autofree char *folder = sl_data_path("kernels");
    for (size_t i = 0; i < sl_linked_kernel_count; i++) {
        const sl_linked_kernel *linked = &sl_linked_kernels[i];
        g_autoptr(GError) error = NULL;
        g_autoptr(GPtrArray) axes = sl_axes_declared(linked->kernel->axes, linked->source, &error);
        if (!axes) {
            sl_say("%s", error->message);
            continue;
        }
        const sl_axis *isa = sl_axes_find(axes, "isa");
        if (isa && (g_strcmp0(linked->isa, isa->default_value) != 0 || !sl_cpu_runs(linked->isa)))
            continue;
        g_autofree char *path = g_build_filename(folder, linked->source, NULL);
        g_ptr_array_add(
            sources, source_of(linked->kernel, SL_ORIGIN_SKIPLOOP, path, g_steal_pointer(&axes)));
    }
    g_ptr_array_sort(sources, by_name);
    return sources;
}

static const sl_kernel_source *find_name(const GPtrArray *sources, const char *name) {
    for (guint i = 0; i < sources->len; i++)
        if (strcmp(((const sl_kernel_source *)sources->pdata[i])->name, name) == 0)
            return sources->pdata[i];
    return NULL;
}

static void add_peer(GPtrArray *sources, const char *path) {
    g_autoptr(GError) error = NULL;
    const sl_kernel *kernel = sl_load_kernel(path, "sl_entry", &error);
    if (!kernel)
        sl_say("a peer is left out: %s", error->message);
    else if (!find_name(sources, kernel->name))
        g_ptr_array_add(sources, source_of(kernel, SL_ORIGIN_PEER, path, sl_axes_new()));
}

const GPtrArray *sl_catalog(void) {
    static GPtrArray *sources;
    if (sources)
        return sources;
    sources = g_ptr_array_copy((GPtrArray *)our_kernels(), NULL, NULL);
    const char *chosen = g_getenv("SKIPLOOP_PEERS");
    g_autofree char *folder = chosen && *chosen ? g_strdup(chosen) : sl_cache_path("peers");
    g_autoptr(GPtrArray) peers = sl_list_folder(folder, ".so", NULL);
    for (guint i = 0; peers && i < peers->len; i++)
        add_peer(sources, peers->pdata[i]);
    return sources;
}

static size_t edit_distance(const char *from, const char *to) {
    const size_t length = strlen(to);
    g_autofree size_t *row = g_new(size_t, length + 1);
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *from; from++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            const size_t replaced = diagonal + (g_ascii_tolower(*from) != to[j - 1]);
            const size_t skipped = MIN(row[j], row[j - 1]) + 1;
            diagonal = row[j];
            row[j] = MIN(replaced, skipped);
        }
    }
    return row[length];
}

static const char *nearest_name(const char *name) {
    const GPtrArray *sources = sl_catalog();
    const char *nearest = "";
    size_t least = SIZE_MAX;
    for (guint i = 0; i < sources->len; i++) {
        const char *candidate = ((const sl_kernel_source *)sources->pdata[i])->name;
        /* A name cut short is nearer than its missing letters make it. */
        const size_t distance = strlen(name) > 2 && g_str_has_prefix(candidate, name)
                                    ? 1
                                    : edit_distance(name, candidate);
        if (distance < least) {
            least = distance;
            nearest = candidate;
        }
    }
    return nearest;
}

/* A user's file, with the name that it would like. */
typedef struct {
    sl_kernel_source *source;
    char *wanted;
} kernel_file;

static bool is_named_after_file(const kernel_file *file) {
    g_autofree char *start = g_strconcat(file->wanted, ".", NULL);
    return g_str_has_prefix(strrchr(file->source->path, '/') + 1, start);
}

/* The shortest end of the file's path that is no other file's end or name. */
static char *distinct_end(const kernel_file *file, const GArray *files) {
    const char *path = file->source->path;
    for (const char *slash = strrchr(path, '/'); slash > path;
         slash = g_strrstr_len(path, slash - path, "/")) {
        bool shared = find_name(sl_catalog(), slash + 1) != NULL;
        for (guint i = 0; i < files->len; i++) {
            const kernel_file *other = &g_array_index(files, kernel_file, i);
            shared |= other != file && (g_str_has_suffix(other->source->path, slash) ||
                                        strcmp(other->source->name, slash + 1) == 0);
        }
        if (!shared)
            return sl_escape_bytes(slash + 1, strlen(slash + 1));
    }
    return sl_escape_bytes(path, strlen(path));
}

/* Results tell kernels apart by name. Of several files that want one name, only the one that is
 * named after it keeps it, whatever their order; the others go by the ends of their paths. */
static void settle_name(const char *wanted, const GArray *files) {
    g_autoptr(GPtrArray) rivals = g_ptr_array_new();
    size_t namesakes = 0;
    bool taken = find_name(sl_catalog(), wanted) != NULL;
    for (guint i = 0; i < files->len; i++) {
        kernel_file *file = &g_array_index(files, kernel_file, i);
        if (strcmp(file->wanted, wanted) != 0) {
            taken |= strcmp(file->source->name, wanted) == 0;
            continue;
        }
        g_ptr_array_add(rivals, file);
        namesakes += is_named_after_file(file);
    }
    for (guint i = 0; i < rivals->len; i++) {
        const kernel_file *file = rivals->pdata[i];
        if (!taken && (rivals->len == 1 || (namesakes == 1 && is_named_after_file(file))))
            continue;
        char *name = distinct_end(file, files);
        g_free(file->source->name);
        file->source->name = name;
    }
}

static const sl_kernel_source *find_file(const char *typed, GError **error) {
    static GArray *files;
    if (!files)
        files = g_array_new(FALSE, FALSE, sizeof(kernel_file));
    g_autofree char *path = g_canonicalize_filename(typed, NULL);
    for (guint i = 0; i < files->len; i++)
        if (strcmp(g_array_index(files, kernel_file, i).source->path, path) == 0)
            return g_array_index(files, kernel_file, i).source;
    sl_kernel_source *source = sl_outside_read(path, error);
    if (source) {
        const kernel_file file = {source, g_strdup(source->name)};
        g_array_append_val(files, file);
        settle_name(file.wanted, files);
    }
    return source;
}

bool sl_is_kernel_path(const char *name_or_path) {
    return strchr(name_or_path, '/') || g_str_has_suffix(name_or_path, ".c") ||
           g_str_has_suffix(name_or_path, ".so");
}

const sl_kernel_source *sl_catalog_find(const char *name_or_path, GError **error) {
    if (sl_is_kernel_path(name_or_path))
        return find_file(name_or_path, error);
    const sl_kernel_source *source = find_name(our_kernels(), name_or_path);
    if (!source)
        source = find_name(sl_catalog(), name_or_path);
    if (!source)
        sl_fail(error, SL_EXIT_BAD_INPUT,
                "there is no kernel '%s'; the nearest is '%s' ('skiploop list' shows all)",
                name_or_path, nearest_name(name_or_path));
    return source;
}
