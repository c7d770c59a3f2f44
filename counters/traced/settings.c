#include "counters/traced/settings.h"

#include "counters/calibration/calibration.h"
#include "counters/core/core_file.h"
#include "system/quantity.h"

#include <unistd.h>

enum { MOST_TLB_ENTRIES = 4096, LEAST_PAGE = 1 << 10, MOST_PAGE = 1 << 30, DIGEST_DIGITS = 16 };

static bool parse_page_size(const char *text, uint64_t *bytes, GError **error) {
    return sl_parse_size("--page-size", text, bytes, error) &&
           ((*bytes >= LEAST_PAGE && *bytes <= MOST_PAGE && (*bytes & (*bytes - 1)) == 0) ||
            sl_fail(error, SL_EXIT_BAD_INPUT, "--page-size %s: give a power of two from 1K to 1G",
                    text));
}

/* Edited copies of one file have the same name, so the digest tells them apart. */
static json_t *describe_given(const sl_core *core, const json_t *parameters, const char *path) {
    g_autofree char *text = json_dumps(parameters, JSON_COMPACT);
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
    return json_pack("{so ss so* ss#}", "name", sl_json_text(core->name), "origin", "given", "file",
                     path ? sl_json_text(path) : NULL, "digest", digest, DIGEST_DIGITS);
}

/* Once for all the settings of a sweep: it watches the core, and may measure it afresh. */
static bool own_core(int cpu, sl_core *core, GError **error) {
    static int asked_of = -1;
    static sl_core found;
    static GError *failure;
    if (cpu != asked_of) {
        g_clear_error(&failure);
        sl_core_of(cpu, &found, &failure);
        asked_of = cpu;
    }
    *core = found;
    if (failure)
        g_propagate_error(error, g_error_copy(failure));
    return !failure;
}

/* A machine that cannot be calibrated still has every other count. */
static bool add_core(json_t *counters, const sl_counter_needs *needs, sl_core *core,
                     GError **error) {
    const sl_simulation_request *asked = &needs->simulation;
    const bool given = asked->core || asked->core_json;
    g_autoptr(GError) failure = NULL;
    if (given && !(asked->core_json ? sl_core_from_json(asked->core_json, core, error)
                                    : sl_core_read(asked->core, core, error)))
        return false;
    if (!given && !own_core(needs->cpu, core, &failure)) {
        *core = sl_core_assumed();
        json_object_set_new(counters, "core",
                            json_pack("{so}", "reason", sl_json_text(failure->message)));
        return true;
    }
    json_t *parameters = sl_core_to_json(core);
    json_t *about =
        given ? describe_given(core, parameters, asked->core)
              : json_pack("{so ss}", "name", sl_json_text(core->name), "origin", "measured");
    json_object_update_new(counters,
                           json_pack("{so s{so}}", "core", about, "per_run", "core", parameters));
    return true;
}

json_t *sl_traced_settings_choose(const sl_counter_needs *needs, GError **error) {
    const sl_simulation_request *asked = &needs->simulation;
    uint64_t tlb_entries = 0, page_bytes = (uint64_t)getpagesize();
    sl_core core;
    const int no_prefetch =
        sl_parse_choice("--prefetch", asked->prefetch, (const char *[]){"on", "off", NULL}, error);
    g_autoptr(json_t) counters =
        no_prefetch < 0 ? NULL : sl_geometry_choose_three(needs->machine, asked->caches, error);
    if (!counters ||
        (asked->tlb &&
         !sl_parse_integer("--tlb", asked->tlb, 1, MOST_TLB_ENTRIES, &tlb_entries, error)) ||
        (asked->page_size && !parse_page_size(asked->page_size, &page_bytes, error)) ||
        !add_core(counters, needs, &core, error))
        return NULL;
    const bool what_if = asked->core || asked->core_json || asked->tlb || no_prefetch ||
                         page_bytes != (uint64_t)getpagesize() || asked->caches[SL_FROM_L1] ||
                         asked->caches[SL_FROM_L2] || asked->caches[SL_FROM_LL];
    tlb_entries = asked->tlb ? tlb_entries : (uint64_t)core.tlb_entries.value;
    json_object_update_new(counters,
                           json_pack("{sb sI sI sb ss}", "prefetch", !no_prefetch, "tlb_entries",
                                     (json_int_t)tlb_entries, "page_bytes", (json_int_t)page_bytes,
                                     "what_if", what_if, "source", "traced"));
    return g_steal_pointer(&counters);
}

bool sl_traced_settings_add_replay(json_t *counters, int cpu, GError **error) {
    sl_core core;
    if (!own_core(cpu, &core, error))
        return false;
    json_object_set_new(counters, "replay", json_pack("{sf}", "full_width", core.nop_width.value));
    return true;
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

sl_simulator_setup sl_traced_setup(const sl_traced_settings *settings, const sl_work *work) {
    sl_simulator_setup setup = {.memory = settings->memory,
                                .sampling = sl_usual_sampling,
                                .core = settings->no_core ? NULL : &settings->core,
                                /* So that any other simulator can repeat its misses. */
                                .starts_empty = work->cold && !settings->memory.prefetch};
    setup.memory.huge.start = (uintptr_t)work->huge.start;
    setup.memory.huge.bytes = work->huge.bytes;
    setup.memory.huge.page_bytes = work->huge_page_bytes;
    return setup;
}
