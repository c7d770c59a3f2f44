#include "toolchain/catalog/template.h"

#include "system/disk/files.h"
#include "system/disk/output.h"
#include "system/disk/paths.h"

#include <string.h>
#include <sys/stat.h>

/* A file of that name is most likely the user's kernel. */
static bool write_new_file(const char *path, const char *text, GError **error) {
    struct stat status;
    if (lstat(path, &status) == 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s exists already, and is left as it is", path);
    return sl_write_output(path, text, error);
}

char *sl_write_new_kernel(const char *path, GError **error) {
    g_autofree char *name = g_path_get_basename(path);
    if (!g_str_has_suffix(path, ".c") || strcmp(name, ".c") == 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "a kernel's file is called NAME.c, and '%s' is not",
                path);
        return NULL;
    }
    *strrchr(name, '.') = '\0';
    g_strcanon(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_.+", '-');
    g_autofree char *source = sl_data_path("adapters/new-kernel.c.in");
    g_autoptr(GBytes) template = sl_read_file(source, error);
    if (!template)
        return NULL;
    g_autoptr(GString) text = g_string_new(g_bytes_get_data(template, NULL));
    g_string_replace(text, "@NAME@", name, 0);
    return write_new_file(path, text->str, error) ? g_steal_pointer(&name) : NULL;
}
