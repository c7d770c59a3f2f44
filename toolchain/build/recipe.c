#include "toolchain/build/recipe.h"

#include "system/disk/files.h"
#include "system/disk/output.h"
#include "system/disk/paths.h"
#include "system/process.h"
#include "system/words.h"
#include "toolchain/build/smart_copy.h"
#include "toolchain/catalog/axes.h"
#include "toolchain/catalog/isa.h"
#include "toolchain/catalog/outside/adapter.h"
#include "toolchain/code/inspect.h"

#include <string.h>
#include <sys/stat.h>

/* Raise it when the same flags come to give other code, so that no cache keeps the old. */
#define RECIPE_REVISION "2"

G_GNUC_PRINTF(2, 3) static void add_flag(GStrvBuilder *flags, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *flag = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_strv_builder_add(flags, flag);
}

static bool counts(const sl_variant *variant) {
    return variant->model && (variant->source->origin == SL_ORIGIN_SKIPLOOP ||
                              variant->source->origin == SL_ORIGIN_OWN);
}

/* For our kernels these give the code of the linked modules: see kernels/CMakeLists.txt. */
static GStrv entry_flags(const sl_variant *variant) {
    const sl_kernel_source *source = variant->source;
    g_autofree char *kernels = sl_data_path("kernels");
    g_autoptr(GStrvBuilder) flags = g_strv_builder_new();
    add_flag(flags, "-I%s", kernels);
    if (source->origin == SL_ORIGIN_SKIPLOOP || source->origin == SL_ORIGIN_OWN) {
        sl_add_axis_macros(flags, variant);
        if (variant->model)
            add_flag(flags, "-DSL_MODEL");
        add_flag(flags, "-Werror=implicit-function-declaration");
        add_flag(flags, "-DSL_SOURCE=\"%s\"", source->path);
        add_flag(flags, "%s/entry.c", kernels);
    } else {
        g_autofree char *adapters = sl_data_path("adapters");
        const char *adapter = sl_add_adapter_macros(flags, variant);
        add_flag(flags, "%s/%s", adapters, adapter);
    }
    return g_strv_builder_end(flags);
}

static GStrv outside_flags(const sl_kernel_source *source) {
    if (source->origin == SL_ORIGIN_SKIPLOOP || source->origin == SL_ORIGIN_OWN ||
        sl_source_is_binary(source))
        return NULL;
    g_autoptr(GStrvBuilder) flags = g_strv_builder_new();
    /* As in a program, where no call to a function of the same file goes through a table. */
    add_flag(flags, "-fvisibility=hidden");
    if (source->origin == SL_ORIGIN_SMART) {
        g_autofree char *headers = sl_data_path("adapters/smart");
        g_autofree char *beside = g_path_get_dirname(source->path);
        SL_ADD_WORDS(flags, "-iquote", headers, "-iquote", beside, "-std=gnu17",
                     "-Wno-implicit-function-declaration", "-Wno-implicit-int",
                     "-Wno-incompatible-pointer-types", "-Wno-int-conversion",
                     "-fno-strict-aliasing", "-fgnu89-inline");
#if defined(__x86_64__)
        if (sl_cpu_runs("sse42")) /* SMART builds with it, and its vector files count on that */
            add_flag(flags, "-msse4");
#endif
    }
    return g_strv_builder_end(flags);
}

void sl_recipe_init(sl_recipe *recipe, const sl_variant *variant, const char *cc) {
    g_autoptr(GStrvBuilder) link = g_strv_builder_new();
    /* -Bsymbolic: a file that defines memmem means its own, not that of libc. */
    SL_ADD_WORDS(link, "-shared", "-Wl,-Bsymbolic", "-Wl,--as-needed");
    if (!counts(variant) && !strstr(variant->cflags, "-fsanitize"))
        add_flag(link, "-Wl,-z,defs");
    if (variant->source->origin != SL_ORIGIN_SKIPLOOP)
        SL_ADD_WORDS(link, "-lm", "-ldl");
    *recipe = (sl_recipe){
        .variant = variant,
        .compiler = sl_compiler_for(cc, counts(variant) ? "base" : variant->march, variant->cflags),
        .entry = entry_flags(variant),
        .outside = outside_flags(variant->source),
        .link = g_strv_builder_end(link),
        .offsets = variant->model || variant->untimed ? 1 : SL_CODE_OFFSETS,
    };
}

void sl_recipe_clear(sl_recipe *recipe) {
    g_clear_pointer(&recipe->entry, g_strfreev);
    g_clear_pointer(&recipe->outside, g_strfreev);
    g_clear_pointer(&recipe->link, g_strfreev);
}

static const char *level_of(const sl_variant *variant) {
    return counts(variant) ? "O1" : variant->opt;
}

