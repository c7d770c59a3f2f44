#include "bench/find/searcher.h"

#include "bench/find/guard.h"
#include "bench/text/text.h"
#include "system/aligned.h"
#include "toolchain/code/load.h"

#include <skiploop.h>
#include <string.h>

/* Only a kernel's choice of skip loop depends on it, and `find` is not timed. */
#define TYPICAL_T_SLOW 4

enum { OFFSETS_A_CALL = 4096 };

struct sl_searcher {
    GBytes *bytes;
    const uint8_t *pattern;
    size_t m;

    sl_finder *finder;
    size_t period; /* of the pattern; 0 until it is needed */

    const sl_kernel *kernel;
    sl_hints hints;
    void *tables; /* NULL until a text is seen */
    sl_guarded pattern_copy, text_copy;
};

sl_searcher *sl_searcher_new(const sl_kernel *kernel, GBytes *pattern, int wildcard) {
    sl_searcher *self = g_new0(sl_searcher, 1);
    self->bytes = g_bytes_ref(pattern);
    self->pattern = g_bytes_get_data(pattern, &self->m);
    self->kernel = kernel;
    self->hints = (sl_hints){.t_slow = TYPICAL_T_SLOW, .wildcard = wildcard};
    if (!kernel && !(self->finder = sl_finder_new(self->pattern, self->m)))
        g_error("out of memory");
    return self;
}

void sl_searcher_free(sl_searcher *self) {
    if (!self)
        return;
    if (self->tables && self->kernel->release)
        self->kernel->release(self->tables);
    free(self->tables);
    sl_guarded_clear(&self->pattern_copy);
    sl_guarded_clear(&self->text_copy);
    sl_finder_free(self->finder);
    g_bytes_unref(self->bytes);
    g_free(self);
}

/* One symbol a byte, up against a guard page; for a padded kernel, aligned and between zeros. */
static const uint8_t *widen(const sl_searcher *self, sl_guarded *into, const uint8_t *bytes,
                            size_t size) {
    const size_t width = sl_kernel_symbol_bytes(self->kernel);
    const size_t padding = self->kernel->padded ? SL_PADDING(self->m) * width : 0;
    const size_t slack = padding ? -(size * width + padding) % SL_TABLE_ALIGNMENT : 0;
    uint8_t *symbols = sl_guarded_end(into, size * width + 2 * padding + slack) + padding;
    if (width == 1)
        memcpy(symbols, bytes, size);
    for (size_t i = 0; width == 2 && i < size; i++)
        ((uint16_t *)symbols)[i] = bytes[i];
    for (size_t i = 0; width == 4 && i < size; i++)
        ((uint32_t *)symbols)[i] = bytes[i];
    memset(symbols - padding, 0, padding);
    memset(symbols + size * width, 0, padding + slack);
    return symbols;
}

/* The text as the kernel takes it. The first one gives the frequencies to prepare by. */
static const uint8_t *stage(sl_searcher *self, const uint8_t *text, size_t n) {
    const sl_kernel *kernel = self->kernel;
    if (!self->tables) {
        sl_blame_faults_on(kernel->name);
        g_autoptr(GBytes) sample = g_bytes_new_static(text, n);
        sl_count_frequencies(sample, self->hints.frequency);
        self->pattern = widen(self, &self->pattern_copy, self->pattern, self->m);
        const size_t bytes = MAX(sl_kernel_table_bytes(kernel, self->m), 1);
        self->tables = memset(sl_aligned_alloc(bytes, SL_TABLE_ALIGNMENT), 0, bytes);
        if (kernel->prepare)
            kernel->prepare(self->tables, self->pattern, self->m, &self->hints);
    }
    return widen(self, &self->text_copy, text, n);
}

size_t sl_searcher_count(sl_searcher *self, const uint8_t *text, size_t n) {
    if (self->finder)
        return sl_finder_count(self->finder, text, n);
    text = stage(self, text, n);
    return self->kernel->count(self->tables, self->pattern, self->m, text, n);
}

static size_t period_of(const uint8_t *pattern, size_t m) {
    g_autofree uint32_t *border = g_new0(uint32_t, m);
    for (uint32_t i = 1, k = 0; i < m; i++) {
        while (k > 0 && pattern[i] != pattern[k])
            k = border[k - 1];
        k += pattern[i] == pattern[k];
        border[i] = k;
    }
    return m - border[m - 1];
}

/* A match one period on shares all but a period with this one. Comparing only that keeps a run
 * of overlapping matches linear, where searching afresh would cost m for each. */
static void each_by_finder(sl_searcher *self, const uint8_t *text, size_t n,
                           bool (*found)(void *context, size_t offset), void *context) {
    const size_t m = self->m;
    const uint8_t *const end = text + n;
    const uint8_t *match = sl_finder_find(self->finder, text, n);
    while (match && found(context, (size_t)(match - text))) {
        const size_t period = self->period ? self->period : period_of(self->pattern, m);
        self->period = period;
        if ((size_t)(end - match) - m < period)
            return;
        const bool runs_on = memcmp(match + m, self->pattern + m - period, period) == 0;
        match += period;
        if (!runs_on)
            match = sl_finder_find(self->finder, match, (size_t)(end - match));
    }
}

bool sl_searcher_each(sl_searcher *self, const uint8_t *text, size_t n, sl_mode mode,
                      bool (*found)(void *context, size_t offset), void *context) {
    if (self->finder) {
        each_by_finder(self, text, n, found, context);
        return true;
    }
    const sl_kernel *kernel = self->kernel;
    const uint8_t *symbols = stage(self, text, n);
    size_t offsets[OFFSETS_A_CALL];
    for (size_t from = 0; from < n;) {
        const uint8_t *rest = symbols + from * sl_kernel_symbol_bytes(kernel);
        sl_hits hits = sl_no_hits(SL_ALL, SL_NONE);
        hits.offsets = offsets;
        hits.capacity = OFFSETS_A_CALL;
        if (kernel->all && (mode == SL_ALL || !kernel->first)) {
            kernel->all(self->tables, self->pattern, self->m, rest, n - from, &hits);
        } else {
            offsets[0] = kernel->first(self->tables, self->pattern, self->m, rest, n - from);
            hits.count = offsets[0] == SL_DECLINED ? SL_DECLINED : offsets[0] != SL_NONE;
            hits.resume = hits.count == 1 ? offsets[0] + 1 : SL_NONE;
        }
        if (hits.count == SL_DECLINED)
            return false;
        for (size_t i = 0; i < hits.count; i++)
            if (!found(context, from + offsets[i]))
                return true;
        from = hits.resume == SL_NONE ? n : from + hits.resume;
    }
    return true;
}
