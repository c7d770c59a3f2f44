#include "counters/machine/machine.h"

#include "system/quantity.h"

#include <errno.h>
#include <hwloc.h>
#include <sched.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#define CPU_FOLDER "/sys/devices/system/cpu/"

typedef struct hwloc_topology topology;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(topology, hwloc_topology_destroy)

char *sl_read_setting(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *path = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    char *text = NULL;
    return g_file_get_contents(path, &text, NULL, NULL) ? g_strchomp(text) : NULL;
}

static topology *load_topology(void) {
    topology *loaded = NULL;
    if (hwloc_topology_init(&loaded) != 0)
        return NULL;
    if (hwloc_topology_load(loaded) == 0)
        return loaded;
    hwloc_topology_destroy(loaded);
    return NULL;
}

/* How many kinds of core are faster than this one's; -1 if hwloc cannot rank them. */
static int faster_kinds(topology *cores, int cpu) {
    const struct hwloc_obj *unit = cores ? hwloc_get_pu_obj_by_os_index(cores, (unsigned)cpu) : 0;
    const int kind = unit ? hwloc_cpukinds_get_by_cpuset(cores, unit->cpuset, 0) : -1;
    int rank = -1;
    if (kind >= 0)
        hwloc_cpukinds_get_info(cores, (unsigned)kind, NULL, &rank, NULL, NULL, 0);
    return rank < 0 ? -1 : hwloc_cpukinds_get_nr(cores, 0) - 1 - rank;
}

/* Favoured cores of one design make several kinds, so Intel's own label comes first. */
static const char *core_type(topology *cores, int cpu) {
    g_autofree char *listed = sl_read_setting("/sys/devices/cpu_atom/cpus");
    if (listed) {
        hwloc_bitmap_t small = hwloc_bitmap_alloc();
        hwloc_bitmap_list_sscanf(small, listed);
        const bool is_small = hwloc_bitmap_isset(small, (unsigned)cpu);
        hwloc_bitmap_free(small);
        return is_small ? "efficiency" : "performance";
    }
    if (cores && hwloc_cpukinds_get_nr(cores, 0) <= 1)
        return "uniform";
    const int faster = faster_kinds(cores, cpu);
    return faster < 0 ? NULL : faster == 0 ? "performance" : "efficiency";
}

/* The last of the fastest: the first cores take most interrupts. */
static int best_cpu(const cpu_set_t *allowed) {
    g_autoptr(topology) cores = load_topology();
    int best = 0, fewest = INT_MAX;
    for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
        const int faster = CPU_ISSET((size_t)cpu, allowed) ? faster_kinds(cores, cpu) : INT_MAX;
        if (faster != INT_MAX && faster <= fewest) {
            best = cpu;
            fewest = faster;
        }
    }
    return best;
}

bool sl_choose_cpu(const char *requested, int *cpu, GError **error) {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot list the CPUs: %s", g_strerror(errno));
    uint64_t number = requested ? 0 : (uint64_t)best_cpu(&allowed);
    if (requested && !sl_parse_integer("--cpu", requested, 0, INT_MAX, &number, error))
        return false;
    if (number >= CPU_SETSIZE || !CPU_ISSET(number, &allowed))
        return sl_fail(error, SL_EXIT_UNAVAILABLE,
                       "--cpu %s: this process has no such CPU; it may use %d, such as CPU %d",
                       requested, CPU_COUNT(&allowed), best_cpu(&allowed));
    *cpu = (int)number;
    return true;
}

static json_t *positive(double value) {
    return value > 0 ? sl_json_number(value) : json_null();
}

static void describe_topology(json_t *machine, int cpu) {
    g_autoptr(topology) cores = load_topology();
    json_t *caches = json_array();
    int threads = 0;
    hwloc_obj_t part = cores ? hwloc_get_pu_obj_by_os_index(cores, (unsigned)cpu) : NULL;
    for (; part; part = part->parent) {
        if (part->type == HWLOC_OBJ_CORE)
            threads = hwloc_bitmap_weight(part->cpuset);
        if (!hwloc_obj_type_is_dcache(part->type))
            continue;
        const struct hwloc_cache_attr_s *cache = &part->attr->cache;
        json_array_append_new(caches, json_pack("{si so so so}", "level", (int)cache->depth,
                                                "bytes", positive((double)cache->size), "ways",
                                                positive(cache->associativity), "line_bytes",
                                                positive(cache->linesize)));
    }
    json_object_set_new(machine, "cores",
                        positive(cores ? hwloc_get_nbobjs_by_type(cores, HWLOC_OBJ_CORE) : 0));
    json_object_set_new(machine, "threads_per_core", positive(threads));
    json_object_set_new(machine, "core_type", sl_json_text(core_type(cores, cpu)));
    json_object_set_new(machine, "caches", caches);
}

/* The "key : value" lines of one processor in /proc/cpuinfo. */
static json_t *read_cpuinfo(int cpu) {
    json_t *fields = json_object();
    g_autofree char *text = sl_read_setting("/proc/cpuinfo");
    g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", -1);
    bool ours = false;
    for (char **line = lines; *line; line++) {
        char *value = strchr(*line, ':');
        if (!value)
            continue;
        *value++ = '\0';
        if (strcmp(g_strstrip(*line), "processor") == 0)
            ours = strtol(value, NULL, 10) == cpu;
        else if (ours)
            json_object_set_new(fields, *line, sl_json_text(g_strstrip(value)));
    }
    return fields;
}

static const char *either(const json_t *fields, const char *x86_key, const char *arm_key) {
    const char *value = sl_json_string_at(fields, x86_key);
    return value ? value : sl_json_string_at(fields, arm_key);
}

