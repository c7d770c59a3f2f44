/* The race of every kernel on English, source code, DNA and short lines. */
#ifndef SL_SURVEY_FIELD_H
#define SL_SURVEY_FIELD_H

#include "analysis/results/ranking.h"
#include "analysis/survey/builds.h"
#include "bench/session/session.h"

typedef struct {
    const GPtrArray *own;
    GPtrArray *variants; /* each kernel in its default build */
    GArray *races;
} sl_field;

/* `own` holds the survey's sl_text, which get a race too. Clear the field whatever this returns. */
bool sl_field_make(sl_field *field, const GPtrArray *own, GError **error);
void sl_field_clear(sl_field *field);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_field, sl_field_clear)

/* Two rounds of every kernel, text by text, until the deadline. A text that this machine lacks is
 * no error. */
bool sl_screen_field(const sl_field *field, sl_session *session, double deadline, GError **error);

/* More rounds of the leaders, with libc and `surveyed`. Adds to `shown` the cells of those two, and
 * of each winner. */
bool sl_race_field(const sl_field *field, sl_session *session, const sl_variant *surveyed,
                   double deadline, GPtrArray *shown, GError **error);

/* Adds an sl_fastest_search for each race. */
void sl_describe_field(const sl_field *field, const sl_ranking *ranking, GArray *fastest);

#endif
