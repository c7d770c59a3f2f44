#include "toolchain/amalgam/source/declarations.h"

#include "toolchain/amalgam/source/layout.h"
#include "toolchain/amalgam/source/text.h"

#include <string.h>

#define LITERAL "\"(?:[^\"\\\\\\n]|\\\\.)*\"|'(?:[^'\\\\\\n]|\\\\.)+'"
#define COMMENT_LINE "^ */\\*(?:[^*]|\\*(?!/))*+\\*/\\n"

static void free_declaration(void *data) {
    sl_declaration *declaration = data;
    g_free(declaration->text);
    g_free(declaration->original);
    g_free(declaration->meaning);
    g_ptr_array_unref(declaration->defines);
    g_ptr_array_unref(declaration->uses);
    g_free(declaration);
}

GPtrArray *sl_declarations_new(void) {
    return g_ptr_array_new_with_free_func(free_declaration);
}

bool sl_is_variant_name(const char *name) {
    return g_ascii_tolower(name[0]) == 'k' && name[1] == '_';
}

static bool is_ours(const char *name) {
    return sl_is_variant_name(name) || g_ascii_strncasecmp(name, "sl_", 3) == 0;
}

bool sl_any_name_in(const GPtrArray *names, GHashTable *set) {
    for (guint i = 0; i < names->len; i++)
        if (g_hash_table_contains(set, names->pdata[i]))
            return true;
    return false;
}

static void add_name(GPtrArray *names, const char *name) {
    void *interned = (void *)g_intern_string(name);
    if (!g_ptr_array_find(names, interned, NULL))
        g_ptr_array_add(names, interned);
}

static void add_our_names(GPtrArray *names, const char *code) {
    for (const char *at = code; *at;) {
        const size_t length = strspn(at, SL_NAME_LETTERS);
        g_autofree char *word = is_ours(at) ? g_strndup(at, length) : NULL;
        if (word)
            add_name(names, word);
        at += MAX(length, 1);
    }
}

static sl_declaration *add_declaration(GPtrArray *declarations, const char *text,
                                       const char *meaning) {
    sl_declaration *declaration = g_new0(sl_declaration, 1);
    *declaration =
        (sl_declaration){SL_IS_CODE,        g_strdup(text),    g_strdup(text), g_strdup(meaning),
                         g_ptr_array_new(), g_ptr_array_new(), .spaced = true};
    add_our_names(declaration->uses, meaning);
    g_ptr_array_add(declarations, declaration);
    return declaration;
}

void sl_declarations_add_text(GPtrArray *declarations, const char *text) {
    g_autofree char *code = sl_code_of(text);
    const sl_declaration *declaration = add_declaration(declarations, text, "");
    g_auto(GStrv) names = sl_captures("(\\w+)", code);
    for (char **name = names; *name; name++)
        add_name(declaration->uses, *name);
}

/* What stands outside all brackets and initialisers, with a semicolon in place of each. */
static char *outline_of(const char *code) {
    GString *outline = g_string_new("");
    int depth = 0;
    for (bool initialiser = false; *code; code++) {
        const bool opens = strchr("([{", *code), shown = depth == 0 && !initialiser;
        depth += opens - (strchr(")]}", *code) != NULL);
        if (shown)
            g_string_append_c(outline, opens || *code == '=' || *code == ',' ? ';' : *code);
        if (depth == 0)
            initialiser = *code == '=' || (initialiser && *code != ';' && *code != ',');
    }
    return g_string_free(outline, false);
}

/* Only a declaration of our own names is surely understood. For the sake of the others, a variant's
 * name also counts as defined by the first code that mentions it. */
static void find_definitions(sl_declaration *declaration, const char *code, GHashTable *mentioned) {
    g_auto(GStrv) macros = sl_captures("^#\\s*(?:define|undef)\\s+(\\w+)", code);
    g_autofree char *plain = sl_substitute("^#.*", code, "");
    g_autofree char *outline = outline_of(plain);
    g_auto(GStrv) declared = sl_captures("\\b(?!__|(?:struct|union|enum)\\b)(\\w+)\\s*;", outline);
    const bool is_enum = g_regex_match_simple("\\A(typedef )?enum\\b", plain, G_REGEX_RAW, 0);
    g_auto(GStrv) constants = sl_captures("[{,]\\s*(\\w+)", is_enum ? plain : "");
    char **const lists[] = {macros, declared, constants};
    declaration->optional = macros[0] || declared[0] || constants[0];
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        for (char **name = lists[i]; *name; name++) {
            declaration->optional &= is_ours(*name);
            add_our_names(declaration->defines, *name);
        }
    }
    for (char **macro = macros; *macro; macro++)
        g_hash_table_add(mentioned, (void *)g_intern_string(*macro));
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    add_our_names(names, plain);
    for (guint i = 0; i < names->len; i++)
        if (sl_is_variant_name(names->pdata[i]) && g_hash_table_add(mentioned, names->pdata[i]))
            add_name(declaration->defines, names->pdata[i]);
}

