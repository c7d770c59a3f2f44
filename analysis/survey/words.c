#include "analysis/survey/words.h"

#include "system/lists.h"
#include "system/quantity.h"

#include <math.h>
#include <string.h>

const char *const sl_build_choice_names[SL_BUILD_CHOICES] = {"Unroll factor", "Table type",
                                                             "Compiler", "Level"};

const char *sl_survey_printf(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return g_intern_string(text);
}

const char *sl_list_words(const GPtrArray *words, const char *conjunction) {
    g_autofree char *text = sl_list_joined_by(words, conjunction);
    return g_intern_string(text);
}

const char *sl_more_time(double ratio) {
    return ratio < 2 ? sl_survey_printf("%.0f%% more time", 100 * (ratio - 1))
                     : sl_survey_printf("%.1f times as long", ratio);
}

const char *sl_point_words(sl_build_point point) {
    const char *factor = point.values[SL_UNROLL_CHOICE], *type = point.values[SL_TABLE_CHOICE];
    return sl_survey_printf("%s%s%s -%s", factor ? sl_survey_printf("unroll %s, ", factor) : "",
                            type ? sl_survey_printf("%s table, ", type) : "",
                            point.values[SL_COMPILER_CHOICE], point.values[SL_LEVEL_CHOICE]);
}

const char *sl_value_words(sl_build_choice choice, const char *value) {
    if (choice == SL_TABLE_CHOICE)
        return sl_survey_printf("%s %s table", strchr("aeiou", *value) ? "an" : "a", value);
    return sl_survey_printf("%s%s",
                            choice == SL_UNROLL_CHOICE  ? "unroll "
                            : choice == SL_LEVEL_CHOICE ? "-"
                                                        : "",
                            value);
}

static int in_natural_order(const void *left, const void *right) {
    return strverscmp(*(const char *const *)left, *(const char *const *)right);
}

void sl_sort_naturally(GPtrArray *words) {
    g_ptr_array_sort(words, in_natural_order);
}

GPtrArray *sl_tied_values(const sl_survey *survey, sl_build_choice choice) {
    const GArray *values = survey->choices[choice].values;
    GPtrArray *tied = g_ptr_array_new();
    for (guint i = 0; i < values->len; i++) {
        const sl_tried_value *one = &g_array_index(values, sl_tried_value, i);
        if (one->fastest && one->value != survey->recommended.values[choice])
            g_ptr_array_add(tied, (void *)one->value);
    }
    sl_sort_naturally(tied);
    return tied;
}

/* NULL unless some value is shown to be slower than the fastest. */
static const sl_tried_value *shown_slowest(const sl_choice_finding *finding) {
    const guint count = finding->values->len;
    const sl_tried_value *last =
        count > 0 ? &g_array_index(finding->values, sl_tried_value, count - 1) : NULL;
    return last && !last->fastest ? last : NULL;
}

/* How to build it, as that follows "is fastest". */
static const char *advice(const sl_survey *survey, sl_build_choice choice) {
    const char *best = survey->recommended.values[choice];
    g_autoptr(GPtrArray) good = sl_tied_values(survey, choice);
    g_ptr_array_insert(good, 0, (void *)best);
    if (choice == SL_UNROLL_CHOICE && good->len == 1 && g_str_equal(best, "1"))
        return "without unrolling";
    for (guint i = 1; choice == SL_LEVEL_CHOICE && i < good->len; i++)
        good->pdata[i] = (void *)sl_value_words(choice, good->pdata[i]);
    if (choice == SL_UNROLL_CHOICE)
        sl_sort_naturally(good);
    static const char *const before[SL_BUILD_CHOICES] = {"at", "with", "under", "at"};
    return sl_survey_printf("%s %s", before[choice],
                            sl_value_words(choice, sl_list_words(good, "or")));
}

