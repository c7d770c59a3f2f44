#include "analysis/study/experiments/simulation.h"

#include "analysis/study/experiments/texts.h"
#include "analysis/study/levels.h"
#include "counters/core/core_file.h"
#include "counters/traced/source.h"

static const char parameter_prefix[] = "core.";

bool sl_is_simulation_setting(const char *name) {
    static const char *const names[] = {"l1",  "l2",        "ll",   "prefetch",
                                        "tlb", "page_size", "core", NULL};
    return g_strv_contains(names, name) || g_str_has_prefix(name, parameter_prefix);
}

static json_t *read_core(const char *name, const char *folder, GError **error) {
    g_autofree char *path = sl_locate_file(name, folder);
    sl_core core;
    return sl_core_read(path, &core, error) ? sl_core_to_json(&core) : NULL;
}

/* Each "core.NAME" takes the place of that parameter. */
static bool override_parameters(json_t *core, const json_t *settings, GError **error) {
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)settings, name, value) {
        if (!g_str_has_prefix(name, parameter_prefix))
            continue;
        if (!core)
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "'%s' needs 'core' to name a file; `skiploop doctor --json` writes this "
                           "CPU's",
                           name);
        json_object_set(json_object_get(core, "parameters"), name + strlen(parameter_prefix),
                        value);
    }
    return true;
}

json_t *sl_simulation_of(const json_t *settings, const char *folder, const json_t *machine, int cpu,
                         GError **error) {
    const char *file = sl_label_at(settings, "core");
    g_autoptr(json_t) core = file ? read_core(file, folder, error) : NULL;
    if ((file && !core) || !override_parameters(core, settings, error))
        return NULL;
    const sl_simulation_request asked = {.caches = {sl_label_at(settings, "l1"),
                                                    sl_label_at(settings, "l2"),
                                                    sl_label_at(settings, "ll")},
                                         .prefetch = sl_label_at(settings, "prefetch"),
                                         .tlb = sl_label_at(settings, "tlb"),
                                         .page_size = sl_label_at(settings, "page_size"),
                                         .core_json = core};
    return sl_traced_setting(&asked, machine, cpu, error);
}
