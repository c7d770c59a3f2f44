#include "counters/machine/machine.h"

#include "counters/machine/microarchitecture.h"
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

/* Its capacity where Linux gives one, or else its top frequency; 0 for neither. */
static double speed_of_kind(topology *cores, int kind) {
    unsigned count = 0;
    struct hwloc_info_s *facts = NULL;
    hwloc_cpukinds_get_info(cores, (unsigned)kind, NULL, NULL, &count, &facts, 0);
    double speed = 0;
    for (unsigned i = 0; i < count; i++)
        if (strcmp(facts[i].name, "LinuxCapacity") == 0 ||
            (strcmp(facts[i].name, "FrequencyMaxMHz") == 0 && speed == 0))
            speed = g_ascii_strtod(facts[i].value, NULL);
    return speed;
}

/* Favoured cores or dies of one design also make several kinds, but of nearly one speed. */
static const char *core_type_by_speed(topology *cores, int cpu) {
    const double small_core_speed = 0.8;
    const int kinds = cores ? hwloc_cpukinds_get_nr(cores, 0) : -1;
    if (kinds == 0 || kinds == 1)
        return "uniform";
    const int faster = faster_kinds(cores, cpu);
    if (faster < 0)
        return NULL;
    const double limit = small_core_speed * speed_of_kind(cores, kinds - 1);
    if (limit == 0)
        return faster == 0 ? "performance" : "efficiency";
    return speed_of_kind(cores, 0) >= limit                    ? "uniform"
           : speed_of_kind(cores, kinds - 1 - faster) >= limit ? "performance"
                                                               : "efficiency";
}

