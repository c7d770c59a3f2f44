#include "toolchain/amalgam/contents.h"

#include "system/disk/paths.h"
#include "toolchain/amalgam/preprocessor.h"
#include "toolchain/build/build.h"
#include "toolchain/catalog/axes.h"

#include <math.h>
#include <string.h>

static const sl_bounds unbounded = {SL_NONE, SL_NONE, SL_NONE};

static void free_strategy(void *data) {
    sl_strategy *strategy = data;
    sl_variant_free(strategy->variant);
    g_free(strategy->label);
    g_free(strategy->name);
    g_free(strategy);
}

/* The axes that are not at their default, each after `separator`, with `equals` before its value.
 */
static char *name_with_axes(const sl_variant *variant, const char *first_separator,
                            const char *separator, const char *equals) {
    GString *name = g_string_new(variant->source->name);
    const char *next = first_separator;
    for (guint i = 0; i < variant->source->axes->len; i++) {
        const sl_axis *axis = variant->source->axes->pdata[i];
        const char *value = sl_variant_value(variant, axis->name);
        if (strcmp(axis->name, "isa") == 0 || strcmp(value, axis->default_value) == 0)
            continue;
        g_string_append_printf(name, "%s%s%s%s", next, axis->name, equals, value);
        next = separator;
    }
    return g_string_free(name, false);
}

static bool is_taken(const sl_contents *contents, const char *name) {
    for (guint i = 0; i < contents->strategies->len; i++)
        if (g_ascii_strcasecmp(((const sl_strategy *)contents->strategies->pdata[i])->name, name) ==
            0)
            return true;
    return false;
}

/* A user's kernel gets "own_" in front, so that no name of theirs can clash with one of ours. */
static char *new_identifier(const sl_contents *contents, const sl_variant *variant, const char *isa,
                            bool caseless) {
    g_autofree char *words = name_with_axes(variant, "_", "_", "");
    g_strcanon(words, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '_');
    g_autofree char *stem =
        g_strconcat(variant->source->origin == SL_ORIGIN_OWN ? "own_" : "", words,
                    caseless ? "_caseless" : "", isa ? "_" : "", isa, NULL);
    char *name = g_strdup(stem);
    for (int copy = 2; is_taken(contents, name); copy++) {
        g_free(name);
        name = g_strdup_printf("%s_%d", stem, copy);
    }
    return name;
}

/* A choice of a tuning, read. */
typedef struct {
    bool in_use[SL_USES], caseless;
    sl_bounds max;
    sl_variant *variant;
    json_t *levels; /* to which a built-in choice is limited, or NULL */
} choice;

static sl_strategy *strategy_of(sl_contents *contents, const choice *c, const char *isa) {
    const sl_variant *variant = c->variant;
    g_autofree char *label = name_with_axes(variant, ":", ",", "=");
    for (guint i = 0; i < contents->strategies->len; i++) {
        sl_strategy *strategy = contents->strategies->pdata[i];
        if (strategy->variant->source == variant->source && strcmp(strategy->label, label) == 0 &&
            g_strcmp0(strategy->isa, isa) == 0 && strategy->caseless == c->caseless)
            return strategy;
    }
    sl_strategy *strategy = g_new(sl_strategy, 1);
    *strategy = (sl_strategy){.variant = sl_variant_copy(variant),
                              .isa = g_intern_string(isa),
                              .label = g_steal_pointer(&label),
                              .name = new_identifier(contents, variant, isa, c->caseless),
                              .caseless = c->caseless,
                              .facts = sl_variant_facts(variant)};
    if (isa)
        sl_put_axis(strategy->variant, "isa", isa);
    g_ptr_array_add(contents->strategies, strategy);
    return strategy;
}

static void clear_choice(void *data) {
    const choice *c = data;
    sl_variant_free(c->variant);
    json_decref(c->levels);
}

static bool read_bound(const json_t *object, const char *key, size_t *bound, GError **error) {
    const json_t *value = json_object_get(object, key);
    const double number = json_number_value(value);
    if (value && !json_is_null(value) && (!json_is_number(value) || number < 0))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "the tuning's \"%s\" is no count", key);
    *bound = json_is_number(value) && number < 0x1p63 ? (size_t)number : SL_NONE;
    return true;
}

