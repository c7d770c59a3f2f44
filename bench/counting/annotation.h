/* A search's counts by instruction and by source line. */
#ifndef SL_BENCH_COUNTING_ANNOTATION_H
#define SL_BENCH_COUNTING_ANNOTATION_H

#include "bench/counting/traced_cell.h"
#include "counters/traced/profile.h"
#include "toolchain/code/source_lines.h"

/* An instruction, or the sum of those of one source line. Its strings are interned. */
typedef struct {
    /* The file name of the library that holds it, SL_KERNEL_OBJECT or SL_CALLER_OBJECT. */
    const char *object;
    sl_source_line source;
    uint64_t address; /* in that object; 0 for a line */
    const char *text; /* its assembly, or its line of source; or NULL */
    uint64_t counts[SL_PROFILE_METRICS];
} sl_annotated;

#define SL_KERNEL_OBJECT "kernel"
#define SL_CALLER_OBJECT "skiploop's calling loop"

typedef struct {
    const sl_traced_cell *traced;
    GArray *totals;       /* of sl_metric, as a row has them */
    GArray *instructions; /* of sl_annotated, by object and address */
    GArray *lines;        /* likewise, by file and line; then each object's code that has none */
    char *lack;           /* why the kernel has no source lines, or NULL */
} sl_annotation;

/* Models the whole stream, with no sampling. */
bool sl_annotate(const sl_traced_cell *traced, sl_annotation *annotation, GError **error);
void sl_annotation_clear(sl_annotation *annotation);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_annotation, sl_annotation_clear)

/* NULL if it is absent, as the L2's misses are without an L2. */
const sl_metric *sl_annotation_total(const sl_annotation *annotation, sl_profile_metric metric);

#endif
