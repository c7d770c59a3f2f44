#include "toolchain/amalgam/paste.h"

#include "toolchain/amalgam/prune.h"
#include "toolchain/catalog/axes.h"

#include <string.h>

#define VARIANT_NAME "\\b([kK]_\\w+)"
#define DEFINITION "^(?:#[ \\t]*define[ \\t]+|[^\\s#][^(=\\n]*?\\b(?=\\w+\\s*[(;\\[=]))([kK]_\\w+)"

static bool would_upset_a_comment(const char *at, int before) {
    const gunichar c = g_utf8_get_char(at);
    return !g_unichar_isprint(c) || (c != ' ' && g_unichar_isspace(c)) ||
           (c == '/' && before == '*') || (c == '*' && before == '/') ||
           (c == '?' && before == '?') || (c == '\\' && at[1] == '\0');
}

char *sl_comment_text(const char *text) {
    g_autofree char *valid = sl_escape_bytes(text, strlen(text));
    GString *safe = g_string_new("");
    for (const char *at = valid, *next; *at; at = next) {
        next = g_utf8_next_char(at);
        const bool escape = would_upset_a_comment(at, at == valid ? ' ' : at[-1]);
        for (const char *byte = at; byte < next; byte++)
            g_string_append_printf(safe, escape ? "\\x%02x" : "%c", (unsigned char)*byte);
    }
    return g_string_free(safe, false);
}

/* Where a line's open parentheses stood before the renaming, and where they stand now. */
typedef struct {
    size_t old_column, new_column;
} parenthesis;

/* A line that was aligned with an open parenthesis stays so. */
static size_t new_indent(const GArray *open, size_t indent) {
    for (guint i = open->len; i-- > 0;)
        if (g_array_index(open, parenthesis, i).old_column == indent)
            return g_array_index(open, parenthesis, i).new_column;
    return indent;
}

