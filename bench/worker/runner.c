#include "bench/worker/runner.h"

#include <dlfcn.h>
#include <string.h>

enum {
    OFFSET_BATCH = 1024,
    /* Tables prepared ahead must stay in L1, as a single pattern's would. */
    PREPARED_BYTES = 16 << 10,
    MOST_SLOTS = 64,
};
#define LARGEST_TABLES ((size_t)4 << 30)

/* One buffer for all rivals, so that none has the luckier address. */
static uint8_t *shared_tables(size_t bytes) {
    static uint8_t *tables;
    static size_t room;
    if (bytes > room) {
        room = MAX(bytes, (size_t)1 << 20);
        tables = g_aligned_alloc(1, room, SL_TABLE_ALIGNMENT);
    }
    return tables;
}

static char *why_not(const sl_runner *runner) {
    const sl_kernel *kernel = runner->kernel;
    const sl_view *view = runner->view;
    const sl_mode mode = runner->stage->mode;
    if (view->unusable)
        return g_strdup(view->unusable);
    if (view->shortest < kernel->min_length)
        return g_strdup_printf("needs patterns of at least %zu symbols", kernel->min_length);
    if (kernel->max_length && view->longest > kernel->max_length)
        return g_strdup_printf("takes patterns of at most %zu symbols", kernel->max_length);
    if (mode == SL_COUNT ? !kernel->count : mode == SL_FIRST ? !kernel->first : !kernel->all)
        return g_strdup_printf("it has no --mode %s",
                               (const char *[]){"count", "first", "all"}[mode]);
    if (runner->stage->hints.wildcard >= 0 && !kernel->wildcards)
        return g_strdup("it does not take don't-care symbols");
    return NULL;
}

char *sl_runner_open(sl_runner *runner, sl_stage *stage, const sl_kernel *kernel) {
    *runner =
        (sl_runner){.kernel = kernel,
                    .stage = stage,
                    .view = sl_stage_view(stage, MAX(kernel->symbol_bytes, 1), kernel->padded)};
    char *reason = why_not(runner);
    if (reason)
        return reason;
    size_t bytes = 1;
    for (size_t m = runner->view->shortest; kernel->table_bytes && m <= runner->view->longest; m++)
        bytes = MAX(bytes, kernel->table_bytes(m));
    if (bytes > LARGEST_TABLES)
        return g_strdup("its tables would pass 4 GiB");
    runner->stride = (bytes + SL_TABLE_ALIGNMENT - 1) / SL_TABLE_ALIGNMENT * SL_TABLE_ALIGNMENT;
    runner->slots = CLAMP(PREPARED_BYTES / runner->stride, 1, MOST_SLOTS);
    runner->tables = shared_tables(runner->stride * runner->slots);
    return NULL;
}

char *sl_runner_load(sl_runner *runner, sl_worker *worker, size_t cell, size_t offset) {
    sl_stage *stage = sl_stage_of(worker, cell);
    const json_t *request = json_array_get(worker->cells, cell);
    g_autofree char *path = g_strcompress(
        json_string_value(json_array_get(json_object_get(request, "objects"), offset)));
    sl_worker_blame(worker, (int64_t)cell);
    void *module = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const sl_kernel *kernel = module ? dlsym(module, sl_json_string_at(request, "symbol")) : NULL;
    if (!kernel || kernel->abi != SL_ABI) {
        fprintf(stderr, "\n%s", kernel ? "it was built for another kernel interface" : dlerror());
        _Exit(EXIT_FAILURE);
    }
    /* Copying a large text is not the kernel's time. */
    sl_worker_blame(worker, SL_NO_CELL);
    sl_stage_view(stage, MAX(kernel->symbol_bytes, 1), kernel->padded);
    sl_worker_blame(worker, (int64_t)cell);
    char *reason = sl_runner_open(runner, stage, kernel);
    runner->code_bytes = sl_request_size(request, "code_bytes");
    return reason;
}

void sl_runner_prepare(const sl_runner *runner, const sl_view_job *job, size_t slot) {
    if (runner->kernel->prepare)
        runner->kernel->prepare(runner->tables + slot * runner->stride, job->pattern.symbols,
                                job->pattern.length, &runner->stage->hints);
}

void sl_runner_release(const sl_runner *runner, size_t slot) {
    if (runner->kernel->release)
        runner->kernel->release(runner->tables + slot * runner->stride);
}

static size_t search_all(const sl_kernel *kernel, const void *tables, sl_string pattern,
                         sl_string text, uint64_t *digest) {
    static size_t offsets[OFFSET_BATCH];
    const size_t symbol_bytes = MAX(kernel->symbol_bytes, 1);
    size_t count = 0;
    for (size_t from = 0;;) {
        sl_hits hits = sl_no_hits(SL_ALL, SL_NONE);
        hits.offsets = offsets;
        hits.capacity = OFFSET_BATCH;
        kernel->all(tables, pattern.symbols, pattern.length,
                    (const char *)text.symbols + from * symbol_bytes, text.length - from, &hits);
        if (hits.count > OFFSET_BATCH)
            return hits.count;
        for (size_t i = 0; digest && i < hits.count; i++)
            *digest = sl_mix_in(*digest, from + offsets[i]);
        count += hits.count;
        if (hits.resume == 0 || hits.resume >= text.length - from)
            return count;
        from += hits.resume;
    }
}

SL_INLINE size_t search(const sl_kernel *kernel, sl_mode mode, const void *tables,
                        sl_string pattern, sl_string text, uint64_t *digest) {
    if (mode == SL_COUNT)
        return kernel->count(tables, pattern.symbols, pattern.length, text.symbols, text.length);
    if (mode == SL_ALL)
        return search_all(kernel, tables, pattern, text, digest);
    const size_t first =
        kernel->first(tables, pattern.symbols, pattern.length, text.symbols, text.length);
    return first + (first != SL_DECLINED);
}

size_t sl_runner_search(const sl_runner *runner, const sl_view_job *job, size_t slot,
                        const sl_string *text, uint64_t *digest) {
    return search(runner->kernel, runner->stage->mode, runner->tables + slot * runner->stride,
                  job->pattern, *text, digest);
}

SL_INLINE uint64_t run_jobs(const sl_runner *runner, sl_jobs jobs, bool prepared) {
    const sl_kernel *const kernel = runner->kernel;
    const sl_mode mode = runner->stage->mode;
    const sl_view_job *const end = runner->view->jobs + jobs.to;
    uint8_t *tables = runner->tables;
    uint64_t sum = 0;
    for (const sl_view_job *job = runner->view->jobs + jobs.from; job < end; job++) {
        for (size_t i = 0; i < job->text_count; i++) {
            if (!prepared && kernel->prepare)
                kernel->prepare(tables, job->pattern.symbols, job->pattern.length,
                                &runner->stage->hints);
            sum += search(kernel, mode, tables, job->pattern, job->texts[i], NULL);
            if (!prepared && kernel->release)
                kernel->release(tables);
        }
        if (prepared)
            tables += runner->stride;
    }
    return sum;
}

uint64_t sl_runner_run(const sl_runner *runner, sl_jobs jobs, size_t iterations) {
    uint64_t sum = 0;
    for (size_t i = 0; i < iterations; i++)
        sum += run_jobs(runner, jobs, false);
    return sum;
}

uint64_t sl_runner_run_prepared(const sl_runner *runner, sl_jobs jobs) {
    return run_jobs(runner, jobs, true);
}