char *sl_recipe_key(const sl_recipe *recipe) {
    const char *path = recipe->variant->source->path;
    g_autofree char *digest = sl_file_digest(path);
    char *const about[] = {SL_VERSION,
                           RECIPE_REVISION,
                           recipe->compiler->name,
                           recipe->compiler->identity,
                           (char *)level_of(recipe->variant),
                           (char *)path,
                           digest,
                           NULL};
    char *const *const parts[] = {about, recipe->compiler->flags, recipe->entry, recipe->outside,
                                  recipe->link};
    g_autoptr(GString) all = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        for (char *const *word = parts[i]; word && *word; word++)
            g_string_append_len(all, *word, (gssize)strlen(*word) + 1);
    return sl_digest(all->str, all->len);
}

typedef struct {
    const sl_recipe *recipe;
    const char *scratch;
    GString *messages;
    GPtrArray *inputs;
    bool inputs_known;
} build;

/* Runs the compiler with these words and no others. */
static bool run_as_typed(build *build, const char *const *words) {
    g_auto(sl_outcome) outcome = {0};
    g_autoptr(GError) error = NULL;
    const bool ran = sl_run_compiler(build->recipe->compiler->name, words, &outcome, &error);
    g_string_append(build->messages, ran ? outcome.err : error->message);
    return ran && outcome.status == 0;
}

/* The user's flags come last, so that they win, and so that -l follows the objects. */
static bool run_compiler(build *build, const char *const *first, char *const *flags) {
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    add_flag(builder, "-fPIC");
    add_flag(builder, "-%s", level_of(build->recipe->variant));
    sl_add_word_list(builder, first);
    sl_add_word_list(builder, (const char *const *)flags);
    sl_add_word_list(builder, (const char *const *)build->recipe->compiler->flags);
    g_auto(GStrv) words = g_strv_builder_end(builder);
    return run_as_typed(build, (const char *const *)words);
}

/* Reads the rule that -MD wrote: "unit: a.c b\ c.h \" and more lines. */
static void read_inputs(build *build, const char *path) {
    g_autofree char *rule = NULL;
    if (!g_file_get_contents(path, &rule, NULL, NULL) || !strchr(rule, ':')) {
        build->inputs_known = false;
        return;
    }
    g_autoptr(GString) name = g_string_new(NULL);
    for (const char *at = strchr(rule, ':') + 1; *at; at++) {
        if ((at[0] == '\\' && (at[1] == ' ' || at[1] == '#')) || (at[0] == '$' && at[1] == '$')) {
            g_string_append_c(name, *++at);
        } else if (!g_ascii_isspace(*at) && !(at[0] == '\\' && at[1] == '\n')) {
            g_string_append_c(name, *at);
        } else if (name->len > 0) {
            if (!g_str_has_prefix(name->str, build->scratch))
                g_ptr_array_add(build->inputs, g_strdup(name->str));
            g_string_truncate(name, 0);
        }
    }
}

static bool compile(build *build, const char *file, char *const *flags, const char *object) {
    g_autofree char *rule = g_strconcat(object, ".d", NULL);
    const bool compiled =
        run_compiler(build,
                     (const char *[]){"-c", "-pipe", "-MD", "-MT", "unit", "-MF", rule, "-o",
                                      object, file ? file : "-std=gnu17", NULL},
                     flags);
    read_inputs(build, rule);
    return compiled;
}

static bool compile_outside(build *build, const char *object) {
    const sl_kernel_source *source = build->recipe->variant->source;
    if (source->origin != SL_ORIGIN_SMART)
        return compile(build, source->path, build->recipe->outside, object);
    g_autoptr(GError) error = NULL;
    g_autofree char *copy = sl_copy_smart_file(source->path, build->scratch, build->inputs, &error);
    if (error)
        g_string_append(build->messages, error->message);
    return copy && compile(build, copy, build->recipe->outside, object);
}

static bool make_object(build *build, const char *object) {
    const sl_recipe *recipe = build->recipe;
    if (!recipe->outside)
        return compile(build, NULL, recipe->entry, object);
    g_autofree char *theirs = g_build_filename(build->scratch, "outside.o", NULL);
    g_autofree char *ours = g_build_filename(build->scratch, "adapter.o", NULL);
    g_autofree char *script = sl_data_path("adapters/join.ld");
    return compile_outside(build, theirs) && compile(build, NULL, recipe->entry, ours) &&
           run_as_typed(build, (const char *[]){"-r", "-nostdlib", "-T", script, "-o", object,
                                                theirs, ours, NULL});
}

/* Several times quicker than through the compiler. It fails if the code needs more than libc. */
static bool link_directly(const char *start, const char *module, const char *object) {
    const char *const argv[] = {"ld",  "-shared", "-Bsymbolic", "-zdefs", "--eh-frame-hdr",
                                start, "-o",      module,       object,   "--as-needed",
                                "-lc", NULL};
    g_auto(sl_outcome) outcome = {0};
    return sl_run_program(argv, &outcome, NULL) && outcome.status == 0;
}

