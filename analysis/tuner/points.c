/* What is tuned for: the texts, their sizes, the pattern lengths, and how much each matters. */
#include "analysis/tuner/tuning_private.h"

#include "bench/workload/empty_race.h"
#include "system/console.h"
#include "system/quantity.h"

#include <math.h>
#include <skiploop.h>
#include <string.h>

static const uint64_t usual_lengths[] = {2, 4, 8, 16, 32, 64, 256, 1024};

enum {
    USUAL_BYTES = 1 << 20,
    SCREEN_BYTES = 256 << 10,
    SCREEN_PATTERNS = 8,
    RACE_PATTERNS = 32, /* fewer on large texts */
    RACE_MATCHES = 2500000,
    MOST_OWN_LENGTHS = 12,
    MOST_POINTS = 2000,
};

/* Some of the user's patterns of one length, standing for `share` of them all. */
typedef struct {
    size_t length;
    double share;
    const GPtrArray *patterns; /* NULL: cut them from the text */
} length_class;

void sl_series_free(void *data) {
    sl_series *series = data;
    g_clear_pointer(&series->training, sl_text_unref);
    g_clear_pointer(&series->held_out, sl_text_unref);
    g_free(series);
}

void sl_point_free(void *data) {
    sl_tuning_point *point = data;
    sl_live_clear(&point->screen);
    sl_live_clear(&point->race);
    sl_live_clear(&point->trial);
    sl_live_clear(&point->held_out);
    g_free(point);
}

static size_t length_of(const GPtrArray *patterns) {
    return g_bytes_get_size(patterns->pdata[0]);
}

/* With too many lengths, neighbours join, and the commonest of them stands for all. */
static GArray *classes_of_patterns(const GPtrArray *groups, size_t total) {
    GArray *classes = g_array_new(FALSE, FALSE, sizeof(length_class));
    for (guint i = 0; i < groups->len; i++) {
        const GPtrArray *group = groups->pdata[i];
        const length_class own = {length_of(group), (double)group->len / (double)total, group};
        g_array_append_val(classes, own);
    }
    while (classes->len > MOST_OWN_LENGTHS) {
        length_class *all = (length_class *)classes->data;
        guint cheapest = 0;
        double least = INFINITY;
        for (guint i = 0; i + 1 < classes->len; i++) {
            const double loss = fmin(all[i].share, all[i + 1].share) *
                                log((double)all[i + 1].length / (double)all[i].length);
            cheapest = loss < least ? i : cheapest;
            least = fmin(loss, least);
        }
        const guint dropped = cheapest + (all[cheapest].share >= all[cheapest + 1].share);
        all[2 * cheapest + 1 - dropped].share += all[dropped].share;
        g_array_remove_index(classes, dropped);
    }
    return classes;
}

static int by_length(const void *left, const void *right) {
    const size_t a = ((const length_class *)left)->length;
    const size_t b = ((const length_class *)right)->length;
    return (a > b) - (a < b);
}

static GArray *classes_of_lengths(const uint64_t *lengths, size_t count) {
    GArray *classes = g_array_new(FALSE, FALSE, sizeof(length_class));
    for (size_t i = 0; i < count; i++)
        g_array_append_val(classes, ((length_class){lengths[i], 1.0 / (double)count, NULL}));
    g_array_sort(classes, by_length);
    return classes;
}

/* Of a pattern of that length, or of those given. */
static double mean_matches(const sl_text *text, size_t length, const GPtrArray *given) {
    enum { TRIED = 8 };
    const uint8_t *bytes = g_bytes_get_data(text->bytes, NULL);
    double matches = 0;
    for (size_t i = 0; i < TRIED && length <= text->size; i++) {
        const void *pattern = given ? g_bytes_get_data(given->pdata[i * given->len / TRIED], NULL)
                                    : bytes + (text->size - length) / TRIED * i;
        matches += (double)sl_count(bytes, text->size, pattern, length);
    }
    return matches / (double)TRIED;
}

/* Fewer on a large text, and where matches are so many that they are most of the work. */
static size_t race_patterns(const sl_tuning *tuning, const sl_text *text, size_t length,
                            const GPtrArray *given) {
    if (tuning->request->workload->per_length)
        return tuning->settings.per_length;
    const size_t by_size =
        CLAMP((size_t)RACE_PATTERNS * USUAL_BYTES / text->size, 4, RACE_PATTERNS);
    if (tuning->settings.conditions.mode == SL_FIRST || (given && given->len <= 4))
        return by_size;
    return (size_t)CLAMP((double)RACE_MATCHES / (1 + mean_matches(text, length, given)), 2,
                         (double)by_size);
}

static GPtrArray *spread_sample(const GPtrArray *patterns, size_t most) {
    GPtrArray *sample = sl_patterns_new();
    const size_t count = MIN(patterns->len, most);
    for (size_t i = 0; i < count; i++)
        g_ptr_array_add(sample, g_bytes_ref(patterns->pdata[i * patterns->len / count]));
    return sample;
}

