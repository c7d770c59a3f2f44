#include "toolchain/amalgam/paste.h"

#include "toolchain/amalgam/source/layout.h"
#include "toolchain/amalgam/source/text.h"

#include <string.h>

static void define(sl_preprocessor *preprocessor, GString *lines, const char *macro,
                   const char *value) {
    sl_preprocessor_define(preprocessor, macro, value);
    g_string_append_printf(lines, "#define %s %s\n", macro, value);
}

/* The base section leaves its instruction set to the compiler. */
static void define_base_isa(sl_preprocessor *preprocessor, GPtrArray *pieces) {
    g_autoptr(GString) lines = g_string_new("");
    const sl_isa *first = NULL;
    for (const sl_isa *isa = sl_isas; isa < sl_isas + sl_isa_count; isa++) {
        g_autofree char *upper = g_ascii_strup(isa->name, -1);
        g_autofree char *macro = g_strconcat("K_ISA_", upper, NULL);
        if (isa->is_base)
            sl_preprocessor_define(preprocessor, macro, NULL);
        if (isa->is_base && first)
            g_string_append_printf(lines, "#%s defined(SL_WITH_%s)\n#define %s 1\n",
                                   lines->len ? "elif" : "if", upper, macro);
        first = !first && isa->is_base ? isa : first;
    }
    /* It also serves CPUs of wider sets, for which its own SL_WITH_ may not be defined. */
    g_autofree char *upper = g_ascii_strup(first ? first->name : "", -1);
    g_string_append_printf(lines, "#else\n#define K_ISA_%s 1\n#endif\n", upper);
    sl_add_piece(pieces, "its instruction set", lines->str, true);
}

