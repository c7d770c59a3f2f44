#include "bench/results/results.h"

#include <math.h>

const char *sl_status_name(sl_status status) {
    static const char *const names[] = {"pending", "ok", "skipped", "wrong", "crashed", "timeout"};
    return names[status];
}

static void free_cell(void *data) {
    sl_cell *cell = data;
    sl_variant_info_free(cell->variant);
    g_array_unref(cell->counts);
    json_decref(cell->details);
    g_ptr_array_unref(cell->other_settings);
    g_array_unref(cell->samples);
    g_array_unref(cell->preparations);
    g_free(cell->reason);
    g_free(cell);
}

sl_run *sl_run_new(void) {
    sl_run *run = g_new0(sl_run, 1);
    run->workloads = g_ptr_array_new_with_free_func((GDestroyNotify)sl_workload_info_free);
    run->cells = g_ptr_array_new_with_free_func(free_cell);
    run->rounds = g_array_new(FALSE, FALSE, sizeof(sl_round));
    run->notes = json_object();
    return run;
}

uint32_t sl_run_add_workload(sl_run *run, sl_workload_info *workload) {
    g_ptr_array_add(run->workloads, workload);
    return run->workloads->len - 1;
}

sl_cell *sl_run_add_cell(sl_run *run, uint32_t workload_id, sl_variant_info *variant) {
    sl_cell *cell = g_new(sl_cell, 1);
    *cell = (sl_cell){.id = run->cells->len,
                      .workload_id = workload_id,
                      .variant = variant,
                      .workload = run->workloads->pdata[workload_id],
                      .pass_ns = NAN,
                      .parts = 1,
                      .iterations = 1,
                      .steps = SL_ROUND_STEPS,
                      .samples = g_array_new(FALSE, FALSE, sizeof(sl_sample)),
                      .preparations = g_array_new(FALSE, FALSE, sizeof(double)),
                      .counts = sl_counts_new(),
                      .details = json_object(),
                      .other_settings = sl_setting_list_new()};
    g_ptr_array_add(run->cells, cell);
    return cell;
}

void sl_run_free(sl_run *run) {
    if (!run)
        return;
    g_free(run->uuid);
    g_free(run->command);
    g_free(run->command_line);
    g_free(run->plan);
    g_free(run->started);
    g_free(run->version);
    json_decref(run->machine);
    json_decref(run->notes);
    g_ptr_array_unref(run->cells);
    g_ptr_array_unref(run->workloads);
    g_array_unref(run->rounds);
    g_free(run);
}

const char *sl_run_machine_id(const sl_run *run) {
    const char *id = sl_json_string_at(run->machine, "id");
    return id ? id : "";
}

const char *sl_run_cpu(const sl_run *run) {
    const char *cpu = sl_json_string_at(run->machine, "cpu");
    cpu = cpu && *cpu ? cpu : sl_json_string_at(run->machine, "architecture");
    return cpu ? cpu : "";
}

bool sl_is_for_lack_of_time(const char *reason) {
    return reason && g_str_has_prefix(reason, SL_NO_TIME);
}

char *sl_note_digest(const json_t *note) {
    return g_compute_checksum_for_string(G_CHECKSUM_SHA256,
                                         json_is_string(note) ? json_string_value(note) : "", -1);
}

const sl_cell *sl_cell_measured(const sl_cell *cell) {
    return cell->same_as ? cell->same_as : cell;
}

void sl_cell_set_status(sl_cell *cell, sl_status status, char *reason) {
    g_free(cell->reason);
    cell->status = status;
    cell->reason = reason;
}

void sl_cell_follow(sl_cell *cell, const sl_cell *leader) {
    cell->same_as = leader;
    cell->matches = leader->matches;
    sl_cell_set_status(cell, leader->status, g_strdup(leader->reason));
    cell->pass_ns = leader->pass_ns;
    g_array_ref(leader->counts);
    g_array_unref(cell->counts);
    cell->counts = leader->counts;
    json_incref(leader->details);
    json_decref(cell->details);
    cell->details = leader->details;
    g_ptr_array_ref(leader->other_settings);
    g_ptr_array_unref(cell->other_settings);
    cell->other_settings = leader->other_settings;
}

size_t sl_cell_rounds(const sl_cell *cell) {
    const sl_cell *measured = sl_cell_measured(cell);
    return measured->samples->len / measured->steps;
}

bool sl_cell_is_timed(const sl_cell *cell) {
    return cell->status == SL_OK && sl_cell_rounds(cell) > 0;
}

double sl_cell_count(const sl_cell *cell, const char *metric) {
    return sl_counts_value(cell->counts, metric);
}

const sl_setting_counts *sl_cell_setting(const sl_cell *cell, const json_t *counters) {
    return sl_setting_list_find(cell->other_settings, sl_setting_of(counters).key);
}

bool sl_run_has_failures(const sl_run *run) {
    for (guint i = 0; i < run->cells->len; i++) {
        const sl_cell *cell = run->cells->pdata[i];
        if (cell->status >= SL_WRONG)
            return true;
    }
    return false;
}

bool sl_run_ignores_case(const sl_run *run) {
    return run->workloads->len > 0 &&
           ((const sl_workload_info *)run->workloads->pdata[0])->ignore_case;
}
