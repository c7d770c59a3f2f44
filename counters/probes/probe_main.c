/* skiploop-probe QUESTION: see prober.h. Prints {"result"} or {"error", "status"}. */
#include "counters/hardware/passes.h"
#include "counters/machine/machine.h"
#include "counters/probes/probes.h"
#include "counters/probes/searches.h"
#include "counters/sources.h"
#include "system/process.h"

static size_t size_at(const json_t *object, const char *key) {
    return (size_t)json_integer_value(json_object_get(object, key));
}

static json_t *count_probe(const json_t *counters, void *opened, const json_t *asked,
                           GError **error) {
    sl_probe probe = {.kind = (sl_probe_kind)size_at(asked, "kind"),
                      .steps = size_at(asked, "steps"),
                      .lines = size_at(asked, "lines"),
                      .stride = size_at(asked, "stride")};
    if (!sl_probe_init(&probe)) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "there is not enough memory for a probe");
        return NULL;
    }
    g_autoptr(sl_probe_search) search =
        json_object_get(asked, "search") ? sl_probe_search_new(size_at(asked, "search")) : NULL;
    const sl_work work = search ? sl_probe_search_work(search) : sl_probe_work(&probe);
    g_autoptr(json_t) details = json_object();
    json_t *counts = sl_counter_source_of(counters)->count(counters, opened, &work, details, error);
    sl_probe_clear(&probe);
    return counts;
}

static json_t *answer(const json_t *question, GError **error) {
    const json_t *counters = json_object_get(question, "counters");
    const json_t *probes = json_object_get(question, "probes");
    const int cpu = (int)size_at(question, "cpu");
    const sl_counter_source *source = sl_counter_source_of(counters);
    if (sl_counts_alone(source, counters) && !sl_pin(cpu, error))
        return NULL;
    if (!probes)
        return sl_schedule_events(counters, cpu, error);
    void *opened = source->open ? source->open(counters, cpu, error) : NULL;
    if (source->open && !opened)
        return NULL;
    json_t *results = json_array();
    for (size_t i = 0; results && i < json_array_size(probes); i++)
        if (json_array_append_new(
                results, count_probe(counters, opened, json_array_get(probes, i), error)) != 0)
            g_clear_pointer(&results, json_decref);
    if (opened)
        source->close(opened);
    return results;
}

int main(int argc, char **argv) {
    g_autoptr(json_t) question = argc == 2 ? json_loads(argv[1], 0, NULL) : NULL;
    if (!question) {
        fputs("skiploop-probe is a part of skiploop: run `skiploop doctor`\n", stderr);
        return SL_EXIT_BAD_INPUT;
    }
    g_autoptr(GError) error = NULL;
    json_t *result = answer(question, &error);
    g_autoptr(json_t) reply = result ? json_pack("{so}", "result", result)
                                     : json_pack("{so si}", "error", sl_json_text(error->message),
                                                 "status", (int)sl_error_status(error));
    sl_json_print(reply, stdout);
    return SL_EXIT_DONE;
}
