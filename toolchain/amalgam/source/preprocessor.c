#include "toolchain/amalgam/source/preprocessor.h"

#include "system/disk/paths.h"
#include "system/disk/text_file.h"
#include "toolchain/amalgam/source/conditions.h"

#include <string.h>

struct sl_preprocessor {
    char *folder;       /* of the kernels */
    GHashTable *pasted; /* headers with a guard that are in the output for certain */
    GHashTable *open;   /* files being read */
    GHashTable *known;  /* macro to value, or to NULL if it may or may not be defined */
    int depth;          /* of conditions that were not settled */
};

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

void sl_add_piece(GPtrArray *pieces, const char *file, const char *text, bool included) {
    const sl_piece piece = {g_strdup(file), g_strdup(text), included};
    g_ptr_array_add(pieces, g_memdup2(&piece, sizeof piece));
}

static void put(GHashTable *table, const char *key, const char *value) {
    g_hash_table_insert(table, g_strdup(key), g_strdup(value));
}

static void put_into(void *key, void *value, void *table) {
    put(table, key, value);
}

static GHashTable *new_table(GHashTable *copied) {
    GHashTable *table = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    if (copied)
        g_hash_table_foreach(copied, put_into, table);
    return table;
}

sl_preprocessor *sl_preprocessor_new(const sl_preprocessor *outer) {
    g_autofree char *folder = sl_data_path("kernels");
    sl_preprocessor *preprocessor = g_new0(sl_preprocessor, 1);
    preprocessor->folder = g_canonicalize_filename(folder, NULL);
    preprocessor->pasted = new_table(outer ? outer->pasted : NULL);
    preprocessor->open = new_table(NULL);
    preprocessor->known = new_table(outer ? outer->known : NULL);
    return preprocessor;
}

void sl_preprocessor_free(sl_preprocessor *preprocessor) {
    g_hash_table_unref(preprocessor->pasted);
    g_hash_table_unref(preprocessor->open);
    g_hash_table_unref(preprocessor->known);
    g_free(preprocessor->folder);
    g_free(preprocessor);
}

void sl_preprocessor_define(sl_preprocessor *preprocessor, const char *macro, const char *value) {
    put(preprocessor->known, macro, value);
}

