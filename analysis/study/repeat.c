#include "analysis/study/repeat.h"

#include "analysis/results/sentences.h"
#include "analysis/study/claims/findings.h"
#include "analysis/study/levels.h"
#include "analysis/study/load.h"
#include "bench/store/store.h"
#include "system/console.h"
#include "system/disk/output.h"
#include "system/disk/paths.h"
#include "toolchain/catalog/axes.h"

#include <glib/gstdio.h>

enum { LARGEST_HELD_FILE = 4 << 20, MOST_PARENTS = 16 };

static void hold_file(json_t *files, const char *folder, const char *name) {
    if (!name || g_path_is_absolute(name) || json_object_get(files, name))
        return;
    g_autofree char *path = g_canonicalize_filename(name, folder);
    g_autofree char *bytes = NULL;
    size_t size = 0;
    GStatBuf facts;
    if (g_stat(path, &facts) != 0 || !S_ISREG(facts.st_mode) || facts.st_size > LARGEST_HELD_FILE ||
        !g_file_get_contents(path, &bytes, &size, NULL))
        return;
    g_autofree char *encoded = g_base64_encode((const guchar *)bytes, size);
    json_object_set_new(files, name, json_string(encoded));
}

static void hold_files_of(json_t *files, const char *folder, const sl_design_point *point) {
    static const char *const naming[] = {"text", "words", "frequencies", "core"};
    for (size_t i = 0; i < G_N_ELEMENTS(naming); i++)
        hold_file(files, folder, sl_json_string_at(point->settings, naming[i]));
    g_autoptr(GPtrArray) axes = sl_axes_new();
    const char *spec = sl_json_string_at(point->settings, "kernel");
    g_autofree char *kernel = spec ? sl_split_spec(spec, axes, NULL) : NULL;
    if (kernel && sl_is_kernel_path(kernel))
        hold_file(files, folder, kernel);
}

json_t *sl_study_pack(const sl_study *study, char *const *kernels) {
    json_t *files = json_object();
    hold_file(files, study->folder, study->published_file);
    for (guint e = 0; e < study->experiments->len; e++) {
        const GPtrArray *points = ((const sl_experiment *)study->experiments->pdata[e])->points;
        for (guint i = 0; i < points->len; i++)
            hold_files_of(files, study->folder, points->pdata[i]);
    }
    return json_pack("{ss so sO so}", "text", study->text, "files", files, "patterns",
                     study->patterns, "kernels", sl_json_texts(kernels));
}

GPtrArray *sl_read_study_runs(const char *path, GError **error) {
    g_autoptr(GPtrArray) runs = sl_store_read((const char *[]){path, NULL}, error);
    for (guint i = runs ? runs->len : 0; i-- > 0;) {
        g_autoptr(GPtrArray) findings = sl_run_findings(runs->pdata[i]);
        if (findings->len == 0)
            g_ptr_array_remove_index(runs, i);
    }
    if (runs && runs->len == 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s holds no finished study to repeat", path);
        return NULL;
    }
    return g_steal_pointer(&runs);
}

/* By each study's name, its newest pack; or, if none was stored, the command that made it. */
static json_t *packs_of(const GPtrArray *runs) {
    json_t *packs = json_object();
    for (guint r = 0; r < runs->len; r++) {
        const sl_run *run = runs->pdata[r];
        g_autoptr(GPtrArray) findings = sl_run_findings(run);
        for (guint i = 0; i < findings->len; i++) {
            const char *name = ((const sl_study_finding *)findings->pdata[i])->name;
            json_t *pack = json_object_get(json_object_get(run->notes, "study_files"), name);
            json_object_set_new(packs, name,
                                pack ? json_incref(pack) : sl_json_text(run->command_line));
        }
    }
    return packs;
}

GStrv sl_repeated_kernels(const GPtrArray *runs) {
    g_autoptr(json_t) packs = packs_of(runs);
    const json_t *last = NULL;
    const char *name = NULL;
    json_t *pack = NULL;
    json_object_foreach(packs, name, pack) {
        const json_t *kernels = json_object_get(pack, "kernels");
        last = json_array_size(kernels) > 0 ? kernels : last;
    }
    return last ? sl_json_to_texts(last) : NULL;
}

