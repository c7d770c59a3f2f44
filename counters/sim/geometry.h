/* The caches that `sim` and `traced` simulate. */
#ifndef SL_COUNTERS_SIM_GEOMETRY_H
#define SL_COUNTERS_SIM_GEOMETRY_H

#include "system/error.h"
#include "system/json.h"

/* The simulators want a power of two of sets. */
typedef struct {
    uint64_t bytes, ways, line_bytes;
} sl_geometry;

/* {"l1", "l2" (if it is given, or the machine has one before its last level), "ll"}, each {"bytes",
 * "ways", "line_bytes", "origin"}. The origin is "given" (by a flag), "machine", "adjusted" (the
 * machine's, with fewer sets and more ways) or "assumed" (the machine does not say). `given` has
 * --l1, --l2 and --ll as typed, or NULL for each. */
json_t *sl_geometry_choose_three(const json_t *machine, const char *const given[3], GError **error);

/* The same without --l2. */
json_t *sl_geometry_choose(const json_t *machine, const char *l1, const char *ll, GError **error);

sl_geometry sl_geometry_at(const json_t *caches, const char *level);

/* "48 KiB, 12 ways" */
char *sl_geometry_text(sl_geometry cache);

#endif