/* Cuts one piece into declarations. */
typedef struct {
    GPtrArray *declarations;
    GHashTable *mentioned;
    const sl_piece *piece;
    GString *text, *code; /* of the declaration being read */
    GString *conditions;  /* that it stands under, each led by a tab */
    bool spaced;
} cutter;

static void end_declaration(cutter *c, sl_declaration_kind kind) {
    if (c->text->len == 0)
        return;
    g_autofree char *meaning = g_strconcat(c->conditions->str, c->code->str, NULL);
    g_autofree char *code = sl_substitute(LITERAL, c->code->str, "0");
    g_autofree char *flat = sl_substitute(" \\n", code, " "); /* where a backslash was */
    sl_declaration *declaration = add_declaration(c->declarations, c->text->str, meaning);
    declaration->kind = kind;
    declaration->file = g_intern_string(c->piece->file);
    declaration->included = c->piece->included;
    declaration->spaced = c->spaced;
    if (kind == SL_IS_CODE)
        find_definitions(declaration, flat, c->mentioned);
    for (guint i = 0; i < declaration->defines->len; i++)
        declaration->guard |= strstr(c->conditions->str, declaration->defines->pdata[i]) != NULL;
    g_string_truncate(c->text, 0);
    g_string_truncate(c->code, 0);
    c->spaced = false;
}

static void end_directive(cutter *c, const sl_logical_line *line) {
    const sl_declaration_kind kind = sl_opens_condition(line)                ? SL_IS_IF
                                     : sl_opens_branch(line)                 ? SL_IS_ELSE
                                     : g_str_equal(line->directive, "endif") ? SL_IS_ENDIF
                                                                             : SL_IS_CODE;
    end_declaration(c, kind);
    const char *innermost = strrchr(c->conditions->str, '\t');
    if (kind == SL_IS_ENDIF && innermost)
        g_string_truncate(c->conditions, (size_t)(innermost - c->conditions->str));
    g_autofree char *test = g_strdelimit(g_strdup(line->code), "\t", ' ');
    if (kind == SL_IS_IF || kind == SL_IS_ELSE)
        g_string_append_printf(c->conditions, "%s%s\n", kind == SL_IS_IF ? "\t" : "", test);
}

static int braces_opened(const char *code) {
    g_autofree char *bare = strpbrk(code, "\"'") ? sl_substitute(LITERAL, code, "") : NULL;
    int opened = 0;
    for (const char *at = bare ? bare : code; *at; at++)
        opened += (*at == '{') - (*at == '}');
    return opened;
}

/* False if braces and conditions do not nest, as they do not around extern "C". */
static bool cut_lines(cutter *c, const GArray *lines) {
    int braces = 0, conditions = 0;
    for (guint i = 0; i < lines->len; i++) {
        const sl_logical_line *line = &g_array_index(lines, sl_logical_line, i);
        const bool between = c->code->len == 0;
        if (between && line->text[strspn(line->text, " \t")] == '\n') {
            end_declaration(c, SL_IS_COMMENT);
            c->spaced = true;
            continue;
        }
        g_string_append(c->text, line->text);
        g_string_append_printf(c->code, *line->code ? "%s\n" : "%s", line->code);
        if (between && i == 0 && !*line->code) /* it is about the whole file */
            end_declaration(c, SL_IS_COMMENT);
        if (between && line->directive) {
            end_directive(c, line);
            continue;
        }
        if (conditions == 0 && sl_opens_branch(line))
            return false;
        conditions += sl_opens_condition(line) - (g_strcmp0(line->directive, "endif") == 0);
        braces += line->directive ? 0 : braces_opened(line->code);
        if (conditions < 0)
            return false;
        if (braces == 0 && conditions == 0 && !line->directive &&
            (g_str_has_suffix(line->code, ";") || g_str_has_suffix(line->code, "}")))
            end_declaration(c, SL_IS_CODE);
    }
    if (c->code->len == 0)
        end_declaration(c, SL_IS_COMMENT);
    return c->code->len == 0;
}

void sl_declarations_add_pieces(GPtrArray *declarations, const GPtrArray *pieces) {
    g_autoptr(GHashTable) mentioned = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < pieces->len; i++) {
        const sl_piece *piece = pieces->pdata[i];
        g_autoptr(GString) text = g_string_new(""), code = g_string_new("");
        g_autoptr(GString) conditions = g_string_new("");
        g_autoptr(GArray) lines = sl_logical_lines(piece->text);
        cutter c = {declarations, mentioned, piece, text, code, conditions, true};
        const guint before = declarations->len;
        if (cut_lines(&c, lines))
            continue;
        g_ptr_array_set_size(declarations, (int)before);
        g_string_assign(text, piece->text);
        g_string_truncate(conditions, 0);
        g_string_truncate(code, 0);
        for (guint line = 0; line < lines->len; line++)
            g_string_append_printf(code, "%s\n", g_array_index(lines, sl_logical_line, line).code);
        c.spaced = true;
        end_declaration(&c, SL_IS_CODE);
        sl_declaration *whole = declarations->pdata[before];
        for (guint name = 0; name < whole->uses->len; name++)
            if (sl_is_variant_name(whole->uses->pdata[name]))
                g_hash_table_add(mentioned, whole->uses->pdata[name]);
        whole->optional = false;
        whole->guard = true;
    }
}

