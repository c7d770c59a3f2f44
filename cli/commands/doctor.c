#include "counters/doctor/doctor.h"
#include "cli/command.h"
#include "cli/print/table.h"
#include "counters/sim/geometry.h"
#include "system/quantity.h"

#include <math.h>

static char *cpu_flag;

static const char *or_unknown(const char *text) {
    return text ? text : "unknown";
}

static sl_table *table_with(const char *align, const char *const *headings) {
    sl_table *table = sl_table_new(align);
    for (; *headings; headings++)
        sl_table_add(table, "%s", *headings);
    return table;
}

static void print_machine(const sl_machine_facts *machine) {
    g_autofree char *page = sl_format_size(machine->page_bytes);
    sl_print_line("%s (%s), Linux %s; measuring on CPU %d (core type: %s), with %s pages",
                  or_unknown(machine->cpu), machine->architecture, machine->kernel,
                  machine->pinned_cpu, or_unknown(machine->core_type), page);
}

static char *describe_counters(const json_t *counters) {
    if (sl_geometry_at(counters, "l1").bytes) {
        g_autofree char *l1 = sl_geometry_text(sl_geometry_at(counters, "l1"));
        g_autofree char *ll = sl_geometry_text(sl_geometry_at(counters, "ll"));
        return g_strdup_printf("simulates an L1 of %s and a last level of %s", l1, ll);
    }
    const size_t passes = json_array_size(json_object_get(counters, "passes"));
    const char *forced = sl_json_string_at(counters, "forced_pmu");
    return passes ? g_strdup_printf("counts in %zu pass%s%s%s", passes, passes == 1 ? "" : "es",
                                    forced ? ", with the events of " : "", forced ? forced : "")
                  : g_strdup("");
}

static void print_sources(const sl_checkup *checkup) {
    sl_print_line("Counter sources (--counters auto takes %s)", checkup->automatic->name);
    sl_table *table = table_with("lll", (const char *[]){"source", "usable", "", NULL});
    for (size_t i = 0; i < checkup->sources->len; i++) {
        const sl_source_check *check = &g_array_index(checkup->sources, sl_source_check, i);
        g_autofree char *description = describe_counters(check->counters);
        sl_table_add(table, "%s", check->source->name);
        sl_table_add(table, check->reason ? "no" : "yes");
        sl_table_end_row(table, check->reason ? check->reason : description);
    }
    sl_table_print(table);
}

static void add_probe(sl_table *table, const char *source, const sl_probe_result *result) {
    const double nearest = CLAMP(result->measured, result->expected, result->expected_most);
    const double percent = 100 * (result->measured / nearest - 1);
    sl_table_add(table, "%s", source);
    sl_table_add(table, "%s", result->probe);
    sl_table_add(table, "%s", result->metric);
    if (result->expected_most > result->expected)
        sl_table_add(table, "%.0f to %.0f", result->expected, result->expected_most);
    else
        sl_table_add_number(table, result->expected);
    sl_table_add_number(table, result->measured);
    if (isnan(result->measured))
        sl_table_add(table, "absent: %s", or_unknown(result->reason));
    else if (sl_probe_agrees(result))
        sl_table_add(table, "%+.2f%%", percent);
    else
        sl_table_add(table, "%+.2f%%, beyond the %.0f%% allowed", percent, 100 * result->tolerance);
}

static void print_probes(const GArray *sources) {
    sl_print_line("Probes whose counts are known");
    sl_table *table = table_with("lllrrl", (const char *[]){"source", "probe", "metric", "expected",
                                                            "counted", "off by", NULL});
    for (size_t i = 0; i < sources->len; i++) {
        const sl_source_check *check = &g_array_index(sources, sl_source_check, i);
        for (size_t j = 0; j < check->probes->len; j++)
            add_probe(table, check->source->name,
                      &g_array_index(check->probes, sl_probe_result, j));
    }
    sl_table_print(table);
}

static void add_against(sl_table *table, double value, double truth) {
    sl_table_add_number(table, value);
    if (isfinite(value / truth))
        sl_table_add(table, "%+.1f%%", 100 * (value / truth - 1));
    else
        sl_table_add(table, "-");
}

static void print_comparisons(const sl_checkup *checkup) {
    sl_print_line("The PMU beside traced and replayed figures (traced cycles are modelled)");
    sl_table *table =
        table_with("llrrrrr", (const char *[]){"search", "metric", checkup->compared->name,
                                               "traced", "off by", "replayed", "off by", NULL});
    for (size_t i = 0; i < checkup->comparisons->len; i++) {
        const sl_count_comparison *row =
            &g_array_index(checkup->comparisons, sl_count_comparison, i);
        sl_table_add(table, "%s", row->search);
        sl_table_add(table, "%s", row->metric);
        sl_table_add_number(table, row->hardware);
        add_against(table, row->traced, row->hardware);
        add_against(table, row->replayed, row->hardware);
    }
    sl_table_print(table);
}

static void add_parameter(sl_table *table, sl_parameter parameter) {
    sl_table_add(table, "%g%s", parameter.value,
                 parameter.source == SL_PARAMETER_MEASURED ? " " : "*");
}

