/* export TUNING.json FOLDER: writes tuned.c and tuned.h there, as `tune` would for that tuning. */
#include "toolchain/amalgam/amalgam.h"

static bool write_into(const char *folder, const char *name, const char *text, GError **error) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_file_set_contents(path, text, -1, error);
}

int main(int argc, char **argv) {
    g_autoptr(json_t) tuning = argc == 3 ? json_load_file(argv[1], 0, NULL) : NULL;
    g_autoptr(GError) error = NULL;
    g_autofree char *source = NULL, *header = NULL;
    sl_export_plan plan;
    if (!tuning)
        sl_fail(&error, SL_EXIT_BAD_INPUT, "usage: export TUNING.json FOLDER");
    else if (sl_read_plan(tuning, &plan, &error) &&
             sl_amalgamate(&plan, &source, &header, &error) &&
             write_into(argv[2], "tuned.c", source, &error) &&
             write_into(argv[2], "tuned.h", header, &error))
        return SL_EXIT_DONE;
    fprintf(stderr, "%s\n", error->message);
    return (int)sl_error_status(error);
}