static json_t *number_in(const char *text) {
    return text ? json_integer(strtol(text, NULL, 0)) : json_null();
}

/* Linux names no model on Arm, only the designer's and the part's numbers. */
static char *model_name(const json_t *fields) {
    static const char *const arm_parts[][2] = {{"0xd07", "Cortex-A57"},  {"0xd08", "Cortex-A72"},
                                               {"0xd0b", "Cortex-A76"},  {"0xd0c", "Neoverse N1"},
                                               {"0xd40", "Neoverse V1"}, {"0xd49", "Neoverse N2"},
                                               {"0xd4f", "Neoverse V2"}};
    const char *designer = sl_json_string_at(fields, "CPU implementer");
    const char *part = sl_json_string_at(fields, "CPU part");
#if defined(__aarch64__)
    /* A user-mode emulator shows its host's file, whose name must not pass for the CPU's. */
    if (json_object_get(fields, "vendor_id"))
        return g_strconcat("emulated aarch64 on ", sl_json_string_at(fields, "model name"), NULL);
#endif
    if (!designer || !part)
        return g_strdup(sl_json_string_at(fields, "model name"));
    for (size_t i = 0; i < G_N_ELEMENTS(arm_parts); i++)
        if (strcmp(designer, "0x41") == 0 && strcmp(part, arm_parts[i][0]) == 0)
            return g_strconcat("Arm ", arm_parts[i][1], NULL);
    return g_strdup_printf("Arm implementer %s, part %s", designer, part);
}

static json_t *search_features(const char *const *flags) {
    static const char *const relevant[] = {"sse2",     "ssse3",      "sse4_2",  "popcnt", "bmi2",
                                           "avx2",     "avx512f",    "asimd",   "sve",    "sve2",
                                           "avx512bw", "avx512vbmi", "avx512vl"};
    json_t *features = json_array();
    for (size_t i = 0; i < G_N_ELEMENTS(relevant); i++)
        if (g_strv_contains(flags, relevant[i]))
            json_array_append_new(features, json_string(relevant[i]));
    return features;
}

/* Only x86 says so plainly; elsewhere the firmware's names may give it away. */
static json_t *is_virtual(const json_t *fields, const char *const *flags) {
    if (json_object_get(fields, "flags"))
        return json_boolean(g_strv_contains(flags, "hypervisor"));
    g_autofree char *product = sl_read_setting("/sys/class/dmi/id/product_name");
    g_autofree char *board = sl_read_setting("/proc/device-tree/compatible");
    const char *name = product ? product : board;
    return name && g_regex_match_simple("virt|kvm|qemu", name, G_REGEX_CASELESS, 0) ? json_true()
                                                                                    : json_null();
}

static void describe_processor(json_t *machine, int cpu) {
    g_autoptr(json_t) fields = read_cpuinfo(cpu);
    g_autofree char *name = model_name(fields);
    const char *listed = either(fields, "flags", "Features");
    g_auto(GStrv) flags = g_strsplit(listed ? listed : "", " ", -1);
    json_object_update_new(
        machine, json_pack("{so so so so so so}", "cpu", sl_json_text(name), "vendor",
                           sl_json_text(either(fields, "vendor_id", "CPU implementer")), "family",
                           number_in(either(fields, "cpu family", "CPU architecture")), "model",
                           number_in(either(fields, "model", "CPU part")), "features",
                           search_features((const char *const *)flags), "virtual",
                           is_virtual(fields, (const char *const *)flags)));
}

static json_t *turbo(void) {
    g_autofree char *off = sl_read_setting(CPU_FOLDER "intel_pstate/no_turbo");
    g_autofree char *on = sl_read_setting(CPU_FOLDER "cpufreq/boost");
    return off ? json_boolean(*off == '0') : on ? json_boolean(*on == '1') : json_null();
}

/* The file reads "always [madvise] never". */
static json_t *huge_pages(void) {
    g_autofree char *choices = sl_read_setting("/sys/kernel/mm/transparent_hugepage/enabled");
    const char *chosen = choices ? strchr(choices, '[') : NULL;
    return chosen ? json_stringn(chosen + 1, strcspn(chosen + 1, "]")) : json_null();
}

static json_t *identity(const json_t *machine) {
    static const char *const lasting[] = {"host",  "cpu",    "architecture", "family",
                                          "model", "caches", "features",     "core_type"};
    g_autoptr(json_t) values = json_array();
    for (size_t i = 0; i < G_N_ELEMENTS(lasting); i++)
        json_array_append(values, json_object_get(machine, lasting[i]));
    g_autofree char *text = json_dumps(values, JSON_COMPACT | JSON_SORT_KEYS);
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
    return json_stringn(hash, 16);
}

json_t *sl_machine_describe(int cpu) {
    struct utsname system = {0};
    uname(&system);
    json_t *machine = json_pack("{sn so so}", "id", "host", sl_json_text(system.nodename),
                                "architecture", sl_json_text(system.machine));
    describe_processor(machine, cpu);
    describe_topology(machine, cpu);
    const double page_bytes = (double)sysconf(_SC_PAGESIZE);
    g_autofree char *governor = sl_read_setting(CPU_FOLDER "cpu%d/cpufreq/scaling_governor", cpu);
    json_object_update_new(
        machine,
        json_pack("{si so so so so so so}", "pinned_cpu", cpu, "page_bytes", positive(page_bytes),
                  "memory_bytes", positive(page_bytes * (double)sysconf(_SC_PHYS_PAGES)), "kernel",
                  sl_json_text(system.release), "governor", sl_json_text(governor), "turbo",
                  turbo(), "huge_pages", huge_pages()));
    json_object_set_new(machine, "id", identity(machine));
    return machine;
}
