/* An annotation, for other programs. */
#ifndef SL_ANALYSIS_EXPORT_ANNOTATED_H
#define SL_ANALYSIS_EXPORT_ANNOTATED_H

#include "bench/counting/annotation.h"

/* What cg_annotate and callgrind_annotate read. */
GString *sl_annotation_cachegrind(const sl_annotation *annotation);

/* A row's variant, "workload" and "metrics"; "counters", "lines", "instructions" and
 * "no_source_lines". */
json_t *sl_annotation_json(const sl_annotation *annotation);

#endif
