#include "toolchain/amalgam/opening.h"

#include "system/lists.h"
#include "toolchain/amalgam/source/layout.h"
#include "toolchain/amalgam/source/text.h"

#include <string.h>

#define BUILT_IN_KIB 32 /* of stack, for any choice of general.json */
#define FRAME_KIB 16    /* all that a search keeps on the stack beside its tables */

#define TABLES (2 * SL_USES) /* of one level */

static const GArray *table_of(const sl_level *level, size_t index) {
    return level->tables[index / SL_USES][index % SL_USES];
}

static size_t stack_kib(const sl_contents *contents) {
    size_t most = 0;
    for (size_t i = 0; i < sl_isa_count * TABLES; i++) {
        const GArray *rows = table_of(&contents->levels[i / TABLES], i % TABLES);
        for (guint r = 0; rows && r < rows->len; r++) {
            const sl_dispatch_row *row = &g_array_index(rows, sl_dispatch_row, r);
            const sl_facts *facts = &row->strategy->facts;
            const size_t tables =
                facts->tables_grow ? SL_EXPORT_TABLE_KIB : (facts->table_bytes + 1023) / 1024;
            most = MAX(most, row->tuned ? FRAME_KIB + tables : BUILT_IN_KIB);
        }
    }
    return most;
}