const char *sl_survey_headline(const sl_survey *survey) {
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    bool varied = false;
    for (sl_build_choice i = 0; i < SL_BUILD_CHOICES; i++) {
        varied |= survey->choices[i].outcome != SL_NOT_VARIED;
        if (shown_slowest(&survey->choices[i]) && survey->choices[i].worth.value >= SL_ALIKE_WITHIN)
            g_ptr_array_add(parts, (void *)advice(survey, i));
    }
    const char *cpu = survey->cpu.name, *kernel = survey->subject;
    if (parts->len > 0)
        return sl_survey_printf("On %s, %s is fastest %s", cpu, kernel,
                                sl_list_words(parts, "and"));
    if (!sl_survey_is_decided(survey))
        return sl_survey_printf("On %s, too few rounds ran to say how to build %s", cpu, kernel);
    return varied ? sl_survey_printf("On %s, no choice in building %s is worth 3%%", cpu, kernel)
                  : sl_survey_printf("On %s, only one build of %s was tried", cpu, kernel);
}

static void append_caches(GString *text, const GArray *caches) {
    g_autoptr(GPtrArray) sizes = g_ptr_array_new();
    g_autoptr(GPtrArray) latencies = g_ptr_array_new();
    for (guint i = 0; i < caches->len; i++) {
        const sl_surveyed_cache *cache = &g_array_index(caches, sl_surveyed_cache, i);
        g_autofree char *size = sl_format_size(cache->bytes);
        g_ptr_array_add(sizes, (void *)sl_survey_printf("%s of L%u", size, cache->level));
        if (!isnan(cache->latency))
            g_ptr_array_add(latencies, (void *)sl_survey_printf("%.0f%s from L%u", cache->latency,
                                                                latencies->len ? "" : " cycles",
                                                                cache->level));
    }
    if (sizes->len > 0)
        g_string_append_printf(text, " It reports %s.", sl_list_words(sizes, "and"));
    if (latencies->len > 0)
        g_string_append_printf(text, " As measured, a load takes %s.",
                               sl_list_words(latencies, "and"));
    else
        g_string_append(text, " Its latencies could not be measured.");
}

const char *sl_cpu_sentences(const sl_surveyed_cpu *cpu) {
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "The CPU is %s%s", cpu->name,
                    cpu->is_virtual ? ", in a virtual machine" : "");
    if (!isnan(cpu->ghz))
        g_string_append_printf(text, ", and ran at %.1f GHz", cpu->ghz);
    g_string_append_c(text, '.');
    append_caches(text, cpu->caches);
    if (!isnan(cpu->misprediction_cycles))
        g_string_append_printf(text, " A mispredicted branch costs %.0f cycles.",
                               cpu->misprediction_cycles);
    if (cpu->probed_shared)
        g_string_append(text, " These may read slow, since another thread shared the core.");
    return g_intern_string(text->str);
}

const char *sl_choice_sentence(const sl_survey *survey, sl_build_choice choice) {
    const sl_choice_finding *finding = &survey->choices[choice];
    const sl_tried_value *slowest = shown_slowest(finding);
    const char *cost = slowest
                           ? sl_survey_printf("%s takes %s", sl_value_words(choice, slowest->value),
                                              sl_more_time(finding->worth.value))
                           : NULL;
    if (finding->outcome == SL_NOT_VARIED)
        return "No other was tried.";
    if (finding->outcome == SL_DOES_NOT_MATTER)
        return "Does not matter.";
    if (!cost)
        return "Undecided: raise --budget.";
    if (finding->outcome == SL_UNDECIDED)
        return sl_survey_printf("Undecided, though %s: raise --budget.", cost);
    return sl_survey_printf("%s: %s.",
                            finding->outcome == SL_MATTERS ? "Matters" : "Hardly matters", cost);
}

const char *sl_unoptimised_sentence(const sl_survey *survey) {
    return survey->unoptimised.low > SL_ALIKE_WITHIN
               ? sl_survey_printf(" The levels leave out -O0, which takes %s.",
                                  sl_more_time(survey->unoptimised.value))
               : "";
}

