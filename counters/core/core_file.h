/* A core as JSON: `doctor`'s "core", what --core reads, and what a worker is sent.
 *   {"name", "shared", "parameters": {NAME: {"value", "source"}}, "model_error"}
 * A parameter may be a bare number, and one that is left out is assumed. */
#ifndef SL_COUNTERS_CORE_CORE_FILE_H
#define SL_COUNTERS_CORE_CORE_FILE_H

#include "counters/core/core.h"
#include "system/json.h"

json_t *sl_core_to_json(const sl_core *core);

/* Refuses unknown keys and values out of range. The model's error is dropped if any parameter has
 * changed since it was found. */
bool sl_core_from_json(const json_t *object, sl_core *core, GError **error);

/* The same from a file, which may also hold all that `doctor --json` printed. Errors name it. */
bool sl_core_read(const char *path, sl_core *core, GError **error);

/* What stands beside a modelled figure: {"median", "worst", "scalar_median", "vector_median",
 * "searches" (how many)}, as shares of the measured cycles; or {"reason"} if it is not known. */
json_t *sl_model_error_to_json(const sl_model_check *check);

#endif
