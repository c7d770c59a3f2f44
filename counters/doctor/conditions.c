#include "counters/doctor/conditions.h"

#include <math.h>
#include <string.h>

/* Beyond these, differences near the 2% that names a winner take many more rounds to see. */
static const double most_stolen = 0.01, most_noise = 0.05, most_shared = 0.02;

sl_ticks sl_ticks_of(const char *stat, int cpu) {
    enum { STEAL = 7 }; /* user, nice, system, idle, iowait, irq and softirq come first */
    g_autofree char *label = g_strdup_printf("\ncpu%d ", cpu);
    const char *line = strstr(stat, label);
    if (!line)
        return (sl_ticks){NAN, NAN};
    sl_ticks ticks = {0, 0};
    char *next = (char *)line + strlen(label);
    for (int field = 0; field <= STEAL; field++)
        ticks.all += ticks.stolen = g_ascii_strtod(next, &next);
    return ticks;
}

static sl_condition condition(const char *name, const char *state, sl_yes_or_no good,
                              const char *remedy) {
    sl_condition found = {
        .name = name, .good = good, .remedy = good == SL_ANSWER_YES ? NULL : remedy};
    g_strlcpy(found.state, state, sizeof found.state);
    return found;
}

static sl_yes_or_no good_unless(bool bad) {
    return bad ? SL_ANSWER_NO : SL_ANSWER_YES;
}

static const char hidden[] = "not shown";
static const char on_the_host[] = "in a virtual machine, only the host can set it";

static sl_condition governor(const sl_machine_facts *machine) {
    if (!machine->governor)
        return condition("governor", hidden, SL_ANSWER_UNKNOWN, on_the_host);
    return condition("governor", machine->governor,
                     good_unless(strcmp(machine->governor, "performance") != 0),
                     "run `sudo cpupower frequency-set -g performance`");
}

static sl_condition turbo(const sl_machine_facts *machine) {
    if (machine->turbo == SL_ANSWER_UNKNOWN)
        return condition("turbo", hidden, SL_ANSWER_UNKNOWN, on_the_host);
    const bool on = machine->turbo == SL_ANSWER_YES;
    return condition("turbo", on ? "on" : "off", good_unless(on),
                     "under /sys/devices/system/cpu, write 1 to intel_pstate/no_turbo or 0 to "
                     "cpufreq/boost");
}

static sl_condition smt(const sl_machine_facts *machine) {
    const unsigned threads = (unsigned)machine->threads_per_core;
    g_autofree char *state =
        g_strdup_printf("%u thread%s a core", threads, threads == 1 ? "" : "s");
    if (threads > 1)
        return condition("smt", state, SL_ANSWER_NO,
                         "keep the core's other thread idle, or write off to "
                         "/sys/devices/system/cpu/smt/control");
    const bool known = threads == 1 && machine->is_virtual != SL_ANSWER_YES;
    return condition("smt", threads ? state : hidden, known ? SL_ANSWER_YES : SL_ANSWER_UNKNOWN,
                     "a host may share the core unseen; ask for dedicated cores");
}

static sl_condition virtualisation(const sl_machine_facts *machine) {
    const char *remedy = "other guests move raw times; publish ratios, or use bare metal";
    if (machine->is_virtual == SL_ANSWER_UNKNOWN)
        return condition("virtualisation", hidden, SL_ANSWER_UNKNOWN, remedy);
    const bool guest = machine->is_virtual == SL_ANSWER_YES;
    return condition("virtualisation", guest ? "virtual machine" : "bare metal", good_unless(guest),
                     remedy);
}

static sl_condition share(const char *name, double value, const char *of, double most,
                          const char *remedy) {
    g_autofree char *state = g_strdup_printf("%.1f%% %s", 100 * value, of);
    sl_condition found = isnan(value) ? condition(name, hidden, SL_ANSWER_UNKNOWN, remedy)
                                      : condition(name, state, good_unless(value > most), remedy);
    found.has_value = true;
    found.value = value;
    return found;
}

sl_condition_list sl_examine_conditions(const sl_machine_facts *machine, sl_disturbance found) {
    return (sl_condition_list){
        {governor(machine), turbo(machine), smt(machine), virtualisation(machine),
         share("steal", found.stolen, "of this CPU's time", most_stolen,
               "the host runs other guests on this core; ask for dedicated cores"),
         share("noise", found.noise, "between samples", most_noise,
               "stop other programs, choose another --cpu, or raise --rounds"),
         share("sharing", found.shared, "of the time", most_shared,
               "another hyperthread was busy on this core; compare time_alone_ns")}};
}
