#include "toolchain/amalgam/amalgam.h"

#include "system/disk/paths.h"
#include "system/disk/text_file.h"
#include "toolchain/amalgam/dispatch.h"
#include "toolchain/amalgam/opening.h"
#include "toolchain/amalgam/paste.h"
#include "toolchain/amalgam/source/layout.h"
#include "toolchain/amalgam/source/text.h"

#include <string.h>

/* What a reviewer can be asked to read: of a file for one instruction set, and of one for all. */
enum { LINES_FOR_ONE_CALL = 2000, LINES_FOR_ALL_ISAS = 10300, LINES_A_FURTHER_CALL = 500 };
/* For the sentences of the opening that are not yet known when the choices are made. */
enum { SPARE_LINES = 7 };

bool sl_check_prefix(const char *prefix, GError **error) {
    if (g_regex_match_simple("\\A[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*\\z", prefix, G_REGEX_RAW, 0))
        return true;
    g_autofree char *shown = sl_comment_text(prefix);
    return sl_fail(error, SL_EXIT_BAD_INPUT,
                   "the prefix '%s' must be a C name such as my_search: a letter first, then "
                   "letters, digits and single inner underscores",
                   shown);
}

static bool add_file(GPtrArray *declarations, sl_preprocessor *preprocessor, const char *path,
                     GError **error) {
    g_autoptr(GPtrArray) pieces = sl_pieces_new();
    if (!sl_preprocessor_read(preprocessor, path, pieces, error))
        return false;
    for (guint i = 0; i < pieces->len; i++) {
        sl_piece *piece = pieces->pdata[i];
        g_autofree char *text = piece->text;
        /* The library's build writes this header; here its tables stand above. */
        piece->text = sl_substitute("^#include \"choices.h\"\\n", text, "");
    }
    sl_declarations_add_pieces(declarations, pieces);
    return true;
}

static void add_generated(GPtrArray *declarations, char *taken) {
    sl_declarations_add_text(declarations, taken);
    g_free(taken);
}

static bool add_profile(GPtrArray *declarations, sl_preprocessor *preprocessor,
                        const json_t *frequency, GError **error) {
    if (json_array_size(frequency) != 256)
        return add_file(declarations, preprocessor, "library/profile.c", error);
    g_autoptr(GString) numbers = g_string_new("");
    for (size_t c = 0; c < 256; c++) {
        char number[G_ASCII_DTOSTR_BUF_SIZE];
        const double share = json_number_value(json_array_get(frequency, c));
        g_string_append_printf(numbers, share > 0 ? "%sF, " : "0, ",
                               g_ascii_formatd(number, sizeof number, "%.2e", MIN(share, 1)));
    }
    g_autoptr(GString) text =
        g_string_new("\n/* The byte frequencies of the data that this file was tuned on. */\n"
                     "SL_SHARED const sl_hints sl_expected_text = {{\n");
    sl_append_wrapped(text, "    ", g_strchomp(numbers->str), "    ");
    g_autoptr(GPtrArray) pieces = sl_pieces_new();
    sl_add_piece(pieces, NULL, g_string_append(text, "}, 3.0F, -1, 0};\n")->str, false);
    sl_declarations_add_pieces(declarations, pieces);
    return true;
}

/* Tells the library's headers what this file has. Those that the compiler needs stay defined. */
static void add_switches(GPtrArray *declarations, sl_preprocessor *preprocessor,
                         const sl_export_plan *plan, const sl_contents *contents) {
    g_autoptr(GPtrArray) macros = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(macros, g_strdup("SL_ONE_FILE"));
    for (size_t call = 0; call < SL_CALLS; call++) {
        g_autofree char *upper = g_ascii_strup(sl_call_names[call], -1);
        if (contents->calls.has[call])
            g_ptr_array_add(macros, g_strconcat("SL_HAS_", upper, NULL));
    }
    if (plan->scope.isa)
        g_ptr_array_add(macros, g_strdup("SL_ONLY_ONE_ISA"));
    if (plan->scope.isa && !contents->has_fall_back)
        g_ptr_array_add(macros, g_strdup("SL_WITH_PORTABLE"));
    if (!contents->has_level[sl_isa_rank("avx512")])
        g_ptr_array_add(macros, g_strdup("SL_ONLY_BELOW_AVX512"));
    g_autoptr(GString) lines = g_string_new("");
    for (guint i = 0; i < macros->len; i++) {
        sl_preprocessor_define(preprocessor, macros->pdata[i], "1");
        g_string_append_printf(lines, "#define %s 1\n", (const char *)macros->pdata[i]);
    }
    sl_preprocessor_define(preprocessor, "SL_SEARCH_H", "1"); /* it is pasted apart */
    g_autoptr(GPtrArray) pieces = sl_pieces_new();
    sl_add_piece(pieces, NULL, lines->str, false);
    sl_declarations_add_pieces(declarations, pieces);
}