static void print_parameters(const sl_core *core) {
    sl_print_line("The core, measured by probes (* marks a value that is assumed)");
    if (core->shared)
        sl_print_line("Some probes never had the core alone, so these may be too slow.");
    sl_table *table = table_with("lrl", (const char *[]){"parameter", "value ", "", NULL});
    for (size_t i = 0; i < sl_parameter_count(); i++) {
        const sl_parameter_spec spec = sl_parameter_spec_at(i);
        if (!spec.meaning)
            continue;
        sl_table_add(table, "%s", spec.name);
        add_parameter(table, sl_core_get(core, &spec));
        sl_table_end_row(table, spec.meaning);
    }
    sl_table_print(table);
    putchar('\n');
    sl_print_line(
        "Its operations: cycles until the result, cycles between two, and dispatch slots");
    table =
        table_with("lrrr", (const char *[]){"operation", "latency ", "interval ", "slots ", NULL});
    for (sl_operation operation = SL_OP_NONE + 1; operation < SL_OPERATIONS; operation++) {
        sl_table_add(table, "%s", sl_operation_name(operation));
        add_parameter(table, core->operations[operation].latency);
        add_parameter(table, core->operations[operation].interval);
        add_parameter(table, core->operations[operation].slots);
    }
    sl_table_print(table);
}

static void print_model_check(const sl_model_check *check) {
    if (check->count == 0) {
        sl_print_line("The core model's error is not known: %s", check->reason);
        return;
    }
    const sl_model_error error = sl_model_error_of(check);
    sl_print_line("The core model is off by %.1f%% on these searches (median; %.1f%% at worst)",
                  100 * error.median, 100 * error.worst);
    sl_table *table =
        table_with("lrrr", (const char *[]){"search", "timed cycles", "modelled", "off by", NULL});
    for (size_t i = 0; i < check->count; i++) {
        sl_table_add(table, "%s", check->searches[i].name);
        sl_table_add_number(table, check->searches[i].measured);
        add_against(table, check->searches[i].modelled, check->searches[i].measured);
    }
    sl_table_print(table);
}

static void print_core(const sl_checkup *checkup) {
    if (checkup->no_core) {
        sl_print_line("No core model: %s", checkup->no_core);
        return;
    }
    print_parameters(&checkup->core);
    putchar('\n');
    print_model_check(&checkup->core.check);
}

static void print_conditions(const sl_condition_list *conditions) {
    static const char *const answers[] = {
        [SL_ANSWER_UNKNOWN] = "?", [SL_ANSWER_NO] = "no", [SL_ANSWER_YES] = "yes"};
    sl_print_line("Conditions (skiploop changes no setting)");
    sl_table *table = table_with("llll", (const char *[]){"", "state", "good", "remedy", NULL});
    for (size_t i = 0; i < G_N_ELEMENTS(conditions->each); i++) {
        const sl_condition *condition = &conditions->each[i];
        sl_table_add(table, "%s", condition->name);
        sl_table_add(table, "%s", condition->state);
        sl_table_add(table, "%s", answers[condition->good]);
        sl_table_end_row(table, condition->remedy ? condition->remedy : "");
    }
    sl_table_print(table);
}

static void print_bandwidth(const sl_load_bandwidth *bandwidth) {
    sl_print_line("Load bandwidth of one core, by the clock");
    sl_table *table = table_with("lrr", (const char *[]){"level", "buffer", "GB/s", NULL});
    for (size_t i = 0; i < bandwidth->count; i++) {
        g_autofree char *size = sl_format_size(bandwidth->levels[i].bytes);
        sl_table_add(table, "%s", bandwidth->levels[i].level);
        sl_table_add(table, "%s", size);
        sl_table_add_number(table, bandwidth->levels[i].gb_per_s);
    }
    sl_table_print(table);
}

static void print_checkup(const sl_checkup *checkup) {
    print_machine(&checkup->machine);
    putchar('\n');
    print_sources(checkup);
    putchar('\n');
    print_probes(checkup->sources);
    putchar('\n');
    if (checkup->compared) {
        print_comparisons(checkup);
        putchar('\n');
    }
    print_core(checkup);
    putchar('\n');
    print_conditions(&checkup->conditions);
    putchar('\n');
    print_bandwidth(&checkup->bandwidth);
}

static sl_exit doctor(const sl_arguments *arguments, GError **error) {
    int cpu = 0;
    if (!sl_choose_cpu(cpu_flag, &cpu, error))
        return SL_EXIT_BAD_INPUT;
    g_auto(sl_checkup) checkup = sl_doctor(cpu);
    if (arguments->json) {
        g_autoptr(json_t) findings = sl_checkup_to_json(&checkup);
        sl_json_print(findings, stdout);
    } else {
        print_checkup(&checkup);
    }
    return SL_EXIT_DONE;
}

static const struct poptOption options[] = {
    {"cpu", 0, POPT_ARG_STRING, &cpu_flag, 0, "the core to examine", "N"}, POPT_TABLEEND};

const sl_command sl_command_doctor = {
    .name = "doctor",
    .summary = "Check the counter sources, measure the core, and look for noise",
    .examples = "  skiploop doctor\n"
                "  skiploop doctor --cpu 2 --json\n"
                "  skiploop doctor --json | jq .core >core.json    # for --core\n",
    .options = options,
    .run = doctor,
};
