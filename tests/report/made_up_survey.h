/* A finished survey with times that the caller chooses. */
#ifndef SL_MADE_UP_SURVEY_H
#define SL_MADE_UP_SURVEY_H

#include "analysis/survey/words.h"
#include "made_up.h"

enum { MADE_UP_FACTORS = 3 };

/* `times` is for unroll factors 1 to 3, and is 1 at `best`. Nothing else is varied. */
static inline void add_survey(GPtrArray *runs, const char *cpu, int best,
                              const double times[MADE_UP_FACTORS]) {
    sl_run *run = add_run(runs, "survey", cpu, cpu);
    add_workload(run, "english", 1 << 20, 8);
    add_cell(run, "libc", 4e6);
    add_cell(run, "made-up", 3e6);
    g_autoptr(sl_survey) survey = sl_survey_new();
    survey->kernel = survey->subject = survey->label = "made-up";
    survey->cpu.name = cpu;
    survey->conditions =
        (sl_survey_conditions){"2020-01-01", "0.0.0", "gcc 1", "counting", 0, false};
    survey->usual = survey->recommended =
        (sl_build_point){{sl_survey_printf("%d", best), NULL, "gcc", "O2"}};
    survey->axes = json_pack("{si}", "unroll", best);
    survey->gbps = (sl_estimate){2, 1.9, 2.1};
    for (size_t choice = SL_COMPILER_CHOICE; choice <= SL_LEVEL_CHOICE; choice++)
        g_array_append_val(survey->choices[choice].values,
                           ((sl_tried_value){survey->usual.values[choice], {1, 1, 1}, true}));
    for (int i = 0; i < MADE_UP_FACTORS; i++) {
        const int factor = (best - 1 + i) % MADE_UP_FACTORS + 1;
        const double time = times[factor - 1];
        sl_timed_build build = {survey->recommended, {time, time / 1.01, time * 1.01}, NULL};
        build.point.values[SL_UNROLL_CHOICE] = sl_survey_printf("%d", factor);
        g_array_append_val(survey->grid, build);
        g_array_append_val(survey->choices[SL_UNROLL_CHOICE].values,
                           ((sl_tried_value){build.point.values[0], build.time, i == 0}));
        survey->choices[SL_UNROLL_CHOICE].worth = build.time;
    }
    survey->choices[SL_UNROLL_CHOICE].outcome = SL_MATTERS;
    json_object_set_new(run->notes, "survey", sl_survey_json(survey));
}

/* Each is best at one end, and the factor between suits both. */
static inline void add_two_surveys(GPtrArray *runs) {
    add_survey(runs, "Alpha", 1, (const double[]){1, 1.04, 1.3});
    add_survey(runs, "Beta", 3, (const double[]){1.2, 1.05, 1});
}

#endif