/* Intel's own label comes first. */
static const char *core_type(topology *cores, int cpu) {
    g_autofree char *listed = sl_read_setting("/sys/bus/event_source/devices/cpu_atom/cpus");
    if (!listed)
        return core_type_by_speed(cores, cpu);
    hwloc_bitmap_t small = hwloc_bitmap_alloc();
    hwloc_bitmap_list_sscanf(small, listed);
    const bool is_small = hwloc_bitmap_isset(small, (unsigned)cpu);
    hwloc_bitmap_free(small);
    return is_small ? "efficiency" : "performance";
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

static uint64_t known(long count) {
    return count > 0 ? (uint64_t)count : 0;
}

static sl_yes_or_no answer(bool yes) {
    return yes ? SL_ANSWER_YES : SL_ANSWER_NO;
}

static void examine_topology(sl_machine_facts *machine, int cpu) {
    g_autoptr(topology) cores = load_topology();
    hwloc_obj_t part = cores ? hwloc_get_pu_obj_by_os_index(cores, (unsigned)cpu) : NULL;
    for (; part; part = part->parent) {
        if (part->type == HWLOC_OBJ_CORE)
            machine->threads_per_core = known(hwloc_bitmap_weight(part->cpuset));
        if (!hwloc_obj_type_is_dcache(part->type) || machine->cache_count == SL_MOST_CACHE_LEVELS)
            continue;
        const struct hwloc_cache_attr_s *cache = &part->attr->cache;
        machine->caches[machine->cache_count++] = (sl_machine_cache){
            cache->depth, cache->size, known(cache->associativity), cache->linesize};
    }
    machine->cores = known(cores ? hwloc_get_nbobjs_by_type(cores, HWLOC_OBJ_CORE) : 0);
    machine->core_type = core_type(cores, cpu);
}

/* Of one processor in /proc/cpuinfo. They point into the file's lines. */
typedef struct {
    const char *x86_vendor, *arm_designer, *name, *family, *model, *flags;
} cpuinfo;

static cpuinfo read_cpuinfo(char **lines, int cpu) {
    cpuinfo info = {0};
    const struct {
        const char *key, **value;
    } fields[] = {{"vendor_id", &info.x86_vendor}, {"CPU implementer", &info.arm_designer},
                  {"cpu family", &info.family},    {"CPU architecture", &info.family},
                  {"model", &info.model},          {"CPU part", &info.model},
                  {"flags", &info.flags},          {"Features", &info.flags},
                  {"model name", &info.name}};
    bool ours = false;
    for (char **line = lines; *line; line++) {
        char *value = strchr(*line, ':');
        if (!value)
            continue;
        *value++ = '\0';
        if (strcmp(g_strstrip(*line), "processor") == 0)
            ours = strtol(value, NULL, 10) == cpu;
        for (size_t i = 0; ours && i < G_N_ELEMENTS(fields); i++)
            if (strcmp(*line, fields[i].key) == 0)
                *fields[i].value = g_strstrip(value);
    }
    return info;
}

/* Linux names no model on Arm, only the designer's and the part's numbers. */
static char *model_name(const cpuinfo *info, const char *design) {
#if defined(__aarch64__)
    /* A user-mode emulator shows its host's file, whose name must not pass for the CPU's. */
    if (info->x86_vendor)
        return g_strconcat("emulated aarch64 on ", info->name, NULL);
#endif
    if (!info->arm_designer || !info->model)
        return g_strdup(info->name);
    if (design)
        return g_strconcat("Arm ", design, NULL);
    return g_strdup_printf("Arm implementer %s, part %s", info->arm_designer, info->model);
}

static void list_search_features(const char *const *flags, const char **features) {
    static const char *const relevant[] = {"sse2",     "ssse3",      "sse4_2",  "popcnt", "bmi2",
                                           "avx2",     "avx512f",    "asimd",   "sve",    "sve2",
                                           "avx512bw", "avx512vbmi", "avx512vl"};
    G_STATIC_ASSERT(G_N_ELEMENTS(relevant) < SL_MOST_FEATURES);
    for (size_t i = 0; i < G_N_ELEMENTS(relevant); i++)
        if (g_strv_contains(flags, relevant[i]))
            *features++ = relevant[i];
}

/* Only x86 says so plainly; elsewhere the firmware's names may give it away. */
static sl_yes_or_no is_virtual(const cpuinfo *info, const char *const *flags) {
    if (info->x86_vendor && info->flags)
        return answer(g_strv_contains(flags, "hypervisor"));
    g_autofree char *product = sl_read_setting("/sys/class/dmi/id/product_name");
    g_autofree char *board = sl_read_setting("/proc/device-tree/compatible");
    const char *name = product ? product : board;
    return name && g_regex_match_simple("virt|kvm|qemu", name, G_REGEX_CASELESS, 0)
               ? SL_ANSWER_YES
               : SL_ANSWER_UNKNOWN;
}

static void examine_processor(sl_machine_facts *machine, int cpu) {
    g_autofree char *text = sl_read_setting("/proc/cpuinfo");
    g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", -1);
    const cpuinfo info = read_cpuinfo(lines, cpu);
    g_auto(GStrv) flags = g_strsplit(info.flags ? info.flags : "", " ", -1);
    machine->vendor = g_strdup(info.x86_vendor ? info.x86_vendor : info.arm_designer);
    machine->family = info.family ? strtol(info.family, NULL, 0) : -1;
    machine->model = info.model ? strtol(info.model, NULL, 0) : -1;
    machine->microarchitecture =
        sl_microarchitecture(machine->vendor, machine->family, machine->model);
    machine->cpu = model_name(&info, machine->microarchitecture);
    list_search_features((const char *const *)flags, machine->features);
    machine->is_virtual = is_virtual(&info, (const char *const *)flags);
}

static sl_yes_or_no turbo(void) {
    g_autofree char *off = sl_read_setting(CPU_FOLDER "intel_pstate/no_turbo");
    g_autofree char *on = sl_read_setting(CPU_FOLDER "cpufreq/boost");
    return off ? answer(*off == '0') : on ? answer(*on == '1') : SL_ANSWER_UNKNOWN;
}

/* The file reads "always [madvise] never". */
static char *huge_pages(void) {
    g_autofree char *choices = sl_read_setting("/sys/kernel/mm/transparent_hugepage/enabled");
    const char *chosen = choices ? strchr(choices, '[') : NULL;
    return chosen ? g_strndup(chosen + 1, strcspn(chosen + 1, "]")) : NULL;
}

static json_t *count_to_json(uint64_t count) {
    return count > 0 ? json_integer((json_int_t)count) : json_null();
}

static json_t *code_to_json(long code) {
    return code >= 0 ? json_integer(code) : json_null();
}

json_t *sl_answer_to_json(sl_yes_or_no found) {
    return found == SL_ANSWER_UNKNOWN ? json_null() : json_boolean(found == SL_ANSWER_YES);
}

static json_t *caches_to_json(const sl_machine_facts *machine) {
    json_t *caches = json_array();
    for (size_t i = 0; i < machine->cache_count; i++) {
        const sl_machine_cache *cache = &machine->caches[i];
        json_array_append_new(caches, json_pack("{si so so so}", "level", (int)cache->level,
                                                "bytes", count_to_json(cache->bytes), "ways",
                                                count_to_json(cache->ways), "line_bytes",
                                                count_to_json(cache->line_bytes)));
    }
    return caches;
}

static json_t *features_to_json(const sl_machine_facts *machine) {
    json_t *features = json_array();
    for (const char *const *feature = machine->features; *feature; feature++)
        json_array_append_new(features, json_string(*feature));
    return features;
}

/* Stored results hold these, so the text that is hashed must not change. */
static char *identity(const sl_machine_facts *machine) {
    g_autoptr(json_t) lasting =
        json_pack("[oooooooo]", sl_json_text(machine->host), sl_json_text(machine->cpu),
                  sl_json_text(machine->architecture), code_to_json(machine->family),
                  code_to_json(machine->model), caches_to_json(machine), features_to_json(machine),
                  sl_json_text(machine->core_type));
    g_autofree char *text = json_dumps(lasting, JSON_COMPACT | JSON_SORT_KEYS);
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
    return g_strndup(hash, 16);
}

sl_machine_facts sl_machine_examine(int cpu) {
    struct utsname system = {0};
    uname(&system);
    sl_machine_facts machine = {
        .host = g_strdup(system.nodename),
        .architecture = g_strdup(system.machine),
        .kernel = g_strdup(system.release),
        .pinned_cpu = cpu,
        .page_bytes = known(sysconf(_SC_PAGESIZE)),
        .memory_bytes = known(sysconf(_SC_PAGESIZE)) * known(sysconf(_SC_PHYS_PAGES)),
        .governor = sl_read_setting(CPU_FOLDER "cpu%d/cpufreq/scaling_governor", cpu),
        .turbo = turbo(),
        .huge_pages = huge_pages()};
    examine_processor(&machine, cpu);
    examine_topology(&machine, cpu);
    machine.id = identity(&machine);
    return machine;
}

void sl_machine_facts_clear(sl_machine_facts *machine) {
    char *const owned[] = {machine->id,       machine->host,      machine->architecture,
                           machine->kernel,   machine->cpu,       machine->vendor,
                           machine->governor, machine->huge_pages};
    for (size_t i = 0; i < G_N_ELEMENTS(owned); i++)
        g_free(owned[i]);
}

json_t *sl_machine_to_json(const sl_machine_facts *machine) {
    const struct {
        const char *key;
        json_t *value;
    } members[] = {{"id", sl_json_text(machine->id)},
                   {"host", sl_json_text(machine->host)},
                   {"architecture", sl_json_text(machine->architecture)},
                   {"cpu", sl_json_text(machine->cpu)},
                   {"microarchitecture", sl_json_text(machine->microarchitecture)},
                   {"vendor", sl_json_text(machine->vendor)},
                   {"family", code_to_json(machine->family)},
                   {"model", code_to_json(machine->model)},
                   {"features", features_to_json(machine)},
                   {"virtual", sl_answer_to_json(machine->is_virtual)},
                   {"cores", count_to_json(machine->cores)},
                   {"threads_per_core", count_to_json(machine->threads_per_core)},
                   {"core_type", sl_json_text(machine->core_type)},
                   {"caches", caches_to_json(machine)},
                   {"pinned_cpu", json_integer(machine->pinned_cpu)},
                   {"page_bytes", count_to_json(machine->page_bytes)},
                   {"memory_bytes", count_to_json(machine->memory_bytes)},
                   {"kernel", sl_json_text(machine->kernel)},
                   {"governor", sl_json_text(machine->governor)},
                   {"turbo", sl_answer_to_json(machine->turbo)},
                   {"huge_pages", sl_json_text(machine->huge_pages)}};
    json_t *object = json_object();
    for (size_t i = 0; i < G_N_ELEMENTS(members); i++)
        json_object_set_new(object, members[i].key, members[i].value);
    return object;
}

json_t *sl_machine_describe(int cpu) {
    g_auto(sl_machine_facts) machine = sl_machine_examine(cpu);
    return sl_machine_to_json(&machine);
}