/* Nothing, if the value is NULL. */
static void append_field(GString *out, const char *name, const char *value) {
    if (!value)
        return;
    g_autofree char *text = sl_comment_text(value);
    g_autofree char *lead = g_strdup_printf(" * %-9s ", name);
    sl_append_wrapped(out, lead, text, " *           ");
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

static size_t tuned_rows(const sl_level *level) {
    size_t count = 0;
    for (size_t index = 0; index < TABLES; index++) {
        const GArray *rows = table_of(level, index);
        for (guint i = 0; i < rows->len; i++)
            count += g_array_index(rows, sl_dispatch_row, i).tuned;
    }
    return count;
}

/* The one with most tuned rows, and the widest of those. */
static size_t main_level(const sl_contents *contents) {
    size_t best = SL_NONE;
    for (size_t place = 0; place < sl_isa_count; place++)
        if (contents->has_level[place] &&
            (best == SL_NONE ||
             tuned_rows(&contents->levels[place]) > tuned_rows(&contents->levels[best])))
            best = place;
    return best;
}

static void append_choices(GString *out, const sl_export_plan *plan, const sl_contents *contents) {
    const size_t place = main_level(contents);
    const bool has_strings =
        contents->calls.has[SL_CALL_STRSTR] || contents->calls.has[SL_CALL_STRCASESTR];
    g_autofree char *rule = g_strdup_printf(
        "The choices for %s. A search for m bytes in n takes the first kernel that admits it. "
        "%s%s%s",
        sl_isas[place].title,
        has_strings ? "The start of a C string goes to probe-scan, which finds its end on the way. "
                    : "The first match of one byte goes to memchr. ",
        "\"Built in\" marks the library's general choice, for searches that were not tuned.",
        plan->scope.isa ? "" : " Other CPUs' tables are near the end of this file.");
    g_string_append(out, " *\n");
    sl_append_wrapped(out, " * ", rule, " * ");
    const char *const headings[SL_USES] = {"First:", "Finder:", "Count:", "List:"};
    for (size_t index = 0, caseless = 0; index < TABLES; index++) {
        const GArray *rows = table_of(&contents->levels[place], index);
        if (index >= SL_USES && rows->len > 0 && caseless++ == 0)
            g_string_append(out, " *\n * Ignoring case:\n");
        for (guint i = 0; i < rows->len; i++)
            append_row_in_words(out, &g_array_index(rows, sl_dispatch_row, i),
                                i > 0 ? "" : headings[index % SL_USES]);
    }
}

static void append_scope(GString *out, const sl_export_plan *plan, const sl_contents *contents) {
    const sl_call_set calls = sl_planned_calls(plan);
    g_autoptr(GString) names = g_string_new("");
    for (size_t call = 0; call < SL_CALLS; call++)
        if (calls.has[call])
            g_string_append_printf(names, "%s%s_%s", names->len ? ", " : "", plan->prefix,
                                   sl_call_names[call]);
    append_field(out, "Calls:", g_string_append(names, ", and no others")->str);
    g_autofree char *restriction =
        plan->scope.isa
            ? g_strdup_printf("restricted to %s%s", plan->scope.isa->title,
                              contents->has_fall_back
                                  ? ". CPUs without it run Two-Way in plain C, which is far slower."
                                  : "")
            : g_strdup("not restricted: any x86-64 or 64-bit Arm gets vector code, others plain C");
    if (contents->strategies->len > 0)
        append_field(out, "ISA:", restriction);
    for (size_t call = 0; call < SL_CALLS; call++) {
        g_autofree char *lengths = sl_describe_lengths(plan->to_libc[call]);
        g_autofree char *words = g_strdup_printf(
            "%s_%s calls libc's %s for %s, where that was faster.%s", plan->prefix,
            sl_call_names[call], sl_call_names[call], lengths,
            call == SL_CALL_STRCASESTR ? " It then follows the locale, as libc's does." : "");
        append_field(out, "libc:", calls.has[call] && plan->to_libc[call].longest ? words : NULL);
    }
}

static void append_omissions(GString *out, const sl_export_plan *plan,
                             const sl_contents *contents) {
    append_field(out, "Left out:", plan->cost);
    if (contents->left_out->len == 0)
        return;
    g_autoptr(GString) words = g_string_new(
        plan->scope.isa ? "For length, the library's choices of"
                        : "For length, in SSE2, NEON and plain C, the library's choices of");
    g_autofree char *names = sl_list_in_words(contents->left_out);
    g_string_append_printf(words, " %s", names);
    g_string_append(words, ". Searches unlike those that were tuned may be slower than in "
                           "libskiploop; that was not measured.");
    append_field(out, plan->cost ? "" : "Left out:", words->str);
}

/* The file is passed on, and a pattern may be private. */
static char *without_patterns(const char *command) {
    g_auto(GStrv) words = sl_captures("((?:'[^']*'|\\\\.|[^ '\\\\])+)", command);
    GString *shown = g_string_new("");
    for (char **word = words; *word; word++) {
        g_auto(GStrv) flag = sl_captures("\\A\\$?'?(-i*p|--(?:pattern|hex)(?==|$))", *word);
        g_string_append_printf(shown, flag[0] ? "%s%s ..." : "%s%s", shown->len ? " " : "",
                               flag[0] ? flag[0] : *word);
        word += flag[0] && g_str_equal(flag[0], *word) && word[1];
    }
    return g_string_free(shown, false);
}

char *sl_opening_of(const sl_export_plan *plan, const sl_contents *contents) {
    bool has_own = false;
    for (guint i = 0; i < contents->strategies->len; i++)
        has_own |= ((sl_strategy *)contents->strategies->pdata[i])->variant->source->origin ==
                   SL_ORIGIN_OWN;
    g_autofree char *stack =
        g_strdup_printf("at most %zu KiB a call%s, when optimised. %s", stack_kib(contents),
                        has_own ? " and what your own kernel's search declares" : "",
                        contents->calls.has[SL_CALL_FINDER_FREE] ? "Only a new finder allocates."
                                                                 : "Nothing allocates.");
    GString *out = g_string_new("/* Exact string search, tuned by skiploop.\n *\n");
    append_field(out, "Version:", "skiploop " SL_VERSION);
    g_autofree char *date = g_strndup(plan->started, strlen("2001-01-01"));
    g_autofree char *command = plan->command ? without_patterns(plan->command) : NULL;
    append_field(out, "Date:", date);
    append_field(out, "Command:", command);
    append_field(out, "CPU:", plan->machine ? plan->machine : "not recorded");
    append_field(out, "Data:", plan->data ? plan->data : "not recorded");
    append_scope(out, plan, contents);
    append_field(out,
                 "Gain:", plan->gain ? plan->gain : "not measured: this file has not been timed");
    append_omissions(out, plan, contents);
    append_field(out, "Licence:",
                 has_own ? "MIT-0 (MIT No Attribution), except for your own kernels (own*)"
                         : "MIT-0 (MIT No Attribution)");
    append_field(out, "Stack:", contents->strategies->len > 0 ? stack : NULL);
    append_field(out, "Build:", "cc -O2 -c tuned.c, as C99 or C++. It needs only the C library.");
    if (contents->strategies->len > 0)
        append_choices(out, plan, contents);
    return g_string_free(g_string_append(out, " */\n\n"), false);
}
