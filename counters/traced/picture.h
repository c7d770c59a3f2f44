/* A picture of a search's accesses: address against time, on a grid of bounded size. */
#ifndef SL_COUNTERS_TRACED_PICTURE_H
#define SL_COUNTERS_TRACED_PICTURE_H

#include "counters/model/model.h"
#include "counters/simulator/observer.h"

typedef struct sl_picture sl_picture;

sl_picture *sl_picture_new(void);
void sl_picture_free(sl_picture *picture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_picture, sl_picture_free)

/* It keeps the first accesses that it sees, and lasts as long as the picture. */
const sl_observer *sl_picture_observer(sl_picture *picture);

/* {"count", "complete", "columns", "regions": [{"name", "from", "row_bytes", "rows"}]}, which
 * docs/results.md describes. */
json_t *sl_picture_json(const sl_picture *picture, const sl_range regions[SL_REGIONS]);

#endif
