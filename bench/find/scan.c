/* A large piece is searched where it lies, and only the seam before it is copied. Small pieces
 * gather in a window first. Either way the window then keeps the last m - 1 bytes. */
#include "bench/find/scan.h"

#include "bench/find/searcher.h"
#include "bench/workload/patterns.h"

#include <string.h>

enum { LARGE_PIECE = 16384, START_BYTES = 65536 };

typedef struct {
    sl_sink sink;
    const sl_scan_settings *settings;
    size_t m;
    sl_searcher *searchers[2]; /* for plain bytes, and for sequences */
    sl_searcher *searcher;
    char *file, *name; /* of the record */
    uint64_t seen;     /* of the record */
    uint64_t origin;   /* in the record, of what is being searched */
    GByteArray *window;
    sl_scan_totals totals;
} scan;

static bool report(void *context, size_t offset) {
    scan *self = context;
    const sl_scan_settings *settings = self->settings;
    self->totals.matches++;
    const bool goes_on = settings->mode == SL_COUNT ||
                         settings->on_match(settings->context, &(sl_record){self->file, self->name},
                                            self->origin + offset);
    self->sink.satisfied = !goes_on || settings->mode == SL_FIRST;
    return !self->sink.satisfied;
}

static void search_string(scan *self, const uint8_t *bytes, size_t size, uint64_t origin) {
    const sl_scan_settings *settings = self->settings;
    if (size < self->m || self->sink.satisfied)
        return;
    self->origin = origin;
    if (settings->mode == SL_COUNT && (!settings->kernel || settings->kernel->count)) {
        const size_t count = sl_searcher_count(self->searcher, bytes, size);
        self->totals.declined = count == SL_DECLINED;
        self->totals.matches += count;
    } else {
        self->totals.declined =
            !sl_searcher_each(self->searcher, bytes, size, settings->mode, report, self);
    }
    self->sink.satisfied |= self->totals.declined;
}

/* The bytes end at `self->seen`. A kernel that takes C strings gets what lies between the NULs. */
static void search(scan *self, const uint8_t *bytes, size_t size) {
    const sl_kernel *kernel = self->settings->kernel;
    for (size_t at = 0; at < size;) {
        const uint8_t *nul = kernel && kernel->terminated ? memchr(bytes + at, 0, size - at) : NULL;
        const size_t end = nul ? (size_t)(nul - bytes) : size;
        search_string(self, bytes + at, end - at, self->seen - size + at);
        at = end + 1;
    }
}

static void hold(scan *self, const uint8_t *bytes, size_t size) {
    g_byte_array_append(self->window, bytes, (guint)size);
    self->seen += size;
}

static void search_window(scan *self, size_t kept) {
    search(self, self->window->data, self->window->len);
    if (self->window->len > kept)
        g_byte_array_remove_range(self->window, 0, self->window->len - (guint)kept);
}

static void take_bytes(sl_sink *sink, const uint8_t *bytes, size_t size) {
    scan *self = (scan *)sink;
    const size_t overlap = self->m - 1;
    const size_t large = MAX(LARGE_PIECE, 4 * overlap);
    self->totals.longest = MAX(self->totals.longest, self->seen + size);
    self->totals.bytes += size;
    GByteArray *start = self->settings->start;
    if (start)
        g_byte_array_append(start, bytes, (guint)MIN(size, START_BYTES - start->len));
    if (size < large) {
        hold(self, bytes, size);
        if (self->window->len >= large)
            search_window(self, overlap);
        return;
    }
    hold(self, bytes, overlap);
    search_window(self, 0);
    self->seen += size - overlap;
    search(self, bytes, size);
    g_byte_array_append(self->window, bytes + size - overlap, (guint)overlap);
}

static sl_searcher *searcher_for(const sl_scan_settings *settings, bool sequence) {
    /* The wildcard kernel knows no case, so it is given capitals, as sequences are. */
    const bool capitals = sequence || (settings->ignore_case && settings->wildcard >= 0);
    g_autoptr(GBytes) pattern =
        capitals ? sl_pattern_folded(settings->pattern) : g_bytes_ref(settings->pattern);
    const bool folds = capitals && settings->wildcard >= 0;
    return sl_searcher_new(settings->kernel, pattern,
                           folds ? (uint8_t)g_ascii_toupper((char)settings->wildcard)
                                 : settings->wildcard,
                           settings->ignore_case);
}

static void forget_record(scan *self) {
    search_window(self, 0);
    g_free(self->file);
    g_free(self->name);
}

static void take_record(sl_sink *sink, const sl_record *record) {
    scan *self = (scan *)sink;
    forget_record(self);
    self->file = g_strdup(record->file);
    self->name = g_strdup(record->name);
    self->seen = 0;
    const bool sequence = record->name != NULL;
    self->totals.sequences |= sequence;
    if (!self->searchers[sequence])
        self->searchers[sequence] = searcher_for(self->settings, sequence);
    self->searcher = self->searchers[sequence];
}

sl_sink *sl_scan_new(const sl_scan_settings *settings) {
    scan *self = g_new(scan, 1);
    *self = (scan){.sink = {.record = take_record, .bytes = take_bytes},
                   .settings = settings,
                   .m = g_bytes_get_size(settings->pattern),
                   .window = g_byte_array_new()};
    return &self->sink;
}

sl_scan_totals sl_scan_end(sl_sink *sink) {
    g_autofree scan *self = (scan *)sink;
    forget_record(self);
    sl_searcher_free(self->searchers[0]);
    sl_searcher_free(self->searchers[1]);
    g_byte_array_unref(self->window);
    return self->totals;
}
