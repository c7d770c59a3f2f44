#include "counters/doctor/doctor.h"

#include "counters/calibration/calibration.h"
#include "counters/core/core_file.h"
#include "counters/machine/width.h"
#include "counters/sources.h"
#include "system/console.h"
#include "system/process.h"

static const double watch_seconds = 0.5;

static sl_ticks ticks_now(int cpu) {
    g_autofree char *stat = sl_read_setting("/proc/stat");
    return sl_ticks_of(stat ? stat : "", cpu);
}

static void check_sources(sl_checkup *checkup) {
    checkup->sources = g_array_new(false, false, sizeof(sl_source_check));
    g_array_set_clear_func(checkup->sources, (GDestroyNotify)sl_source_check_clear);
    for (const sl_counter_source *const *source = sl_counter_sources; *source; source++) {
        sl_progress("probing %s", (*source)->name);
        const sl_source_check check = sl_check_source(*source, &checkup->machine);
        if (!checkup->automatic && check.counters && (*source)->automatic)
            checkup->automatic = *source;
        g_array_append_val(checkup->sources, check);
    }
}

static const sl_source_check *usable(const sl_checkup *checkup, const sl_counter_source *source) {
    for (size_t i = 0; i < checkup->sources->len; i++) {
        const sl_source_check *check = &g_array_index(checkup->sources, sl_source_check, i);
        if (check->source == source && check->counters)
            return check;
    }
    return NULL;
}

static void compare_with_hardware(sl_checkup *checkup) {
    const sl_source_check *traced = usable(checkup, sl_counter_source_named("traced"));
    if (!traced || !checkup->automatic->hardware)
        return;
    sl_progress("comparing %s with traced", checkup->automatic->name);
    checkup->compared = checkup->automatic;
    checkup->comparisons = sl_compare_with_hardware(usable(checkup, checkup->compared), traced,
                                                    checkup->machine.pinned_cpu);
}

sl_checkup sl_doctor(int cpu) {
    sl_checkup checkup = {.machine = sl_machine_examine(cpu)};
    const sl_ticks before = ticks_now(cpu);
    sl_pin(cpu, NULL);
    sl_progress("measuring the core");
    g_autoptr(GError) error = NULL;
    if (!sl_calibrate(cpu, &checkup.core, &error))
        checkup.no_core = g_strdup(error->message);
    check_sources(&checkup);
    compare_with_hardware(&checkup);
    sl_progress("timing the caches");
    checkup.bandwidth = sl_measure_bandwidth(&checkup.machine);
    sl_disturbance found = {.noise = sl_measure_noise()};
    found.shared =
        sl_watch_core(watch_seconds, error ? 0 : checkup.core.nop_width.value).shared_share;
    const sl_ticks after = ticks_now(cpu);
    found.stolen = (after.stolen - before.stolen) / (after.all - before.all);
    checkup.conditions = sl_examine_conditions(&checkup.machine, found);
    sl_progress_end();
    return checkup;
}

void sl_checkup_clear(sl_checkup *checkup) {
    sl_machine_facts_clear(&checkup->machine);
    g_array_unref(checkup->sources);
    g_clear_pointer(&checkup->comparisons, g_array_unref);
    g_free(checkup->no_core);
}

static json_t *comparisons_to_json(const sl_checkup *checkup) {
    if (!checkup->compared)
        return json_null();
    json_t *rows = json_array();
    for (size_t i = 0; i < checkup->comparisons->len; i++) {
        const sl_count_comparison *row =
            &g_array_index(checkup->comparisons, sl_count_comparison, i);
        json_array_append_new(rows,
                              json_pack("{ss ss so so so}", "search", row->search, "metric",
                                        row->metric, "hardware", sl_json_number(row->hardware),
                                        "traced", sl_json_number(row->traced), "replayed",
                                        sl_json_number(row->replayed)));
    }
    return json_pack("{ss so}", "source", checkup->compared->name, "counts", rows);
}

static json_t *conditions_to_json(const sl_condition_list *conditions) {
    json_t *all = json_array();
    for (size_t i = 0; i < G_N_ELEMENTS(conditions->each); i++) {
        const sl_condition *one = &conditions->each[i];
        json_array_append_new(all, json_pack("{ss so so ss? so*}", "name", one->name, "state",
                                             sl_json_text(one->state), "good",
                                             sl_answer_to_json(one->good), "remedy", one->remedy,
                                             "value",
                                             one->has_value ? sl_json_number(one->value) : NULL));
    }
    return all;
}

static json_t *bandwidth_to_json(const sl_load_bandwidth *bandwidth) {
    json_t *all = json_array();
    for (size_t i = 0; i < bandwidth->count; i++) {
        const sl_level_bandwidth *level = &bandwidth->levels[i];
        json_array_append_new(all, json_pack("{ss sI so ss}", "level", level->level, "bytes",
                                             (json_int_t)level->bytes, "gb_per_s",
                                             sl_json_number(level->gb_per_s), "source", "clock"));
    }
    return all;
}

json_t *sl_checkup_to_json(const sl_checkup *checkup) {
    json_t *sources = json_object();
    for (size_t i = 0; i < checkup->sources->len; i++) {
        const sl_source_check *check = &g_array_index(checkup->sources, sl_source_check, i);
        json_object_set_new(sources, check->source->name, sl_source_check_to_json(check));
    }
    return json_pack("{so ss so so so* so so so}", "machine", sl_machine_to_json(&checkup->machine),
                     "auto", checkup->automatic->name, "sources", sources, "core",
                     checkup->no_core ? json_null() : sl_core_to_json(&checkup->core),
                     "core_reason", checkup->no_core ? sl_json_text(checkup->no_core) : NULL,
                     "against_hardware", comparisons_to_json(checkup), "conditions",
                     conditions_to_json(&checkup->conditions), "bandwidth",
                     bandwidth_to_json(&checkup->bandwidth));
}
