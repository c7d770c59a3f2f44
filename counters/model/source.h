/* The `model` source. Its builds are not the timed code, so the worker runs them: see
 * model_count.h. */
#ifndef SL_COUNTERS_MODEL_SOURCE_H
#define SL_COUNTERS_MODEL_SOURCE_H

#include "counters/source.h"

extern const sl_counter_source sl_model_source;

#endif
