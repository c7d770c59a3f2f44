/* The race of a kernel's builds: a few rounds of all, more of the leaders, and most of the
 * recommended build beside those that differ from it in one choice. */
#ifndef SL_SURVEY_RACE_H
#define SL_SURVEY_RACE_H

#include "analysis/survey/builds.h"
#include "bench/session/session.h"

typedef struct {
    sl_session *session;
    sl_survey_grid *grid;
    sl_entrant *recommended; /* so far */
    double cell_seconds;     /* what a cell took in the last sweep */
} sl_build_race;

/* Takes as many builds as can be timed twice by `deadline`; compiling, and any further rounds, stop
 * at `build_deadline`. Both are in sl_seconds(), and whatever they are, the first entrant is timed.
 * Workloads that the kernel declines are taken out of the grid. */
bool sl_screen_builds(sl_build_race *race, double build_deadline, double deadline, GError **error);

bool sl_race_leading_builds(sl_build_race *race, double deadline, GError **error);

/* Goes on from `deadline` to `last_deadline` only while a choice is undecided. */
bool sl_decide_choices(sl_build_race *race, double deadline, double last_deadline, GError **error);

/* What the gain is measured against: see sl_survey's `usual`. */
sl_build_point sl_usual_beside(const sl_build_race *race);

/* How many sweeps a stage takes at most: --rounds, or else `usual`, or many under a --budget. */
size_t sl_most_sweeps(const sl_session *session, size_t usual);

#endif
