#include "counters/prober.h"

#include "counters/sim.h"
#include "system/paths.h"
#include "system/process.h"

#include <string.h>

#define PATIENCE_SECONDS 120

static json_t *read_answer(const sl_outcome *outcome, GError **error) {
    g_autoptr(json_t) answer = json_loads(outcome->out, 0, NULL);
    const char *refusal = sl_json_string_at(answer, "error");
    if (refusal)
        sl_fail(error, (sl_exit)sl_json_number_at(answer, "status"), "%s", refusal);
    else if (!answer)
        sl_fail(error, SL_EXIT_UNAVAILABLE, "its self-test %s: %.*s",
                outcome->signal ? "was ended" : "failed", (int)strcspn(outcome->err, "\n"),
                outcome->err);
    return json_incref(json_object_get(answer, "result"));
}

/* `before` is a command to run the helper under, or NULL. */
static json_t *ask(const char *const *before, const json_t *question, GError **error) {
    g_autofree char *helper = sl_helper_path("skiploop-probe");
    g_autofree char *text = json_dumps(question, JSON_COMPACT);
    g_autoptr(GStrvBuilder) command = g_strv_builder_new();
    if (before)
        g_strv_builder_addv(command, (const char **)before);
    g_strv_builder_add_many(command, helper, text, NULL);
    g_auto(GStrv) argv = g_strv_builder_end(command);

    sl_child child;
    g_auto(sl_outcome) outcome = {0};
    if (!sl_child_start(&child, (const char *const *)argv, NULL, 0, error))
        return NULL;
    if (!sl_child_wait(&child, PATIENCE_SECONDS, &outcome))
        sl_child_kill(&child, &outcome);
    return read_answer(&outcome, error);
}

json_t *sl_prober_count(const json_t *counters, int cpu, const json_t *probes, GError **error) {
    g_autoptr(json_t) question =
        json_pack("{sO si sO}", "counters", counters, "cpu", cpu, "probes", probes);
    if (g_strcmp0(sl_json_string_at(counters, "source"), "sim") != 0)
        return ask(NULL, question, error);
    char *folder = sl_sim_folder_new(error);
    if (!folder)
        return NULL;
    json_object_set_new(question, "folder", json_string(folder));
    g_auto(GStrv) valgrind = sl_sim_command(counters, folder);
    json_t *counts = ask((const char *const *)valgrind, question, error);
    sl_sim_folder_remove(folder);
    return counts;
}

json_t *sl_prober_plan(const json_t *counters, int cpu, GError **error) {
    g_autoptr(json_t) question = json_pack("{sO si}", "counters", counters, "cpu", cpu);
    return ask(NULL, question, error);
}
