#include "toolchain/amalgam/contents.h"

#include "toolchain/amalgam/source/text.h"
#include "toolchain/catalog/axes.h"

#include <string.h>

static const sl_bounds unbounded = {SL_NONE, SL_NONE, SL_NONE};

static void free_strategy(void *data) {
    sl_strategy *strategy = data;
    sl_variant_free(strategy->variant);
    g_free(strategy->label);
    g_free(strategy->name);
    g_hash_table_unref(strategy->names);
    g_free(strategy);
}

/* The kernel's name, and the axes other than isa that are not at their default. */
static char *label_of(const sl_variant *variant) {
    GString *label = g_string_new(variant->source->name);
    const char *separator = ":";
    for (guint i = 0; i < variant->source->axes->len; i++) {
        const sl_axis *axis = variant->source->axes->pdata[i];
        const char *value = sl_variant_value(variant, axis->name);
        if (strcmp(axis->name, "isa") == 0 || strcmp(value, axis->default_value) == 0)
            continue;
        g_string_append_printf(label, "%s%s=%s", separator, axis->name, value);
        separator = ",";
    }
    return g_string_free(label, false);
}

/* A name of one word, or the initials of several. All of a user's kernels are "own", so that no
 * name of theirs can clash with one of ours. */
static char *abbreviation_of(const sl_kernel_source *source) {
    if (source->origin == SL_ORIGIN_OWN || !strchr(source->name, '-'))
        return g_strdup(source->origin == SL_ORIGIN_OWN ? "own" : source->name);
    return sl_substitute("(?<=\\w)\\w+-?|-", source->name, "");
}

/* One letter, so that lines stay as they were written. A file's only instruction set keeps k. */
static char letter_of(const sl_strategy *strategy, const sl_isa *only) {
    const sl_isa *isa = sl_isa_named(strategy->section);
    if (!isa)
        return strategy->section ? 'b' : 's';
    return (char)(isa == only ? 'k' : isa->letter);
}

/* Such as gs_y for gram-stride in AVX2, and ips_y for probe-scan where it ignores case. */
static void name_strategies(const GPtrArray *strategies, const sl_isa *only) {
    g_autoptr(GHashTable) taken = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < strategies->len; i++) {
        sl_strategy *strategy = strategies->pdata[i];
        strategy->shared_name[0] = letter_of(strategy, only);
        const bool with_letter = strategy->section && strategy->shared_name[0] != 'k';
        g_autofree char *stem =
            strategy->is_fall_back ? g_strdup("plain") : abbreviation_of(strategy->variant->source);
        for (int copy = 1; copy == 1 || g_hash_table_contains(taken, strategy->name); copy++) {
            g_autofree char *number = copy > 1 ? g_strdup_printf("%d", copy) : g_strdup("");
            g_free(strategy->name);
            strategy->name = g_strconcat(strategy->caseless ? "i" : "", stem, number,
                                         with_letter ? "_" : NULL, strategy->shared_name, NULL);
        }
        g_hash_table_add(taken, strategy->name);
    }
}

static sl_strategy *add_strategy(sl_contents *contents, const sl_variant *variant, bool caseless) {
    sl_strategy *strategy = g_new(sl_strategy, 1);
    *strategy = (sl_strategy){.variant = sl_variant_copy(variant),
                              .label = label_of(variant),
                              .names = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free),
                              .caseless = caseless,
                              .facts = sl_variant_facts(variant)};
    g_ptr_array_add(contents->strategies, strategy);
    return strategy;
}

/* The makings of one table. */
typedef struct {
    sl_contents *contents;
    const sl_export_plan *plan;
    const GArray *tuned, *built_in;
    const GPtrArray *admitted; /* of sl_kernel_source: those whose built-in choices it may have */
    const sl_isa *level;
    sl_table_use use;
    bool caseless;
    GArray *rows;
} table;

/* `isa` is NULL for a kernel without that axis. */
static sl_strategy *strategy_of(const table *t, const sl_table_choice *c, const sl_isa *isa) {
    /* The form in plain C cannot share with a base set that is compiled beside it. */
    const bool is_base = isa && isa->is_base && !t->plan->scope.isa &&
                         g_str_equal(isa->architecture, t->level->architecture);
    const char *section = g_intern_string(is_base ? SL_BASE_SECTION : isa ? isa->name : NULL);
    g_autofree char *label = label_of(c->variant);
    for (guint i = 0; i < t->contents->strategies->len; i++) {
        sl_strategy *strategy = t->contents->strategies->pdata[i];
        if (strategy->variant->source == c->variant->source && !strategy->is_fall_back &&
            strcmp(strategy->label, label) == 0 && strategy->section == section &&
            strategy->caseless == c->caseless)
            return strategy;
    }
    sl_strategy *strategy = add_strategy(t->contents, c->variant, c->caseless);
    strategy->section = section;
    if (isa)
        sl_put_axis(strategy->variant, "isa", isa->name);
    return strategy;
}

