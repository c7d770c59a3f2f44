#include "bench/launch/launch.h"

#include "system/disk/paths.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

typedef struct {
    int file;
    int failure; /* errno */
    json_int_t written;
    const void *last_text;
    size_t last_text_bytes;
    json_int_t last_text_at;
} data_file;

static json_t *put(data_file *data, const void *bytes, size_t size) {
    const json_int_t start = data->written;
    for (size_t done = 0; done < size && !data->failure;) {
        const ssize_t count = write(data->file, (const char *)bytes + done, size - done);
        if (count < 0)
            data->failure = errno;
        done += (size_t)MAX(count, 0);
    }
    data->written += (json_int_t)size;
    return json_pack("[II]", start, (json_int_t)size);
}

static json_t *put_array(data_file *data, GArray *array) {
    return put(data, array->data, (size_t)array->len * g_array_get_element_size(array));
}

static bool has_c_strings(const sl_workload *workload) {
    return workload->recorded.calls > 0 && workload->recorded.function != SL_MEMMEM;
}

/* Only the stretch that is searched, and only once for workloads in a row that share it. */
static json_t *put_text(data_file *data, const sl_workload *workload, uint64_t *from) {
    uint64_t to = 0;
    *from = workload->spans->len ? UINT64_MAX : 0;
    for (guint i = 0; i < workload->spans->len; i++) {
        const sl_span span = g_array_index(workload->spans, sl_span, i);
        *from = MIN(*from, span.at);
        to = MAX(to, span.at + span.bytes);
    }
    to += has_c_strings(workload);
    const char *text = (const char *)g_bytes_get_data(workload->text, NULL) + *from;
    const size_t bytes = to - *from;
    if (text == data->last_text && bytes == data->last_text_bytes)
        return json_pack("[II]", data->last_text_at, (json_int_t)bytes);
    data->last_text = text;
    data->last_text_bytes = bytes;
    data->last_text_at = data->written;
    return put(data, text, bytes);
}

static json_t *put_workload(data_file *data, const sl_workload *workload, float t_slow) {
    sl_hints hints = workload->hints;
    if (hints.t_slow == 0)
        hints.t_slow = t_slow;
    uint64_t text_at = 0;
    json_t *text = put_text(data, workload, &text_at);
    json_t *patterns =
        put(data, g_bytes_get_data(workload->patterns, NULL), g_bytes_get_size(workload->patterns));
    return json_pack("{so sI so so so so sI si si si sb sI sI sb sb}", "text", text, "text_at",
                     (json_int_t)text_at, "patterns", patterns, "spans",
                     put_array(data, workload->spans), "jobs", put_array(data, workload->jobs),
                     "hints", put(data, &hints, sizeof hints), "sets", (json_int_t)workload->sets,
                     "mode", (int)workload->mode, "prepare", (int)workload->prepare, "cache",
                     (int)workload->cache, "caller", workload->environment.has_caller, "between",
                     (json_int_t)workload->environment.between, "page_bytes",
                     (json_int_t)workload->environment.page_bytes, "replay",
                     workload->recorded.calls > 0, "c_strings", has_c_strings(workload));
}

static json_t *describe_cell(const sl_live_cell *live, size_t workload) {
    const sl_code *code = &live->variant->code;
    json_t *objects = json_array();
    for (size_t i = 0; i < SL_CODE_OFFSETS; i++) {
        /* A path need not be UTF-8. */
        g_autofree char *path = g_strescape(code->objects[i] ? code->objects[i] : "", NULL);
        json_array_append_new(objects, json_string(path));
    }
    const sl_cell *cell = live->cell;
    return json_pack("{sI so ss sI si si si}", "workload", (json_int_t)workload, "objects", objects,
                     "symbol", code->symbol, "code_bytes", (json_int_t)code->bytes, "parts",
                     cell ? (int)cell->parts : 1, "iterations", cell ? (int)cell->iterations : 1,
                     "steps", cell ? (int)cell->steps : 1);
}

/* Returns an errno, or 0. */
static int write_request(const sl_launch *launch, const json_t *task,
                         const sl_live_cell *live_cells, size_t count, float t_slow) {
    data_file data = {.file = launch->files[SL_FILE_DATA]};
    json_t *workloads = json_array();
    json_t *cells = json_array();
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || live_cells[i].workload != live_cells[i - 1].workload)
            json_array_append_new(workloads, put_workload(&data, live_cells[i].workload, t_slow));
        json_array_append_new(cells, describe_cell(&live_cells[i], json_array_size(workloads) - 1));
    }
    g_autoptr(json_t) request =
        json_pack("{sO so so}", "task", task, "workloads", workloads, "cells", cells);
    g_autofree char *text = json_dumps(request, JSON_COMPACT);
    data.file = launch->files[SL_FILE_REQUEST];
    json_decref(put(&data, text, strlen(text)));
    return data.failure;
}

