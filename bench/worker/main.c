#include "bench/worker/worker.h"

#include <string.h>

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(sl_worker *worker);
    } tasks[] = {
        {"check", sl_task_check}, {"round", sl_task_round},     {"count", sl_task_count},
        {"trace", sl_task_trace}, {"profile", sl_task_profile},
    };
    sl_worker worker;
    sl_worker_begin(&worker, argc, argv);
    for (size_t i = 0; i < G_N_ELEMENTS(tasks); i++) {
        if (g_strcmp0(sl_json_string_at(worker.task, "name"), tasks[i].name) == 0) {
            tasks[i].run(&worker);
            sl_worker_end(&worker);
        }
    }
    sl_worker_fail(&worker, "unknown task");
}