static void define_strategy(sl_preprocessor *preprocessor, const sl_strategy *strategy,
                            GPtrArray *pieces) {
    const bool is_base = g_strcmp0(strategy->section, SL_BASE_SECTION) == 0;
    if (is_base)
        define_base_isa(preprocessor, pieces);
    const sl_isa *isa = sl_isa_named(strategy->section);
    if (isa && !g_str_equal(isa->architecture, "any")) /* no other compiler gets this far */
        sl_preprocessor_define(preprocessor, "__GNUC__", "a number");
    g_autoptr(GString) lines = g_string_new("");
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    sl_add_axis_macros(builder, strategy->variant);
    g_auto(GStrv) flags = g_strv_builder_end(builder);
    for (char **flag = flags; *flag; flag++) {
        g_auto(GStrv) sides = g_strsplit(*flag + strlen("-D"), "=", 2);
        if (!is_base || !g_str_has_prefix(sides[0], "K_ISA_"))
            define(preprocessor, lines, sides[0], sides[1]);
    }
    for (size_t use = 0; use < SL_USES; use++) {
        g_autofree char *upper = g_ascii_strup(sl_use_names[use], -1);
        g_autofree char *macro = g_strconcat("K_STRATEGY_", upper, NULL);
        if (strategy->in_use[use])
            define(preprocessor, lines, macro, "1");
    }
    if (strategy->for_strings)
        define(preprocessor, lines, "K_STRATEGY_STRING", "1");
    if (strategy->caseless)
        define(preprocessor, lines, "K_STRATEGY_CASELESS", "1");
    define(preprocessor, lines, "K_STRATEGY", "1");
    sl_add_piece(pieces, "its axes", lines->str, false);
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

/* Its axes, the kernel and the wrapper, with their names as they are in the source. */
static GPtrArray *read_strategy(const sl_strategy *strategy, const sl_preprocessor *common,
                                GError **error) {
    g_autoptr(sl_preprocessor) preprocessor = sl_preprocessor_new(common);
    g_autoptr(GPtrArray) pieces = sl_pieces_new();
    define_strategy(preprocessor, strategy, pieces);
    const char *const kernel[] = {strategy->variant->source->path, "library/strategy.h", NULL};
    const char *const fall_back[] = {"library/two_way_alone.h", NULL};
    for (const char *const *path = strategy->is_fall_back ? fall_back : kernel; *path; path++)
        if (!sl_preprocessor_read(preprocessor, *path, pieces, error))
            return NULL;
    g_autoptr(GRegex) about = g_regex_new("^[ \\t]*#[ \\t]*define K_ABOUT\\b(?:.*\\\\\\r?\\n)*.*",
                                          G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    for (guint i = 0; i < pieces->len; i++) {
        sl_piece *piece = pieces->pdata[i];
        g_autofree char *old = piece->text;
        piece->text = g_regex_replace_eval(about, old, -1, 0, 0, replace_about,
                                           (void *)strategy->variant->source, NULL);
    }
    GPtrArray *declarations = sl_declarations_new();
    sl_declarations_add_pieces(declarations, pieces);
    return declarations;
}

/* A strategy's source. Its tables and sets are of interned names. */
typedef struct {
    const sl_strategy *strategy;
    GPtrArray *declarations;
    GHashTable *meanings; /* for each name of the variant, all the code that defines it */
} instance;

static void clear_instance(void *data) {
    const instance *self = data;
    g_ptr_array_unref(self->declarations);
    g_hash_table_unref(self->meanings);
}

static GHashTable *meanings_in(const GPtrArray *declarations) {
    GHashTable *meanings = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    for (guint i = 0; i < declarations->len; i++) {
        const sl_declaration *d = declarations->pdata[i];
        for (guint use = 0; use < d->uses->len; use++) {
            void *name = d->uses->pdata[use];
            const char *so_far = g_hash_table_lookup(meanings, name);
            const bool defined_here = g_ptr_array_find(d->defines, name, NULL);
            if (sl_is_variant_name(name) && (defined_here || !so_far))
                g_hash_table_insert(
                    meanings, name,
                    g_strconcat(so_far ? so_far : "", defined_here ? d->meaning : "", NULL));
        }
    }
    return meanings;
}

static void add_names(GHashTable *set, const GPtrArray *names) {
    for (guint i = 0; i < names->len; i++)
        g_hash_table_add(set, names->pdata[i]);
}

static void add_dependants(GHashTable *set, const instance *self) {
    for (guint known = G_MAXUINT; known != g_hash_table_size(set);) {
        known = g_hash_table_size(set);
        for (guint i = 0; i < self->declarations->len; i++) {
            const sl_declaration *d = self->declarations->pdata[i];
            if (sl_any_name_in(d->uses, set))
                add_names(set, d->defines);
        }
    }
}

/* The names that the kernel's own file or its axes define, and all that depend on them. */
static GHashTable *particular_names(const instance *self) {
    GHashTable *names = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < self->declarations->len; i++) {
        const sl_declaration *d = self->declarations->pdata[i];
        if (!d->included)
            add_names(names, d->defines);
    }
    add_dependants(names, self);
    return names;
}

/* The names that do not mean in `other` just what they mean here. */
static GHashTable *differing_names(const instance *self, const instance *other) {
    GHashTable *names = self->strategy->variant->source == other->strategy->variant->source
                            ? g_hash_table_new(NULL, NULL)
                            : particular_names(self);
    GHashTableIter each;
    g_hash_table_iter_init(&each, self->meanings);
    for (void *name, *meaning; g_hash_table_iter_next(&each, &name, &meaning);)
        if (g_strcmp0(meaning, g_hash_table_lookup(other->meanings, name)) != 0)
            g_hash_table_add(names, name);
    for (guint i = 0; i < self->declarations->len; i++) {
        const sl_declaration *d = self->declarations->pdata[i];
        if (d->guard)
            add_names(names, d->defines);
    }
    add_dependants(names, self);
    return names;
}

/* The strategies of one instruction set. */
typedef struct {
    GArray *lenders;   /* of instance: those that later ones may share with */
    GHashTable *taken; /* the names that have been given the section's letter */
    GHashTable *kept;  /* the code that is pasted and defines nothing, such as an #include */
} section;

static char *with_prefix(const char *name, const char *prefix) {
    g_autofree char *cased = name[0] == 'K' ? g_ascii_strup(prefix, -1) : g_strdup(prefix);
    return g_strconcat(cased, name + 1, NULL);
}

/* Fills the strategy's `names`, and gives those that an earlier strategy has defined. */
static GHashTable *name_instance(const instance *self, const section *s) {
    GHashTable *names = self->strategy->names, *borrowed = g_hash_table_new(NULL, NULL);
    GHashTableIter each;
    for (guint i = 0; i < s->lenders->len; i++) {
        const instance *lender = &g_array_index(s->lenders, instance, i);
        g_autoptr(GHashTable) differing = differing_names(self, lender);
        g_hash_table_iter_init(&each, self->meanings);
        for (void *name; g_hash_table_iter_next(&each, &name, NULL);)
            if (!g_hash_table_contains(differing, name) && g_hash_table_add(borrowed, name))
                g_hash_table_insert(names, name,
                                    g_strdup(g_hash_table_lookup(lender->strategy->names, name)));
    }
    g_autoptr(GHashTable) particular = particular_names(self);
    g_hash_table_iter_init(&each, self->meanings);
    for (void *name; g_hash_table_iter_next(&each, &name, NULL);) {
        if (g_hash_table_contains(borrowed, name))
            continue;
        const bool common =
            !g_hash_table_contains(particular, name) && g_hash_table_add(s->taken, name);
        g_hash_table_insert(
            names, name,
            with_prefix(name, common ? self->strategy->shared_name : self->strategy->name));
    }
    return borrowed;
}

static void add_instance(GPtrArray *out, const instance *self, const section *s, bool lends) {
    g_autoptr(GHashTable) borrowed = name_instance(self, s);
    g_autoptr(GPtrArray) kept = g_ptr_array_new();
    for (guint i = 0; i < self->declarations->len; i++) {
        const sl_declaration *d = self->declarations->pdata[i];
        if (sl_any_name_in(d->defines, borrowed))
            continue;
        if (d->kind == SL_IS_CODE && d->defines->len == 0) {
            char *meaning = sl_rename(d->meaning, self->strategy->names);
            g_ptr_array_add(kept, meaning);
            if (g_hash_table_contains(s->kept, meaning))
                continue;
        }
        sl_declarations_add_renamed(out, d, self->strategy->names);
    }
    for (guint i = 0; i < kept->len; i++) {
        if (lends)
            g_hash_table_add(s->kept, kept->pdata[i]);
        else
            g_free(kept->pdata[i]);
    }
}

/* The #if for the CPUs that run a strategy, or any of its section. */
static void add_condition(GPtrArray *out, const sl_contents *contents, const sl_strategy *strategy,
                          bool whole_section) {
    g_autoptr(GString) line = g_string_new("#if");
    for (size_t level = 0; level < sl_isa_count; level++) {
        bool needed = strategy->at_level[level];
        for (guint i = 0; whole_section && i < contents->strategies->len; i++) {
            const sl_strategy *other = contents->strategies->pdata[i];
            needed |= other->section == strategy->section && other->at_level[level];
        }
        g_autofree char *upper = g_ascii_strup(sl_isas[level].name, -1);
        if (needed)
            g_string_append_printf(line, "%s defined(SL_WITH_%s)", line->len > 3 ? " ||" : "",
                                   upper);
    }
    sl_declarations_add_text(out, g_string_append(line, "\n")->str);
}

/* Whether its kernel is written for every instruction set of its section. */
static bool suits_section(const sl_strategy *strategy) {
    bool suits = true;
    for (size_t i = 0; g_strcmp0(strategy->section, SL_BASE_SECTION) == 0 && i < sl_isa_count; i++)
        suits &= !sl_isas[i].is_base ||
                 sl_check_axis(strategy->variant->source, "isa", sl_isas[i].name, NULL);
    return suits;
}

static void add_heading(GPtrArray *out, const sl_strategy *strategy) {
    const sl_isa *isa = sl_isa_named(strategy->section);
    g_autofree char *label = sl_comment_text(strategy->label);
    g_autoptr(GString) heading = g_string_new("");
    g_string_printf(heading, "/* ======== %s%s", label,
                    strategy->caseless ? ", ignoring case" : "");
    if (strategy->section)
        g_string_append_printf(heading, ", in %s", isa ? isa->title : "SSE2, NEON or plain C");
    g_string_append_printf(heading, ": %s_*", strategy->name);
    if (!strategy->is_fall_back)
        g_string_append_printf(heading, ", with helpers in %s_*", strategy->shared_name);
    sl_declarations_add_text(out, g_string_append(heading, " ======== */\n")->str);
}

static bool paste_strategy(GPtrArray *out, const sl_preprocessor *common,
                           const sl_contents *contents, const sl_strategy *strategy,
                           const section *s, GError **error) {
    instance self = {strategy, .declarations = read_strategy(strategy, common, error)};
    if (!self.declarations)
        return false;
    self.meanings = meanings_in(self.declarations);
    add_heading(out, strategy);
    const bool lends = suits_section(strategy);
    if (!lends)
        add_condition(out, contents, strategy, false);
    add_instance(out, &self, s, lends);
    if (lends) {
        g_array_append_val(s->lenders, self);
    } else {
        sl_declarations_add_text(out, "#endif\n");
        clear_instance(&self);
    }
    return true;
}

/* Pastes the strategies that are in the section of `leader`: first those that may lend. */
static bool paste_section(GPtrArray *out, const sl_preprocessor *common,
                          const sl_contents *contents, const sl_strategy *leader, GError **error) {
    g_autoptr(GArray) lenders = g_array_new(false, false, sizeof(instance));
    g_array_set_clear_func(lenders, clear_instance);
    g_autoptr(GHashTable) taken = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) kept = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    const section s = {lenders, taken, kept};
    if (leader->section)
        add_condition(out, contents, leader, true);
    const guint count = contents->strategies->len;
    for (guint i = 0; i < 2 * count; i++) {
        const sl_strategy *strategy = contents->strategies->pdata[i % count];
        if (strategy->section == leader->section && suits_section(strategy) == (i < count) &&
            !paste_strategy(out, common, contents, strategy, &s, error))
            return false;
    }
    g_autofree char *end =
        g_strdup_printf("#endif /* %s */\n", leader->section ? leader->section : "");
    if (leader->section)
        sl_declarations_add_text(out, end);
    return true;
}

bool sl_paste_strategies(GPtrArray *declarations, const sl_preprocessor *common,
                         const sl_contents *contents, GError **error) {
    g_autoptr(GHashTable) done = g_hash_table_new(NULL, NULL); /* a section's name is interned */
    for (guint i = 0; i < contents->strategies->len; i++) {
        const sl_strategy *strategy = contents->strategies->pdata[i];
        if (g_hash_table_add(done, (void *)strategy->section) &&
            !paste_section(declarations, common, contents, strategy, error))
            return false;
    }
    return true;
}
