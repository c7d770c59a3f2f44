/* Reads a study file. */
#ifndef SL_ANALYSIS_STUDY_LOAD_H
#define SL_ANALYSIS_STUDY_LOAD_H

#include "analysis/study/study.h"

/* The built-in studies, in the order of `all`. Ends in NULL. */
extern const char *const sl_study_names[];

/* By name or path. `kernels`, which may be NULL, are specs for the experiments that take them.
 * A fault in the file's experiments or claims is found here, before anything is measured. */
sl_study *sl_study_load(const char *name_or_path, const char *const *kernels, GError **error);

/* From a file's text, which `name` stands for in an error; and from its JSON. */
sl_study *sl_study_parse(const char *text, const char *name, const char *folder,
                         const char *const *kernels, GError **error);
sl_study *sl_study_new(json_t *file, const char *folder, const char *const *kernels,
                       GError **error);

#endif
