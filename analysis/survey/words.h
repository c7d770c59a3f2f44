/* What a survey says, in sentences. All of them are interned. */
#ifndef SL_SURVEY_WORDS_H
#define SL_SURVEY_WORDS_H

#include "analysis/survey/findings.h"

/* "Unroll factor" */
extern const char *const sl_build_choice_names[SL_BUILD_CHOICES];

const char *sl_survey_printf(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* "a, b and c", for the conjunction "and". */
const char *sl_list_words(const GPtrArray *words, const char *conjunction);

/* Puts "unroll 2" before "unroll 10". */
void sl_sort_naturally(GPtrArray *words);

/* "13% more time", or "3.1 times as long", for a ratio above 1. */
const char *sl_more_time(double ratio);

/* "unroll 1, char table, gcc -O2" */
const char *sl_point_words(sl_build_point point);

/* One value, as it stands in a sentence: "unroll 6", "an int table", "clang" or "-O1". */
const char *sl_value_words(sl_build_choice choice, const char *value);

/* The values that tie with the recommended one. */
GPtrArray *sl_tied_values(const sl_survey *survey, sl_build_choice choice);

/* With no full stop. */
const char *sl_survey_headline(const sl_survey *survey);

const char *sl_cpu_sentences(const sl_surveyed_cpu *cpu);
const char *sl_choice_sentence(const sl_survey *survey, sl_build_choice choice);

/* What O0 costs, after a space; or "". */
const char *sl_unoptimised_sentence(const sl_survey *survey);

/* The gain over the usual build, its reason, and where another build does better. */
const char *sl_gain_sentences(const sl_survey *survey);

/* When, with what and how steadily it was measured. */
const char *sl_condition_sentences(const sl_survey *survey);

/* All that its first screen says, as paragraphs. */
char *sl_survey_prose(const sl_survey *survey);

#endif
