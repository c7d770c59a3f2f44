#include "counters/doctor/timings.h"

#include "counters/machine/loops.h"
#include "system/order.h"

#include <math.h>
#include <string.h>

enum { TRIES = 7, SAMPLE_BYTES = 32 << 20, NOISE_BYTES = 16 << 10, NOISE_SAMPLES = 800 };

/* What load_passes reads. */
static const uint8_t *buffer;
static size_t buffer_bytes;

static void load_passes(size_t passes) {
    while (passes--)
        sl_load_blocks(buffer, buffer_bytes / SL_BLOCK_BYTES);
}

double sl_best_ns(void (*loop)(size_t size), size_t size, size_t tries) {
    double best = INFINITY;
    while (tries--) {
        const int64_t start = sl_clock_ns();
        loop(size);
        best = fmin(best, (double)(sl_clock_ns() - start));
    }
    return best;
}

/* Written once, since untouched pages are all the one page of zeros. To be freed; may be NULL. */
static uint8_t *new_buffer(size_t bytes) {
    buffer_bytes = bytes / SL_BLOCK_BYTES * SL_BLOCK_BYTES;
    uint8_t *memory = buffer_bytes ? aligned_alloc(SL_BLOCK_BYTES, buffer_bytes) : NULL;
    buffer = memory ? memset(memory, 1, buffer_bytes) : NULL;
    return memory;
}

static void add_level(sl_load_bandwidth *found, const char *name, uint64_t bytes) {
    uint8_t *memory = new_buffer(bytes);
    if (!memory)
        return;
    const size_t passes = MAX(SAMPLE_BYTES / buffer_bytes, 1);
    sl_level_bandwidth *level = &found->levels[found->count++];
    g_strlcpy(level->level, name, sizeof level->level);
    level->bytes = buffer_bytes;
    level->gb_per_s = (double)(passes * buffer_bytes) / sl_best_ns(load_passes, passes, TRIES);
    free(memory);
}

sl_load_bandwidth sl_measure_bandwidth(const sl_machine_facts *machine) {
    sl_load_bandwidth found = {0};
    uint64_t inner = 0;
    for (size_t i = 0; i < machine->cache_count; i++) {
        const sl_machine_cache *cache = &machine->caches[i];
        g_autofree char *name = g_strdup_printf("L%u", cache->level);
        /* Well inside this level, which others may share, and well beyond the one before. */
        add_level(&found, name, inner ? MIN(cache->bytes / 2, inner * 8) : cache->bytes / 2);
        inner = cache->bytes;
    }
    const uint64_t beyond = MIN(8 * (inner ? inner : 32 << 20), 1 << 30);
    add_level(&found, "memory", MIN(beyond, machine->memory_bytes / 4));
    return found;
}

/* Loads fill the core, so they feel a neighbour that a chain of adds would not. */
double sl_measure_noise(void) {
    const double sample_ns = 250000;
    uint8_t *memory = new_buffer(NOISE_BYTES);
    if (!memory)
        return NAN;
    const size_t passes = (size_t)(100 * sample_ns / sl_best_ns(load_passes, 100, TRIES)) + 1;
    double samples[NOISE_SAMPLES];
    for (size_t i = 0; i < NOISE_SAMPLES; i++)
        samples[i] = sl_best_ns(load_passes, passes, 1);
    free(memory);
    sl_sort_numbers(samples, NOISE_SAMPLES);
    return (samples[NOISE_SAMPLES * 9 / 10] - samples[NOISE_SAMPLES / 10]) /
           samples[NOISE_SAMPLES / 2];
}