static bool declares(const sl_variant *variant, const sl_isa *isa) {
    return sl_check_axis(variant->source, "isa", isa->name, NULL);
}

static bool applies(const table *t, const sl_table_choice *built_in) {
    bool listed = built_in->levels == NULL;
    for (size_t i = 0; i < json_array_size(built_in->levels); i++)
        listed |=
            !g_strcmp0(json_string_value(json_array_get(built_in->levels, i)), t->level->name);
    return listed && (!sl_source_axis(built_in->variant->source, "isa") ||
                      declares(built_in->variant, t->level));
}

static sl_strategy *built_in_strategy(const table *t, const sl_table_choice *c) {
    return strategy_of(t, c, sl_source_axis(c->variant->source, "isa") ? t->level : NULL);
}

/* Whether the table's CPU runs a tuned sl_table_choice, and in which instruction set. A choice
 * carries over to its stand-in; other CPUs are too unlike the tuned one. */
static bool carries_over(const table *t, const sl_table_choice *c, const sl_isa **form) {
    const char *name = sl_variant_value(c->variant, "isa");
    const sl_isa *isa = *form = sl_isa_named(name);
    if (!isa || sl_isa_includes(t->level, isa))
        return isa || !name;
    *form = t->level;
    return g_strcmp0(isa->stand_in, t->level->name) == 0 && declares(c->variant, t->level);
}

static bool belongs(const sl_table_choice *c, const table *t) {
    return c->in_use[t->use] && c->caseless == t->caseless;
}

/* The last built-in choice takes every search. */
static const sl_table_choice *most_general(const table *t) {
    return &g_array_index(t->built_in, sl_table_choice, t->built_in->len - 1);
}

/* The tuning's variant of a built-in choice's kernel, or NULL: the file need not hold both. */
static sl_variant *tuned_variant(const table *t, const sl_table_choice *built_in) {
    for (guint i = 0; i < t->tuned->len; i++) {
        const sl_table_choice *c = &g_array_index(t->tuned, sl_table_choice, i);
        const sl_isa *form;
        bool needed = false;
        for (sl_table_use use = 0; use < SL_USES; use++)
            needed |= c->in_use[use] && sl_calls_need(&t->contents->calls, use, c->caseless);
        if (needed && c->variant->source == built_in->variant->source &&
            carries_over(t, c, &form) && form == t->level)
            return c->variant;
    }
    return NULL;
}

static bool covers(sl_bounds outer, sl_bounds inner) {
    return outer.length >= inner.length && outer.text >= inner.text &&
           outer.letters >= inner.letters;
}

/* Adds the built-in choices whose bound on the text is at most `text`, narrowed to `max`. */
static void add_built_in(const table *t, size_t text, sl_bounds max) {
    for (guint i = 0; i < t->built_in->len; i++) {
        sl_table_choice c = g_array_index(t->built_in, sl_table_choice, i);
        if (!belongs(&c, t) || c.max.text > text || !applies(t, &c))
            continue;
        sl_variant *tuned = tuned_variant(t, &c);
        const sl_kernel_source *kernel = c.variant->source;
        c.variant = tuned ? tuned : c.variant;
        const bool is_last_resort =
            kernel == most_general(t)->variant->source && covers(c.max, unbounded);
        const sl_dispatch_row row = {
            {MIN(max.length, c.max.length), MIN(max.text, c.max.text),
             MIN(max.letters, c.max.letters)},
            built_in_strategy(t, &c),
            .unwanted = !tuned && !is_last_resort && (t->plan->scope.isa || t->level->is_base) &&
                        !g_ptr_array_find((GPtrArray *)t->admitted, kernel, NULL)};
        g_array_append_val(t->rows, row);
    }
}

/* Where this CPU cannot run a sl_table_choice, the built-in ones keep its searches from the later
 * choices.
 */
static void add_tuned(const table *t) {
    guint kept = t->rows->len;
    for (guint i = 0; i < t->tuned->len; i++) {
        const sl_table_choice *c = &g_array_index(t->tuned, sl_table_choice, i);
        if (!belongs(c, t))
            continue;
        const sl_isa *form;
        const sl_dispatch_row row = {
            c->max, carries_over(t, c, &form) ? strategy_of(t, c, form) : NULL, .tuned = true};
        if (row.strategy)
            kept = g_array_append_val(t->rows, row)->len;
        else
            add_built_in(t, SL_NONE, c->max);
    }
    g_array_set_size(t->rows, kept);
}

