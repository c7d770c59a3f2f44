#include "system/disk/paths.h"

#include <glib.h>
#include <string.h>

static const char helper_folder[] = "libexec/skiploop";

/* The nearest folder above the running program that holds the helpers. */
static char *under_prefix(const char *folder, const char *name) {
    g_autofree char *prefix = g_file_read_link("/proc/self/exe", NULL);
    for (char *slash = prefix ? strrchr(prefix, '/') : NULL; slash; slash = strrchr(prefix, '/')) {
        *slash = '\0';
        g_autofree char *helpers = g_build_filename("/", prefix, helper_folder, NULL);
        if (g_file_test(helpers, G_FILE_TEST_IS_DIR))
            break;
    }
    return g_build_filename("/", prefix ? prefix : "usr", folder, name, NULL);
}

char *sl_helper_path(const char *name) {
    return under_prefix(helper_folder, name);
}

char *sl_data_path(const char *name) {
    return under_prefix("share/skiploop", name);
}

char *sl_cache_path(const char *name) {
    return g_build_filename(g_get_user_cache_dir(), "skiploop", name, NULL);
}
