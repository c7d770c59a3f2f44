#include "analysis/study/load.h"

#include "analysis/study/claims/claims.h"
#include "analysis/study/experiments/experiment.h"
#include "analysis/study/experiments/texts.h"
#include "analysis/study/levels.h"
#include "system/disk/paths.h"
#include "system/disk/text_file.h"

const char *const sl_study_names[] = {"locality", "hume-sunday", "sunday", "guards",
                                      "fjs",      "worst-case",  NULL};

enum { DEEPEST_SHARING = 3, MOST_VALUES = 1000000 /* once what is shared is written out */ };

static GString *read_file(const char *path, GError **error) {
    if (g_file_test(path, G_FILE_TEST_IS_DIR)) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s is a folder, not a JSON file", path);
        return NULL;
    }
    GString *text = sl_read_text_file(path, error);
    if (text && strlen(text->str) < text->len) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s is not a JSON file: it holds a NUL byte", path);
        g_string_free(g_steal_pointer(&text), TRUE);
    }
    return text;
}

static json_t *parse_json(const char *text, const char *name, GError **error) {
    json_error_t fault;
    json_t *value = json_loads(text, JSON_REJECT_DUPLICATES, &fault);
    if (!value)
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s:%d: %s", name, fault.line, fault.text);
    return value;
}

static json_t *shared_value(const json_t *value, const json_t *shared, int depth) {
    const char *text = json_string_value(value);
    return text && text[0] == '$' && depth < DEEPEST_SHARING ? json_object_get(shared, text + 1)
                                                             : NULL;
}

/* Takes what with_shared would make of `value` from *room. */
static bool fits(const json_t *value, const json_t *shared, int depth, size_t *room,
                 GError **error) {
    const json_t *meant = shared_value(value, shared, depth);
    if (meant)
        return fits(meant, shared, depth + 1, room, NULL) ||
               sl_fail(error, SL_EXIT_BAD_INPUT,
                       "'shared': with '%s' written out, the study has over %d values",
                       json_string_value(value) + 1, MOST_VALUES);
    if (depth > 0 && (*room)-- == 0)
        return false;
    for (size_t i = 0; i < json_array_size(value); i++)
        if (!fits(json_array_get(value, i), shared, depth, room, error))
            return false;
    const char *key = NULL;
    const json_t *member = NULL;
    json_object_foreach((json_t *)value, key, member) {
        if (!fits(member, shared, depth, room, error))
            return false;
    }
    return true;
}

/* A copy in which each "$NAME" is what "shared" has under that name. */
static json_t *with_shared(json_t *value, const json_t *shared, int depth) {
    json_t *meant = shared_value(value, shared, depth);
    if (meant)
        return with_shared(meant, shared, depth + 1);
    json_t *copy = json_copy(value);
    for (size_t i = 0; i < json_array_size(value); i++)
        json_array_set_new(copy, i, with_shared(json_array_get(value, i), shared, depth));
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach(value, key, member) {
        json_object_set_new(copy, key, with_shared(member, shared, depth));
    }
    return copy;
}

static bool read_published(sl_study *study, json_t *published, GError **error) {
    if (!json_is_string(published)) {
        study->published = json_incref(published);
        return true;
    }
    study->published_file = json_string_value(published);
    g_autofree char *path = sl_locate_file(study->published_file, study->folder);
    g_autoptr(GString) text = read_file(path, error);
    study->published = text ? parse_json(text->str, path, error) : NULL;
    return study->published != NULL;
}

static bool read_experiments(sl_study *study, const json_t *specs, const char *const *kernels,
                             GError **error) {
    for (size_t i = 0; i < sl_list_size(specs); i++) {
        g_autoptr(sl_experiment) next = sl_experiment_new(sl_list_item(specs, i), kernels, error);
        if (!next)
            return false;
        if (sl_study_experiment(study, next->name))
            return sl_fail(error, SL_EXIT_BAD_INPUT, "two experiments are named '%s'", next->name);
        g_ptr_array_add(study->experiments, g_steal_pointer(&next));
    }
    return true;
}

sl_study *sl_study_new(json_t *file, const char *folder, const char *const *kernels,
                       GError **error) {
    const json_t *shared = json_object_get(file, "shared");
    size_t room = MOST_VALUES;
    if (!fits(file, shared, 0, &room, error))
        return NULL;
    g_autoptr(sl_study) study = g_new0(sl_study, 1);
    study->file = with_shared(file, shared, 0);
    json_object_del(study->file, "shared");
    study->patterns = json_object();
    study->folder = g_canonicalize_filename(folder, NULL);
    study->experiments = g_ptr_array_new_with_free_func((GDestroyNotify)sl_experiment_free);
    json_t *published = NULL;
    json_t *experiments = NULL;
    json_t *figures = NULL;
    if (!sl_unpack(study->file, "the study", error, "{ss ss ss s?o so s?o so s?o s?o}", "name",
                   &study->name, "title", &study->title, "paper", &study->paper, "published",
                   &published, "experiments", &experiments, "figures", &figures, "claims",
                   &study->claims, "summary", &study->summary, "names", &study->names) ||
        !read_published(study, published, error) ||
        !read_experiments(study, experiments, kernels, error))
        return NULL;
    if (study->names && !json_is_object(study->names)) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "'names' must be an object");
        return NULL;
    }
    /* Judging with nothing measured visits every query, rule, plot and wording. */
    g_autoptr(json_t) verdicts = sl_study_judge(study, NULL, error);
    study->loaded = true;
    return verdicts ? g_steal_pointer(&study) : NULL;
}

static char *path_of(const char *name_or_path, GError **error) {
    if (g_strv_contains(sl_study_names, name_or_path)) {
        g_autofree char *file = g_strdup_printf("studies/%s.json", name_or_path);
        return sl_data_path(file);
    }
    if (strchr(name_or_path, '/') || g_str_has_suffix(name_or_path, ".json"))
        return g_strdup(name_or_path);
    g_autofree char *names = g_strjoinv(", ", (char **)sl_study_names);
    sl_fail(
        error, SL_EXIT_BAD_INPUT,
        "there is no study '%s'; choose %s, all, a .json file, or a .db file of results to repeat",
        name_or_path, names);
    return NULL;
}

sl_study *sl_study_parse(const char *text, const char *name, const char *folder,
                         const char *const *kernels, GError **error) {
    g_autoptr(json_t) file = parse_json(text, name, error);
    if (!file)
        return NULL;
    sl_study *study = sl_study_new(file, folder, kernels, error);
    if (study)
        study->text = g_strdup(text);
    else
        g_prefix_error(error, "%s: ", name);
    return study;
}

sl_study *sl_study_load(const char *name_or_path, const char *const *kernels, GError **error) {
    g_autofree char *path = path_of(name_or_path, error);
    g_autoptr(GString) text = path ? read_file(path, error) : NULL;
    if (!text)
        return NULL;
    g_autofree char *folder = g_path_get_dirname(path);
    return sl_study_parse(text->str, name_or_path, folder, kernels, error);
}