static const char *usual_words(const sl_survey *survey) {
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    for (sl_build_choice i = SL_UNROLL_CHOICE; i <= SL_TABLE_CHOICE; i++)
        if (survey->usual.values[i])
            g_ptr_array_add(parts, (void *)sl_value_words(i, survey->usual.values[i]));
    return sl_survey_printf(
        "%s, %s,", survey->of_the_paper ? "Hume and Sunday's choice" : "The default",
        parts->len > 0 ? sl_list_words(parts, "with") : sl_point_words(survey->usual));
}

static const char *gain_words(const sl_survey *survey) {
    const sl_estimate gain = survey->gain;
    const char *usual = usual_words(survey);
    if (sl_points_apart(survey->usual, survey->recommended) == 0)
        return sl_survey_printf(sl_survey_is_decided(survey) ? "%s is the recommended one."
                                                             : "%s is not yet shown to be beaten.",
                                usual);
    if (isnan(gain.value))
        return sl_survey_printf("%s was not timed.", usual);
    if (!(gain.low > 1))
        return sl_survey_printf("%s is not shown to be slower than the recommended build.", usual);
    const char *interval = gain.value < 2 ? sl_survey_printf("%.1f to %.1f%%", 100 * (gain.low - 1),
                                                             100 * (gain.high - 1))
                                          : sl_survey_printf("%.2f to %.2f", gain.low, gain.high);
    return sl_survey_printf("%s takes %s %s the recommended build (%s).%s%s", usual,
                            sl_more_time(gain.value), gain.value < 2 ? "than" : "as", interval,
                            *survey->why ? " " : "", survey->why);
}

const char *sl_gain_sentences(const sl_survey *survey) {
    return sl_survey_printf("%s%s%s", gain_words(survey), *survey->exceptions ? " " : "",
                            survey->exceptions);
}

const char *sl_condition_sentences(const sl_survey *survey) {
    const sl_survey_conditions *conditions = &survey->conditions;
    const char *shared =
        conditions->shared >= 0.005
            ? sl_survey_printf(" Another thread shared the core in %.0f%% of the samples.",
                               100 * conditions->shared)
            : "";
    return sl_survey_printf("%s, measured on %s%s by skiploop %s with %s: %s.%s%s", survey->subject,
                            conditions->date, survey->cpu.is_virtual ? " in a virtual machine" : "",
                            conditions->version, conditions->compilers, conditions->searches,
                            shared, conditions->noisy ? " The run was noisy." : "");
}

static void append_rival(GString *text, const char *name, sl_estimate loss) {
    if (loss.value >= 1.005)
        g_string_append_printf(text, " %s takes %s.", name, sl_more_time(loss.value));
}

static void append_fastest(GString *text, const sl_survey *survey, const sl_fastest_search *race) {
    if (!race->winner) {
        g_string_append_printf(text, "\nFor %s there was no race: %s.", race->kind, race->reason);
        return;
    }
    g_string_append_printf(text, "\nFor %s, at length %zu, the fastest search is %s", race->kind,
                           race->length, race->winner);
    if (race->ties > 0)
        g_string_append_printf(text, ", tied with %zu more", race->ties);
    g_string_append_c(text, '.');
    append_rival(text, survey->kernel, race->surveyed);
    append_rival(text, "libc", race->libc);
}

char *sl_survey_prose(const sl_survey *survey) {
    GString *text = g_string_new(NULL);
    g_string_printf(text, "%s.\n\n%s\n", sl_survey_headline(survey),
                    sl_cpu_sentences(&survey->cpu));
    for (sl_build_choice i = 0; i < SL_BUILD_CHOICES; i++)
        if (survey->recommended.values[i])
            g_string_append_printf(text, "\n%s: %s. %s", sl_build_choice_names[i],
                                   survey->recommended.values[i], sl_choice_sentence(survey, i));
    g_string_append_printf(text, "%s\n\n%s\n", sl_unoptimised_sentence(survey),
                           sl_gain_sentences(survey));
    for (guint i = 0; i < survey->fastest->len; i++)
        append_fastest(text, survey, &g_array_index(survey->fastest, sl_fastest_search, i));
    return g_string_free(text, FALSE);
}
