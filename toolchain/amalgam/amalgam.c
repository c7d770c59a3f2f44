#include "toolchain/amalgam/amalgam.h"

#include "system/disk/paths.h"
#include "toolchain/amalgam/paste.h"
#include "toolchain/amalgam/prune.h"

#include <string.h>

#define DEFAULT_PREFIX "sl_tuned"
#define BUILT_IN_KIB 32 /* of stack, for any choice of general.json */
#define FRAME_KIB 16    /* all that a search keeps on the stack beside its tables */

#define TABLES (2 * SL_USES) /* of one instruction set */

static const GArray *table_of(const sl_contents *contents, size_t level, size_t index) {
    return contents->tables[level][index / SL_USES][index % SL_USES];
}

bool sl_check_prefix(const char *prefix, GError **error) {
    if (g_regex_match_simple("\\A[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*\\z", prefix, G_REGEX_RAW, 0))
        return true;
    g_autofree char *shown = sl_comment_text(prefix);
    return sl_fail(error, SL_EXIT_BAD_INPUT,
                   "the prefix '%s' must be a C name such as my_search: a letter first, then "
                   "letters, digits and single inner underscores",
                   shown);
}

static size_t stack_of(const sl_dispatch_row *row) {
    const sl_facts *facts = &row->strategy->facts;
    if (!row->tuned)
        return BUILT_IN_KIB;
    return FRAME_KIB +
           (facts->tables_grow ? SL_EXPORT_TABLE_KIB : (facts->table_bytes + 1023) / 1024);
}

static size_t stack_kib(const sl_contents *contents) {
    size_t most = 0;
    for (size_t i = 0; i < sl_isa_count * TABLES; i++) {
        const GArray *rows = table_of(contents, i / TABLES, i % TABLES);
        for (guint row = 0; row < rows->len; row++)
            most = MAX(most, stack_of(&g_array_index(rows, sl_dispatch_row, row)));
    }
    return most;
}

static void append_field(GString *out, const char *name, const char *value) {
    g_autofree char *text = sl_comment_text(value ? value : "not recorded");
    g_autofree char *lines = sl_substitute("(?=.{86})(.{1,85}) ", text, "\\1\n *           ");
    g_string_append_printf(out, " * %-9s %s\n", name, lines);
}

static void append_row_in_words(GString *out, const sl_dispatch_row *row, const char *heading) {
    const struct {
        const char *name;
        size_t value;
    } bounds[] = {{"m", row->max.length}, {"n", row->max.text}, {"letters", row->max.letters}};
    g_autoptr(GString) words = g_string_new(row->strategy->label);
    const char *joint = " if";
    for (size_t i = 0; i < G_N_ELEMENTS(bounds); i++) {
        if (bounds[i].value != SL_NONE) {
            g_string_append_printf(words, "%s %s <= %zu", joint, bounds[i].name, bounds[i].value);
            joint = ",";
        }
    }
    g_string_append(words, row->tuned ? "" : "  (built in)");
    append_field(out, heading, words->str);
}

static size_t tuned_rows(const sl_contents *contents, size_t level) {
    size_t count = 0;
    for (size_t index = 0; index < TABLES; index++) {
        const GArray *rows = table_of(contents, level, index);
        for (guint i = 0; i < rows->len; i++)
            count += g_array_index(rows, sl_dispatch_row, i).tuned;
    }
    return count;
}

static void append_choices_in_words(GString *out, const sl_contents *contents) {
    size_t level = 0;
    for (size_t other = 1; other < sl_isa_count; other++)
        if (tuned_rows(contents, other) > tuned_rows(contents, level))
            level = other;
    g_string_append(out,
                    " * A search for m bytes in n takes the first kernel below that admits it. "
                    "The first match of\n * one byte goes to memchr. Lesser CPUs have tables of "
                    "their own, near the end of this file.\n");
    const char *const headings[SL_USES] = {"First:", "Finder:", "Count:", "List:"};
    bool has_caseless = false;
    for (size_t index = 0; index < TABLES; index++) {
        const GArray *rows = table_of(contents, level, index);
        if (index >= SL_USES && rows->len > 0 && !has_caseless) {
            g_string_append(out, " *\n * Ignoring case:\n");
            has_caseless = true;
        }
        for (guint i = 0; i < rows->len; i++)
            append_row_in_words(out, &g_array_index(rows, sl_dispatch_row, i),
                                i > 0 ? "" : headings[index % SL_USES]);
    }
}

