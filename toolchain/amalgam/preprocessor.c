#include "toolchain/amalgam/preprocessor.h"

#include "system/disk/paths.h"
#include "system/disk/text_file.h"
#include "system/process.h"

#include <string.h>

#define INCLUDE "^[ \\t]*#[ \\t]*include[ \\t]*\"([^\"]+)\""
#define COMMENT "/\\*[\\s\\S]*?\\*/|//.*"
#define NOT_A_NUMBER "unknown" /* unifdef then settles #ifdef, and leaves #if alone */

struct sl_preprocessor {
    char *folder;        /* of the kernels */
    GHashTable *pasted;  /* headers with a guard that are in the output for certain */
    GHashTable *open;    /* files being read */
    GHashTable *guarded; /* headers that went in under a condition, and so keep their guard */
    GHashTable *given;   /* macro to value, for those that no piece defines */
    GHashTable *known;   /* macro to value, or to NULL if it may or may not be defined */
    int depth;           /* of conditions that were not settled */
};

GStrv sl_captures(const char *regex, const char *text) {
    g_autoptr(GRegex) compiled = g_regex_new(regex, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    g_autoptr(GStrvBuilder) found = g_strv_builder_new();
    for (g_regex_match(compiled, text, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *group = g_match_info_fetch(match, 1);
        g_strv_builder_add(found, group);
    }
    return g_strv_builder_end(found);
}

char *sl_substitute(const char *regex, const char *text, const char *replacement) {
    g_autoptr(GRegex) compiled = g_regex_new(regex, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    return g_regex_replace(compiled, text, -1, 0, replacement, 0, NULL);
}

char *sl_code_of(const char *text) {
    return sl_substitute("(\"(?:[^\"\\\\\\n]|\\\\.)*\")|" COMMENT, text, "\\1");
}

static char *first_capture(const char *regex, const char *text) {
    g_auto(GStrv) found = sl_captures(regex, text);
    return g_strdup(found[0]);
}

static void free_piece(void *data) {
    sl_piece *piece = data;
    g_free(piece->file);
    g_free(piece->text);
    g_free(piece);
}

GPtrArray *sl_pieces_new(void) {
    return g_ptr_array_new_with_free_func(free_piece);
}

static GHashTable *new_table(void) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
}

static void put(GHashTable *table, const char *key, const char *value) {
    g_hash_table_insert(table, g_strdup(key), g_strdup(value));
}

static void put_into(void *key, void *value, void *table) {
    put(table, key, value);
}

sl_preprocessor *sl_preprocessor_new(const sl_preprocessor *outer) {
    g_autofree char *folder = sl_data_path("kernels");
    sl_preprocessor *preprocessor = g_new0(sl_preprocessor, 1);
    preprocessor->folder = g_canonicalize_filename(folder, NULL);
    preprocessor->pasted = new_table();
    preprocessor->open = new_table();
    preprocessor->guarded = new_table();
    preprocessor->given = new_table();
    preprocessor->known = new_table();
    if (outer)
        g_hash_table_foreach(outer->pasted, put_into, preprocessor->pasted);
    return preprocessor;
}

void sl_preprocessor_free(sl_preprocessor *preprocessor) {
    g_hash_table_unref(preprocessor->pasted);
    g_hash_table_unref(preprocessor->open);
    g_hash_table_unref(preprocessor->guarded);
    g_hash_table_unref(preprocessor->given);
    g_hash_table_unref(preprocessor->known);
    g_free(preprocessor->folder);
    g_free(preprocessor);
}

void sl_preprocessor_define(sl_preprocessor *preprocessor, const char *macro, const char *value) {
    put(preprocessor->given, macro, value);
    put(preprocessor->known, macro, value);
}

char *sl_preprocessor_definitions(const sl_preprocessor *preprocessor, const char *code) {
    GString *lines = g_string_new("");
    g_autoptr(GHashTable) done = new_table();
    g_auto(GStrv) macros = sl_captures("\\b((?:K|SL)_\\w+)", code);
    for (char **macro = macros; *macro; macro++) {
        const char *value = g_hash_table_lookup(preprocessor->given, *macro);
        if (value && !g_hash_table_contains(done, *macro))
            g_string_append_printf(lines, "#define %s %s\n", *macro, value);
        put(done, *macro, NULL);
    }
    return g_string_free(lines, false);
}

/* As the compiler looks: beside the file that includes it, then in the kernels folder. */
static char *locate(const sl_preprocessor *preprocessor, const char *name, const char *includer) {
    g_autofree char *beside = g_path_get_dirname(includer);
    const char *const folders[] = {beside, preprocessor->folder};
    for (size_t i = 0; i < G_N_ELEMENTS(folders); i++) {
        g_autofree char *path = g_canonicalize_filename(name, folders[i]);
        if (g_file_test(path, G_FILE_TEST_IS_REGULAR))
            return g_steal_pointer(&path);
    }
    return NULL;
}

/* Adds to `macros` all that `path` or its headers might define. */
static void add_definable(const sl_preprocessor *preprocessor, const char *path,
                          GHashTable *macros) {
    g_autofree char *text = NULL;
    if (g_hash_table_contains(macros, path) || g_hash_table_contains(preprocessor->pasted, path) ||
        !g_file_get_contents(path, &text, NULL, NULL))
        return;
    put(macros, path, NULL);
    g_auto(GStrv) defined = sl_captures("^[ \\t]*#[ \\t]*(?:define|undef)[ \\t]+(\\w+)", text);
    for (char **macro = defined; *macro; macro++)
        put(macros, *macro, NULL);
    g_auto(GStrv) headers = sl_captures(INCLUDE, text);
    for (char **name = headers; *name; name++) {
        g_autofree char *header = locate(preprocessor, *name, path);
        if (header)
            add_definable(preprocessor, header, macros);
    }
}

/* Adds unifdef's flag for each macro that `text` tests and whose state is certain. */
static void add_flags(const sl_preprocessor *preprocessor, const char *path, const char *text,
                      GPtrArray *flags) {
    g_autoptr(GHashTable) unsure = new_table();
    add_definable(preprocessor, path, unsure);
    g_auto(GStrv) conditions = sl_captures("^[ \\t]*#[ \\t]*(?:el)?if((?:.*\\\\\\n)*.*)", text);
    g_autofree char *tested = g_strjoinv("\n", conditions);
    g_auto(GStrv) macros = sl_captures("\\b(K_\\w+|SL_MODEL|SL_ONE_FILE|SL_HAS_\\w+)\\b", tested);
    for (char **macro = macros; *macro; macro++) {
        const char *value = g_hash_table_lookup(preprocessor->known, *macro);
        if (g_hash_table_contains(unsure, *macro))
            continue;
        if (value)
            g_ptr_array_add(flags, g_strdup_printf("-D%s=%s", *macro, value));
        else if (!g_hash_table_contains(preprocessor->known, *macro))
            g_ptr_array_add(flags, g_strdup_printf("-U%s", *macro));
        put(unsure, *macro, NULL);
    }
}

/* Without unifdef the dead branches stay, and the compiler skips them. */
static char *without_dead_branches(const sl_preprocessor *preprocessor, const char *path,
                                   const char *text) {
    g_autoptr(GPtrArray) argv = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(argv, g_strdup("unifdef"));
    add_flags(preprocessor, path, text, argv);
    if (argv->len == 1)
        return g_strdup(text);
    g_ptr_array_add(argv, g_strdup(path));
    g_ptr_array_add(argv, NULL);
    g_auto(sl_outcome) outcome = {0};
    const bool ran = sl_run_program((const char *const *)argv->pdata, &outcome, NULL);
    return g_strdup(ran && (outcome.status == 0 || outcome.status == 1) ? outcome.out : text);
}

/* The guard's macro, if `text` is a header wholly inside one. */
static char *guard_of(const char *text) {
    g_autofree char *code = sl_code_of(text);
    return first_capture("\\A\\s*#ifndef (\\w+)\\s+#define \\1[ \\t]*\\n[\\s\\S]*#endif\\s*\\z",
                         code);
}

static char *without_guard(const char *text, const char *guard) {
    g_autofree char *regex =
        g_strdup_printf("^#ifndef %s\\s+#define %s[ \\t]*\\n([\\s\\S]*)^#endif.*", guard, guard);
    return sl_substitute(regex, text, "\\1");
}

static void follow_directive(sl_preprocessor *preprocessor, const char *line) {
    g_autofree char *word = first_capture("^\\s*#\\s*(\\w+)", line);
    g_autofree char *macro = first_capture("^\\s*#\\s*(?:define|undef)\\s+(\\w+)", line);
    if (word && g_str_has_prefix(word, "if"))
        preprocessor->depth++;
    else if (g_strcmp0(word, "endif") == 0)
        preprocessor->depth--;
    else if (macro && (preprocessor->depth > 0 || g_strcmp0(word, "undef") == 0))
        put(preprocessor->known, macro, NULL);
    else if (macro)
        put(preprocessor->known, macro, NOT_A_NUMBER);
}

typedef struct {
    GPtrArray *pieces;
    GString *text; /* of the piece being read */
    const char *file;
    bool included;
} draft;

/* An opening comment waits for the code that it describes. */
static void end_piece(draft *d, bool last) {
    g_autofree char *content = last ? g_strdup(d->text->str) : sl_code_of(d->text->str);
    if (*g_strstrip(content) == '\0')
        return;
    sl_piece *piece = g_new(sl_piece, 1);
    *piece = (sl_piece){g_strdup(d->file), g_strdup(d->text->str), d->included};
    g_ptr_array_add(d->pieces, piece);
    g_string_truncate(d->text, 0);
}

static bool read_file(sl_preprocessor *preprocessor, const char *path, draft *outer,
                      GError **error);

static bool read_lines(sl_preprocessor *preprocessor, const char *path, const char *text, draft *d,
                       GError **error) {
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (char **line = lines; *line; line++) {
        const bool directive = (*line)[strspn(*line, " \t")] == '#';
        g_autofree char *name = directive ? first_capture(INCLUDE, *line) : NULL;
        g_autofree char *header = name ? locate(preprocessor, name, path) : NULL;
        if (header) {
            if (!read_file(preprocessor, header, d, error))
                return false;
            continue;
        }
        if (directive)
            follow_directive(preprocessor, *line);
        g_string_append_printf(d->text, "%s\n", *line);
    }
    return true;
}

static char *name_for_reader(const sl_preprocessor *preprocessor, const char *path) {
    const size_t length = strlen(preprocessor->folder);
    if (g_str_has_prefix(path, preprocessor->folder) && path[length] == '/')
        return g_strdup(path + length + 1);
    return g_path_get_basename(path);
}

/* A guard stays if it may be needed: under a condition, or for names that variants share. */
static char *text_to_paste(sl_preprocessor *preprocessor, const char *path, const char *whole) {
    g_autofree char *live = without_dead_branches(preprocessor, path, whole);
    /* unifdef reads the file anew, and passes on a byte-order mark: an error when pasted. */
    g_autofree char *text = sl_substitute("\\A\\xef\\xbb\\xbf|\\r$", live, "");
    g_autofree char *guard = guard_of(text);
    if (guard)
        put(preprocessor->depth == 0 ? preprocessor->pasted : preprocessor->guarded, path, NULL);
    if (!guard || g_hash_table_contains(preprocessor->guarded, path) ||
        !g_str_has_prefix(guard, "K_"))
        return g_steal_pointer(&text);
    sl_preprocessor_define(preprocessor, guard, "1");
    return without_guard(text, guard);
}

static bool read_file(sl_preprocessor *preprocessor, const char *path, draft *outer,
                      GError **error) {
    if (g_hash_table_contains(preprocessor->pasted, path) ||
        g_hash_table_contains(preprocessor->open, path))
        return true;
    g_autoptr(GString) whole = sl_read_text_file(path, error);
    if (!whole)
        return false;
    g_autofree char *text = text_to_paste(preprocessor, path, whole->str);
    g_autofree char *file = name_for_reader(preprocessor, path);
    g_autoptr(GString) own_text = g_string_new("");
    draft own = {outer->pieces, own_text, file, outer->file != NULL};
    const bool apart = preprocessor->depth == 0; /* a condition stays within one piece */
    if (apart)
        end_piece(outer, false);
    put(preprocessor->open, path, NULL);
    const bool done = read_lines(preprocessor, path, text, apart ? &own : outer, error);
    g_hash_table_remove(preprocessor->open, path);
    end_piece(&own, true);
    return done;
}

bool sl_preprocessor_read(sl_preprocessor *preprocessor, const char *path, GPtrArray *pieces,
                          GError **error) {
    g_autofree char *absolute = g_canonicalize_filename(path, preprocessor->folder);
    g_autoptr(GString) nothing = g_string_new("");
    draft start = {pieces, nothing, NULL, false};
    return read_file(preprocessor, absolute, &start, error);
}