/* Returns an errno, or 0. */
static int open_files(sl_launch *launch) {
    int failure = 0;
    for (size_t i = 0; i < SL_FILES; i++) {
        launch->files[i] = memfd_create("worker", MFD_CLOEXEC);
        if (launch->files[i] < 0)
            failure = errno;
    }
    const int file = launch->files[SL_FILE_HEARTBEAT];
    if (failure || ftruncate(file, sizeof(sl_heartbeat)) != 0)
        return failure ? failure : errno;
    void *heartbeat = mmap(NULL, sizeof(sl_heartbeat), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (heartbeat == MAP_FAILED)
        return errno;
    launch->heartbeat = heartbeat;
    launch->heartbeat->cell = SL_NO_CELL;
    return 0;
}

char *sl_worker_path(const char *task) {
    const bool times = strcmp(task, "check") == 0 || strcmp(task, "round") == 0;
    return sl_helper_path(times ? "skiploop-worker" : "skiploop-counter");
}

sl_launch *sl_launch_start(const char *const *command, const json_t *task,
                           const sl_live_cell *live_cells, size_t count, float t_slow,
                           GError **error) {
    g_autoptr(sl_launch) launch = g_new0(sl_launch, 1);
    int failure = open_files(launch);
    if (!failure)
        failure = write_request(launch, task, live_cells, count, t_slow);
    if (failure) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot hand the workload to a worker: %s",
                g_strerror(failure));
        return NULL;
    }

    const double cpu = sl_json_number_at(task, "cpu");
    if (!isnan(cpu) && count > 0 && live_cells->workload->environment.beside == SL_BESIDE_STREAM &&
        !(launch->corunner = sl_corunner_start((int)cpu, error)))
        return NULL;

    g_autoptr(GPtrArray) argv = g_ptr_array_new_with_free_func(g_free);
    if (!command)
        g_ptr_array_add(argv, sl_worker_path(sl_json_string_at(task, "name")));
    for (; command && *command; command++)
        g_ptr_array_add(argv, g_strdup(*command));
    for (size_t i = 0; i < SL_FILES; i++)
        g_ptr_array_add(argv, g_strdup_printf("%d", launch->files[i]));
    g_ptr_array_add(argv, NULL);
    if (!sl_child_start(&launch->child, (const char *const *)argv->pdata, launch->files, SL_FILES,
                        error))
        return NULL;
    launch->last_beat = launch->last_look = sl_seconds();
    return g_steal_pointer(&launch);
}

static char *describe_death(const sl_outcome *outcome) {
    g_autofree char *said = g_strchomp(g_strdup(outcome->err));
    const char *newline = strrchr(said, '\n');
    g_autofree char *how = outcome->signal
                               ? g_strdup_printf("killed by signal %d (%s)", outcome->signal,
                                                 g_strsignal(outcome->signal))
                               : g_strdup_printf("exited with status %d", outcome->status);
    return g_strdup_printf("%s%s%.300s", how, *said ? ": " : "", newline ? newline + 1 : said);
}

static void stop_corunner(sl_launch *launch) {
    if (launch->corunner)
        launch->beside = sl_corunner_stop(g_steal_pointer(&launch->corunner));
}

static void collect(sl_launch *launch) {
    stop_corunner(launch);
    launch->replies = json_array();
    g_autofree char *text = sl_read_descriptor(launch->files[SL_FILE_REPLIES]);
    for (const char *line = text, *end; (end = strchr(line, '\n')); line = end + 1) {
        json_t *reply = json_loadb(line, (size_t)(end - line), 0, NULL);
        if (reply)
            json_array_append_new(launch->replies, reply);
    }
    launch->culprit = launch->heartbeat->cell;
    launch->status = launch->heartbeat->finished ? SL_OK : SL_CRASHED;
}

void sl_launch_stop(sl_launch *launch) {
    if (launch->replies)
        return;
    sl_child_kill(&launch->child, &launch->outcome);
    collect(launch);
    if (launch->status != SL_OK)
        launch->status = SL_TIMEOUT;
}

bool sl_launch_wait(sl_launch *launch, double seconds, double patience) {
    const double deadline = sl_seconds() + seconds;
    while (!launch->replies) {
        const double nap = fmin(fmin(0.25, patience / 4), deadline - sl_seconds());
        if (sl_child_wait(&launch->child, nap, &launch->outcome)) {
            collect(launch);
            if (launch->status != SL_OK)
                launch->reason = describe_death(&launch->outcome);
        } else if (launch->heartbeat->beats != launch->beats_seen ||
                   launch->heartbeat->cell == SL_NO_CELL) {
            launch->beats_seen = launch->heartbeat->beats;
            launch->last_beat = sl_seconds();
        } else if (sl_seconds() - launch->last_beat > patience) {
            sl_launch_stop(launch);
            launch->reason = g_strdup_printf("one search took over %.3g s (--timeout)", patience);
        }
        if (sl_seconds() >= deadline)
            break;
    }
    return launch->replies != NULL;
}

static bool is_asleep(pid_t process) {
    g_autofree char *path = g_strdup_printf("/proc/%d/stat", (int)process);
    g_autofree char *facts = NULL;
    const char *name_end =
        g_file_get_contents(path, &facts, NULL, NULL) ? strrchr(facts, ')') : NULL;
    return name_end && g_str_has_prefix(name_end, ") S");
}

double sl_launch_own_seconds(sl_launch *launch) {
    const double now = sl_seconds();
    if (is_asleep(launch->child.pid))
        launch->slept += now - launch->last_look;
    launch->last_look = now;
    clockid_t clock = 0;
    struct timespec used = {0, 0};
    if (clock_getcpuclockid(launch->child.pid, &clock) == 0)
        clock_gettime(clock, &used);
    return launch->slept + (double)used.tv_sec + (double)used.tv_nsec * 1e-9;
}

void sl_launch_free(sl_launch *launch) {
    if (!launch)
        return;
    if (launch->child.pid > 0)
        sl_launch_stop(launch);
    stop_corunner(launch);
    if (launch->heartbeat)
        munmap(launch->heartbeat, sizeof *launch->heartbeat);
    for (size_t i = 0; i < SL_FILES; i++)
        close(launch->files[i]);
    sl_outcome_clear(&launch->outcome);
    json_decref(launch->replies);
    g_free(launch->reason);
    g_free(launch);
}
