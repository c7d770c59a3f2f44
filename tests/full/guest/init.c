/* The only program of an emulated guest: examines the hardware sources, prints and powers off. */
#include "counters/doctor/doctor.h"
#include "counters/machine/machine.h"

#include <sys/mount.h>
#include <sys/reboot.h>
#include <termios.h>
#include <unistd.h>

int main(void) {
    if (getpid() != 1) /* anywhere but in a guest, it must not power off */
        return 2;
    mount("proc", "/proc", "proc", 0, NULL);
    mount("sysfs", "/sys", "sysfs", 0, NULL);
    mount("devtmpfs", "/dev", "devtmpfs", 0, NULL);
    /* As a user, since root is let through where others are not. */
    const bool is_user = seteuid(1000) == 0;
    g_autoptr(json_t) machine = sl_machine_describe(0);
    g_autoptr(json_t) findings = json_pack("{sb sO so so}", "is_user", is_user, "machine", machine,
                                           "papi", sl_examine_source("papi", machine, 0), "perf",
                                           sl_examine_source("perf", machine, 0));
    g_autofree char *line = json_dumps(findings, JSON_COMPACT);
    printf("\nFINDINGS %s\n", line);
    fflush(stdout);
    tcdrain(STDOUT_FILENO);
    return seteuid(0) || reboot(RB_POWER_OFF);
}
