/* For the tests of kernels: loads a variant by name, and runs it on a pattern and a text. */
#ifndef SL_TESTS_RUNNING_H
#define SL_TESTS_RUNNING_H

#include "testing.h"

#include <math.h>
#include <string.h>

#include "counters/model/model.h"
#include "toolchain/build/build.h"
#include "toolchain/catalog/matrix.h"
#include "toolchain/code/load.h"

typedef struct {
    const void *pattern;
    size_t m;
    const void *text;
    size_t n;
} problem;

static inline problem strings(const char *pattern, const char *text) {
    return (problem){pattern, strlen(pattern), text, strlen(text)};
}

/* `before`, then `unit` so many times, then `after`. */
static inline char *repeated(const char *before, const char *unit, size_t times,
                             const char *after) {
    GString *text = g_string_new(before);
    for (size_t i = 0; i < times; i++)
        g_string_append(text, unit);
    return g_string_free(g_string_append(text, after), FALSE);
}

/* Built, or refused. */
static inline sl_variant *built(const char *spec, bool model) {
    g_autoptr(GError) error = NULL;
    sl_variant *variant = sl_variant_new(spec, &error);
    if (variant) {
        variant->model = model;
        variant->untimed = true;
        variant->named = false;
        sl_build(&variant, 1, INFINITY, &error);
    }
    if (error)
        fail_msg("%s: %s", spec, error->message);
    return variant;
}

static inline const sl_kernel *load(const char *spec, bool model) {
    g_autoptr(sl_variant) variant = built(spec, model);
    if (variant->code.state != SL_BUILT)
        fail_msg("%s: %s", spec, variant->code.reason);
    const sl_kernel *kernel = sl_load_kernel(variant->code.objects[0], variant->code.symbol, NULL);
    assert_non_null(kernel);
    return kernel;
}

/* A higher byte is taken to be commoner, so "a" is rarer than "b". */
static inline sl_hints rising_hints(void) {
    sl_hints hints = {.t_slow = 3.29f, .wildcard = -1};
    for (int c = 0; c < 256; c++)
        hints.frequency[c] = (float)c / (255 * 128);
    return hints;
}

/* Tables to free(). */
static inline void *prepared(const sl_kernel *kernel, problem task, sl_hints hints) {
    const size_t lines = kernel->table_bytes(task.m) / SL_TABLE_ALIGNMENT + 1;
    void *tables = aligned_alloc(SL_TABLE_ALIGNMENT, lines * SL_TABLE_ALIGNMENT);
    if (kernel->prepare)
        kernel->prepare(tables, task.pattern, task.m, &hints);
    return tables;
}

/* Every offset, as "0 2 8", after checking that the other two modes agree with that. */
static inline char *offsets_found(const sl_kernel *kernel, problem task, sl_hints hints) {
    g_autofree void *tables = prepared(kernel, task, hints);
    g_autofree void *text = g_malloc0((task.n + SL_PADDING(task.m)) * kernel->symbol_bytes);
    memcpy(text, task.text, task.n * kernel->symbol_bytes);
    g_autofree size_t *offsets = g_new(size_t, task.n + 1);
    sl_hits hits = sl_no_hits(SL_ALL, SL_NONE);
    hits.offsets = offsets;
    hits.capacity = task.n + 1;
    kernel->all(tables, task.pattern, task.m, text, task.n, &hits);
    assert_int_equal(kernel->count(tables, task.pattern, task.m, text, task.n), hits.count);
    assert_int_equal(kernel->first(tables, task.pattern, task.m, text, task.n),
                     hits.count ? offsets[0] : SL_NONE);
    GString *list = g_string_new("");
    for (size_t i = 0; i < hits.count; i++)
        g_string_append_printf(list, "%s%zu", i ? " " : "", offsets[i]);
    return g_string_free(list, FALSE);
}

#endif