static bool read_choice(const json_t *object, choice *c, GError **error) {
    const char *mode = sl_json_string_at(object, "mode");
    const char *spec = sl_json_string_at(object, "kernel");
    const bool first = g_strcmp0(mode, "first") == 0;
    const json_t *prepared = json_object_get(object, "prepared");
    *c = (choice){.in_use = {[SL_USE_FIRST] = first && !json_is_true(prepared),
                             [SL_USE_FIND] = first && !json_is_false(prepared),
                             [SL_USE_COUNT] = g_strcmp0(mode, "count") == 0,
                             [SL_USE_LIST] = g_strcmp0(mode, "all") == 0},
                  .caseless = json_is_true(json_object_get(object, "ignore_case"))};
    if (!spec || !(first || c->in_use[SL_USE_COUNT] || c->in_use[SL_USE_LIST]))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "a choice of the tuning needs a kernel, and the mode count, first or all");
    if (!read_bound(object, "max_length", &c->max.length, error) ||
        !read_bound(object, "max_text", &c->max.text, error) ||
        !read_bound(object, "max_letters", &c->max.letters, error))
        return false;
    g_autoptr(sl_variant) variant = sl_variant_new(spec, error);
    if (!variant)
        return false;
    sl_build(&variant, 1, -INFINITY, NULL); /* for its facts, if no compiler has to run */
    const char *why_not = sl_why_not_exportable(variant);
    if (!why_not &&
        sl_variant_facts(variant).letter_case == (c->caseless ? SL_CASE_EXACT : SL_CASE_IGNORED))
        why_not = c->caseless ? "it does not ignore case" : "it always ignores case";
    if (why_not)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s cannot be exported: %s", spec, why_not);
    c->variant = g_steal_pointer(&variant);
    c->levels = json_incref(json_object_get(object, "isas"));
    return true;
}

static GArray *read_choices(const json_t *tuning, GError **error) {
    g_autoptr(GArray) choices = g_array_new(false, false, sizeof(choice));
    g_array_set_clear_func(choices, clear_choice);
    const json_t *array = json_object_get(tuning, "choices");
    for (size_t i = 0; i < json_array_size(array); i++) {
        choice c;
        if (!read_choice(json_array_get(array, i), &c, error))
            return NULL;
        g_array_append_val(choices, c);
    }
    return g_steal_pointer(&choices);
}

static GArray *read_built_in_choices(GError **error) {
    g_autofree char *path = sl_data_path("kernels/library/general.json");
    g_autoptr(json_t) general = json_load_file(path, 0, NULL);
    if (general)
        return read_choices(general, error);
    sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot read %s, which is part of skiploop", path);
    return NULL;
}

static bool declares(const sl_variant *variant, const char *isa) {
    return g_strv_contains((const char *const *)sl_source_axis(variant->source, "isa")->values,
                           isa);
}

/* The strategy of a built-in choice on a CPU of `level`, or NULL. */
static sl_strategy *built_in_strategy(sl_contents *contents, const choice *c, const char *level) {
    bool listed = c->levels == NULL;
    for (size_t i = 0; i < json_array_size(c->levels); i++)
        listed |= g_strcmp0(json_string_value(json_array_get(c->levels, i)), level) == 0;
    if (!listed || !sl_source_axis(c->variant->source, "isa"))
        return listed ? strategy_of(contents, c, NULL) : NULL;
    return declares(c->variant, level) ? strategy_of(contents, c, level) : NULL;
}

/* The strategy of a tuned choice on a CPU of `level`, or NULL. A choice carries over to its
 * stand-in; other CPUs are too unlike the tuned one to pay the compile time for. */
static sl_strategy *tuned_strategy(sl_contents *contents, const choice *c, const char *level) {
    const char *name = sl_variant_value(c->variant, "isa");
    const sl_isa *isa = sl_isa_named(name);
    if (!name || (isa && sl_isa_includes(sl_isa_named(level), isa)))
        return strategy_of(contents, c, name);
    if (isa && g_strcmp0(isa->stand_in, level) == 0 && declares(c->variant, level))
        return strategy_of(contents, c, level);
    return NULL;
}

/* The makings of one table. */
typedef struct {
    sl_contents *contents;
    const GArray *tuned, *built_in;
    const char *level;
    sl_table_use use;
    bool caseless;
    GArray *rows;
    bool lean; /* of the built-in choices, it has only those of the most general kernel */
} table;

static bool belongs(const choice *c, const table *t) {
    return c->in_use[t->use] && c->caseless == t->caseless;
}

/* The last built-in choice takes every search. */
static const choice *most_general(const table *t) {
    return &g_array_index(t->built_in, choice, t->built_in->len - 1);
}

/* Where the tuning has a variant of a built-in choice's kernel, the file need not hold both. */
static choice with_tuned_variant(const table *t, const choice *c) {
    choice same = *c;
    for (guint i = t->tuned->len; i-- > 0;) {
        sl_variant *variant = g_array_index(t->tuned, choice, i).variant;
        if (variant->source == c->variant->source && sl_variant_has(variant, "isa", t->level))
            same.variant = variant;
    }
    return same;
}

/* Adds the built-in choices whose bound on the text is at most `text`, narrowed to `max`. */
static void add_built_in(const table *t, size_t text, sl_bounds max) {
    for (guint i = 0; i < t->built_in->len; i++) {
        const choice shared = with_tuned_variant(t, &g_array_index(t->built_in, choice, i));
        const choice *c = &shared;
        const bool special = c->levels || c->variant->source != most_general(t)->variant->source;
        const bool wanted = belongs(c, t) && c->max.text <= text && !(special && t->lean);
        const sl_dispatch_row row = {{MIN(max.length, c->max.length), MIN(max.text, c->max.text),
                                      MIN(max.letters, c->max.letters)},
                                     wanted ? built_in_strategy(t->contents, c, t->level) : NULL,
                                     false};
        if (row.strategy)
            g_array_append_val(t->rows, row);
    }
}