typedef struct {
    const char *purpose;
    size_t length, count;
    const GPtrArray *patterns; /* or NULL */
    bool held_out;
} order;

static sl_workload *make_workload(const sl_tuning *tuning, const sl_text *text, order wanted,
                                  GError **error) {
    sl_conditions conditions = tuning->settings.conditions;
    conditions.seed += wanted.held_out;
    g_autoptr(GPtrArray) sample =
        wanted.patterns ? spread_sample(wanted.patterns, wanted.count) : NULL;
    sl_workload *workload =
        sample ? sl_workload_of(text, sample, &conditions, error)
               : sl_workload_cut(text, wanted.length, wanted.count, &conditions, error);
    if (workload)
        workload->purpose = g_strdup(wanted.purpose);
    return workload;
}

sl_workload *sl_training_workload(const sl_tuning *tuning, const sl_series *series, size_t length,
                                  const char *purpose, GError **error) {
    const order wanted = {purpose, length, race_patterns(tuning, series->training, length, NULL),
                          NULL, false};
    return make_workload(tuning, series->training, wanted, error);
}

static void add_caveat(sl_tuning *tuning, const char *caveat) {
    if (!tuning->caveat || !strstr(tuning->caveat, caveat))
        sl_note_add(&tuning->caveat, "%s", caveat);
}

static bool start_contest(sl_tuning *tuning, sl_live_contest *contest, const sl_text *text,
                          order wanted, GError **error) {
    sl_live_start(contest, make_workload(tuning, text, wanted, error));
    return contest->workload != NULL;
}

static bool add_point(sl_tuning *tuning, const sl_series *series, const length_class *class,
                      GError **error) {
    g_autoptr(sl_text) brief =
        sl_text_slice(series->training, 0, MIN(series->training->size, SCREEN_BYTES));
    const bool can_be_brief =
        brief->size < series->training->size && brief->longest >= class->length;
    const size_t count = race_patterns(tuning, series->training, class->length, class->patterns);
    if (class->patterns && class->patterns->len > count)
        sl_add_sentence(
            tuning->untried,
            "Of the %u patterns of length %zu, %zu stood for the rest; --per-length takes more.",
            class->patterns->len, class->length, count);
    sl_tuning_point *point = g_new0(sl_tuning_point, 1);
    *point =
        (sl_tuning_point){series, class->length, series->weight * class->share, .choice = NULL};
    g_ptr_array_add(tuning->points, point);
    return start_contest(tuning, &point->screen, can_be_brief ? brief : series->training,
                         (order){"screen", class->length, MIN(count, SCREEN_PATTERNS),
                                 class->patterns, false},
                         error) &&
           start_contest(tuning, &point->race, series->training,
                         (order){"race", class->length, count, class->patterns, false}, error) &&
           start_contest(tuning, &point->held_out, series->held_out,
                         (order){"held-out", class->length, count, class->patterns, true}, error);
}

static sl_series *new_series(sl_text *training, sl_text *held_out, size_t bytes, double weight) {
    sl_series *series = g_new(sl_series, 1);
    series->training = sl_text_slice(training, 0, MIN(bytes, training->size));
    series->held_out = sl_text_slice(held_out, 0, MIN(bytes, held_out->size));
    series->search_bytes = series->training->size / series->training->records->len;

    series->weight = weight;
    return series;
}

static bool add_series(sl_tuning *tuning, sl_series *series, const GArray *classes, bool optional,
                       GError **error) {
    g_ptr_array_add(tuning->series, series);
    const size_t room = MIN(series->training->longest, series->held_out->longest);
    for (guint i = 0; i < classes->len; i++) {
        const length_class *class = &g_array_index(classes, length_class, i);
        /* A length that fills its text says nothing about searching. */
        if (optional && i > 0 && class->length > room / 2)
            break;
        if (class->patterns && class->length > room) {
            sl_add_sentence(tuning->left_out,
                            "Patterns of length %zu are left out: no search of %s is that long.",
                            class->length, series->training->name);
            continue;
        }
        length_class fitted = *class;
        fitted.length = optional ? MIN(class->length, room) : class->length;
        if (!add_point(tuning, series, &fitted, error))
            return false;
    }
    return tuning->points->len <= MOST_POINTS ||
           sl_fail(error, SL_EXIT_BAD_INPUT,
                   "tune takes at most %d combinations of text, size and length", MOST_POINTS);
}

static void name_half(sl_text *half, const sl_text *whole, const char *role) {
    g_free(half->note);
    half->note = g_strdup(whole->note);
    sl_note_add(&half->note, "%s", role);
}

/* Own patterns and a file of short lines suggest a program that searches a line at a time. */
static void suggest_lines(sl_tuning *tuning, const sl_text *text) {
    enum { LEAST_LINES = 16, MOST_LINE_BYTES = 512 };
    const sl_workload_settings *settings = &tuning->settings;
    if (!settings->patterns || settings->reading.lines || settings->sizes || text->sequences)
        return;
    const void *bytes = g_bytes_get_data(text->bytes, NULL);
    const size_t lines = sl_count(bytes, text->size, "\n", 1);
    if (lines >= LEAST_LINES && text->size / lines <= MOST_LINE_BYTES &&
        !memchr(bytes, 0, text->size))
        sl_add_sentence(
            tuning->advice,
            "%s has lines of about %zu bytes, but was searched in large blocks. If your "
            "program searches each line alone, the gain will be far smaller: tune with "
            "--lines --mode first.",
            text->name, text->size / lines);
}

