/* Textbook searches of made-up texts, on which counts and the core model can be checked. */
#ifndef SL_COUNTERS_PROBES_SEARCHES_H
#define SL_COUNTERS_PROBES_SEARCHES_H

#include "counters/work.h"

#include <glib.h>
#include <stdbool.h>

typedef struct sl_probe_search sl_probe_search;

size_t sl_probe_search_count(void);

/* Such as "Horspool, 4 letters"; to be freed. */
char *sl_probe_search_name(size_t index);
bool sl_probe_search_is_vector(size_t index);

/* Whether it has so few hard branches that a predictor learns them when it is run over and over. */
bool sl_probe_search_is_learnable(size_t index);

sl_probe_search *sl_probe_search_new(size_t index);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_probe_search, g_free)

/* One piece: a few patterns, each prepared and counted. */
sl_work sl_probe_search_work(sl_probe_search *search);

#endif
