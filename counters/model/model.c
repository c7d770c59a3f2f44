#include "counters/model/model.h"

#include <stdbool.h>
#include <string.h>

static sl_model discarded;
static sl_model *current = &discarded;

void sl_model_attach(sl_model *model) {
    current = model ? model : &discarded;
}

static bool holds(sl_range range, uintptr_t address) {
    return address - (uintptr_t)range.start < range.bytes;
}

void *sl_model_lookup(const void *address, size_t bytes) {
    const uintptr_t at = (uintptr_t)address;
    const sl_region region = holds(current->text, at)      ? SL_REGION_TEXT
                             : holds(current->pattern, at) ? SL_REGION_PATTERN
                                                           : SL_REGION_TABLES;
    current->lookups[region]++;
    if (current->observe)
        current->observe(current->observer, region, at, bytes);
    return (void *)address;
}

int sl_model_same(const void *left, const void *right, size_t bytes) {
    sl_model_lookup(left, bytes);
    sl_model_lookup(right, bytes);
    current->comparisons++;
    return bytes == 1 ? *(const char *)left == *(const char *)right
                      : memcmp(left, right, bytes) == 0;
}

void sl_model_comparison(void) {
    current->comparisons++;
}

void sl_model_shift(void) {
    current->shifts++;
}

void sl_model_heavy(void) {
    current->heavy_ops++;
}