/* A call that leaves some lengths to libc has the front's function under another name. */
static bool add_front(GPtrArray *declarations, sl_preprocessor *preprocessor,
                      const sl_export_plan *plan, const sl_contents *contents, GError **error) {
    g_autoptr(GHashTable) names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    for (sl_public_call call = 0; call < SL_CALLS; call++) {
        if (!contents->calls.has[call] || plan->to_libc[call].longest == 0)
            continue;
        g_hash_table_insert(names, g_strconcat("sl_", sl_call_names[call], NULL),
                            g_strconcat("sl_own_", sl_call_names[call], NULL));
        add_generated(declarations, sl_own_call_prototype(call));
    }
    g_autoptr(GPtrArray) front = sl_declarations_new();
    if (!add_file(front, preprocessor, "library/front.c", error))
        return false;
    for (guint i = 0; i < front->len; i++)
        sl_declarations_add_renamed(declarations, front->pdata[i], names);
    return true;
}

static bool add_searches(GPtrArray *declarations, const sl_export_plan *plan,
                         const sl_contents *contents, GError **error) {
    const char *const headers[] = {"accessors.h", "library/choice.h", "linear/hand_over.h"};
    g_autoptr(sl_preprocessor) preprocessor = sl_preprocessor_new(NULL);
    add_switches(declarations, preprocessor, plan, contents);
    if (!add_file(declarations, preprocessor, "library/isa.h", error))
        return false;
    if (plan->scope.isa)
        add_generated(declarations, sl_test_of_cpu(plan->scope.isa, contents));
    for (size_t i = 0; i < G_N_ELEMENTS(headers); i++)
        if (!add_file(declarations, preprocessor, headers[i], error))
            return false;
    if (!add_profile(declarations, preprocessor, plan->frequency, error) ||
        !sl_paste_strategies(declarations, preprocessor, contents, error))
        return false;
    add_generated(declarations, sl_tables_of(contents));
    return add_front(declarations, preprocessor, plan, contents, error);
}

