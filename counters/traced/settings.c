#include "counters/traced/settings.h"

#include "counters/calibration/calibration.h"
#include "counters/core/core_file.h"
#include "system/quantity.h"

#include <string.h>
#include <unistd.h>

enum { MOST_TLB_ENTRIES = 4096 };

static bool parse_prefetch(const char *text, bool *prefetch, GError **error) {
    *prefetch = !text || strcmp(text, "on") == 0;
    return *prefetch || strcmp(text, "off") == 0 ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "--prefetch %s: choose on or off%s", text,
                   strchr(text, ',') ? "; a run takes only one" : "");
}

/* A machine that cannot be calibrated still has every other count. */
static bool add_core(json_t *counters, const char *path, int cpu, sl_core *core, GError **error) {
    g_autoptr(GError) failure = NULL;
    if (path && !sl_core_read(path, core, error))
        return false;
    if (!path && !sl_core_of(cpu, core, &failure)) {
        *core = sl_core_assumed();
        json_object_set_new(counters, "core",
                            json_pack("{so}", "reason", sl_json_text(failure->message)));
        return true;
    }
    json_object_update_new(
        counters, json_pack("{s{so ss} s{so}}", "core", "name", sl_json_text(core->name), "origin",
                            path ? "given" : "measured", "per_run", "core", sl_core_to_json(core)));
    return true;
}

json_t *sl_traced_settings_choose(const sl_counter_needs *needs, GError **error) {
    const sl_simulation_request *asked = &needs->simulation;
    bool prefetch = true;
    uint64_t tlb_entries = 0;
    sl_core core;
    g_autoptr(json_t) counters = sl_geometry_choose_three(needs->machine, asked->caches, error);
    if (!counters || !parse_prefetch(asked->prefetch, &prefetch, error) ||
        (asked->tlb &&
         !sl_parse_integer("--tlb", asked->tlb, 1, MOST_TLB_ENTRIES, &tlb_entries, error)) ||
        !add_core(counters, asked->core, needs->cpu, &core, error))
        return NULL;
    const bool what_if = asked->core || asked->tlb || !prefetch || asked->caches[SL_FROM_L1] ||
                         asked->caches[SL_FROM_L2] || asked->caches[SL_FROM_LL];
    tlb_entries = asked->tlb ? tlb_entries : (uint64_t)core.tlb_entries.value;
    json_object_update_new(counters, json_pack("{sb sI si sb}", "prefetch", prefetch, "tlb_entries",
                                               (json_int_t)tlb_entries, "page_bytes", getpagesize(),
                                               "what_if", what_if));
    /* A replay runs on this machine, whatever core is modelled. */
    if (g_strv_contains(needs->events, SL_REPLAYED_METRIC)) {
        if (!sl_core_of(needs->cpu, &core, error))
            return NULL;
        json_object_set_new(counters, "replay",
                            json_pack("{sf}", "full_width", core.nop_width.value));
    }
    return g_steal_pointer(&counters);
}

bool sl_traced_settings_read(const json_t *counters, sl_traced_settings *settings, GError **error) {
    json_int_t tlb_entries = 0, page_bytes = 0;
    int prefetch = 0, what_if = 0;
    double full_width = 0;
    const char *no_core = NULL;
    json_t *core = NULL;
    json_error_t fault;
    if (json_unpack_ex((json_t *)counters, &fault, 0, "{sb sI sI sb s?{sF} s{s?s} s?{so}}",
                       "prefetch", &prefetch, "tlb_entries", &tlb_entries, "page_bytes",
                       &page_bytes, "what_if", &what_if, "replay", "full_width", &full_width,
                       "core", "reason", &no_core, "per_run", "core", &core) != 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "the tracer's settings: %s", fault.text);
    *settings = (sl_traced_settings){
        .memory = {.caches = {sl_geometry_at(counters, "l1"), sl_geometry_at(counters, "l2"),
                              sl_geometry_at(counters, "ll")},
                   .tlb_entries = (uint64_t)tlb_entries,
                   .page_bytes = (uint64_t)page_bytes,
                   .prefetch = prefetch},
        .replay = full_width > 0,
        .full_width = full_width,
        .no_core = no_core,
        .what_if = what_if,
        .core = sl_core_assumed()};
    return !core || sl_core_from_json(core, &settings->core, error);
}
