#include "toolchain/amalgam/dispatch.h"

#include "toolchain/amalgam/source/layout.h"

#include <string.h>

#define TABLES (2 * SL_USES) /* of one level */

char *sl_test_of_cpu(const sl_isa *isa, const sl_contents *contents) {
    if (!contents->has_fall_back)
        return g_strdup_printf("#define SL_ON_THIS_CPU(use, name) use(name##_%s)\n", isa->name);
    g_autofree char *upper = g_ascii_strup(isa->name, -1);
    GString *out = g_string_new(
        "/* SL_ON_THIS_CPU(use, name) is use(name_<isa>) where the CPU has <title>. To compile "
        "one\n"
        " * form alone, and never ask the CPU, define SL_FORCE_<ISA> or SL_FORCE_PORTABLE. */\n"
        "#if !defined(SL_ON_<ARCH>) || defined(SL_FORCE_PORTABLE)\n"
        "#define SL_ON_THIS_CPU(use, name) use(name##_others)\n");
    if (!isa->is_base)
        g_string_append(out, "#elif !defined(SL_FORCE_<ISA>)\n"
                             "#define SL_WITH_<ISA> 1\n"
                             "#define SL_ON_THIS_CPU(use, name) "
                             "(SL_LACKS_<ISA> ? use(name##_others) : use(name##_<isa>))\n");
    g_string_append(out, "#else\n"
                         "#define SL_WITH_<ISA> 1\n"
                         "#define SL_ON_THIS_CPU(use, name) use(name##_<isa>)\n"
                         "#endif\n");
    g_string_replace(out, "<isa>", isa->name, 0);
    g_string_replace(out, "<ISA>", upper, 0);
    g_string_replace(out, "<title>", isa->title, 0);
    g_string_replace(out, "<ARCH>", g_str_equal(isa->architecture, "x86_64") ? "X86" : "ARM", 0);
    return g_string_free(out, false);
}

static void append_renamed(GString *out, const char *code, const sl_strategy *strategy) {
    g_autofree char *renamed = sl_rename(code, strategy->names);
    g_string_append(out, renamed);
}

static void append_row(GString *out, const sl_dispatch_row *row, sl_table_use use) {
    const size_t bounds[] = {row->max.length, row->max.text, row->max.letters};
    g_autoptr(GString) code = g_string_new("    {");
    for (size_t i = 0; i < G_N_ELEMENTS(bounds); i++) {
        if (bounds[i] >= UINT32_MAX) /* it must also compile where size_t has 32 bits */
            g_string_append(code, "SL_ANY, ");
        else
            g_string_append_printf(code, "%zu, ", bounds[i]);
    }
    g_string_append_printf(code, "k_strategy_%s, ",
                           sl_use_names[use == SL_USE_FIND ? SL_USE_FIRST : use]);
    if (row->strategy->facts.has_near_step && (use == SL_USE_FIRST || use == SL_USE_FIND))
        g_string_append_printf(code, "k_strategy_near_%s, ", sl_use_names[use]);
    else
        g_string_append(code, "NULL, ");
    /* Only a finder prepares through its table. */
    g_string_append_printf(code, "%s, NULL},\n",
                           use == SL_USE_FIRST ? "NULL" : "k_strategy_prepare");
    append_renamed(out, code->str, row->strategy);
}

/* Gives the length of the longest table. */
static guint append_level(GString *out, const sl_level *level, const char *name) {
    guint most = 0;
    for (size_t index = 0; index < TABLES; index++) {
        const GArray *rows = level->tables[index / SL_USES][index % SL_USES];
        if (rows->len == 0)
            continue;
        /* gcc cannot always see that the front has no need of a second row. */
        g_string_append_printf(out, "SL_SHARED const sl_choice sl_%s%s_on_%s[%s] = {\n",
                               index < SL_USES ? "" : "caseless_", sl_use_names[index % SL_USES],
                               name, rows->len == 1 && index % SL_USES == SL_USE_FIRST ? "2" : "");
        for (guint i = 0; i < rows->len; i++)
            append_row(out, &g_array_index(rows, sl_dispatch_row, i), index % SL_USES);
        g_string_append(out, "};\n");
        most = MAX(most, rows->len);
    }
    for (size_t caseless = 0; caseless < 2; caseless++) {
        g_autofree char *line = g_strdup_printf("#define sl_%sstring_on_%s k_strategy_string\n",
                                                caseless ? "caseless_" : "", name);
        if (level->for_strings[caseless])
            append_renamed(out, line, level->for_strings[caseless]);
    }
    return most;
}

char *sl_tables_of(const sl_contents *contents) {
    guint most = 1;
    GString *out = g_string_new("/* ======== The choices ======== */\n\n");
    for (size_t place = 0; place < sl_isa_count; place++) {
        if (!contents->has_level[place])
            continue;
        g_autofree char *upper = g_ascii_strup(sl_isas[place].name, -1);
        g_string_append_printf(out, "#ifdef SL_WITH_%s\n", upper);
        const guint longest = append_level(out, &contents->levels[place], sl_isas[place].name);
        most = MAX(most, longest);
        g_string_append(out, "#endif\n\n");
    }
    if (contents->has_fall_back)
        append_level(out, &contents->fall_back, "others");
    if (contents->calls.has[SL_CALL_FINDER_FREE])
        g_string_append_printf(out, "\n#define SL_MOST_CHOICES %u\n", most);
    return g_string_free(out, false);
}

/* How libc declares one of its three searches. */
typedef struct {
    const char *result, *parameters, *arguments;
} signature;

static signature signature_of(sl_public_call call) {
    return call == SL_CALL_MEMMEM
               ? (signature){"void *", "const void *text, size_t n, const void *pattern, size_t m",
                             "text, n, pattern, m"}
               : (signature){"char *", "const char *text, const char *pattern", "text, pattern"};
}

char *sl_own_call_prototype(sl_public_call call) {
    const signature s = signature_of(call);
    return g_strdup_printf("static %ssl_own_%s(%s);\n", s.result, sl_call_names[call],
                           s.parameters);
}

char *sl_call_of_libc(sl_public_call call, sl_length_range lengths) {
    const signature s = signature_of(call);
    const char *name = sl_call_names[call];
    GString *out = g_string_new("/* The C library was faster here. */\n");
    g_string_append_printf(out, "%ssl_%s(%s) {\n", s.result, name, s.parameters);
    g_autoptr(GString) others = g_string_new("");
    if (lengths.shortest > 0)
        g_string_append_printf(others, "m < %zu", lengths.shortest);
    if (lengths.longest < SIZE_MAX)
        g_string_append_printf(others, "%sm > %zu", others->len ? " || " : "", lengths.longest);
    if (others->len > 0)
        g_string_append_printf(out, "%s    if (%s)\n        return sl_own_%s(%s);\n",
                               call == SL_CALL_MEMMEM ? ""
                                                      : "    const size_t m = strlen(pattern);\n",
                               others->str, name, s.arguments);
    if (call == SL_CALL_MEMMEM) /* which, unlike ours, takes no NULL */
        g_string_append(out, "    if (m - 1 >= n)\n        return m > 0 ? NULL : (void *)text;\n");
    g_string_append_printf(out, "    return (%s)%s(%s);\n}\n", s.result, name, s.arguments);
    return g_string_free(out, false);
}
