/* The `model` source: exact counts of what a model build's accessors report. */
#ifndef SL_COUNTERS_MODEL_MODEL_H
#define SL_COUNTERS_MODEL_MODEL_H

#include <stddef.h>
#include <stdint.h>

/* An address outside the text and the pattern belongs to the tables. */
typedef enum { SL_REGION_TEXT, SL_REGION_PATTERN, SL_REGION_TABLES, SL_REGIONS } sl_region;

typedef struct {
    const void *start;
    size_t bytes;
} sl_range;

typedef struct {
    sl_range text, pattern;
    /* If set, sees every lookup in order. */
    void (*observe)(void *observer, sl_region region, uintptr_t address, size_t bytes);
    void *observer;

    uint64_t lookups[SL_REGIONS];
    uint64_t comparisons, shifts, heavy_ops;
} sl_model;

/* Counts into `model` from now on; NULL stops counting. */
void sl_model_attach(sl_model *model);

/* What model builds call. */
void *sl_model_lookup(const void *address, size_t bytes);
int sl_model_same(const void *left, const void *right, size_t bytes);
void sl_model_comparison(void);
void sl_model_shift(void);
void sl_model_heavy(void);

#endif
