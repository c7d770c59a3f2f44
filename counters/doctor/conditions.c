#include "counters/doctor/conditions.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

/* Beyond these, differences near the 2% that names a winner take many more rounds to see. */
static const double most_stolen = 0.01, most_noise = 0.05;

typedef enum { UNKNOWN, GOOD, BAD } verdict;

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

static json_t *condition(const char *name, const char *state, verdict found, const char *remedy) {
    return json_pack("{ss so so ss?}", "name", name, "state", sl_json_text(state), "good",
                     found == UNKNOWN ? json_null() : json_boolean(found == GOOD), "remedy",
                     found == GOOD ? NULL : remedy);
}

static const char hidden[] = "not shown";
static const char on_the_host[] = "in a virtual machine, only the host can set it";

static json_t *governor(const json_t *machine) {
    const char *name = sl_json_string_at(machine, "governor");
    if (!name)
        return condition("governor", hidden, UNKNOWN, on_the_host);
    return condition("governor", name, strcmp(name, "performance") == 0 ? GOOD : BAD,
                     "run `sudo cpupower frequency-set -g performance`");
}

static json_t *turbo(const json_t *machine) {
    const json_t *on = json_object_get(machine, "turbo");
    if (!json_is_boolean(on))
        return condition("turbo", hidden, UNKNOWN, on_the_host);
    return condition("turbo", json_is_true(on) ? "on" : "off", json_is_true(on) ? BAD : GOOD,
                     "under /sys/devices/system/cpu, write 1 to intel_pstate/no_turbo or 0 to "
                     "cpufreq/boost");
}

static json_t *smt(const json_t *machine) {
    const double threads = sl_json_number_at(machine, "threads_per_core");
    g_autofree char *state =
        g_strdup_printf("%.0f thread%s a core", threads, threads == 1 ? "" : "s");
    if (threads > 1)
        return condition("smt", state, BAD,
                         "keep the core's other thread idle, or write off to "
                         "/sys/devices/system/cpu/smt/control");
    const bool known = threads == 1 && !json_is_true(json_object_get(machine, "virtual"));
    return condition("smt", isnan(threads) ? hidden : state, known ? GOOD : UNKNOWN,
                     "a host may share the core unseen; ask for dedicated cores");
}

static json_t *virtualisation(const json_t *machine) {
    const json_t *guest = json_object_get(machine, "virtual");
    const verdict found = !json_is_boolean(guest) ? UNKNOWN : json_is_true(guest) ? BAD : GOOD;
    return condition("virtualisation",
                     (const char *[]){hidden, "bare metal", "virtual machine"}[found], found,
                     "other guests move raw times; publish ratios, or use bare metal");
}

static json_t *share(const char *name, double value, const char *of, double most,
                     const char *remedy) {
    g_autofree char *state = g_strdup_printf("%.1f%% %s", 100 * value, of);
    json_t *found = condition(name, isnan(value) ? hidden : state,
                              isnan(value)   ? UNKNOWN
                              : value > most ? BAD
                                             : GOOD,
                              remedy);
    json_object_set_new(found, "value", sl_json_number(value));
    return found;
}

json_t *sl_examine_conditions(const json_t *machine, sl_ticks ticks, double noise) {
    return json_pack("[oooooo]", governor(machine), turbo(machine), smt(machine),
                     virtualisation(machine),
                     share("steal", ticks.stolen / ticks.all, "of this CPU's time", most_stolen,
                           "the host runs other guests on this core; ask for dedicated cores"),
                     share("noise", noise, "between samples", most_noise,
                           "stop other programs, choose another --cpu, or raise --rounds"));
}
