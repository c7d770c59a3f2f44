/* Parses the workload flags. */
#include "bench/workload/settings.h"
#include "bench/input/limits.h"
#include "bench/workload/pattern_file.h"
#include "system/console.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <string.h>

static bool parse_conditions(const sl_workload_request *request, sl_conditions *conditions,
                             GError **error) {
    const struct {
        const char *flag, *word;
        const char *const *words;
    } flags[] = {{"--mode", request->mode, sl_mode_words},
                 {"--prepare", request->prepare, sl_prepare_words},
                 {"--draw", request->draw, sl_draw_words}};
    int chosen[G_N_ELEMENTS(flags)];
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++) {
        chosen[i] = sl_parse_choice(flags[i].flag, flags[i].word, flags[i].words, error);
        if (chosen[i] < 0)
            return false;
    }
    *conditions = (sl_conditions){.mode = (sl_mode)chosen[0],
                                  .prepare = (sl_prepare)chosen[1],
                                  .draw = (sl_draw)chosen[2],
                                  .seed = 1,
                                  .repeat = request->repeat,
                                  .ignore_case = request->ignore_case,
                                  .lines = request->lines};
    return !request->seed ||
           sl_parse_integer("--seed", request->seed, 0, INT64_MAX, &conditions->seed, error);
}

static bool set_cache(const char *word, sl_conditions *level, GError **error) {
    const int chosen = sl_parse_choice("--cache", word, sl_cache_words, error);
    level->cache = (sl_cache_state)MAX(chosen, 0);
    return chosen >= 0;
}

static bool set_between(const char *word, sl_conditions *level, GError **error) {
    return sl_parse_between(word, &level->environment, error);
}

static bool set_pages(const char *word, sl_conditions *level, GError **error) {
    return sl_parse_pages(word, &level->environment, error);
}

static bool set_beside(const char *word, sl_conditions *level, GError **error) {
    return sl_parse_beside(word, &level->environment, error);
}

static void add_level(GArray *levels, const sl_conditions *level) {
    for (guint i = 0; i < levels->len; i++) {
        const sl_conditions *other = &g_array_index(levels, sl_conditions, i);
        if (other->cache == level->cache &&
            sl_environments_equal(&other->environment, &level->environment))
            return;
    }
    g_array_append_vals(levels, level, 1);
}

/* Replaces each level with one for every value in `list`, if that is given. */
static bool cross(GArray **levels, const char *flag, const char *list,
                  bool (*set)(const char *word, sl_conditions *level, GError **error),
                  GError **error) {
    if (!list)
        return true;
    g_auto(GStrv) words = g_strsplit(list, ",", -1);
    if (!*words)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: the list is empty", flag);
    if ((size_t)g_strv_length(words) * (*levels)->len > SL_MOST_WORKLOADS)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: its values pass the limit of %d workloads",
                       flag, SL_MOST_WORKLOADS);
    g_autoptr(GArray) before = *levels;
    *levels = g_array_new(FALSE, FALSE, sizeof(sl_conditions));
    for (guint i = 0; i < before->len; i++) {
        for (char **word = words; *word; word++) {
            sl_conditions level = g_array_index(before, sl_conditions, i);
            if (!set(g_strstrip(*word), &level, error))
                return false;
            add_level(*levels, &level);
        }
    }
    return true;
}

/* --beside varies fastest, so that rounds with and without the co-runner alternate. */
static bool parse_levels(const sl_workload_request *request, sl_workload_settings *settings,
                         GError **error) {
    settings->levels = g_array_new(FALSE, FALSE, sizeof(sl_conditions));
    g_array_append_val(settings->levels, settings->conditions);
    if (!cross(&settings->levels, "--cache", request->cache, set_cache, error) ||
        !cross(&settings->levels, "--between", request->between, set_between, error) ||
        !cross(&settings->levels, "--pages", request->pages, set_pages, error) ||
        !cross(&settings->levels, "--beside", request->beside, set_beside, error))
        return false;
    settings->conditions = g_array_index(settings->levels, sl_conditions, 0);
    return true;
}

static bool parse_list(const char *flag, const char *text, uint64_t limit, GArray **values,
                       uint64_t *greatest, GError **error) {
    if (!text)
        return true;
    *values = sl_parse_sizes(flag, text, SL_MOST_LIST_VALUES, error);
    for (guint i = 0; *values && i < (*values)->len; i++) {
        const uint64_t value = g_array_index(*values, uint64_t, i);
        *greatest = MAX(*greatest, value);
        if (value == 0 || value > limit) {
            g_autofree char *most = sl_format_size(limit);
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "%s: %" PRIu64 " is not from 1 byte to the limit of %s", flag, value,
                           most);
        }
    }
    return *values != NULL;
}

