#include "analysis/study/experiments/setup.h"

#include "analysis/study/formula.h"
#include "analysis/study/levels.h"
#include "toolchain/catalog/axes.h"
#include "toolchain/catalog/matrix.h"

#include <math.h>

static const char *const text_settings[] = {"text",     "text_formula", "form",
                                            "alphabet", "bytes",        NULL};
static const char *const pattern_settings[] = {"patterns", "pattern_formula", "words", "length",
                                               "count",    "found",           "word",  NULL};
static const char *const search_settings[] = {"slice", "rotate", "mode",        "prepare",
                                              "cache", "t_slow", "frequencies", "between",
                                              "pages", "beside", NULL};
static const char *const build_settings[] = {"kernel", "cc", "opt", "march", "cflags", NULL};

static bool shapes_workload(const char *name) {
    return strlen(name) == 1 || g_strv_contains(text_settings, name) ||
           g_strv_contains(pattern_settings, name) || g_strv_contains(search_settings, name);
}

static bool read_size(const json_t *settings, const char *name, size_t *size, GError **error) {
    const char *label = sl_label_at(settings, name);
    double value = sl_label_number(label);
    if (!label)
        return true;
    if (isnan(value) && !sl_formula_number(label, settings, &value, error))
        return false;
    if (!(value >= 1 && value <= (double)SL_LONGEST_STUDY_TEXT && value == floor(value)))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: '%s' is not a whole number from 1 to 1G",
                       name, label);
    *size = (size_t)value;
    return true;
}

/* Its index in `choices`; the first is the default. */
static unsigned read_choice(const json_t *settings, const char *name, const char *const *choices,
                            GError **error) {
    const char *label = sl_label_at(settings, name);
    for (unsigned i = 0; choices[i]; i++)
        if (!label || g_str_equal(label, choices[i]))
            return i;
    g_autofree char *names = g_strjoinv(", ", (char **)choices);
    if (!*error)
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s: '%s' is none of %s", name, label, names);
    return 0;
}

static bool check_types(const json_t *settings, GError **error) {
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)settings, name, value) {
        const bool is_list = g_str_equal(name, "patterns");
        bool valid = is_list ? sl_list_size(value) > 0 : sl_label(value) != NULL;
        for (size_t i = 0; is_list && i < sl_list_size(value); i++)
            valid = valid && json_string_length(sl_list_item(value, i)) > 0;
        if (!valid)
            return sl_fail(error, SL_EXIT_BAD_INPUT, "%s must be %s", name,
                           is_list ? "strings that are not empty" : "a string or a number");
    }
    return true;
}

static bool read_environment(const json_t *settings, sl_environment *environment, GError **error) {
    const char *between = sl_label_at(settings, "between");
    const char *pages = sl_label_at(settings, "pages");
    const char *beside = sl_label_at(settings, "beside");
    return (!between || sl_parse_between(between, environment, error)) &&
           (!pages || sl_parse_pages(pages, environment, error)) &&
           (!beside || sl_parse_beside(beside, environment, error));
}

static bool check_sense(const sl_setup *setup, GError **error) {
    const size_t alphabet = setup->text.alphabet;
    const int pattern_sources = (setup->patterns != NULL) + (setup->pattern_formula != NULL) +
                                (setup->words || setup->length > 0);
    const char *fault = NULL;
    if (!setup->text.name == !setup->text_formula)
        fault = "give either text or text_formula";
    else if (pattern_sources != 1)
        fault = "give one of patterns, pattern_formula, words and length";
    else if (setup->text.form == SL_FORM_BITS &&
             (alphabet < 2 || alphabet > 128 || (alphabet & (alphabet - 1)) != 0))
        fault = "the form 'bits' needs an alphabet that is a power of two, from 2 to 128";
    else if (setup->words && (setup->count < MAX(MAX(setup->found, setup->word), 1)))
        fault = "words needs a count, which found and word may not pass";
    else if (setup->rotation != SL_ROTATE_NONE && (setup->mode != SL_FIRST || setup->slice > 0))
        fault = "rotate needs the mode 'first', and no slice";
    else if (!(setup->t_slow >= 0))
        fault = "t_slow must be a number";
    return !fault || sl_fail(error, SL_EXIT_BAD_INPUT, "%s", fault);
}

