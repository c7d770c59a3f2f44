/* The only program of an emulated guest: examines the hardware sources, prints and powers off. */
#include "counters/doctor/source_checks.h"
#include "counters/sources.h"

#include <sys/mount.h>
#include <sys/reboot.h>
#include <termios.h>
#include <unistd.h>

static json_t *examine(const char *source, const sl_machine_facts *machine) {
    g_auto(sl_source_check) check = sl_check_source(sl_counter_source_named(source), machine);
    return sl_source_check_to_json(&check);
}

int main(void) {
    if (getpid() != 1) /* anywhere but in a guest, it must not power off */
        return 2;
    mount("proc", "/proc", "proc", 0, NULL);
    mount("sysfs", "/sys", "sysfs", 0, NULL);
    mount("devtmpfs", "/dev", "devtmpfs", 0, NULL);
    /* As a user, since root is let through where others are not. */
    const bool is_user = seteuid(1000) == 0;
    g_auto(sl_machine_facts) machine = sl_machine_examine(0);
    g_autoptr(json_t) findings =
        json_pack("{sb so so so}", "is_user", is_user, "machine", sl_machine_to_json(&machine),
                  "papi", examine("papi", &machine), "perf", examine("perf", &machine));
    g_autofree char *line = json_dumps(findings, JSON_COMPACT);
    printf("\nFINDINGS %s\n", line);
    fflush(stdout);
    tcdrain(STDOUT_FILENO);
    return seteuid(0) || reboot(RB_POWER_OFF);
}
