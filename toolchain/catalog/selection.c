#include "toolchain/catalog/selection.h"

#include "system/console.h"
#include "system/disk/files.h"
#include "toolchain/catalog/axes.h"

#include <fnmatch.h>
#include <glob.h>
#include <string.h>

static void clear_selected(void *selected) {
    g_ptr_array_unref(((sl_selected *)selected)->settings);
}

static bool add_family(GPtrArray *sources, const char *family, GError **error) {
    const GPtrArray *catalog = sl_catalog();
    g_autoptr(GPtrArray) families = g_ptr_array_new();
    for (guint i = 0; i < catalog->len; i++) {
        sl_kernel_source *source = catalog->pdata[i];
        if (fnmatch(family, source->family, 0) == 0)
            g_ptr_array_add(sources, source);
        if (!g_ptr_array_find_with_equal_func(families, source->family, g_str_equal, NULL))
            g_ptr_array_add(families, source->family);
    }
    g_ptr_array_add(families, NULL);
    g_autofree char *known = g_strjoinv(", ", (char **)families->pdata);
    return sources->len > 0 || sl_fail(error, SL_EXIT_BAD_INPUT,
                                       "there is no family '%s'; there are %s", family, known);
}

static void add_matching_names(GPtrArray *sources, const char *pattern) {
    const GPtrArray *catalog = sl_catalog();
    for (guint i = 0; i < catalog->len; i++)
        if (fnmatch(pattern, ((const sl_kernel_source *)catalog->pdata[i])->name, 0) == 0)
            g_ptr_array_add(sources, catalog->pdata[i]);
}

/* One stray file must not stop a whole folder. */
static void add_files(GPtrArray *sources, char *const *paths, size_t count) {
    for (size_t i = 0; i < count; i++) {
        g_autoptr(GError) error = NULL;
        const sl_kernel_source *source = sl_catalog_find(paths[i], &error);
        if (source)
            g_ptr_array_add(sources, (void *)source);
        else
            sl_say("left out: %s", error->message);
    }
}

static bool add_folder(GPtrArray *sources, const char *folder, GError **error) {
    static const char *const suffixes[] = {".c", ".so"};
    for (size_t i = 0; i < G_N_ELEMENTS(suffixes); i++) {
        g_autoptr(GPtrArray) paths = sl_list_folder(folder, suffixes[i], error);
        if (!paths)
            return false;
        add_files(sources, (char **)paths->pdata, paths->len);
    }
    return sources->len > 0 ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "the folder %s holds no kernel", folder);
}

static bool add_glob(GPtrArray *sources, const char *pattern, GError **error) {
    glob_t found;
    if (!strchr(pattern, '/') && !g_str_has_suffix(pattern, ".c") &&
        !g_str_has_suffix(pattern, ".so")) {
        add_matching_names(sources, pattern);
    } else if (glob(pattern, 0, NULL, &found) == 0) {
        add_files(sources, found.gl_pathv, found.gl_pathc);
        globfree(&found);
    }
    return sources->len > 0 || sl_fail(error, SL_EXIT_BAD_INPUT,
                                       "no kernel matches '%s'; see 'skiploop list'", pattern);
}

static bool add_sources(GPtrArray *sources, const char *name, bool *named, GError **error) {
    if (g_str_has_prefix(name, "family:"))
        return add_family(sources, strchr(name, ':') + 1, error);
    if (g_file_test(name, G_FILE_TEST_IS_DIR) &&
        (strchr(name, '/') || !sl_catalog_find(name, NULL)))
        return add_folder(sources, name, error);
    if (strpbrk(name, "*?[") && !g_file_test(name, G_FILE_TEST_EXISTS))
        return add_glob(sources, name, error);
    const sl_kernel_source *source = sl_catalog_find(name, error);
    g_ptr_array_add(sources, (void *)source);
    *named = true;
    return source != NULL;
}

/* Each value must suit at least one of the sources. */
static bool check_setting(const GPtrArray *sources, const sl_axis *setting, GError **error) {
    for (char **value = setting->values; *value; value++) {
        const sl_kernel_source *nearest = sources->pdata[0];
        for (guint i = 0; i < sources->len && !sl_check_axis(nearest, setting->name, *value, NULL);
             i++)
            if (sl_source_axis(sources->pdata[i], setting->name))
                nearest = sources->pdata[i];
        if (!sl_check_axis(nearest, setting->name, *value, error))
            return false;
    }
    return true;
}

static bool add_selector(GArray *selection, const char *selector, GError **error) {
    g_autoptr(GPtrArray) settings = sl_axes_new();
    g_autoptr(GPtrArray) sources = g_ptr_array_new();
    g_autofree char *name = sl_split_spec(selector, settings, error);
    bool named = false;
    if (!name || !add_sources(sources, name, &named, error))
        return false;
    for (guint i = 0; i < settings->len; i++)
        if (!check_setting(sources, settings->pdata[i], error))
            return false;
    for (guint i = 0; i < sources->len; i++) {
        const sl_selected selected = {sources->pdata[i], g_ptr_array_ref(settings), named};
        g_array_append_val(selection, selected);
    }
    return true;
}

GArray *sl_select(char *const *selectors, GError **error) {
    static char *const everything[] = {"*", NULL};
    g_autoptr(GArray) selection = g_array_new(FALSE, FALSE, sizeof(sl_selected));
    g_array_set_clear_func(selection, clear_selected);
    for (selectors = selectors && *selectors ? selectors : everything; *selectors; selectors++)
        if (!add_selector(selection, *selectors, error))
            return NULL;
    return g_steal_pointer(&selection);
}

bool sl_check_axis_flag(const GArray *selection, const sl_axis *flag, GError **error) {
    g_autoptr(GPtrArray) holders = g_ptr_array_new();
    for (guint i = 0; i < selection->len; i++) {
        const sl_kernel_source *source = g_array_index(selection, sl_selected, i).source;
        if (sl_source_axis(source, flag->name))
            g_ptr_array_add(holders, (void *)source);
    }
    /* An axis that none of these has is passed over, but a slip of the finger is not. */
    const GPtrArray *catalog = holders->len == 0 ? sl_catalog() : NULL;
    for (guint i = 0; catalog && i < catalog->len; i++)
        if (sl_source_axis(catalog->pdata[i], flag->name))
            g_ptr_array_add(holders, catalog->pdata[i]);
    if (holders->len == 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "no kernel has an axis '%s'; see 'skiploop list'",
                       flag->name);
    return check_setting(holders, flag, error);
}