static sl_truth find_macro(const void *context, const char *macro, const char **value) {
    const sl_preprocessor *preprocessor = context;
    if (g_hash_table_lookup_extended(preprocessor->known, macro, NULL, (void **)value))
        return *value ? SL_TRUE : SL_MAYBE;
    return g_regex_match_simple("^(K_|SL_HAS_|SL_ONLY_|SL_MODEL$|SL_\\w+_H$)", macro, G_REGEX_RAW,
                                0)
               ? SL_FALSE
               : SL_MAYBE;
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

/* A file that is being read. */
typedef struct {
    GPtrArray *pieces;
    GString *text; /* of the piece being read */
    const char *file;
    bool included;
} draft;

/* A header's opening comment, and its guard, wait for the code that they belong to. */
static void end_piece(draft *d, bool last) {
    g_autofree char *code = sl_code_of(d->text->str);
    if (*g_strstrip(code) == '\0' ||
        (!last && g_regex_match_simple("\\A#define \\w+_H\\z", code, G_REGEX_RAW, 0)))
        return;
    sl_add_piece(d->pieces, d->file, d->text->str, d->included);
    g_string_truncate(d->text, 0);
}

/* An #if that has not yet ended. */
typedef struct {
    bool live;    /* its current branch is written */
    bool decided; /* no later branch can be taken */
    bool written; /* it is left to the compiler */
    bool entered; /* some branch was live */
} condition;

static void enter_branch(sl_preprocessor *preprocessor, condition *c, const sl_logical_line *line,
                         GString *out) {
    const sl_truth taken =
        c->decided ? SL_FALSE : sl_settle_condition(line, find_macro, preprocessor);
    c->live = taken != SL_FALSE;
    c->entered |= c->live;
    c->decided |= taken == SL_TRUE;
    if (taken == SL_TRUE && c->written)
        g_string_append(out, "#else\n");
    if (taken != SL_MAYBE)
        return;
    g_autofree char *text = sl_substitute("\\A\\s*#\\s*\\Kel", line->text, c->written ? "el" : "");
    g_string_append(out, text);
    preprocessor->depth += !c->written;
    c->written = true;
}

static void drop_last_comment(GString *out) {
    const char *comment = g_str_has_suffix(out->str, "*/\n") ? g_strrstr(out->str, "/*") : NULL;
    if (comment && comment - out->str >= 2 && g_str_has_prefix(comment - 2, "\n\n"))
        g_string_truncate(out, (size_t)(comment - out->str));
}

/* False if `line` is no part of a condition. `open` begins with one that is always live. */
static bool follow_condition(sl_preprocessor *preprocessor, GArray *open,
                             const sl_logical_line *line, GString *out) {
    if (sl_opens_condition(line)) {
        const condition inner = {.decided = !g_array_index(open, condition, open->len - 1).live};
        g_array_append_val(open, inner);
    }
    condition *c = &g_array_index(open, condition, open->len - 1);
    if (open->len > 1 && (sl_opens_condition(line) || sl_opens_branch(line))) {
        enter_branch(preprocessor, c, line, out);
        return true;
    }
    if (open->len == 1 || g_strcmp0(line->directive, "endif") != 0)
        return false;
    g_string_append(out, c->written ? line->text : "");
    if (!c->entered)
        drop_last_comment(out);
    preprocessor->depth -= c->written;
    g_array_set_size(open, open->len - 1);
    return true;
}

static void follow_definition(sl_preprocessor *preprocessor, const sl_logical_line *line) {
    const bool defines = g_strcmp0(line->directive, "define") == 0;
    if (!defines && g_strcmp0(line->directive, "undef") != 0)
        return;
    g_autofree char *macro = g_strndup(line->operand, strspn(line->operand, SL_NAME_LETTERS));
    g_autofree char *value = g_strstrip(g_strdup(line->operand + strlen(macro)));
    put(preprocessor->known, macro, defines && preprocessor->depth == 0 ? value : NULL);
}

static bool read_file(sl_preprocessor *preprocessor, const char *path, draft *outer,
                      GError **error);

static bool read_lines(sl_preprocessor *preprocessor, const char *path, const char *text, draft *d,
                       GError **error) {
    g_autoptr(GArray) lines = sl_logical_lines(text);
    g_autoptr(GArray) open = g_array_new(false, false, sizeof(condition));
    g_array_append_val(open, ((condition){.live = true}));
    for (guint i = 0; i < lines->len; i++) {
        const sl_logical_line *line = &g_array_index(lines, sl_logical_line, i);
        if (follow_condition(preprocessor, open, line, d->text) ||
            !g_array_index(open, condition, open->len - 1).live)
            continue;
        g_autofree char *name = g_strcmp0(line->directive, "include") == 0
                                    ? first_capture("^\"([^\"]+)\"", line->operand)
                                    : NULL;
        g_autofree char *header = name ? locate(preprocessor, name, path) : NULL;
        if (header && !read_file(preprocessor, header, d, error))
            return false;
        follow_definition(preprocessor, line);
        g_string_append(d->text, header ? "" : line->text);
    }
    return true;
}

static char *name_for_reader(const sl_preprocessor *preprocessor, const char *path) {
    const size_t length = strlen(preprocessor->folder);
    if (g_str_has_prefix(path, preprocessor->folder) && path[length] == '/')
        return g_strdup(path + length + 1);
    return g_path_get_basename(path);
}

/* Whether `text` is a header wholly inside a guard. */
static bool has_guard(const char *text) {
    g_autofree char *code = sl_code_of(text);
    return g_regex_match_simple(
        "\\A\\s*#ifndef (\\w+)\\s+#define \\1[ \\t]*\\n[\\s\\S]*#endif\\s*\\z", code, G_REGEX_RAW,
        0);
}

static bool read_file(sl_preprocessor *preprocessor, const char *path, draft *outer,
                      GError **error) {
    if (g_hash_table_contains(preprocessor->pasted, path) ||
        g_hash_table_contains(preprocessor->open, path))
        return true;
    g_autoptr(GString) whole = sl_read_text_file(path, error);
    if (!whole)
        return false;
    g_autofree char *text = sl_substitute("\\r$", whole->str, "");
    g_autofree char *file = name_for_reader(preprocessor, path);
    g_autoptr(GString) own_text = g_string_new("");
    draft own = {outer->pieces, own_text, file, outer->file != NULL};
    const bool apart = preprocessor->depth == 0; /* a condition stays within one piece */
    if (apart)
        end_piece(outer, false);
    if (apart && has_guard(text))
        put(preprocessor->pasted, path, NULL);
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
