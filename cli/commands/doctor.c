#include "counters/doctor/doctor.h"
#include "cli/command.h"
#include "cli/print/table.h"
#include "counters/machine/machine.h"
#include "counters/sim/geometry.h"
#include "system/quantity.h"

#include <math.h>

static char *cpu_flag;

static const char *text_at(const json_t *object, const char *key) {
    const char *text = sl_json_string_at(object, key);
    return text ? text : "unknown";
}

static char *size_at(const json_t *object, const char *key) {
    return sl_format_size((uint64_t)json_integer_value(json_object_get(object, key)));
}

static sl_table *table_with(const char *align, const char *const *headings) {
    sl_table *table = sl_table_new(align);
    for (; *headings; headings++)
        sl_table_add(table, "%s", *headings);
    return table;
}

static void print_machine(const json_t *machine) {
    g_autofree char *page = size_at(machine, "page_bytes");
    sl_print_line("%s (%s), Linux %s; measuring on CPU %.0f (core type: %s), with %s pages",
                  text_at(machine, "cpu"), text_at(machine, "architecture"),
                  text_at(machine, "kernel"), sl_json_number_at(machine, "pinned_cpu"),
                  text_at(machine, "core_type"), page);
}

static char *describe_counters(const json_t *counters) {
    if (json_object_get(counters, "l1")) {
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

static void print_sources(json_t *sources, const char *taken) {
    sl_print_line("Counter sources (--counters auto takes %s)", taken);
    sl_table *table = table_with("lll", (const char *[]){"source", "usable", "", NULL});
    const char *name = NULL;
    const json_t *source = NULL;
    json_object_foreach(sources, name, source) {
        const char *reason = sl_json_string_at(source, "reason");
        g_autofree char *description = describe_counters(json_object_get(source, "counters"));
        sl_table_add(table, "%s", name);
        sl_table_add(table, reason ? "no" : "yes");
        sl_table_end_row(table, reason ? reason : description);
    }
    sl_table_print(table);
}

static void add_probe(sl_table *table, const char *source, const json_t *probe) {
    const double expected = sl_json_number_at(probe, "expected");
    const double measured = sl_json_number_at(probe, "measured");
    sl_table_add(table, "%s", source);
    sl_table_add(table, "%s", text_at(probe, "probe"));
    sl_table_add(table, "%s", text_at(probe, "metric"));
    sl_table_add_number(table, expected);
    sl_table_add_number(table, measured);
    if (isnan(measured))
        sl_table_add(table, "absent: %s", text_at(probe, "reason"));
    else if (json_is_true(json_object_get(probe, "agrees")))
        sl_table_add(table, "%+.2f%%", 100 * (measured / expected - 1));
    else
        sl_table_add(table, "%+.2f%%, beyond the %.0f%% allowed", 100 * (measured / expected - 1),
                     100 * sl_json_number_at(probe, "tolerance"));
}

static void print_probes(json_t *sources) {
    sl_print_line("Probes whose counts are known");
    sl_table *table = table_with("lllrrl", (const char *[]){"source", "probe", "metric", "expected",
                                                            "measured", "off by", NULL});
    const char *name = NULL;
    const json_t *source = NULL;
    json_object_foreach(sources, name, source) {
        const json_t *probes = json_object_get(source, "probes");
        for (size_t i = 0; i < json_array_size(probes); i++)
            add_probe(table, name, json_array_get(probes, i));
    }
    sl_table_print(table);
}

static void print_conditions(const json_t *conditions) {
    sl_print_line("Conditions (skiploop changes no setting)");
    sl_table *table = table_with("llll", (const char *[]){"", "state", "good", "remedy", NULL});
    for (size_t i = 0; i < json_array_size(conditions); i++) {
        const json_t *condition = json_array_get(conditions, i);
        const json_t *good = json_object_get(condition, "good");
        sl_table_add(table, "%s", text_at(condition, "name"));
        sl_table_add(table, "%s", text_at(condition, "state"));
        sl_table_add(table, json_is_null(good) ? "?" : json_is_true(good) ? "yes" : "no");
        sl_table_end_row(table, json_is_true(good) ? "" : text_at(condition, "remedy"));
    }
    sl_table_print(table);
}

static void print_bandwidth(const json_t *levels) {
    sl_print_line("Load bandwidth of one core, by the clock");
    sl_table *table = table_with("lrr", (const char *[]){"level", "buffer", "GB/s", NULL});
    for (size_t i = 0; i < json_array_size(levels); i++) {
        const json_t *level = json_array_get(levels, i);
        g_autofree char *size = size_at(level, "bytes");
        sl_table_add(table, "%s", text_at(level, "level"));
        sl_table_add(table, "%s", size);
        sl_table_add_number(table, sl_json_number_at(level, "gb_per_s"));
    }
    sl_table_print(table);
}

static void print_findings(const json_t *findings) {
    print_machine(json_object_get(findings, "machine"));
    putchar('\n');
    print_sources(json_object_get(findings, "sources"), text_at(findings, "auto"));
    putchar('\n');
    print_probes(json_object_get(findings, "sources"));
    putchar('\n');
    print_conditions(json_object_get(findings, "conditions"));
    putchar('\n');
    print_bandwidth(json_object_get(findings, "bandwidth"));
}

static sl_exit doctor(const sl_arguments *arguments, GError **error) {
    int cpu = 0;
    if (!sl_choose_cpu(cpu_flag, &cpu, error))
        return SL_EXIT_BAD_INPUT;
    g_autoptr(json_t) findings = sl_doctor(cpu);
    sl_print_result(arguments, findings, print_findings);
    return SL_EXIT_DONE;
}

static const struct poptOption options[] = {
    {"cpu", 0, POPT_ARG_STRING, &cpu_flag, 0, "the core to examine", "N"}, POPT_TABLEEND};

const sl_command sl_command_doctor = {
    .name = "doctor",
    .summary = "Check the counter sources against known counts, and the machine for noise",
    .examples = "  skiploop doctor\n"
                "  skiploop doctor --cpu 2 --json\n",
    .options = options,
    .run = doctor,
};
