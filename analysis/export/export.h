/* Stored results in other programs' formats. `runs` holds at least one sl_run, oldest first. */
#ifndef SL_ANALYSIS_EXPORT_EXPORT_H
#define SL_ANALYSIS_EXPORT_EXPORT_H

#include "bench/results/results.h"
#include "system/disk/output.h"
#include "toolchain/amalgam/plan.h"

/* {"machine" (the newest run's), "runs": [RUN], "rows": [ROW]}. A RUN is sl_run_rows without its
 * rows, and with "run" (its uuid); each ROW gains "run" and "machine" (the id). */
json_t *sl_export_json(const GPtrArray *runs);

/* The same rows and numbers, one a line, with four columns for each metric, and one for each
 * factor, part of the simulated setting and axis. */
GString *sl_export_csv(const GPtrArray *runs);

/* What Google Benchmark's compare.py reads: each round of a cell is one repetition. */
json_t *sl_export_gbench(const GPtrArray *runs);

/* LaTeX tables of kernels by pattern lengths, which compile alone or through \input. */
GString *sl_export_tex(const GPtrArray *runs);

typedef struct {
    char *source, *header;
    char *origin; /* one line: where the choices came from */
    char *cost;   /* of what was left out to keep the file short; or NULL */
} sl_tuned_files;

void sl_tuned_files_clear(sl_tuned_files *files);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_tuned_files, sl_tuned_files_clear)

/* Those two, as files of a folder; they have no text yet. */
extern const sl_folder_file sl_tuned_source_file, sl_tuned_header_file;

/* The best single choice of machines that ran the same workloads; or else the files of the newest
 * finished tuning; or else the newest machine's winners. What `scope` leaves open, or all if it is
 * NULL, is as it was tuned.
 */
bool sl_export_tuned(const GPtrArray *runs, const sl_export_scope *scope, sl_tuned_files *files,
                     GError **error);

#endif