static bool add_text(sl_tuning *tuning, const char *name, const GArray *classes, GError **error) {
    const sl_workload_settings *settings = &tuning->settings;
    const uint64_t usual = USUAL_BYTES;
    const uint64_t *sizes = settings->sizes ? (const uint64_t *)settings->sizes->data : &usual;
    const size_t size_count = settings->sizes ? settings->sizes->len : 1;
    const bool optional = !settings->patterns && !settings->lengths;
    size_t longest = optional ? 1 : g_array_index(classes, length_class, classes->len - 1).length;
    uint64_t largest = 0;
    for (size_t i = 0; i < size_count; i++)
        largest = MAX(largest, sizes[i]);

    sl_load_options reading = settings->reading;
    reading.start_bytes = 0;
    reading.sample_above = 4 * MAX(largest, 64 * longest); /* a sample may be half of this */
    g_autoptr(sl_text) text = sl_text_load(name, &reading, error);
    if (!text)
        return false;
    for (guint i = classes->len - 1; settings->patterns && longest > text->longest && i > 0; i--)
        longest = g_array_index(classes, length_class, i - 1).length;
    if (!sl_text_fits(text, longest, error))
        return false;
    suggest_lines(tuning, text);
    g_autofree char *warning =
        sl_why_race_is_empty(text, settings->patterns, settings->conditions.ignore_case);
    if (warning) {
        sl_say("%s: %s", name, warning);
        sl_note_add(&text->note, "%s", warning);
    }
    if (settings->sizes && largest > text->size) {
        g_autofree char *size = sl_format_size(text->size);
        return sl_fail(error, SL_EXIT_BAD_INPUT, "--text-bytes: %s has only %s", name, size);
    }
    g_autoptr(sl_text) training = NULL;
    g_autoptr(sl_text) held_out = NULL;
    const bool split = sl_text_split(text, &training, &held_out) &&
                       MIN(training->longest, held_out->longest) >= longest;
    if (!split)
        add_caveat(tuning, "a text too short to halve serves both parts");
    if (split) {
        name_half(training, text, "the half that chooses");
        name_half(held_out, text, "the half that is held out");
    }
    for (size_t i = 0; i < size_count; i++) {
        const size_t bytes = settings->sizes ? sizes[i] : MAX(usual, 4 * longest);
        if (!add_series(tuning,
                        new_series(split ? training : text, split ? held_out : text, bytes,
                                   (double)text->size),
                        classes, optional, error))
            return false;
    }
    if (!settings->sizes && text->size > usual + usual / 2)
        sl_add_sentence(
            tuning->untried,
            "Searches of %s were at most 1 MiB long; --text-bytes tunes for longer ones.", name);
    return true;
}

static bool make_text_points(sl_tuning *tuning, GError **error) {
    const sl_workload_settings *settings = &tuning->settings;
    g_autoptr(GPtrArray) groups =
        settings->patterns ? sl_patterns_by_length(settings->patterns) : NULL;
    g_autoptr(GArray) classes =
        groups ? classes_of_patterns(groups, settings->patterns->len)
        : settings->lengths
            ? classes_of_lengths((uint64_t *)settings->lengths->data, settings->lengths->len)
            : classes_of_lengths(usual_lengths, G_N_ELEMENTS(usual_lengths));
    if (groups && groups->len > classes->len)
        sl_add_sentence(tuning->untried,
                        "The patterns have %u lengths; %u of them stood for the rest.", groups->len,
                        classes->len);
    for (const char *const *name = tuning->request->texts; *name; name++)
        if (!add_text(tuning, *name, classes, error))
            return false;

    return tuning->points->len > 0 ||
           sl_fail(error, SL_EXIT_BAD_INPUT,
                   "every pattern is longer than the searches; raise --text-bytes");
}

bool sl_make_points(sl_tuning *tuning, GError **error) {
    const sl_workload_request *request = tuning->request->workload;
    if (!sl_workload_settings_parse(request, &tuning->settings, error))
        return false;
    if (tuning->settings.levels->len > 1)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "tune takes one value of each of --cache, --between, --pages and --beside");
    if (tuning->settings.same_patterns)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "--same-patterns is for run: tune cuts fresh "
                       "patterns from each half of the text");
    if (!(request->calls ? sl_make_needle_points : make_text_points)(tuning, error))
        return false;
    double total = 0;
    for (guint i = 0; i < tuning->points->len; i++)
        total += ((sl_tuning_point *)tuning->points->pdata[i])->weight;
    for (guint i = 0; i < tuning->points->len; i++)
        ((sl_tuning_point *)tuning->points->pdata[i])->weight /= total;
    return true;
}
