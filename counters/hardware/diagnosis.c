#include "counters/hardware/diagnosis.h"

#include "counters/machine/machine.h"

#include <errno.h>
#include <linux/perf_event.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

/* PAPI hides the errno, which is what tells the causes apart. */
static int refusal(int cpu) {
    struct perf_event_attr event = {.type = PERF_TYPE_HARDWARE,
                                    .size = sizeof event,
                                    .config = PERF_COUNT_HW_INSTRUCTIONS,
                                    .exclude_kernel = 1,
                                    .exclude_hv = 1};
    const long descriptor = syscall(SYS_perf_event_open, &event, 0, cpu, -1, PERF_FLAG_FD_CLOEXEC);
    if (descriptor < 0)
        return errno;
    close((int)descriptor);
    return 0;
}

sl_pmu_facts sl_pmu_facts_find(const json_t *machine, int cpu) {
    json_t *vendor = NULL, *family = NULL, *model = NULL, *core_type = NULL, *is_virtual = NULL;
    json_unpack((json_t *)machine, "{s?o s?o s?o s?o s?o}", "vendor", &vendor, "family", &family,
                "model", &model, "core_type", &core_type, "virtual", &is_virtual);
    g_autofree char *paranoid = sl_read_setting("/proc/sys/kernel/perf_event_paranoid");
    return (sl_pmu_facts){
        .refusal = refusal(cpu),
        .paranoid = paranoid ? (int)strtol(paranoid, NULL, 10) : 0,
        .container = g_getenv("container") || g_getenv("KUBERNETES_SERVICE_HOST") ||
                     access("/.dockerenv", F_OK) == 0 || access("/run/.containerenv", F_OK) == 0,
        .virtual_machine = json_is_true(is_virtual),
        .cpu = {json_string_value(vendor), (int)json_number_value(family),
                (int)json_number_value(model),
                g_strcmp0(json_string_value(core_type), "efficiency") == 0}};
}

static char *forbidden(const sl_pmu_facts *facts) {
    if (facts->paranoid > 2)
        return g_strdup_printf("kernel.perf_event_paranoid is %d, which forbids counting; run "
                               "`sudo sysctl kernel.perf_event_paranoid=2`%s",
                               facts->paranoid, facts->container ? " on the container's host" : "");
    if (facts->container)
        return g_strdup("this container forbids perf_event_open; start it with "
                        "`--cap-add PERFMON`, or run on its host");
    if (facts->refusal == ENOSYS)
        return g_strdup("this kernel or sandbox has no perf_event_open; use a Linux built with "
                        "CONFIG_PERF_EVENTS");
    return g_strdup("a security policy (seccomp, SELinux or AppArmor) forbids perf_event_open; "
                    "allow that call, or give skiploop CAP_PERFMON");
}

char *sl_pmu_diagnosis(const sl_pmu_facts *facts) {
    const int refusal = facts->refusal;
    if (refusal == EACCES || refusal == EPERM || refusal == ENOSYS)
        return forbidden(facts);
    if (refusal == EBUSY)
        return g_strdup("another program holds the counters; stop that profiler");
    if (refusal != ENOENT && refusal != ENODEV && refusal != EOPNOTSUPP)
        return g_strdup_printf("the kernel refuses to open a counter (%s); see what `perf stat "
                               "-e instructions true` says",
                               g_strerror(refusal));
    if (facts->virtual_machine)
        return g_strdup("this virtual machine has no PMU; use bare metal, or have the hypervisor "
                        "pass the PMU through (QEMU: `-cpu host,pmu=on`)");
    return g_strdup("Linux finds no PMU on this CPU; use a newer kernel, or, in a virtual "
                    "machine, have the hypervisor pass the PMU through");
}

bool sl_is_unknown_cpu(const char *finding) {
    /* Before 7.2, PAPI gives up on a hybrid CPU whose two kinds of core libpfm both knows. */
    return strstr(finding, "no default PMU") || strstr(finding, "no PMUs found") ||
           strstr(finding, "too many default PMUs");
}

static const char *remedy(const sl_pmu_facts *facts, sl_pmu_library library, const char *finding) {
    if (facts->cpu.efficiency_core && library != SL_PERF)
        return "this is an efficiency core of a hybrid CPU: use --counters perf, or choose a "
               "performance core with --cpu";
    if (strstr(finding, "never gets a counter") || strstr(finding, "in use"))
        return "stop any other profiler";
    if (facts->virtual_machine && strstr(finding, "reads 0") && library != SL_LIKWID)
        return "this virtual machine's PMU is a dummy: use bare metal, or have the hypervisor pass "
               "the real one through";
    return "try another source, or report the output of `skiploop doctor --json`";
}

char *sl_self_test_diagnosis(const sl_pmu_facts *facts, sl_pmu_library library,
                             const char *finding) {
    if (library == SL_PAPI && strstr(finding, "paranoid"))
        return forbidden(facts);
    if (strchr(finding, ';'))
        return g_strdup(finding);
    if (sl_is_unknown_cpu(finding))
        return g_strdup("the installed PAPI does not know this CPU; use --counters perf, or "
                        "install a newer PAPI");
    return g_strconcat(finding, "; ", remedy(facts, library, finding), NULL);
}
