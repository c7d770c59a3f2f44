/* The parameters of a core, as the pipeline model takes them. Times are in cycles. */
#ifndef SL_COUNTERS_CORE_CORE_H
#define SL_COUNTERS_CORE_CORE_H

#include "counters/core/operations.h"
#include "system/error.h"

typedef enum {
    SL_PARAMETER_ASSUMED,  /* a typical value, where no probe ran */
    SL_PARAMETER_MEASURED, /* by a probe */
    SL_PARAMETER_GIVEN,    /* written in a file by hand */
} sl_parameter_source;

typedef struct {
    double value;
    sl_parameter_source source;
} sl_parameter;

typedef struct {
    sl_parameter latency;  /* until a dependent instruction can start */
    sl_parameter interval; /* between independent ones: the reciprocal throughput */
    sl_parameter slots;    /* of the dispatch width */
} sl_operation_cost;

/* One search that was both timed and modelled, in cycles. */
typedef struct {
    char name[48];
    bool vector;
    double measured, modelled;
} sl_checked_search;

enum { SL_MOST_CHECKED_SEARCHES = 32 };

/* How far the model was from timed searches with these very parameters. */
typedef struct {
    sl_checked_search searches[SL_MOST_CHECKED_SEARCHES];
    size_t count;
    char reason[200]; /* why there are none */
} sl_model_check;

typedef struct {
    char name[100];
    bool shared; /* some probes never found the core alone, so they read slow */

    sl_parameter width, nop_width, window, fetch_width;
    sl_parameter in_order, fuses_compares, predicts_branches, load_store, delay_slot; /* 0 or 1 */
    sl_parameter taken_branch_ends_group, taken_branch_interval, line_crossing_interval;
    sl_parameter taken_branch_delay, call_delay, misprediction_penalty;
    sl_parameter predictor_capacity, predictor_history, predictor_trusts_new;

    sl_parameter load_latency, indexed_load_latency, scaled_load_latency, vector_load_latency;
    sl_parameter forwarding_latency, load_queue, load_queue_delay;
    sl_parameter access_interval, load_interval, vector_load_interval;
    sl_parameter split_load_interval, forwarded_load_interval;
    sl_parameter wide_load_interval, wide_split_load_interval;
    sl_parameter store_interval, scattered_store_interval, vector_store_interval;
    sl_parameter wide_vector_factor;
    sl_parameter string_start, string_line_interval;

    sl_parameter port_contention;
    sl_parameter branch_uses_integer_port,
        store_uses_from_vector_port; /* 0 or 1, as are the next */
    sl_parameter shift_uses_shuffle_port, permute_uses_shuffle_port, to_mask_uses_shuffle_port;

    sl_parameter l2_latency, l2_line_interval, ll_latency, ll_line_interval;
    sl_parameter tlb_entries, tlb_miss_latency, page_walk_latency;

    sl_operation_cost operations[SL_OPERATIONS];
    sl_model_check check;
} sl_core;

/* A typical out-of-order core, with every parameter assumed. */
sl_core sl_core_assumed(void);

/* The parameters in a row, for those who print, read or write them all. */
typedef struct {
    char name[48];
    const char *meaning; /* with its unit; NULL for an operation's */
    double least, most;
    bool whole;
    size_t offset;
} sl_parameter_spec;

size_t sl_parameter_count(void);
sl_parameter_spec sl_parameter_spec_at(size_t index);
sl_parameter sl_core_get(const sl_core *core, const sl_parameter_spec *spec);
void sl_core_set(sl_core *core, const sl_parameter_spec *spec, sl_parameter parameter);

const char *sl_operation_name(sl_operation operation);
const char *sl_parameter_source_name(sl_parameter_source source);

/* Absolute errors as shares of the measured cycles; NaN where no such search was checked. */
typedef struct {
    double median, worst, scalar_median, vector_median;
} sl_model_error;

sl_model_error sl_model_error_of(const sl_model_check *check);

#endif
