/* A figure's levels are a JSON object that gives each factor's level, as text. A selector gives
 * some factors a level or a list of levels. Where a list is expected, one bare value will do. */
#ifndef SL_ANALYSIS_STUDY_LEVELS_H
#define SL_ANALYSIS_STUDY_LEVELS_H

#include "system/error.h"
#include "system/json.h"

/* json_unpack, where an unknown key is an error too. `what` names the object in one. */
bool sl_unpack(const json_t *object, const char *what, GError **error, const char *format, ...);

size_t sl_list_size(const json_t *list);
json_t *sl_list_item(const json_t *list, size_t index);
bool sl_list_has(const json_t *list, const char *label);

/* A string or a number as text that lives as long as the process; NULL for anything else. */
const char *sl_label(const json_t *value);
const char *sl_label_at(const json_t *object, const char *key);

/* The number that a label such as "5.83" or "64K" stands for, or NaN. */
double sl_label_number(const char *label);

bool sl_levels_match(const json_t *levels, const json_t *selector);

/* A copy with only those factors, or without them. */
json_t *sl_levels_only(const json_t *levels, const json_t *factors);
json_t *sl_levels_without(const json_t *levels, const json_t *factors);

/* Equal for equal levels. */
char *sl_levels_key(const json_t *levels);

/* "horspool, m=8, gcc": a level that is a number has its factor's name. */
char *sl_levels_text(const json_t *levels);

#endif