static bool unpack_file(const char *root, const char *folder, const char *name,
                        const json_t *encoded, GError **error) {
    g_autofree char *path = g_canonicalize_filename(name, folder);
    g_autofree char *inside = g_strconcat(root, "/", NULL);
    if (!g_str_has_prefix(path, inside) || !json_is_string(encoded))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "its file '%s' cannot be unpacked", name);
    size_t size = 0;
    g_autofree guchar *bytes = g_base64_decode(json_string_value(encoded), &size);
    g_autofree char *parent = g_path_get_dirname(path);
    g_autoptr(GError) fault = NULL;
    return sl_make_folder(parent, error) &&
           (g_file_set_contents(path, (const char *)bytes, (gssize)size, &fault) ||
            sl_fail(error, SL_EXIT_BAD_INPUT, "%s", fault->message));
}

/* Returns the study's folder, which lies deep enough for names that start with "..". */
static char *unpack_files(json_t *files, GError **error) {
    g_autofree char *listing = json_dumps(files, JSON_COMPACT);
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, listing, -1);
    g_autofree char *studies = sl_cache_path("studies");
    g_autofree char *root = g_canonicalize_filename(digest + 48, studies);
    g_autoptr(GString) folder = g_string_new(root);
    for (int i = 0; i < MOST_PARENTS && strstr(listing, "../"); i++)
        g_string_append(folder, "/_");
    const char *name = NULL;
    json_t *encoded = NULL;
    json_object_foreach(files, name, encoded) {
        if (!unpack_file(root, folder->str, name, encoded, error))
            return NULL;
    }
    return g_strdup(folder->str);
}

static sl_study *unpack_study(const char *name, json_t *pack, const char *const *kernels,
                              GError **error) {
    if (json_is_string(pack) && g_strv_contains(sl_study_names, name)) {
        sl_say("these results do not hold the file of '%s', so this release's is used", name);
        return sl_study_load(name, kernels, error);
    }
    if (json_is_string(pack)) {
        sl_fail(error, SL_EXIT_BAD_INPUT,
                "the results are from a release that did not store a study's file; `%s` made them",
                json_string_value(pack));
        return NULL;
    }
    const char *text = NULL;
    json_t *files = NULL;
    json_t *patterns = NULL;
    if (json_unpack(pack, "{ss so so}", "text", &text, "files", &files, "patterns", &patterns) !=
            0 ||
        !json_is_object(files) || !json_is_object(patterns)) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "what the results hold of it is damaged");
        return NULL;
    }
    g_autofree char *folder = unpack_files(files, error);
    sl_study *study = folder ? sl_study_parse(text, "its file", folder, kernels, error) : NULL;
    if (study)
        json_object_update(study->patterns, patterns);
    return study;
}

GPtrArray *sl_unpack_studies(const GPtrArray *runs, const char *const *kernels, GError **error) {
    g_autoptr(json_t) packs = packs_of(runs);
    g_autoptr(GPtrArray) studies = g_ptr_array_new_with_free_func((GDestroyNotify)sl_study_free);
    const char *name = NULL;
    json_t *pack = NULL;
    json_object_foreach(packs, name, pack) {
        sl_study *study = unpack_study(name, pack, kernels, error);
        if (!study) {
            g_prefix_error(error, "study '%s': ", name);
            return NULL;
        }
        g_ptr_array_add(studies, study);
    }
    return g_steal_pointer(&studies);
}

GPtrArray *sl_changed_texts(const sl_run *earlier, const sl_run *run) {
    GPtrArray *names = sl_sentences_new();
    for (guint i = 0; i < run->workloads->len; i++) {
        const sl_workload_info *now = run->workloads->pdata[i];
        bool tried = false;
        bool alike = false;
        for (guint j = 0; j < earlier->workloads->len; j++) {
            const sl_workload_info *then = earlier->workloads->pdata[j];
            if (g_strcmp0(then->purpose_name, now->purpose_name) != 0 ||
                !g_str_equal(then->text, now->text))
                continue;
            tried = true;
            alike |= g_strcmp0(then->text_hash, now->text_hash) == 0;
        }
        if (tried && !alike)
            sl_add_sentence(names, "%s", now->text);
    }
    return names;
}
