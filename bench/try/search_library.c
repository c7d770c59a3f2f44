#include "bench/try/search_library.h"

#include "kernels/registry.h"
#include "system/console.h"
#include "system/disk/files.h"
#include "system/disk/output.h"
#include "system/disk/paths.h"
#include "system/words.h"
#include "toolchain/build/compiler.h"
#include "toolchain/catalog/outside/forms.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* How its soname begins, which the linker puts near the start of the file. */
#define SIGNATURE "skiploop-preload-"

/* The function of libc that the call can stand in for; SL_LIBC_FUNCTIONS if there is none. */
static size_t replaced_by(const sl_outside_call *call) {
    if (call->function && call->shape == SL_LIKE_STRSTR)
        return call->ignores_case ? SL_STRCASESTR : SL_STRSTR;
    return call->function && call->shape == SL_LIKE_MEMMEM && !call->ignores_case
               ? SL_MEMMEM
               : SL_LIBC_FUNCTIONS;
}

/* Sets `takes`, and gives search.c the functions' names. */
static bool add_functions(sl_search_library *library, const char *tuned_c, GStrvBuilder *flags,
                          GError **error) {
    static const char *const macros[] = {"MEMMEM", "STRSTR", "STRCASESTR"};
    const sl_kernel_source *source = sl_outside_read(tuned_c, error);
    if (!source)
        return false;
    if (source->origin != SL_ORIGIN_TUNED)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s is not a file that 'skiploop tune' wrote",
                       library->source);
    bool any = false;
    for (guint i = 0; i < source->calls->len; i++) {
        const sl_outside_call *call = &g_array_index(source->calls, sl_outside_call, i);
        const size_t function = replaced_by(call);
        if (function == SL_LIBC_FUNCTIONS)
            continue;
        g_autofree char *flag =
            g_strdup_printf("-DSL_SEARCH_%s=%s", macros[function], call->function);
        g_strv_builder_add(flags, flag);
        any = library->takes[function] = true;
    }
    return any || sl_fail(error, SL_EXIT_BAD_INPUT,
                          "%s has no memmem, strstr or strcasestr to preload; name the one that "
                          "your program calls in --functions, or tune with --calls",
                          library->source);
}

/* It changes with anything that goes into the library. */
static char *soname_for(const char *tuned_c) {
    g_autofree char *folder = g_path_get_dirname(tuned_c);
    g_auto(GStrv) sources = g_new0(char *, 5);
    sources[0] = g_strdup(tuned_c);
    sources[1] = g_build_filename(folder, "tuned.h", NULL);
    sources[2] = sl_data_path("preload/search.c");
    sources[3] = sl_data_path("preload/libc.h");
    g_autoptr(GString) all = g_string_new(SL_VERSION);
    for (char **source = sources; *source; source++) {
        g_autofree char *digest = sl_file_digest(*source);
        g_string_append(all, digest ? digest : "none");
    }
    g_autofree char *digest = sl_digest(all->str, all->len);
    return g_strconcat(SIGNATURE, digest, ".so", NULL);
}

static bool is_current(const char *path, const char *soname) {
    g_autoptr(GBytes) old = sl_read_file(path, NULL);
    return old && g_bytes_get_size(old) > 0 &&
           memmem(g_bytes_get_data(old, NULL), g_bytes_get_size(old), soname, strlen(soname));
}

/* At O2, as `tune` timed it. */
static bool compile(const sl_search_library *library, const char *tuned_c, const char *soname,
                    GStrvBuilder *flags, GError **error) {
    g_autofree char *scratch = g_dir_make_tmp("skiploop-XXXXXX", error);
    if (!scratch)
        return false;
    g_autofree char *search_c = sl_data_path("preload/search.c");
    g_autofree char *built = g_build_filename(scratch, "preload.so", NULL);
    g_autofree char *naming = g_strconcat("-Wl,-soname,", soname, NULL);
    SL_ADD_WORDS(flags, "-O2", "-D_GNU_SOURCE=", "-fPIC", "-fvisibility=hidden", "-shared", naming,
                 "-Wl,-z,now,-z,defs,--wrap=memmem,--wrap=strstr,--wrap=strcasestr", tuned_c,
                 search_c, "-ldl", "-o", built);
    g_auto(GStrv) words = g_strv_builder_end(flags);
    g_auto(sl_outcome) outcome = {0};
    sl_say("compiling %s", library->source);
    const char *cc = sl_has_compiler(sl_linked_compiler) ? sl_linked_compiler : "cc";
    const bool ran = sl_run_compiler(cc, (const char *const *)words, &outcome, error);
    g_autoptr(GBytes) bytes = ran && outcome.status == 0 ? sl_read_file(built, error) : NULL;
    sl_remove_folder(scratch);
    if (!ran || outcome.status == 0)
        return bytes && sl_write_binary(library->path, bytes, SL_FOR_ANYONE, error);
    g_autofree char *why = sl_first_error(outcome.err);
    return sl_fail(error, SL_EXIT_BAD_INPUT, "%s does not compile: %s", library->source, why);
}

bool sl_search_library_init(sl_search_library *library, const char *tuned, GError **error) {
    if (!tuned) {
        *library = (sl_search_library){.path = sl_helper_path("skiploop-search.so"),
                                       .takes = {true, true, true}};
        return true;
    }
    const bool is_file = g_str_has_suffix(tuned, ".c") && !g_file_test(tuned, G_FILE_TEST_IS_DIR);
    *library = (sl_search_library){.source = is_file ? g_strdup(tuned)
                                                     : g_build_filename(tuned, "tuned.c", NULL)};
    g_autofree char *tuned_c = realpath(library->source, NULL);
    if (!tuned_c)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "cannot read %s: %s; --tuned takes the folder that 'skiploop tune' wrote",
                       library->source, g_strerror(errno));
    g_autofree char *folder = g_path_get_dirname(tuned_c);
    library->path = g_build_filename(folder, "preload.so", NULL);
    g_autoptr(GStrvBuilder) flags = g_strv_builder_new();
    if (!add_functions(library, tuned_c, flags, error))
        return false;
    g_autofree char *soname = soname_for(tuned_c);
    if (is_current(library->path, soname))
        return true;
    if (!sl_check_folder(folder, &(sl_folder_file){"preload.so", SIGNATURE, NULL}, 1, NULL))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "skiploop did not write %s, so it will not replace it; move it",
                       library->path);
    return sl_check_output(library->path, error) && compile(library, tuned_c, soname, flags, error);
}

void sl_search_library_clear(sl_search_library *library) {
    g_clear_pointer(&library->path, g_free);
    g_clear_pointer(&library->source, g_free);
}