/* Where this CPU cannot run a choice, the built-in ones keep its searches from the later choices.
 */
static void add_tuned(const table *t) {
    guint kept = t->rows->len;
    for (guint i = 0; i < t->tuned->len; i++) {
        const choice *c = &g_array_index(t->tuned, choice, i);
        if (!belongs(c, t))
            continue;
        const sl_dispatch_row row = {c->max, tuned_strategy(t->contents, c, t->level), true};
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
            sl_isa_named(sl_variant_value(g_array_index(tuned, choice, i).variant, "isa"));
        if (isa && isa->has_layer && g_str_equal(isa->architecture, architecture) &&
            (!widest || isa < widest))
            widest = isa;
    }
    return widest;
}

/* A wider CPU than the tuned one runs the same code. For other CPUs one kernel does, beside the
 * tuned choices that carry over: the file stays short, and quick to build. */
static table table_for(sl_contents *contents, const GArray *tuned, const GArray *built_in,
                       const sl_isa *level) {
    const sl_isa *widest = tuned_isa(tuned, level->architecture);
    const bool as_tuned = widest && sl_isa_includes(level, widest);
    return (table){contents, tuned, built_in, as_tuned ? widest->name : level->name,
                   .lean = tuned->len > 0 && !as_tuned};
}

static void fill_table(const table *t, size_t shortest_text) {
    if (shortest_text != SL_NONE && shortest_text > 0)
        add_built_in(t, shortest_text - 1, unbounded);
    add_tuned(t);
    add_built_in(t, SL_NONE, unbounded);
    for (guint i = t->rows->len; i-- > 0;)
        if (!is_reached(t->rows, i))
            g_array_remove_index(t->rows, i);
}

/* The calls that the tuning names; or else the usual ones, and those that it has choices for. */
static bool read_calls(const json_t *tuning, const GArray *tuned, sl_call_set *calls,
                       GError **error) {
    const json_t *names = json_object_get(tuning, "functions");
    *calls = json_array_size(names) > 0 ? (sl_call_set){0} : sl_usual_calls();
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        if (!sl_add_call(calls, name ? name : "", error))
            return false;
    }
    for (guint i = 0; json_array_size(names) == 0 && i < tuned->len; i++) {
        const choice *c = &g_array_index(tuned, choice, i);
        calls->has[SL_CALL_FINDER_LIST] |= c->in_use[SL_USE_LIST];
        calls->has[SL_CALL_FINDER_NEW_CASELESS] |= c->caseless;
        calls->has[SL_CALL_MEMCASEMEM] |= c->caseless;
    }
    sl_complete_calls(calls);
    return true;
}

static void choose_for_strings(const table *t, size_t level) {
    if (!t->contents->calls.has[t->caseless ? SL_CALL_STRCASESTR : SL_CALL_STRSTR])
        return;
    choice last = *most_general(t);
    last.caseless = t->caseless;
    sl_strategy *strategy = built_in_strategy(t->contents, &last, t->level);
    strategy->for_strings = strategy->at_level[level] = true;
    t->contents->for_strings[level][t->caseless] = strategy;
}

static void fill_level(table *t, size_t level, size_t shortest_text) {
    for (t->use = 0; t->use < SL_USES; t->use++) {
        t->rows = g_array_new(false, false, sizeof(sl_dispatch_row));
        t->contents->tables[level][t->caseless][t->use] = t->rows;
        if (sl_isas[level].has_layer && sl_calls_need(&t->contents->calls, t->use, t->caseless))
            fill_table(t, shortest_text);
        for (guint i = 0; i < t->rows->len; i++) {
            sl_strategy *strategy = g_array_index(t->rows, sl_dispatch_row, i).strategy;
            strategy->in_use[t->use] = strategy->at_level[level] = true;
        }
    }
    if (sl_isas[level].has_layer)
        choose_for_strings(t, level);
}

sl_contents *sl_contents_new(const json_t *tuning, GError **error) {
    size_t shortest_text = 0;
    sl_call_set calls;
    g_autoptr(GArray) tuned = read_choices(tuning, error);
    g_autoptr(GArray) built_in = tuned ? read_built_in_choices(error) : NULL;
    if (!built_in || !read_bound(tuning, "shortest_text", &shortest_text, error) ||
        !read_calls(tuning, tuned, &calls, error))
        return NULL;
    sl_contents *contents = g_new0(sl_contents, 1);
    contents->calls = calls;
    contents->strategies = g_ptr_array_new_with_free_func(free_strategy);
    for (size_t level = 0; level < sl_isa_count; level++) {
        table t = table_for(contents, tuned, built_in, &sl_isas[level]);
        fill_level(&t, level, shortest_text);
        t.caseless = true;
        fill_level(&t, level, shortest_text);
    }
    return contents;
}

void sl_contents_free(sl_contents *contents) {
    for (size_t level = 0; level < sl_isa_count; level++)
        for (size_t i = 0; i < 2 * SL_USES; i++)
            g_array_unref(contents->tables[level][i / SL_USES][i % SL_USES]);
    g_ptr_array_unref(contents->strategies);
    g_free(contents);
}
