#include "bench/find/searcher.h"

#include "bench/find/guard.h"
#include "bench/text/text.h"
#include "system/aligned.h"
#include "toolchain/code/load.h"

#include <skiploop.h>
#include <string.h>

/* Only a kernel's choice of skip loop depends on it, and `find` is not timed. */
#define TYPICAL_T_SLOW 4

enum { LEAST_BATCH = 4096 };

struct sl_searcher {
    GBytes *bytes;
    const uint8_t *pattern;
    size_t m;
    size_t *offsets, capacity; /* a batch of matches */

    sl_finder *finder;

    const sl_kernel *kernel;
    sl_hints hints;
    bool capitalises; /* the text, for a kernel that cannot ignore case */
    void *tables;     /* NULL until a text is seen */
    sl_guarded pattern_copy, text_copy;
};

sl_searcher *sl_searcher_new(const sl_kernel *kernel, GBytes *pattern, int wildcard,
                             bool ignore_case) {
    sl_searcher *self = g_new0(sl_searcher, 1);
    self->bytes = g_bytes_ref(pattern);
    self->pattern = g_bytes_get_data(pattern, &self->m);
    /* Each batch may compare the whole pattern afresh. Long ones keep a run of matches linear. */
    self->capacity = MAX(LEAST_BATCH, self->m / 16);
    self->offsets = g_new(size_t, self->capacity);
    self->kernel = kernel;
    self->capitalises = kernel && !sl_takes_case(kernel, ignore_case);
    self->hints = (sl_hints){.t_slow = TYPICAL_T_SLOW,
                             .wildcard = wildcard,
                             .ignore_case = ignore_case && !self->capitalises};
    if (!kernel)
        self->finder =
            (ignore_case ? sl_finder_new_caseless : sl_finder_new)(self->pattern, self->m);
    if (!kernel && !self->finder)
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
    g_free(self->offsets);
    sl_finder_free(self->finder);
    g_bytes_unref(self->bytes);
    g_free(self);
}

/* One symbol a byte, up against a guard page; for a padded kernel, aligned and between zeros; and
 * for one that takes C strings, with a NUL after it. */
static const uint8_t *widen(const sl_searcher *self, sl_guarded *into, const uint8_t *bytes,
                            size_t size) {
    const sl_kernel *kernel = self->kernel;
    const size_t width = sl_kernel_symbol_bytes(kernel);
    const size_t before = kernel->padded ? SL_PADDING(self->m) * width : 0;
    const size_t after = kernel->padded ? before + -(size * width + before) % SL_TABLE_ALIGNMENT
                         : kernel->terminated ? width
                                              : 0;
    uint8_t *symbols = sl_guarded_end(into, before + size * width + after) + before;
    memcpy(symbols, bytes, size);
    for (size_t i = 0; self->capitalises && i < size; i++)
        symbols[i] = (uint8_t)g_ascii_toupper((char)symbols[i]);
    /* From the end, so that no byte is overwritten before it is read. */
    for (size_t i = size; width == 2 && i-- > 0;)
        ((uint16_t *)symbols)[i] = symbols[i];
    for (size_t i = size; width == 4 && i-- > 0;)
        ((uint32_t *)symbols)[i] = symbols[i];
    memset(symbols - before, 0, before);
    memset(symbols + size * width, 0, after);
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

static void each_by_finder(const sl_searcher *self, const uint8_t *text, size_t n, sl_mode mode,
                           bool (*found)(void *context, size_t offset), void *context) {
    size_t *offsets = self->offsets;
    const size_t capacity = mode == SL_FIRST ? 1 : self->capacity;
    size_t from = 0;
    for (size_t count; (count = sl_finder_list(self->finder, text, n, &from, offsets, capacity));)
        for (size_t i = 0; i < count; i++)
            if (!found(context, offsets[i]))
                return;
}

bool sl_searcher_each(sl_searcher *self, const uint8_t *text, size_t n, sl_mode mode,
                      bool (*found)(void *context, size_t offset), void *context) {
    if (self->finder) {
        each_by_finder(self, text, n, mode, found, context);
        return true;
    }
    const sl_kernel *kernel = self->kernel;
    const uint8_t *symbols = stage(self, text, n);
    size_t *offsets = self->offsets;
    for (size_t from = 0; from < n;) {
        const uint8_t *rest = symbols + from * sl_kernel_symbol_bytes(kernel);
        sl_hits hits = sl_no_hits(SL_ALL, SL_NONE);
        hits.offsets = offsets;
        hits.capacity = self->capacity;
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
