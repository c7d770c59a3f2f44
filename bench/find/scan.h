/* Searches a text as it streams past, in memory that depends on the pattern alone. */
#ifndef SL_BENCH_FIND_SCAN_H
#define SL_BENCH_FIND_SCAN_H

#include "bench/text/reader.h"
#include "kernels/interface.h"

/* `offset` is within the record. Returns false to stop. */
typedef bool sl_match_handler(void *context, const sl_record *record, uint64_t offset);

typedef struct {
    const sl_kernel *kernel; /* NULL for the library's search */
    GBytes *pattern;
    int wildcard; /* or -1 */
    bool ignore_case;
    sl_mode mode;
    sl_match_handler *on_match; /* not called for SL_COUNT */
    void *context;
    GByteArray *start; /* gets the first 64 KiB of the text; or NULL */
} sl_scan_settings;

typedef struct {
    uint64_t matches;
    uint64_t longest; /* record */
    bool declined;    /* by outside code, so `matches` means nothing */
    uint64_t bytes;
    bool sequences; /* some records are */
} sl_scan_totals;

/* The sink to read a text into. It borrows the settings. */
sl_sink *sl_scan_new(const sl_scan_settings *settings);

/* Searches what is still held, and frees the sink. */
sl_scan_totals sl_scan_end(sl_sink *sink);

#endif