bool sl_setup_read(const json_t *settings, const char *folder, sl_setup *setup, GError **error) {
    static const char *const forms[] = {"plain", "words", "joined-words", "letters", "bits", NULL};
    static const char *const rotations[] = {"none", "copies", "shuffled", "shifted", NULL};
    if (!check_types(settings, error))
        return false;
    g_autoptr(GError) fault = NULL;
    const char *t_slow = sl_label_at(settings, "t_slow");
    *setup = (sl_setup){
        .settings = settings,
        .text = {.name = sl_label_at(settings, "text"),
                 .folder = folder,
                 .form = (sl_text_form)read_choice(settings, "form", forms, &fault)},
        .text_formula = sl_label_at(settings, "text_formula"),
        .pattern_formula = sl_label_at(settings, "pattern_formula"),
        .patterns = json_object_get(settings, "patterns"),
        .words = sl_label_at(settings, "words"),
        .rotation = (sl_rotation)read_choice(settings, "rotate", rotations, &fault),
        .mode = (sl_mode)read_choice(settings, "mode", sl_mode_words, &fault),
        .prepare = (sl_prepare)read_choice(settings, "prepare", sl_prepare_words, &fault),
        .cache = (sl_cache_state)read_choice(settings, "cache", sl_cache_words, &fault),
        .frequencies = sl_label_at(settings, "frequencies"),
        .t_slow = t_slow ? sl_label_number(t_slow) : 0,
    };
    if (fault) {
        g_propagate_error(error, g_steal_pointer(&fault));
        return false;
    }
    if (g_strcmp0(sl_label_at(settings, "bytes"), "beyond-cache") == 0)
        setup->text.bytes = SL_BEYOND_CACHE;
    else if (!read_size(settings, "bytes", &setup->text.bytes, error))
        return false;
    return read_size(settings, "alphabet", &setup->text.alphabet, error) &&
           read_size(settings, "length", &setup->length, error) &&
           read_size(settings, "count", &setup->count, error) &&
           read_size(settings, "found", &setup->found, error) &&
           read_size(settings, "word", &setup->word, error) &&
           read_size(settings, "slice", &setup->slice, error) &&
           read_environment(settings, &setup->environment, error) && check_sense(setup, error);
}

char *sl_workload_key(const json_t *settings) {
    g_autoptr(json_t) own = json_object();
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)settings, name, value) {
        if (shapes_workload(name))
            json_object_set(own, name, value);
    }
    return sl_levels_key(own);
}

static void set_build(char **field, const json_t *settings, const char *name) {
    if (!sl_label_at(settings, name))
        return;
    g_free(*field);
    *field = g_strdup(sl_label_at(settings, name));
}

/* A file is sought beside the study, and else from the current folder. */
static char *locate_kernel(const char *kernel, const char *folder) {
    g_autoptr(GPtrArray) axes = sl_axes_new();
    g_autofree char *name = sl_split_spec(kernel, axes, NULL);
    g_autofree char *beside = name ? g_canonicalize_filename(name, folder) : NULL;
    return name && sl_is_kernel_path(name) && g_file_test(beside, G_FILE_TEST_EXISTS)
               ? g_strconcat(beside, kernel + strlen(name), NULL)
               : g_strdup(kernel);
}

sl_variant *sl_setup_variant(const sl_setup *setup, json_t *axes, GError **error) {
    const json_t *settings = setup->settings;
    const char *kernel = sl_label_at(settings, "kernel");
    if (!kernel) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "no kernel is set");
        return NULL;
    }
    g_autofree char *spec = locate_kernel(kernel, setup->text.folder);
    g_autoptr(sl_variant) variant = sl_variant_new(spec, error);
    if (!variant)
        return NULL;
    set_build(&variant->cc, settings, "cc");
    set_build(&variant->opt, settings, "opt");
    set_build(&variant->march, settings, "march");
    set_build(&variant->cflags, settings, "cflags");
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)settings, name, value) {
        if (shapes_workload(name) || g_strv_contains(build_settings, name))
            continue;
        const bool has = sl_source_axis(variant->source, name) != NULL;
        json_object_set_new(axes, name,
                            json_boolean(has || json_is_true(json_object_get(axes, name))));
        if (has && !sl_variant_set_axis(variant, name, sl_label(value), error))
            return NULL;
    }
    return g_steal_pointer(&variant);
}
