#include "analysis/report/survey/summary.h"

#include "analysis/report/survey/cpus.h"
#include "analysis/survey/words.h"

#include <math.h>

static void add_choices(sl_summary *summary, const sl_survey *survey) {
    const char *note = sl_survey_printf(
        "Each choice is weighed with the others as recommended, %s. Worth is the slowest value's "
        "time over the fastest's, with its 95%% interval.%s",
        survey->conditions.searches, sl_unoptimised_sentence(survey));
    json_t *rows = sl_summary_add_table(
        summary, "choices", "What to use", note,
        json_pack("[sssss]", "Choice", "Use", "Ties with", "Worth", "Finding"));
    for (sl_build_choice i = 0; i < SL_BUILD_CHOICES; i++) {
        if (!survey->recommended.values[i])
            continue;
        g_autoptr(GPtrArray) tied = sl_tied_values(survey, i);
        json_array_append_new(rows, json_pack("[sss?os]", sl_build_choice_names[i],
                                              survey->recommended.values[i],
                                              tied->len > 0 ? sl_list_words(tied, "and") : NULL,
                                              sl_estimate_cell(survey->choices[i].worth, "×"),
                                              sl_choice_sentence(survey, i)));
    }
    sl_last_table(summary)->finding = sl_gain_sentences(survey);
}

static json_t *winner_json(const sl_fastest_search *race) {
    return race->ties > 0 ? json_sprintf("%s, tied with %zu", race->winner, race->ties)
                          : json_string(race->winner);
}

static void add_fastest(sl_summary *summary, const sl_survey *survey) {
    const char *note = sl_survey_printf(
        "Every kernel raced in its default build, and %s as recommended. The last two columns are "
        "times over the fastest's.",
        survey->kernel);
    json_t *rows =
        sl_summary_add_table(summary, "fastest", "The fastest search of all", note,
                             json_pack("[ssssos]", "Text", "Length", "Fastest", "Speed",
                                       json_sprintf("%s takes", survey->kernel), "libc takes"));
    for (guint i = 0; i < survey->fastest->len; i++) {
        const sl_fastest_search *race = &g_array_index(survey->fastest, sl_fastest_search, i);
        if (race->winner)
            json_array_append_new(rows, json_pack("[sIoooo]", race->kind, (json_int_t)race->length,
                                                  winner_json(race),
                                                  sl_estimate_cell(race->speed, race->unit),
                                                  sl_estimate_cell(race->surveyed, "×"),
                                                  sl_estimate_cell(race->libc, "×")));
    }
}

/* One for each reason. */
static void caution_of_missing_races(sl_summary *summary, const GArray *fastest) {
    const sl_fastest_search *races = (const sl_fastest_search *)fastest->data;
    for (guint i = 0; i < fastest->len; i++) {
        g_autoptr(GPtrArray) kinds = g_ptr_array_new();
        for (guint j = 0; j < fastest->len; j++)
            if (!races[j].winner && races[j].reason == races[i].reason)
                g_ptr_array_add(kinds, (void *)races[j].kind);
        if (kinds->len > 0)
            sl_add_sentence(summary->cautions, "There was no race of every kernel on %s: %s.",
                            sl_list_words(kinds, "or"), races[i].reason);
    }
}

void sl_add_survey_answer(sl_summary *summary, const sl_survey *survey) {
    sl_summary_headline(summary, "%s", sl_survey_headline(survey));
    sl_add_sentence(summary->details, "%s", sl_cpu_sentences(&survey->cpu));
    add_choices(summary, survey);
    add_fastest(summary, survey);
    caution_of_missing_races(summary, survey->fastest);
    sl_add_sentence(summary->leaders, "%s", survey->label);
    if (survey->usual_label)
        sl_add_sentence(summary->leaders, "%s", survey->usual_label);
    for (guint i = 0; i < survey->fastest->len; i++)
        if (g_array_index(survey->fastest, sl_fastest_search, i).winner)
            sl_add_sentence(summary->leaders, "%s",
                            g_array_index(survey->fastest, sl_fastest_search, i).winner);
}

/* The heat map has unroll factors across it, or else levels. */
static sl_build_choice across(const sl_survey *survey) {
    return survey->recommended.values[SL_UNROLL_CHOICE] ? SL_UNROLL_CHOICE : SL_LEVEL_CHOICE;
}

static const char *row_name(const sl_survey *survey, sl_build_point point) {
    point.values[SL_UNROLL_CHOICE] = NULL;
    if (across(survey) == SL_UNROLL_CHOICE)
        return sl_point_words(point);
    const char *type = point.values[SL_TABLE_CHOICE], *compiler = point.values[SL_COMPILER_CHOICE];
    return type ? sl_survey_printf("%s table, %s", type, compiler) : compiler;
}

static const char *column_name(const sl_survey *survey, sl_build_point point) {
    return sl_value_words(across(survey), point.values[across(survey)]);
}

static GPtrArray *sorted_names(const sl_survey *survey,
                               const char *(*name)(const sl_survey *, sl_build_point)) {
    GPtrArray *names = g_ptr_array_new();
    for (guint i = 0; i < survey->grid->len; i++) {
        const char *one = name(survey, g_array_index(survey->grid, sl_timed_build, i).point);
        if (!g_ptr_array_find(names, one, NULL))
            g_ptr_array_add(names, (void *)one);
    }
    sl_sort_naturally(names);
    return names;
}

/* The page outlines the cell that is "best", and letters those that are the "same". */
static json_t *grid_cell(const sl_survey *survey, const char *row, const char *column) {
    for (guint i = 0; i < survey->grid->len; i++) {
        const sl_timed_build *build = &g_array_index(survey->grid, sl_timed_build, i);
        if (isnan(build->time.value) || column_name(survey, build->point) != column ||
            row_name(survey, build->point) != row)
            continue;
        json_t *cell = sl_estimate_json(build->time);
        json_object_update_new(cell,
                               json_pack("{sb ss*}", "best",
                                         sl_points_apart(build->point, survey->recommended) == 0,
                                         "same", build->code_hash));
        return cell;
    }
    return json_null();
}

static void add_grid(sl_summary *summary, const sl_survey *survey) {
    g_autoptr(GPtrArray) columns = sorted_names(survey, column_name);
    g_autoptr(GPtrArray) names = sorted_names(survey, row_name);
    json_t *headings = sl_sentences_json(columns);
    json_array_insert_new(headings, 0, json_string("Build"));
    json_t *rows = sl_summary_add_table(
        summary, "grid", "Each build's time over the recommended one's",
        "Geometric means over the workloads. Builds that differ from the recommended one in more "
        "than one choice ran fewer rounds, and are less sure.",
        headings);
    for (guint r = 0; r < names->len; r++) {
        json_t *row = json_pack("[s]", (const char *)names->pdata[r]);
        for (guint c = 0; c < columns->len; c++)
            json_array_append_new(row, grid_cell(survey, names->pdata[r], columns->pdata[c]));
        json_array_append_new(rows, row);
    }
}

void sl_add_survey_evidence(sl_summary *summary, const sl_survey *survey) {
    add_grid(summary, survey);
    g_autoptr(GPtrArray) surveys = g_ptr_array_new();
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    g_ptr_array_add(surveys, (void *)survey);
    g_ptr_array_add(names, (void *)sl_survey_printf("%s, this survey", survey->cpu.name));
    sl_add_cpu_tables(summary, surveys, names);
}