/* Whether `row` may take a pattern of m bytes; or, if `surely`, is known to. */
static bool takes(const sl_dispatch_row *row, size_t m, bool surely) {
    const sl_facts *facts = &row->strategy->facts;
    if (m > row->max.length || !facts->exact)
        return m <= row->max.length && !surely;
    return m >= facts->min_length && m <= facts->max_length && !(surely && facts->tables_grow);
}

/* The longest text with the most letters is the likeliest to get past the earlier rows. */
static bool is_reached_by(const GArray *rows, guint index, size_t m) {
    const sl_dispatch_row *row = &g_array_index(rows, sl_dispatch_row, index);
    for (guint i = 0; i < index; i++) {
        const sl_dispatch_row *earlier = &g_array_index(rows, sl_dispatch_row, i);
        const bool same = earlier->strategy == row->strategy && m <= earlier->max.length;
        if (earlier->max.text >= row->max.text && earlier->max.letters >= row->max.letters &&
            (same || takes(earlier, m, true)))
            return false;
    }
    return takes(row, m, false);
}

/* Tries each length at which a gap between the rows could begin. */
static bool is_reached(const GArray *rows, guint index) {
    bool reached = is_reached_by(rows, index, 1);
    for (guint i = 0; i <= index; i++) {
        const sl_dispatch_row *row = &g_array_index(rows, sl_dispatch_row, i);
        const size_t edges[] = {row->strategy->facts.min_length,
                                row->strategy->facts.max_length + 1, row->max.length + 1};
        for (size_t e = 0; e < G_N_ELEMENTS(edges); e++)
            reached |= edges[e] > 0 && is_reached_by(rows, index, edges[e]);
    }
    return reached;
}

/* The widest instruction set with a vector layer among the tuned choices, or NULL. */
static const sl_isa *tuned_isa(const GArray *tuned, const char *architecture) {
    const sl_isa *widest = NULL;
    for (guint i = 0; i < tuned->len; i++) {
        const sl_isa *isa =
            sl_isa_named(sl_variant_value(g_array_index(tuned, sl_table_choice, i).variant, "isa"));
        if (isa && isa->has_layer && g_str_equal(isa->architecture, architecture) &&
            (!widest || isa < widest))
            widest = isa;
    }
    return widest;
}

static GArray *new_rows(void) {
    return g_array_new(false, false, sizeof(sl_dispatch_row));
}

static void drop_unreached(GArray *rows) {
    for (guint i = rows->len; i-- > 0;)
        if (!is_reached(rows, i))
            g_array_remove_index(rows, i);
}

static void drop_unwanted(const table *t) {
    for (guint i = 0; i < t->rows->len; i++) {
        const sl_dispatch_row *row = &g_array_index(t->rows, sl_dispatch_row, i);
        char *name = row->strategy->variant->source->name;
        if (row->unwanted && is_reached(t->rows, i) &&
            !g_ptr_array_find(t->contents->left_out, name, NULL))
            g_ptr_array_add(t->contents->left_out, name);
    }
    for (guint i = t->rows->len; i-- > 0;)
        if (g_array_index(t->rows, sl_dispatch_row, i).unwanted)
            g_array_remove_index(t->rows, i);
}

/* A row is needless if the next sends all its searches to the same place. */
static void join_neighbours(GArray *rows) {
    for (guint i = rows->len; i-- > 1;) {
        sl_dispatch_row *row = &g_array_index(rows, sl_dispatch_row, i);
        if (row[-1].strategy == row->strategy && covers(row->max, row[-1].max)) {
            row->tuned |= row[-1].tuned;
            g_array_remove_index(rows, i - 1);
        }
    }
}

static void fill_table(const table *t) {
    if (t->plan->shortest_text > 0)
        add_built_in(t, t->plan->shortest_text - 1, unbounded);
    add_tuned(t);
    add_built_in(t, SL_NONE, unbounded);
    drop_unwanted(t);
    drop_unreached(t->rows);
    join_neighbours(t->rows);
}

static bool has_strings(const sl_contents *contents, bool caseless) {
    return contents->calls.has[caseless ? SL_CALL_STRCASESTR : SL_CALL_STRSTR];
}

/* A wider CPU than the tuned one runs the same code. */
static void fill_level(table t, size_t place) {
    sl_level *level = &t.contents->levels[place];
    const sl_isa *widest = tuned_isa(t.tuned, sl_isas[place].architecture);
    t.level = widest && sl_isa_includes(&sl_isas[place], widest) && !t.plan->scope.isa
                  ? widest
                  : &sl_isas[place];
    for (t.use = 0; t.use < SL_USES; t.use++) {
        t.rows = level->tables[t.caseless][t.use] = new_rows();
        if (sl_calls_need(&t.contents->calls, t.use, t.caseless))
            fill_table(&t);
        for (guint i = 0; i < t.rows->len; i++) {
            sl_strategy *strategy = g_array_index(t.rows, sl_dispatch_row, i).strategy;
            strategy->in_use[t.use] = strategy->at_level[place] = true;
        }
    }
    if (!has_strings(t.contents, t.caseless))
        return;
    sl_table_choice last = *most_general(&t);
    last.caseless = t.caseless;
    sl_strategy *strategy = built_in_strategy(&t, &last);
    strategy->for_strings = strategy->at_level[place] = true;
    level->for_strings[t.caseless] = strategy;
}