/* The code starts at 16 MiB, clear of the tables that the linker puts before it. */
static bool link_offsets(build *build, const char *object, sl_code *code) {
    const sl_variant *variant = build->recipe->variant;
    bool direct =
        variant->source->origin == SL_ORIGIN_SKIPLOOP && !*variant->cflags && !variant->model;
    for (size_t i = 0; i < build->recipe->offsets; i++) {
        g_autofree char *start = g_strdup_printf("--section-start=.text=0x10000%zu0", i);
        g_autofree char *passed_on = g_strconcat("-Wl,", start, NULL);
        code->objects[i] = g_strdup_printf("%s/%zu.so", build->scratch, i);
        direct = direct && link_directly(start, code->objects[i], object);
        if (!direct &&
            !run_compiler(build, (const char *[]){passed_on, "-o", code->objects[i], object, NULL},
                          build->recipe->link))
            return false;
    }
    return true;
}

static bool uses_avx512(const sl_recipe *recipe, const char *path) {
    const sl_variant *variant = recipe->variant;
    const bool asked = sl_variant_has(variant, "isa", "avx512");
    const bool may = recipe->compiler->avx512 || variant->source->origin != SL_ORIGIN_SKIPLOOP;
    return recipe->compiler->x86 &&
           (asked || (may && sl_holds_avx512(recipe->compiler->objdump, path, true)));
}

static bool inspect(const sl_recipe *recipe, const char *object, sl_code *code) {
    const sl_kernel_source *source = recipe->variant->source;
    const bool binary = sl_source_is_binary(source);
    const char *linked = binary ? source->path : code->objects[0];
    g_autoptr(GBytes) bytes = binary ? NULL : sl_read_file(object, NULL);
    /* Under -flto the object holds no machine code yet. */
    if (!(bytes && sl_inspect_object(bytes, "sl_entry", code)) && !sl_inspect_library(linked, code))
        return false;
    if (binary) {
        const char *symbol = sl_variant_value(recipe->variant, "symbol");
        g_autofree char *file_hash = code->hash;
        g_autofree char *both = g_strconcat(file_hash, symbol, NULL);
        code->hash = sl_digest(both, strlen(both));
    }
    code->uses_avx512 = uses_avx512(recipe, linked);
    return true;
}

static void explain_failure(const char *messages, sl_code *code) {
    sl_code_clear(code);
    code->reason = sl_refusal_in(messages);
    if (code->reason) {
        code->state = SL_REFUSED;
    } else {
        g_autofree char *line = sl_first_error(messages);
        code->state = SL_BROKEN;
        code->reason = g_strconcat("does not compile: ", line, NULL);
    }
}

/* Its model counts would all be zero, which is not what it does. */
static void refuse_if_uncounted(const sl_variant *variant, sl_code *code) {
    if (!variant->model || variant->source->origin != SL_ORIGIN_OWN)
        return;
    for (char **call = code->calls; *call; call++)
        if (g_str_has_prefix(*call, "sl_model_"))
            return;
    sl_code_clear(code);
    code->state = SL_REFUSED;
    code->reason = g_strdup("it uses none of the accessors, so nothing counts its work");
}

/* The compiler may have read a file that was saved meanwhile in either state. */
static bool changed_since(const GPtrArray *paths, int64_t start) {
    for (guint i = 0; i < paths->len; i++) {
        struct stat status;
        if (stat(paths->pdata[i], &status) != 0)
            return true;
        const int64_t saved =
            status.st_mtim.tv_sec * G_USEC_PER_SEC + status.st_mtim.tv_nsec / 1000;
        if (saved >= start && saved <= g_get_real_time())
            return true;
    }
    return false;
}

void sl_recipe_follow(const sl_recipe *recipe, const char *scratch, sl_code *code, GStrv *inputs,
                      GString *messages) {
    const int64_t start = g_get_real_time();
    g_autoptr(GPtrArray) read = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(read, g_strdup(recipe->variant->source->path));
    build build = {recipe, scratch, messages, read, true};
    g_autofree char *object = g_build_filename(scratch, "code.o", NULL);
    if (make_object(&build, object) && link_offsets(&build, object, code) &&
        inspect(recipe, object, code)) {
        code->state = SL_BUILT;
        code->symbol = g_strdup("sl_entry");
        code->cc_version = g_strdup(recipe->compiler->version);
        refuse_if_uncounted(recipe->variant, code);
    } else {
        explain_failure(messages->str, code);
    }
    for (guint i = 0; i < read->len; i++)
        sl_note_input(read->pdata[i]);
    const bool known = build.inputs_known && !changed_since(read, start);
    g_ptr_array_add(read, NULL);
    *inputs = known ? (GStrv)g_ptr_array_steal(read, NULL) : NULL;
}