static void append_opening(GString *out, const json_t *tuning, const sl_contents *contents) {
    bool has_own = false;
    for (guint i = 0; i < contents->strategies->len; i++)
        has_own |= ((sl_strategy *)contents->strategies->pdata[i])->variant->source->origin ==
                   SL_ORIGIN_OWN;
    g_autofree char *stack = g_strdup_printf(
        "at most %zu KiB a call%s, when optimised. Only a new finder allocates.",
        stack_kib(contents), has_own ? " and what your own kernel's search declares" : "");
    g_string_append(out, "/* Exact string search, tuned by skiploop.\n *\n");
    append_field(out, "Machine:", sl_json_string_at(tuning, "machine"));
    append_field(out, "Data:", sl_json_string_at(tuning, "data"));
    append_field(out, "Licence:",
                 has_own ? "MIT-0 (MIT No Attribution), except for your own kernels (own_*)"
                         : "MIT-0 (MIT No Attribution)");
    append_field(out, "Stack:", stack);
    append_field(out, "Build:", "cc -O2 -c tuned.c, as C99 or C++. It needs only the C library.");
    g_string_append(out, " *\n");
    append_choices_in_words(out, contents);
    g_string_append(out, " */\n\n");
}

static void append_row(GString *out, const sl_dispatch_row *row, sl_table_use use) {
    const size_t bounds[] = {row->max.length, row->max.text, row->max.letters};
    g_string_append(out, "    {");
    for (size_t i = 0; i < G_N_ELEMENTS(bounds); i++) {
        if (bounds[i] >= UINT32_MAX) /* it must also compile where size_t has 32 bits */
            g_string_append(out, "SL_ANY, ");
        else
            g_string_append_printf(out, "%zu, ", bounds[i]);
    }
    const char *name = row->strategy->name;
    g_string_append_printf(out, "%s_strategy_%s, ", name,
                           sl_use_names[use == SL_USE_FIND ? SL_USE_FIRST : use]);
    if (row->strategy->facts.has_near_step && (use == SL_USE_FIRST || use == SL_USE_FIND))
        g_string_append_printf(out, "%s_strategy_near_%s,\n     ", name, sl_use_names[use]);
    else
        g_string_append(out, "NULL, ");
    g_string_append_printf(out, "%s_strategy_prepare, NULL},\n", name);
}

/* Gives the length of the longest. */
static guint append_level(GString *out, const sl_contents *contents, size_t level) {
    const char *isa = sl_isas[level].name;
    g_autofree char *upper = g_ascii_strup(isa, -1);
    guint most = 0;
    g_string_append_printf(out, "#ifdef SL_WITH_%s\n", upper);
    for (size_t index = 0; index < TABLES; index++) {
        const GArray *rows = table_of(contents, level, index);
        if (rows->len == 0)
            continue;
        g_string_append_printf(out, "static const sl_choice sl_%s%s_on_%s[] = {\n",
                               index < SL_USES ? "" : "caseless_", sl_use_names[index % SL_USES],
                               isa);
        for (guint i = 0; i < rows->len; i++)
            append_row(out, &g_array_index(rows, sl_dispatch_row, i), index % SL_USES);
        g_string_append(out, "};\n");
        most = MAX(most, rows->len);
    }
    for (size_t caseless = 0; caseless < 2; caseless++)
        if (contents->for_strings[level][caseless])
            g_string_append_printf(out, "#define sl_%sstring_on_%s %s_strategy_string\n",
                                   caseless ? "caseless_" : "", isa,
                                   contents->for_strings[level][caseless]->name);
    g_string_append(out, "#endif\n\n");
    return most;
}

static void append_tables(GString *out, const sl_contents *contents) {
    guint most = 0;
    g_string_append(out, "/* ======== The choices ======== */\n\n");
    for (size_t level = 0; level < sl_isa_count; level++) {
        const guint longest = sl_isas[level].has_layer ? append_level(out, contents, level) : 0;
        most = MAX(most, longest);
    }
    g_string_append_printf(out, "#define SL_MOST_CHOICES %u\n\n", most);
}

static bool append_profile(GString *out, sl_preprocessor *preprocessor, const json_t *tuning,
                           GError **error) {
    const json_t *frequency = json_object_get(tuning, "frequency");
    if (json_array_size(frequency) != 256)
        return sl_paste_file(out, preprocessor, "library/profile.c", error);
    g_string_append(out, "/* The byte frequencies of the data that this file was tuned on. */\n"
                         "SL_SHARED const sl_hints sl_expected_text = {{");
    for (size_t c = 0; c < 256; c++) {
        char number[G_ASCII_DTOSTR_BUF_SIZE];
        const double share = json_number_value(json_array_get(frequency, c));
        g_string_append_printf(out, "%s%sF,", c % 8 ? " " : "\n    ",
                               g_ascii_formatd(number, sizeof number, "%.2e", CLAMP(share, 0, 1)));
    }
    g_string_append(out, "\n}, 3.0F, -1, 0};\n\n");
    return true;
}

