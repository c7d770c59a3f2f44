#include "toolchain/build/compiler.h"

#include "system/disk/files.h"
#include "system/process.h"
#include "system/words.h"

#include <string.h>
#include <sys/stat.h>

#if defined(__x86_64__)
#define THIS_ARCHITECTURE "__x86_64__"
#elif defined(__aarch64__)
#define THIS_ARCHITECTURE "__aarch64__"
#else
#define THIS_ARCHITECTURE "__GNUC__"
#endif

/* The extensions that a compiler uses unasked. Others (SGX, RTM, ...) need an intrinsic. */
static const char used_features[] =
    "^#define (__(?:S?SSE|AVX|BMI|FMA|F16C|LZCNT|POPCNT|MOVBE|XOP|TBM|GFNI|APX)\\w*__|"
    "__ARM_FEATURE_(?:SVE2?|ATOMICS|DOTPROD|SHA3|RCPC|MOPS|CSSC)) ";

static bool is_installed(const char *name) {
    g_autofree char *program = g_find_program_in_path(name);
    return program != NULL;
}

/* At least one. A program's own path may hold spaces. */
static GStrv words_of(const char *cc) {
    GStrv words = NULL;
    return !is_installed(cc) && g_shell_parse_argv(cc, NULL, &words, NULL)
               ? words
               : g_strdupv((char *[]){(char *)cc, NULL});
}

bool sl_has_compiler(const char *cc) {
    g_auto(GStrv) words = words_of(cc);
    return is_installed(words[0]);
}

bool sl_run_compiler(const char *cc, const char *const *words, sl_outcome *outcome,
                     GError **error) {
    g_auto(GStrv) start = words_of(cc);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    sl_add_word_list(builder, (const char *const *)start);
    sl_add_word_list(builder, words);
    g_auto(GStrv) argv = g_strv_builder_end(builder);
    return sl_run_program((const char *const *)argv, outcome, error);
}

char *sl_first_error(const char *messages) {
    g_auto(GStrv) lines = g_strsplit(messages, "\n", -1);
    for (char **line = lines; *line; line++)
        if (strstr(*line, "error: ") || strstr(*line, "undefined reference"))
            return g_strdup(*line);
    return g_strdup(lines[0] && *lines[0] ? lines[0] : "it failed without a message");
}

char *sl_refusal_in(const char *messages) {
    static const char sign[] = "\"refused: ";
    const char *at = strstr(messages, sign);
    return at ? g_strndup(at + strlen(sign), strcspn(at + strlen(sign), "\"\n")) : NULL;
}

/* NULL if it is not defined. */
static char *macro_value(const char *macros, const char *name) {
    g_autofree char *start = g_strdup_printf("#define %s ", name);
    const char *at = strstr(macros, start);
    return at ? g_strndup(at + strlen(start), strcspn(at + strlen(start), "\n")) : NULL;
}

static bool defines(const char *macros, const char *name) {
    g_autofree char *value = macro_value(macros, name);
    return value != NULL;
}

static char *version_in(const char *macros) {
    const bool clang = defines(macros, "__clang__");
    g_autofree char *major = macro_value(macros, clang ? "__clang_major__" : "__GNUC__");
    g_autofree char *minor = macro_value(macros, clang ? "__clang_minor__" : "__GNUC_MINOR__");
    g_autofree char *patch =
        macro_value(macros, clang ? "__clang_patchlevel__" : "__GNUC_PATCHLEVEL__");
    return major ? g_strjoin(".", major, minor, patch, NULL) : NULL;
}

static char *predefined_macros(const char *cc, char *const *flags, GError **error) {
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    sl_add_word_list(builder, (const char *const *)flags);
    SL_ADD_WORDS(builder, "-dM", "-E", "-x", "c", "/dev/null");
    g_auto(GStrv) words = g_strv_builder_end(builder);
    g_auto(sl_outcome) outcome = {0};
    if (!sl_run_compiler(cc, (const char *const *)words, &outcome, error))
        return NULL;
    if (outcome.status == 0 && defines(outcome.out, "__GNUC__"))
        return g_steal_pointer(&outcome.out);
    g_autofree char *typed = g_strjoinv(" ", (char **)flags);
    g_autofree char *why =
        outcome.status == 0 ? g_strdup("it is not like gcc or clang") : sl_first_error(outcome.err);
    sl_fail(error, *flags ? SL_EXIT_BAD_INPUT : SL_EXIT_UNAVAILABLE,
            "cannot compile with '%s%s%s': %s", cc, *flags ? " " : "", typed, why);
    return NULL;
}