static GPtrArray *renamed_names(const GPtrArray *old, GHashTable *names) {
    GPtrArray *renamed = g_ptr_array_sized_new(old->len);
    for (guint i = 0; i < old->len; i++) {
        const char *name = g_hash_table_lookup(names, old->pdata[i]);
        g_ptr_array_add(renamed, name ? (void *)g_intern_string(name) : old->pdata[i]);
    }
    return renamed;
}

void sl_declarations_add_renamed(GPtrArray *declarations, const sl_declaration *declaration,
                                 GHashTable *names) {
    sl_declaration *copy = g_memdup2(declaration, sizeof *declaration);
    copy->text = sl_rename(declaration->text, names);
    copy->original = g_strdup(declaration->original);
    copy->meaning = sl_rename(declaration->meaning, names);
    copy->defines = renamed_names(declaration->defines, names);
    copy->uses = renamed_names(declaration->uses, names);
    g_ptr_array_add(declarations, copy);
}

/* The set of those that must stay, or that these use. */
static GHashTable *find_needed(const GPtrArray *declarations) {
    GHashTable *needed = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) names = g_hash_table_new(NULL, NULL);
    for (guint known = G_MAXUINT; known != g_hash_table_size(needed);) {
        known = g_hash_table_size(needed);
        for (guint i = declarations->len; i-- > 0;) {
            sl_declaration *d = declarations->pdata[i];
            if ((!d->optional || sl_any_name_in(d->defines, names)) && g_hash_table_add(needed, d))
                for (guint use = 0; use < d->uses->len; use++)
                    g_hash_table_add(names, d->uses->pdata[use]);
        }
    }
    return needed;
}

static const sl_declaration *last_of(const GPtrArray *kept) {
    return kept->len > 0 ? kept->pdata[kept->len - 1] : NULL;
}

static bool take_back(GPtrArray *kept, sl_declaration_kind kind) {
    return last_of(kept) && last_of(kept)->kind == kind &&
           g_ptr_array_remove_index(kept, kept->len - 1);
}

/* Also drops the conditions and the comments that are left with no code. */
static GPtrArray *without_unneeded(const GPtrArray *declarations) {
    g_autoptr(GHashTable) needed = find_needed(declarations);
    GPtrArray *kept = g_ptr_array_new();
    for (guint i = 0; i < declarations->len; i++) {
        sl_declaration *d = declarations->pdata[i];
        const bool ends =
            d->kind == SL_IS_ENDIF || (last_of(kept) && last_of(kept)->file != d->file);
        while (ends && (take_back(kept, SL_IS_COMMENT) ||
                        (d->kind == SL_IS_ENDIF && take_back(kept, SL_IS_ELSE))))
            continue;
        if (g_hash_table_contains(needed, d) &&
            !(d->kind == SL_IS_ENDIF && take_back(kept, SL_IS_IF)))
            g_ptr_array_add(kept, d);
    }
    return kept;
}

/* After its first paragraph, a header's heading tells how to write a kernel with it. */
static char *text_of(const sl_declaration *d, bool repeated) {
    if (repeated)
        return sl_substitute(COMMENT_LINE, d->text, "");
    if (d->kind == SL_IS_COMMENT && d->file && g_str_has_suffix(d->file, ".h"))
        return sl_substitute("\\n \\*\\n[\\s\\S]*\\*/", d->text, " */");
    return g_strdup(d->text);
}

char *sl_write_declarations(const GPtrArray *declarations) {
    g_autoptr(GPtrArray) kept = without_unneeded(declarations);
    g_autoptr(GHashTable) shown = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GString) out = g_string_new("");
    const sl_declaration *previous = NULL;
    bool spaced = false;
    for (guint i = 0, next = 0; next < kept->len; i++) {
        const sl_declaration *d = declarations->pdata[i];
        spaced |= d->spaced;
        if (d != kept->pdata[next])
            continue;
        next++;
        const bool repeated = !g_hash_table_add(shown, d->original) && d->file;
        g_autofree char *text = text_of(d, repeated);
        if (d->file && (!previous || previous->file != d->file)) {
            g_autofree char *name = sl_comment_text(d->file);
            g_string_append_printf(out, "\n/* ---- %s ---- */\n", name);
            spaced = false;
        }
        const bool tight =
            d->kind == SL_IS_ELSE || d->kind == SL_IS_ENDIF ||
            (previous && (previous->kind == SL_IS_IF || previous->kind == SL_IS_ELSE));
        g_string_append_printf(out, "%s%s", spaced && !tight ? "\n" : "", text);
        previous = d;
        spaced = false;
    }
    return sl_substitute("\\A\\n+|\\n\\n\\K\\n+| \\K +(?=\\\\$)", out->str, "");
}