static bool append_code(GString *out, const json_t *tuning, const sl_contents *contents,
                        GError **error) {
    const char *const headers[] = {"library/isa.h", "interface.h", "accessors.h",
                                   "library/choice.h", "linear/hand_over.h"};
    g_autoptr(sl_preprocessor) preprocessor = sl_preprocessor_new(NULL);
    sl_preprocessor_define(preprocessor, "SL_ONE_FILE", "1");
    g_string_append(out, "#define SL_ONE_FILE 1\n");
    for (size_t call = 0; call < SL_CALLS; call++) {
        g_autofree char *upper = g_ascii_strup(sl_call_names[call], -1);
        g_autofree char *macro = g_strconcat("SL_HAS_", upper, NULL);
        if (contents->calls.has[call]) {
            sl_preprocessor_define(preprocessor, macro, "1");
            g_string_append_printf(out, "#define %s 1\n", macro);
        }
    }
    g_autoptr(GString) header = g_string_new("\n");
    if (!sl_paste_file(header, preprocessor, "library/skiploop.h", error))
        return false;
    g_autofree char *declarations = sl_declarations_of(&contents->calls, header->str);
    g_string_append(out, declarations);
    for (size_t i = 0; i < G_N_ELEMENTS(headers); i++)
        if (!sl_paste_file(out, preprocessor, headers[i], error))
            return false;
    if (!append_profile(out, preprocessor, tuning, error) ||
        !sl_paste_strategies(out, preprocessor, contents, error))
        return false;
    append_tables(out, contents);
    return sl_paste_file(out, preprocessor, "library/front.c", error);
}

/* The library's public names and its header's guard, as `prefix` has them. NULL if one of them
 * is already a name within `code`. */
static GHashTable *names_with(const char *prefix, const char *code, GError **error) {
    g_autoptr(GHashTable) names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autofree char *upper = g_ascii_strup(prefix, -1);
    g_hash_table_insert(names, g_strdup("SL_SEARCH_H"), g_strconcat(upper, "_SEARCH_H", NULL));
    g_hash_table_insert(names, g_strdup("sl_finder"), g_strconcat(prefix, "_finder", NULL));
    g_autoptr(GString) any = g_string_new("finder");
    for (size_t call = 0; call < SL_CALLS; call++) {
        g_hash_table_insert(names, g_strconcat("sl_", sl_call_names[call], NULL),
                            g_strconcat(prefix, "_", sl_call_names[call], NULL));
        g_string_append_printf(any, "|%s", sl_call_names[call]);
    }
    g_autofree char *regex = g_strdup_printf("\\b(%s_(?:%s))\\b", prefix, any->str);
    g_auto(GStrv) found = sl_captures(regex, code);
    for (char **name = found; *name; name++) {
        if (!g_hash_table_contains(names, *name)) {
            sl_fail(error, SL_EXIT_BAD_INPUT,
                    "the prefix %s clashes with %s, a name inside tuned.c", prefix, *name);
            return NULL;
        }
    }
    return g_steal_pointer(&names);
}

bool sl_amalgamate(const json_t *tuning, char **source, char **header, GError **error) {
    const char *given = sl_json_string_at(tuning, "prefix");
    const char *prefix = given ? given : DEFAULT_PREFIX;
    g_autoptr(sl_contents) contents =
        sl_check_prefix(prefix, error) ? sl_contents_new(tuning, error) : NULL;
    g_autoptr(GString) code = g_string_new("");
    g_autofree char *path = sl_data_path("kernels/library/skiploop.h"), *interface = NULL;
    if (!contents || !append_code(code, tuning, contents, error) ||
        !g_file_get_contents(path, &interface, NULL, error))
        return false;
    g_autoptr(GHashTable) names = names_with(prefix, code->str, error);
    if (!names)
        return false;
    g_autoptr(GString) opening = g_string_new("");
    append_opening(opening, tuning, contents);
    g_autofree char *needed = sl_without_unused_functions(code->str);
    g_autofree char *body = g_strchomp(sl_rename(needed, names));
    g_autofree char *kept = sl_declarations_of(&contents->calls, interface);
    g_autofree char *declarations = sl_rename(kept, names);
    *source = g_strconcat(opening->str, body, "\n", NULL);
    *header = g_strconcat("/* The calls of tuned.c, written by skiploop. Licence: MIT-0. */\n\n",
                          declarations, NULL);
    return true;
}
