#include "counters/doctor/timings.h"

#include "counters/machine/loops.h"
#include "system/order.h"

#include <math.h>
#include <string.h>
#include <time.h>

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
        struct timespec start, end;
        clock_gettime(CLOCK_MONOTONIC, &start);
        loop(size);
        clock_gettime(CLOCK_MONOTONIC, &end);
        best = fmin(best, (double)(end.tv_sec - start.tv_sec) * 1e9 +
                              (double)(end.tv_nsec - start.tv_nsec));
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

static void add_level(json_t *levels, const char *name, double bytes) {
    uint8_t *memory = bytes > 0 ? new_buffer((size_t)bytes) : NULL;
    if (!memory)
        return;
    const size_t passes = MAX(SAMPLE_BYTES / buffer_bytes, 1);
    const double ns = sl_best_ns(load_passes, passes, TRIES);
    free(memory);
    json_array_append_new(levels, json_pack("{ss sI so ss}", "level", name, "bytes",
                                            (json_int_t)buffer_bytes, "gb_per_s",
                                            sl_json_number((double)(passes * buffer_bytes) / ns),
                                            "source", "clock"));
}

json_t *sl_measure_bandwidth(const json_t *machine) {
    const json_t *caches = json_object_get(machine, "caches");
    json_t *levels = json_array();
    double inner = INFINITY, last = 32 << 20;
    for (size_t i = 0; i < json_array_size(caches); i++) {
        const json_t *cache = json_array_get(caches, i);
        g_autofree char *name = g_strdup_printf("L%.0f", sl_json_number_at(cache, "level"));
        last = sl_json_number_at(cache, "bytes");
        /* Well inside this level, which others may share, and well beyond the one before. */
        add_level(levels, name, fmin(last / 2, inner * 8));
        inner = last;
    }
    add_level(levels, "memory",
              fmin(fmin(last * 8, 1 << 30), sl_json_number_at(machine, "memory_bytes") / 4));
    return levels;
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