/* All that follows the opening, with the library's own public names. */
static char *code_of(const sl_export_plan *plan, const sl_contents *contents, const char *header,
                     GError **error) {
    g_autoptr(GPtrArray) declarations = sl_declarations_new();
    const sl_call_set calls = sl_planned_calls(plan);
    bool calls_libc = false;
    for (size_t call = 0; call < SL_CALLS; call++)
        calls_libc |= calls.has[call] && plan->to_libc[call].longest > 0;
    if (calls_libc)
        sl_declarations_add_text(declarations, "#ifndef _GNU_SOURCE\n#define _GNU_SOURCE\n#endif\n"
                                               "#include <string.h>\n");
    sl_declarations_add_text(declarations, header);
    if (contents->strategies->len > 0 && !add_searches(declarations, plan, contents, error))
        return NULL;
    for (sl_public_call call = 0; call < SL_CALLS; call++)
        if (calls.has[call] && plan->to_libc[call].longest > 0)
            add_generated(declarations, sl_call_of_libc(call, plan->to_libc[call]));
    return sl_write_declarations(declarations);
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

static char *with_public_names(const char *code, GHashTable *names) {
    g_autofree char *renamed = sl_rename(code, names);
    return sl_fit_lines(renamed);
}

/* Both files, without their opening comments. */
static bool write_code(const sl_export_plan *plan, const sl_contents *contents, char **source,
                       char **header, GError **error) {
    g_autofree char *path = sl_data_path("kernels/library/skiploop.h");
    g_autoptr(GString) interface = sl_read_text_file(path, error);
    const sl_call_set calls = sl_planned_calls(plan);
    g_autofree char *declared = interface ? sl_declarations_of(&calls, interface->str) : NULL;
    g_autofree char *code = declared ? code_of(plan, contents, declared, error) : NULL;
    g_autoptr(GHashTable) names = code ? names_with(plan->prefix, code, error) : NULL;
    if (!names)
        return false;
    *source = with_public_names(code, names);
    *header = with_public_names(declared, names);
    return true;
}

size_t sl_line_limit(const sl_export_plan *plan) {
    const sl_call_set calls = sl_planned_calls(plan);
    if (plan->scope.isa)
        return LINES_FOR_ONE_CALL + LINES_A_FURTHER_CALL * (sl_count_calls(&calls) - 1);
    /* A file has the calls for C strings only on request. */
    return LINES_FOR_ALL_ISAS + LINES_A_FURTHER_CALL * ((size_t)calls.has[SL_CALL_STRSTR] +
                                                        (size_t)calls.has[SL_CALL_STRCASESTR]);
}

static size_t lines_in(const char *text) {
    size_t lines = 0;
    for (const char *at = text; (at = strchr(at, '\n')); at++)
        lines++;
    return lines;
}

/* The answer must not depend on the gain, which is measured on the code that it leads to. */
static bool has_room(const sl_export_plan *plan, const sl_contents *contents, const char *code) {
    sl_export_plan untimed = *plan;
    untimed.gain = untimed.cost = NULL;
    g_autofree char *opening = sl_opening_of(&untimed, contents);
    return lines_in(opening) + SPARE_LINES + lines_in(code) <= sl_line_limit(plan);
}

/* Whether the code is short enough. Before a kernel has to go, it does without the blank lines
 * above comments, and then above the shortest functions. A kernel takes 5 to 20 KB of machine code,
 * so their number is limited too. */
static bool fit(const sl_export_plan *plan, const sl_contents *contents, char **code) {
    const sl_call_set calls = sl_planned_calls(plan);
    size_t kernels = 0;
    for (guint i = 0; i < contents->strategies->len; i++)
        kernels += !((const sl_strategy *)contents->strategies->pdata[i])->is_fall_back;
    if (plan->scope.isa && kernels > 1 + sl_count_calls(&calls))
        return false;
    const char *const blanks[] = {"\\n\\K\\n(?=/\\* (?!----|====))",
                                  "\\n\\K\\n(?=\\w.*\\n.*\\n?.*\\n}\\n)"};
    for (size_t i = 0; i < G_N_ELEMENTS(blanks) && !has_room(plan, contents, *code); i++) {
        g_autofree char *spaced = *code;
        *code = sl_substitute(blanks[i], spaced, "");
    }
    return has_room(plan, contents, *code);
}

bool sl_plan_fits(const sl_export_plan *plan) {
    g_autoptr(sl_contents) contents = plan->scope.isa ? sl_contents_new(plan, 0, NULL) : NULL;
    g_autofree char *code = NULL, *declarations = NULL;
    return !contents || !write_code(plan, contents, &code, &declarations, NULL) ||
           fit(plan, contents, &code);
}

bool sl_amalgamate(const sl_export_plan *plan, char **source, char **header, GError **error) {
    if (!sl_check_prefix(plan->prefix, error))
        return false;
    for (size_t most = SIZE_MAX;;) {
        g_autoptr(sl_contents) contents = sl_contents_new(plan, most, error);
        g_autofree char *code = NULL, *declarations = NULL;
        if (!contents || !write_code(plan, contents, &code, &declarations, error))
            return false;
        if (!fit(plan, contents, &code) && most > 0) {
            most = MIN(most, contents->built_in_kernels) - 1;
            continue;
        }
        g_autofree char *opening = sl_opening_of(plan, contents);
        *source = g_strconcat(opening, code, NULL);
        *header =
            g_strconcat("/* The calls of tuned.c, written by skiploop. Licence: MIT-0. */\n\n",
                        declarations, NULL);
        return true;
    }
}
