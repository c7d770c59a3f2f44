#include "bench/worker/worker.h"

#include "system/process.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

size_t sl_request_size(const json_t *object, const char *key) {
    return (size_t)json_integer_value(json_object_get(object, key));
}

void sl_worker_fail(sl_worker *worker, const char *format, ...) {
    if (worker->heartbeat)
        sl_worker_blame(worker, SL_NO_CELL);
    va_list arguments;
    va_start(arguments, format);
    fputc('\n', stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    _exit(EXIT_FAILURE);
}

/* Reads the request, and pins the process if the task names a CPU. */
static void begin(sl_worker *worker, int argc, char **argv) {
    *worker = (sl_worker){0};
    if (argc != 1 + SL_FILES)
        sl_worker_fail(worker, "this program is for skiploop's own use\n");
    for (size_t i = 0; i < SL_FILES; i++)
        worker->files[i] = (int)g_ascii_strtoll(argv[1 + i], NULL, 10);
    void *heartbeat = mmap(NULL, sizeof(sl_heartbeat), PROT_READ | PROT_WRITE, MAP_SHARED,
                           worker->files[SL_FILE_HEARTBEAT], 0);
    g_autofree char *text = sl_read_descriptor(worker->files[SL_FILE_REQUEST]);
    const json_t *request = json_loads(text, 0, NULL);
    if (heartbeat == MAP_FAILED || !request)
        sl_worker_fail(worker, "cannot read the request");
    worker->heartbeat = heartbeat;
    worker->task = json_object_get(request, "task");
    worker->workloads = json_object_get(request, "workloads");
    worker->cells = json_object_get(request, "cells");
    worker->random.state = sl_request_size(worker->task, "seed");
    GError *error = NULL;
    if (json_object_get(worker->task, "cpu") &&
        !sl_pin((int)sl_request_size(worker->task, "cpu"), &error))
        sl_worker_fail(worker, "%s", error->message);
}

void sl_worker_reply(sl_worker *worker, int64_t cell, json_t *reply) {
    json_object_set_new(reply, "cell", json_integer(cell));
    g_autofree char *line = json_dumps(reply, JSON_COMPACT);
    json_decref(reply);
    if (!line || dprintf(worker->files[SL_FILE_REPLIES], "%s\n", line) < 0)
        sl_worker_fail(worker, "cannot reply: %s", g_strerror(errno));
}

void sl_worker_end(sl_worker *worker) {
    worker->heartbeat->finished = 1;
    _exit(EXIT_SUCCESS);
}

void sl_worker_main(int argc, char **argv, const sl_task *tasks, size_t count) {
    sl_worker worker;
    begin(&worker, argc, argv);
    for (size_t i = 0; i < count; i++) {
        if (g_strcmp0(sl_json_string_at(worker.task, "name"), tasks[i].name) == 0) {
            tasks[i].run(&worker);
            sl_worker_end(&worker);
        }
    }
    sl_worker_fail(&worker, "unknown task");
}