static void check_cpu(sl_compiler *compiler, const char *macros) {
    if (!defines(macros, THIS_ARCHITECTURE)) {
        sl_fail(&compiler->objection, SL_EXIT_UNAVAILABLE, "%s builds for another architecture",
                compiler->name);
        return;
    }
    if (!*compiler->flags && is_installed(compiler->name))
        return;
    g_autofree char *native =
        predefined_macros(compiler->name, (char *[]){"-march=native", NULL}, NULL);
    g_autoptr(GRegex) features =
        g_regex_new(used_features, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(features, macros, 0, &match); native && g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *feature = g_match_info_fetch(match, 1);
        if (defines(native, feature))
            continue;
        g_autofree char *flags = g_strjoinv(" ", compiler->flags);
        sl_fail(&compiler->objection, SL_EXIT_UNAVAILABLE,
                "this CPU cannot run code for %s: it lacks %s", *flags ? flags : compiler->name,
                g_strstrip(g_strdelimit(feature, "_", ' ')));
        return;
    }
}

/* A distribution may patch a compiler and keep its version, so the files count too. */
static char *identify(char *const *words, const char *macros) {
    g_autoptr(GString) all = g_string_new(macros);
    for (; *words; words++) {
        g_autofree char *program = g_find_program_in_path(*words);
        struct stat status;
        if (program && stat(program, &status) == 0)
            g_string_append_printf(all, " %jd %jd", (intmax_t)status.st_size,
                                   (intmax_t)status.st_mtime);
    }
    return sl_digest(all->str, all->len);
}

static char *objdump_beside(char *const *words) {
    for (; *words; words++) {
        const char *end = **words == '-' ? NULL : g_strrstr(*words, "-gcc");
        if (end)
            return g_strdup_printf("%.*s-objdump", (int)(end - *words), *words);
    }
    return g_strdup("objdump");
}

static void probe(sl_compiler *compiler, const char *cc, const char *march, const char *cflags) {
    g_autoptr(GStrvBuilder) command = g_strv_builder_new();
    g_autofree char *target = g_strconcat("-march=", march, NULL);
    if (strcmp(march, "base") != 0)
        g_strv_builder_add(command, target);
    g_auto(GStrv) flags = NULL;
    if (cflags[strspn(cflags, " \t")] && !g_shell_parse_argv(cflags, NULL, &flags, NULL))
        sl_fail(&compiler->objection, SL_EXIT_BAD_INPUT, "--cflags: a quote is open in: %s",
                cflags);
    if (flags)
        sl_add_word_list(command, (const char *const *)flags);
    compiler->name = g_strdup(cc);
    compiler->flags = g_strv_builder_end(command);
    if (compiler->objection)
        return;

    g_autofree char *macros = predefined_macros(cc, compiler->flags, &compiler->objection);
    if (!macros)
        return;
    g_auto(GStrv) words = words_of(cc);
    compiler->version = version_in(macros);
    compiler->identity = identify(words, macros);
    compiler->objdump = objdump_beside(words);
    compiler->x86 = defines(macros, "__x86_64__");
    compiler->avx512 = defines(macros, "__AVX512F__");
    check_cpu(compiler, macros);
}

const sl_compiler *sl_compiler_for(const char *cc, const char *march, const char *cflags) {
    static GMutex lock;
    static GHashTable *known;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) held = g_mutex_locker_new(&lock);
    if (!known)
        known = g_hash_table_new(g_str_hash, g_str_equal);
    g_autofree char *key = g_strjoin("\n", cc, march, cflags, NULL);
    sl_compiler *compiler = g_hash_table_lookup(known, key);
    if (!compiler) {
        compiler = g_new0(sl_compiler, 1);
        probe(compiler, cc, march, cflags);
        g_hash_table_insert(known, g_steal_pointer(&key), compiler);
    }
    return compiler;
}