static void rename_line(GString *out, const char *line, GHashTable *names, GArray *open) {
    const size_t start = out->len, indent = strspn(line, " ");
    if (indent == 0)
        g_array_set_size(open, 0);
    g_string_append_printf(out, "%*s", (int)new_indent(open, indent), "");
    for (const char *at = line + indent; *at;) {
        const size_t length = MAX(1, strspn(at, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_"));
        g_autofree char *word = g_strndup(at, length);
        const char *name = g_hash_table_lookup(names, word);
        g_string_append(out, name ? name : word);
        at += length;
        if (*word == '(')
            g_array_append_vals(open, &(parenthesis){(size_t)(at - line), out->len - start}, 1);
        else if (*word == ')' && open->len > 0)
            g_array_set_size(open, open->len - 1);
    }
}

char *sl_rename(const char *text, GHashTable *names) {
    GString *renamed = g_string_new("");
    g_autoptr(GArray) open = g_array_new(false, false, sizeof(parenthesis));
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (char **line = lines; *line; line++) {
        rename_line(renamed, *line, names, open);
        g_string_append(renamed, line[1] ? "\n" : "");
    }
    return g_string_free(renamed, false);
}

static void append_piece(GString *out, const char *file, const char *text) {
    g_autofree char *label = sl_comment_text(file);
    g_autofree char *tidy = sl_substitute("\\n\\n\\K\\n+| \\K +(?=\\\\$)", text, "");
    g_string_append_printf(out, "/* ---- %s ---- */\n\n%s\n\n", label, g_strstrip(tidy));
}

static char *code_of_pieces(const GPtrArray *pieces) {
    g_autoptr(GString) text = g_string_new("");
    for (guint i = 0; i < pieces->len; i++)
        g_string_append(text, ((const sl_piece *)pieces->pdata[i])->text);
    return sl_code_of(text->str);
}

bool sl_paste_file(GString *out, sl_preprocessor *preprocessor, const char *path, GError **error) {
    g_autoptr(GPtrArray) pieces = sl_pieces_new();
    if (!sl_preprocessor_read(preprocessor, path, pieces, error))
        return false;
    for (guint i = 0; i < pieces->len; i++) {
        const sl_piece *piece = pieces->pdata[i];
        /* The library's build writes this header; here its tables stand above. */
        g_autofree char *text = sl_substitute("^#include \"choices.h\"\\n", piece->text, "");
        append_piece(out, piece->file, text);
    }
    return true;
}

static void define_strategy(sl_preprocessor *preprocessor, const sl_strategy *strategy) {
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    sl_add_axis_macros(builder, strategy->variant);
    g_auto(GStrv) flags = g_strv_builder_end(builder);
    for (char **flag = flags; *flag; flag++) {
        g_auto(GStrv) sides = g_strsplit(*flag + strlen("-D"), "=", 2);
        sl_preprocessor_define(preprocessor, sides[0], sides[1]);
    }
    for (size_t use = 0; use < SL_USES; use++) {
        g_autofree char *upper = g_ascii_strup(sl_use_names[use], -1);
        g_autofree char *macro = g_strconcat("K_STRATEGY_", upper, NULL);
        if (strategy->in_use[use])
            sl_preprocessor_define(preprocessor, macro, "1");
    }
    if (strategy->for_strings)
        sl_preprocessor_define(preprocessor, "K_STRATEGY_STRING", "1");
    if (strategy->caseless)
        sl_preprocessor_define(preprocessor, "K_STRATEGY_CASELESS", "1");
    sl_preprocessor_define(preprocessor, "K_STRATEGY", "1");
    sl_preprocessor_define(preprocessor, "SL_ONE_FILE", "1");
}

static char *limit_in(const char *about, const char *field, size_t otherwise) {
    g_autofree char *regex =
        g_strdup_printf("\\.%s\\s*=\\s*((?:[^,()]|(\\((?:[^()]|(?2))*\\)))+)", field);
    g_auto(GStrv) found = sl_captures(regex, about);
    return found[0] ? sl_substitute("[\\s\\\\]+", found[0], " ")
                    : g_strdup_printf("%zu", otherwise);
}

/* K_ABOUT is a list of designators, which C++ lacks. A strategy needs only its limits on the
 * length. */
static gboolean replace_about(const GMatchInfo *match, GString *out, void *data) {
    const sl_kernel_source *source = data;
    g_autofree char *text = g_match_info_fetch(match, 0), *about = sl_code_of(text);
    g_autofree char *shortest = limit_in(about, "min_length", source->min_length);
    g_autofree char *longest = limit_in(about, "max_length", source->max_length);
    g_string_append_printf(out, "#define K_STRATEGY_SHORTEST (%s)\n#define K_STRATEGY_LONGEST (%s)",
                           g_strstrip(shortest), g_strstrip(longest));
    return false;
}

/* The kernel's pieces and then the wrapper's, led by one that defines their axes. */
static GPtrArray *pieces_of(const sl_strategy *strategy, const sl_preprocessor *common,
                            GError **error) {
    g_autoptr(sl_preprocessor) preprocessor = sl_preprocessor_new(common);
    g_autoptr(GPtrArray) pieces = sl_pieces_new();
    define_strategy(preprocessor, strategy);
    if (!sl_preprocessor_read(preprocessor, strategy->variant->source->path, pieces, error) ||
        !sl_preprocessor_read(preprocessor, "library/strategy.h", pieces, error))
        return NULL;
    g_autoptr(GRegex) about = g_regex_new("^[ \\t]*#[ \\t]*define K_ABOUT\\b(?:.*\\\\\\r?\\n)*.*",
                                          G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    for (guint i = 0; i < pieces->len; i++) {
        sl_piece *piece = pieces->pdata[i];
        g_autofree char *old = piece->text;
        piece->text = g_regex_replace_eval(about, old, -1, 0, 0, replace_about,
                                           (void *)strategy->variant->source, NULL);
    }
    g_autofree char *code = code_of_pieces(pieces);
    sl_piece *axes = g_new(sl_piece, 1);
    *axes =
        (sl_piece){g_strdup("its axes"), sl_preprocessor_definitions(preprocessor, code), false};
    g_ptr_array_insert(pieces, 0, axes);
    return g_steal_pointer(&pieces);
}

/* The strategies of one instruction set. They share each header that comes out the same for them.
 */
typedef struct {
    const char *name;   /* replaces k_ in what they share */
    GHashTable *shared; /* the code of the shared pieces, and the names in it */
    GHashTable *shown;  /* the pieces whose comments stand earlier in the file, in any section */
} section;

static GHashTable *new_names(void) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
}

static char *renamed(const char *name, const char *prefix) {
    g_autofree char *cased = name[0] == 'K' ? g_ascii_strup(prefix, -1) : g_strdup(prefix);
    return g_strconcat(cased, name + 1, NULL);
}

/* Renames with `prefix` those of `candidates` that `names` lacks, or all if `anew`. */
static void name_with(GHashTable *names, char **candidates, const char *prefix, bool anew) {
    for (char **name = candidates; *name; name++)
        if (anew || !g_hash_table_contains(names, *name))
            g_hash_table_insert(names, g_strdup(*name), renamed(*name, prefix));
}

/* A name that a header uses before something else defines it belongs to the strategy. */
static void name_late_definitions(GHashTable *names, const GPtrArray *pieces,
                                  const sl_strategy *strategy) {
    g_autoptr(GHashTable) seen = new_names();
    for (guint i = 0; i < pieces->len; i++) {
        g_autofree char *code = sl_code_of(((const sl_piece *)pieces->pdata[i])->text);
        g_auto(GStrv) defined = sl_captures(DEFINITION, code);
        for (char **name = defined; *name; name++)
            if (g_hash_table_contains(seen, *name))
                g_hash_table_insert(names, g_strdup(*name), renamed(*name, strategy->name));
        g_auto(GStrv) used = sl_captures(VARIANT_NAME, code);
        name_with(seen, used, "", false);
    }
}

/* Names what a piece brings, and says whether it must be pasted: not if the section has it. */
static bool name_piece(GHashTable *names, const sl_piece *piece, const sl_strategy *strategy,
                       section *s) {
    g_autofree char *code = sl_code_of(piece->text);
    g_auto(GStrv) used = sl_captures(VARIANT_NAME, code);
    g_autoptr(GPtrArray) fresh = g_ptr_array_new();
    bool shareable = piece->included;
    for (char **name = used; *name; name++) {
        const char *known = g_hash_table_lookup(names, *name);
        g_autofree char *common = renamed(*name, s->name);
        shareable &= !known || strcmp(known, common) == 0;
        if (!known)
            g_ptr_array_add(fresh, *name);
    }
    g_ptr_array_add(fresh, NULL);
    name_with(names, (char **)fresh->pdata, s->name, true);
    if (shareable && g_hash_table_contains(s->shared, code))
        return false;
    for (guint i = 0; fresh->pdata[i]; i++)
        shareable &= !g_hash_table_contains(s->shared, fresh->pdata[i]);
    if (!shareable) {
        name_with(names, (char **)fresh->pdata, strategy->name, true);
        return true;
    }
    name_with(s->shared, (char **)fresh->pdata, s->name, true);
    g_hash_table_insert(s->shared, g_steal_pointer(&code), NULL);
    return true;
}

static void append_condition(GString *out, const sl_strategy *strategy,
                             const sl_contents *contents) {
    const char *joint = "#if";
    for (size_t level = 0; level < sl_isa_count; level++) {
        bool needed = false;
        for (guint i = 0; i < contents->strategies->len; i++) {
            const sl_strategy *other = contents->strategies->pdata[i];
            needed |= other->isa == strategy->isa && other->at_level[level];
        }
        g_autofree char *upper = g_ascii_strup(sl_isas[level].name, -1);
        if (needed) {
            g_string_append_printf(out, "%s defined(SL_WITH_%s)", joint, upper);
            joint = " ||";
        }
    }
    g_string_append(out, "\n\n");
}

static bool paste_strategy(GString *out, const sl_preprocessor *common, const sl_strategy *strategy,
                           section *s, GError **error) {
    g_autoptr(GPtrArray) pieces = pieces_of(strategy, common, error);
    if (!pieces)
        return false;
    g_autofree char *label = sl_comment_text(strategy->label);
    g_string_append_printf(out, "/* ======== %s%s%s%s ======== */\n\n", label,
                           strategy->caseless ? ", ignoring case," : "",
                           strategy->isa ? " on " : "", strategy->isa ? strategy->isa : "");
    g_autoptr(GHashTable) names = new_names();
    name_late_definitions(names, pieces, strategy);
    for (guint i = 0; i < pieces->len; i++) {
        const sl_piece *piece = pieces->pdata[i];
        if (*piece->text && name_piece(names, piece, strategy, s)) {
            const bool is_new = g_hash_table_add(s->shown, g_strdup(piece->text));
            g_autofree char *text = sl_rename(piece->text, names);
            g_autofree char *code = sl_without_comment_lines(text);
            g_autofree char *again = g_strconcat(piece->file, ", with its comments above", NULL);
            const bool plain = is_new || g_str_equal(text, code);
            append_piece(out, plain ? piece->file : again, plain ? text : code);
        }
    }
    return true;
}

static bool is_used(const sl_strategy *strategy) {
    bool used = strategy->for_strings;
    for (size_t use = 0; use < SL_USES; use++)
        used |= strategy->in_use[use];
    return used;
}

/* Pastes the strategies that have the instruction set of `leader`. */
static bool paste_section(GString *out, const sl_preprocessor *common, const sl_contents *contents,
                          const sl_strategy *leader, GHashTable *shown, GError **error) {
    g_autoptr(GHashTable) shared = new_names();
    section s = {leader->isa ? leader->isa : "scalar", shared, shown};
    if (leader->isa)
        append_condition(out, leader, contents);
    for (guint i = 0; i < contents->strategies->len; i++) {
        const sl_strategy *strategy = contents->strategies->pdata[i];
        if (strategy->isa == leader->isa && is_used(strategy) &&
            !paste_strategy(out, common, strategy, &s, error))
            return false;
    }
    if (leader->isa)
        g_string_append_printf(out, "#endif /* %s */\n\n", leader->isa);
    return true;
}

bool sl_paste_strategies(GString *out, const sl_preprocessor *common, const sl_contents *contents,
                         GError **error) {
    g_autoptr(GHashTable) done = g_hash_table_new(NULL, NULL); /* isa is interned */
    g_autoptr(GHashTable) shown = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < contents->strategies->len; i++) {
        const sl_strategy *strategy = contents->strategies->pdata[i];
        if (is_used(strategy) && g_hash_table_add(done, (void *)strategy->isa) &&
            !paste_section(out, common, contents, strategy, shown, error))
            return false;
    }
    return true;
}
