/* skiploop-counter: the worker for all that is not timed. */
#include "bench/worker/counting/traced.h"

int main(int argc, char **argv) {
    static const sl_task tasks[] = {{"count", sl_task_count},
                                    {"trace", sl_task_trace},
                                    {"profile", sl_task_profile},
                                    {"export", sl_task_export},
                                    {"annotate", sl_task_annotate}};
    sl_worker_main(argc, argv, tasks, G_N_ELEMENTS(tasks));
}
