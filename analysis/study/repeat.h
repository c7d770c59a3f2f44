/* What results hold of a study, so that it can be repeated from them alone: its file, the small
 * files that it names, and the patterns that it drew. */
#ifndef SL_ANALYSIS_STUDY_REPEAT_H
#define SL_ANALYSIS_STUDY_REPEAT_H

#include "analysis/study/study.h"

/* For the note "study_files", under the study's name. `kernels` are as typed after -k, or NULL. */
json_t *sl_study_pack(const sl_study *study, char *const *kernels);

/* Of sl_run: the finished studies in a results file, of which there is one at least. */
GPtrArray *sl_read_study_runs(const char *path, GError **error);

/* The -k of the last of those runs that had any, or NULL. */
GStrv sl_repeated_kernels(const GPtrArray *runs);

/* Of sl_study: each one that those runs made. Their files are unpacked in the cache. */
GPtrArray *sl_unpack_studies(const GPtrArray *runs, const char *const *kernels, GError **error);

/* Of text: names the texts that `run` searched where `earlier` had other bytes. */
GPtrArray *sl_changed_texts(const sl_run *earlier, const sl_run *run);

#endif
