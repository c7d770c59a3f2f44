/* Writes tuned.c for a tuning's choices, and builds it to be checked and timed. */
#include "analysis/export/export.h"
#include "analysis/tuner/tuning_private.h"
#include "system/disk/files.h"
#include "system/quantity.h"
#include "toolchain/amalgam/amalgam.h"

#include <errno.h>
#include <math.h>

static void describe_texts(const sl_tuning *tuning, GString *data) {
    for (guint i = 0; i < tuning->series->len; i++) {
        const sl_series *series = tuning->series->pdata[i];
        g_autofree char *size = sl_format_size(series->search_bytes);
        const sl_series *previous = i > 0 ? tuning->series->pdata[i - 1] : NULL;
        if (previous && g_str_equal(previous->training->name, series->training->name))
            g_string_append_printf(data, ", %s", size);
        else
            g_string_append_printf(data, "%s%s in searches of %s", previous ? "; " : "",
                                   series->training->name, size);
    }
}

/* It names no pattern, since the file is passed on. */
static char *describe_data(const sl_tuning *tuning) {
    GString *data = g_string_new(NULL);
    if (tuning->request->workload->calls)
        g_string_printf(data, "the recorded calls of %s",
                        ((sl_tuning_point *)tuning->points->pdata[0])->race.workload->name);
    else
        describe_texts(tuning, data);
    sl_length_range lengths = {SIZE_MAX, 0};
    for (guint i = 0; i < tuning->points->len; i++) {
        const size_t length = ((const sl_tuning_point *)tuning->points->pdata[i])->length;
        lengths = (sl_length_range){MIN(lengths.shortest, length), MAX(lengths.longest, length)};
    }
    g_autofree char *patterns = sl_describe_lengths(lengths);
    g_string_append_printf(data, "; %s", patterns);
    return g_string_free(data, FALSE);
}

static json_t *mean_frequencies(const sl_tuning *tuning) {
    json_t *frequencies = json_array();
    for (size_t c = 0; c < 256; c++) {
        double share = 0;
        for (guint i = 0; i < tuning->points->len; i++) {
            const sl_tuning_point *point = tuning->points->pdata[i];
            share += point->weight * (double)point->race.workload->hints.frequency[c];
        }
        json_array_append_new(frequencies, json_real(share));
    }
    return frequencies;
}

void sl_start_plan(sl_tuning *tuning) {
    const sl_run *run = sl_session_run(tuning->session);
    sl_export_plan *plan = &tuning->plan;
    *plan = (sl_export_plan){tuning->request->prefix,
                             tuning->request->scope,
                             .frequency = mean_frequencies(tuning),
                             .shortest_text = SIZE_MAX,
                             .started = run->started,
                             .command = run->command_line,
                             .machine = sl_run_cpu(run),
                             .data = tuning->data = describe_data(tuning)};
    if (tuning->request->workload->calls && sl_count_calls(&plan->scope.calls) == 0)
        plan->scope.calls = sl_timed_calls(tuning);
    for (guint i = 0; i < tuning->points->len; i++) {
        const sl_tuning_point *point = tuning->points->pdata[i];
        if (sl_shapes_table(point))
            plan->shortest_text = MIN(plan->shortest_text, point->series->search_bytes);
    }
    plan->shortest_text = plan->shortest_text == SIZE_MAX ? 0 : plan->shortest_text;
}

/* The variant that makes one of the file's calls; those from `first` on are this file's. */
static const sl_variant *entry_of(sl_tuning *tuning, guint first, const sl_kernel_source *file,
                                  const char *entry) {
    for (guint i = first; i < tuning->variants->len; i++)
        if (sl_variant_has(tuning->variants->pdata[i], "call", entry))
            return tuning->variants->pdata[i];
    sl_variant *variant = sl_variant_of(file);
    sl_put_axis(variant, "call", entry);
    variant->named = true;
    g_ptr_array_add(tuning->variants, variant);
    return variant;
}

static bool build_entries(sl_tuning *tuning, const sl_kernel_source *file, GError **error) {
    const guint first = tuning->variants->len;
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i];
        point->exported = entry_of(tuning, first, file, point->call->entry);
    }
    if (sl_listing_entry(tuning))
        tuning->lister = entry_of(tuning, first, file, sl_listing_entry(tuning));
    return sl_tuning_build(tuning, (sl_variant *const *)tuning->variants->pdata + first,
                           tuning->variants->len - first, INFINITY, error);
}

/* It is built in a scratch folder, and reaches the user's only once it has been checked. */
bool sl_build_export(sl_tuning *tuning, const sl_export_plan *plan, GError **error) {
    sl_tuning_progress(tuning, "compiling tuned.c");
    const char *folder = tuning->request->folder;
    g_auto(sl_tuned_files) files = {0};
    g_autofree char *scratch = g_build_filename(folder, ".skiploop-XXXXXX", NULL);
    if (!sl_amalgamate(plan, &files.source, &files.header, error))
        return false;
    if (!g_mkdtemp(scratch))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "cannot write to the folder %s: %s", folder,
                       g_strerror(errno));
    g_autofree char *path = g_build_filename(scratch, sl_tuned_source_file.name, NULL);
    sl_kernel_source *file = sl_write_output(path, files.source, error)
                                 ? (sl_kernel_source *)sl_catalog_find(path, error)
                                 : NULL;
    const bool built = file && build_entries(tuning, file, error);
    sl_remove_folder(scratch);
    g_autofree char *destination = g_build_filename(folder, sl_tuned_source_file.name, NULL);
    if (built)
        file->path = g_canonicalize_filename(destination, NULL); /* which its rows name */
    return built;
}
