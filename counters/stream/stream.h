/* The stream of a traced run, as the tracer writes it and as the simulator passes it on. */
#ifndef SL_COUNTERS_STREAM_STREAM_H
#define SL_COUNTERS_STREAM_STREAM_H

#include "counters/stream/block.h"

/* A record for each block that ran: the address of its sl_block, then the words of each access. */
typedef uint64_t sl_stream_word;

static inline sl_block *sl_stream_block(const sl_stream_word *record) {
    return (sl_block *)(uintptr_t)record[0];
}

static inline unsigned sl_access_words(const sl_access *access) {
    return access->shape == SL_SHAPE_PLAIN ? 1 : access->shape == SL_SHAPE_GATHER ? 10 : 2;
}

typedef enum { SL_FROM_L1, SL_FROM_L2, SL_FROM_LL, SL_FROM_MEMORY, SL_SUPPLIERS } sl_supplier;
typedef enum { SL_TLB_HIT, SL_TLB_SECOND_LEVEL, SL_TLB_WALK } sl_tlb_outcome;

/* What became of one access. Where it touched several lines, the worst of them. */
typedef struct {
    uint64_t address; /* of the first byte that it touched */
    uint32_t bytes;   /* that it touched: 0 under an empty mask, and all of a string's */
    uint32_t lines;   /* that it touched */
    /* An sl_supplier. The first use of a prefetched line gives the level that it came from. */
    uint8_t supplier;
    bool prefetched; /* a prefetch had asked for that line */
    uint8_t tlb;     /* an sl_tlb_outcome */
} sl_access_outcome;

/* One run of a block. */
typedef struct {
    const sl_block *block;
    const sl_access_outcome *accesses; /* one for each of the block's */
    uintptr_t next;                    /* where it went; 0 when the traced call returned */
    bool taken, mispredicted;          /* its branch */
} sl_block_run;

#endif
