/* A core's parameters, in the form that the model adds up. */
#ifndef SL_COUNTERS_PIPELINE_COSTS_PRIVATE_H
#define SL_COUNTERS_PIPELINE_COSTS_PRIVATE_H

#include "counters/core/core.h"
#include "counters/pipeline/moment_private.h"
#include "counters/stream/stream.h"

/* A port stands for all the units that can do one kind of work. Each operation may have its own,
 * under its own number. These are the memory's; the last serves loads and stores alike. */
enum { LOAD_PORT = SL_OPERATIONS, VECTOR_LOAD_PORT, STORE_PORT, ADDRESS_PORT, PORTS };
enum { NO_PORT = SL_OP_NONE };

typedef struct {
    unsigned port;
    float interval;
} port_turn;

typedef struct {
    moment latency;
    port_turn own, shared; /* such as the shifters, and all the integer units */
    float dispatch;
    unsigned slots;
} operation_costs;

/* Of the arrays of two, [1] is for 64-byte vectors. */
typedef struct {
    operation_costs operations[2][SL_OPERATIONS];
    moment penalty, load, indexed_load, scaled_load, vector_load, split_load;
    moment forwarding, load_release;
    moment miss[SL_SUPPLIERS], line_interval[SL_SUPPLIERS], tlb[SL_TLB_WALK + 1];
    float taken_interval, crossing_interval, taken_delay, call_delay;
    float address_interval, load_interval, vector_load_interval[2];
    float split_interval[2], forwarded_interval;
    float store_interval, scattered_store_interval;
    port_turn vector_store[2];
    float string_start, string_line;
    float contention_power; /* see sl_contended_cycles; 0 for none */
    unsigned window, load_queue, fetch_width;
    bool in_order, fuses, predicts, taken_ends_group, load_store, delay_slot;
} core_costs;

void sl_costs_of_core(const sl_core *core, core_costs *cost);

#endif