static void fill_fall_back(sl_contents *contents, const sl_variant *two_way, bool caseless) {
    sl_strategy *strategy = add_strategy(contents, two_way, caseless);
    strategy->is_fall_back = true;
    strategy->for_strings = has_strings(contents, caseless);
    contents->fall_back.for_strings[caseless] = strategy->for_strings ? strategy : NULL;
    for (sl_table_use use = 0; use < SL_USES; use++) {
        GArray *rows = contents->fall_back.tables[caseless][use] = new_rows();
        strategy->in_use[use] = sl_calls_need(&contents->calls, use, caseless);
        if (strategy->in_use[use])
            g_array_append_val(rows, ((sl_dispatch_row){unbounded, .strategy = strategy}));
    }
}

static void drop_unused_strategies(GPtrArray *strategies) {
    for (guint i = strategies->len; i-- > 0;) {
        const sl_strategy *strategy = strategies->pdata[i];
        bool used = strategy->for_strings;
        for (size_t use = 0; use < SL_USES; use++)
            used |= strategy->in_use[use];
        if (!used)
            g_ptr_array_remove_index(strategies, i);
    }
}

/* Of sl_kernel_source. The later a choice stands, the more general it is. */
static GPtrArray *most_general_first(const GArray *built_in) {
    GPtrArray *kernels = g_ptr_array_new();
    for (guint i = built_in->len; i-- > 0;) {
        void *kernel = (void *)g_array_index(built_in, sl_table_choice, i).variant->source;
        if (!g_ptr_array_find(kernels, kernel, NULL))
            g_ptr_array_add(kernels, kernel);
    }
    return kernels;
}

/* A file that was tuned for a narrower set has no use for the one that the narrower stands in for.
 */
static bool needs_level(const sl_export_plan *plan, const GArray *tuned, const sl_isa *isa) {
    const sl_isa *widest = tuned_isa(tuned, isa->architecture);
    return plan->scope.isa ? isa == plan->scope.isa
                           : isa->has_layer && !(isa->stand_in && widest && widest != isa);
}

sl_contents *sl_contents_new(const sl_export_plan *plan, size_t most_built_in, GError **error) {
    g_autoptr(GArray) tuned = sl_read_choices(plan->choices, error);
    const GArray *built_in = tuned ? sl_built_in_choices(error) : NULL;
    g_autoptr(sl_variant) two_way = built_in ? sl_variant_new("two-way", error) : NULL;
    if (!two_way)
        return NULL;
    g_autoptr(GPtrArray) admitted = most_general_first(built_in);
    sl_contents *contents = g_new0(sl_contents, 1);
    contents->calls = sl_planned_calls(plan);
    for (size_t call = 0; call < SL_CALLS; call++)
        contents->calls.has[call] &= !sl_is_every_length(plan->to_libc[call]);
    contents->strategies = g_ptr_array_new_with_free_func(free_strategy);
    contents->left_out = g_ptr_array_new();
    contents->built_in_kernels = admitted->len;
    g_ptr_array_set_size(admitted, (int)MIN(admitted->len, most_built_in));
    contents->has_fall_back = plan->scope.isa && !g_str_equal(plan->scope.isa->architecture, "any");
    for (size_t i = 0; i < 2 * sl_isa_count; i++) {
        contents->has_level[i / 2] = needs_level(plan, tuned, &sl_isas[i / 2]);
        if (contents->has_level[i / 2])
            fill_level((table){contents, plan, tuned, built_in, admitted, .caseless = i % 2},
                       i / 2);
    }
    for (int caseless = 0; contents->has_fall_back && caseless < 2; caseless++)
        fill_fall_back(contents, two_way, caseless);
    drop_unused_strategies(contents->strategies);
    name_strategies(contents->strategies, plan->scope.isa);
    return contents;
}

static void clear_level(sl_level *level) {
    for (size_t i = 0; i < 2 * SL_USES; i++)
        g_clear_pointer(&level->tables[i / SL_USES][i % SL_USES], g_array_unref);
}

void sl_contents_free(sl_contents *contents) {
    for (size_t place = 0; place < sl_isa_count; place++)
        clear_level(&contents->levels[place]);
    clear_level(&contents->fall_back);
    g_ptr_array_unref(contents->strategies);
    g_ptr_array_unref(contents->left_out);
    g_free(contents);
}
