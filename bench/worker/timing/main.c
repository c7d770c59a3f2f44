/* skiploop-worker starts afresh for every round, so it links no counter library. */
#include "bench/worker/worker.h"

int main(int argc, char **argv) {
    static const sl_task tasks[] = {{"check", sl_task_check}, {"round", sl_task_round}};
    sl_worker_main(argc, argv, tasks, G_N_ELEMENTS(tasks));
}