/* The first of the given flags that a recording settles; or NULL. */
static const char *flag_against_calls(const sl_workload_request *request) {
    const struct {
        const char *flag;
        bool given;
    } flags[] = {{"--text", request->texts},
                 {"-p", request->patterns},
                 {"--hex", request->hex_patterns},
                 {"--patterns", request->pattern_file},
                 {"--lengths", request->lengths},
                 {"--per-length", request->per_length},
                 {"--draw", request->draw},
                 {"--text-bytes", request->text_bytes},
                 {"--text-format", request->text_format},
                 {"--same-patterns", request->same_patterns},
                 {"--lines", request->lines},
                 {"--ignore-case", request->ignore_case},
                 {"--mode", request->mode && strcmp(request->mode, "first") != 0}};
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++)
        if (flags[i].given)
            return flags[i].flag;
    return NULL;
}

static bool check_pairings(const sl_workload_request *request, GError **error) {
    if (request->calls && flag_against_calls(request))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "--calls replays the program's own searches, so it does not go with %s",
                       flag_against_calls(request));
    const bool given = request->patterns || request->hex_patterns || request->pattern_file;
    if (given && (request->lengths || request->per_length || request->draw))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "--lengths, --per-length and --draw cut patterns from the text, so they do "
                       "not go with -p, --hex or --patterns");
    if (request->pattern_format && !request->pattern_file)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "--pattern-format needs --patterns FILE");
    size_t from_input = g_strcmp0(request->pattern_file, "-") == 0;
    for (char **text = request->texts; text && *text; text++)
        from_input += strcmp(*text, "-") == 0;
    return from_input < 2 ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "standard input (-) can be read only once");
}

static bool read_pattern_file(const sl_workload_request *request, GPtrArray *patterns,
                              GError **error) {
    const int format =
        sl_parse_choice("--pattern-format", request->pattern_format,
                        (const char *[]){"auto", "lines", "fasta", "hex", NULL}, error);
    g_autoptr(sl_input) input = format < 0 ? NULL : sl_input_open(request->pattern_file, error);
    g_autofree char *found = NULL;
    if (!input || !sl_patterns_read(patterns, input, (sl_pattern_format)format, &found, error))
        return false;
    if (found)
        sl_say("%s: %s", input->name, found);
    return true;
}

static bool read_patterns(const sl_workload_request *request, sl_workload_settings *settings,
                          GError **error) {
    g_autoptr(GPtrArray) patterns = sl_patterns_new();
    if (!sl_patterns_add_typed(patterns, request->patterns, request->hex_patterns, error))
        return false;
    if (request->pattern_file && !read_pattern_file(request, patterns, error))
        return false;
    if (patterns->len > 0)
        settings->patterns = g_steal_pointer(&patterns);
    return true;
}

bool sl_workload_settings_parse(const sl_workload_request *request, sl_workload_settings *settings,
                                GError **error) {
    *settings = (sl_workload_settings){.reading.lines = request->lines,
                                       .same_patterns = request->same_patterns};
    uint64_t longest = 0;
    uint64_t per_length = 0;
    const bool parsed =
        check_pairings(request, error) && parse_conditions(request, &settings->conditions, error) &&
        parse_levels(request, settings, error) &&
        sl_parse_text_format(request->text_format, &settings->reading.format, error) &&
        parse_list("--lengths", request->lengths, SL_MOST_PATTERN_BYTES, &settings->lengths,
                   &longest, error) &&
        parse_list("--text-bytes", request->text_bytes, SL_MOST_TEXT_BYTES, &settings->sizes,
                   &settings->reading.start_bytes, error) &&
        (!request->per_length || sl_parse_integer("--per-length", request->per_length, 1,
                                                  SL_MOST_PATTERNS, &per_length, error));
    settings->per_length = per_length;
    settings->reading.seed = settings->conditions.seed;
    return parsed && read_patterns(request, settings, error);
}

void sl_workload_settings_clear(sl_workload_settings *settings) {
    g_clear_pointer(&settings->patterns, g_ptr_array_unref);
    g_clear_pointer(&settings->levels, g_array_unref);
    g_clear_pointer(&settings->lengths, g_array_unref);
    g_clear_pointer(&settings->sizes, g_array_unref);
}
