/* Formulas in a study file. A variable is a setting whose name is one letter. */
#ifndef SL_ANALYSIS_STUDY_FORMULA_H
#define SL_ANALYSIS_STUDY_FORMULA_H

#include "system/error.h"
#include "system/json.h"

#define SL_LONGEST_STUDY_TEXT ((size_t)1 << 30)

/* Arithmetic, such as "3*n-2*m". */
bool sl_formula_number(const char *formula, const json_t *variables, double *value, GError **error);

/* Spells a string: "(ab){m/2}c" is "ab", m/2 times over, then "c". Counts round down. */
GBytes *sl_formula_string(const char *formula, const json_t *variables, GError **error);

#endif
