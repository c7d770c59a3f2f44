#include "bench/worker/runner.h"
#include "system/aligned.h"
#include "toolchain/code/load.h"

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
        tables = sl_aligned_alloc(room, SL_TABLE_ALIGNMENT);
    }
    return tables;
}

static const sl_layout *layout_for(sl_fixture *fixture, const sl_kernel *kernel) {
    if (fixture->replay)
        return sl_fixture_layout(fixture, 1, SL_BARE);
    return sl_fixture_layout(fixture, sl_kernel_symbol_bytes(kernel),
                             kernel->padded       ? SL_PADDED
                             : kernel->terminated ? SL_TERMINATED
                                                  : SL_BARE);
}

/* A program's text cannot be copied to suit a kernel. */
static const char *replay_objection(const sl_kernel *kernel, const sl_fixture *fixture) {
    if (sl_kernel_symbol_bytes(kernel) > 1)
        return "it takes wide symbols, and the program searches bytes";
    if (kernel->padded)
        return "it writes after the text, which is the program's";
    return kernel->terminated && !fixture->c_strings
               ? "it takes C strings, and the program called memmem"
               : NULL;
}

static char *why_not(const sl_runner *runner, sl_fixture *fixture) {
    const sl_kernel *kernel = runner->kernel;
    const sl_layout *layout = runner->layout;
    const sl_mode mode = runner->fixture->mode;
    if (!sl_takes_case(kernel, fixture->hints.ignore_case))
        return g_strdup(sl_case_objection(kernel, fixture->hints.ignore_case));
    if (fixture->replay && replay_objection(kernel, fixture))
        return g_strdup(replay_objection(kernel, fixture));
    if (kernel->terminated && sl_fixture_nul_objection(fixture))
        return g_strdup(sl_fixture_nul_objection(fixture));
    if (layout->unusable)
        return g_strdup(layout->unusable);
    if (layout->shortest < kernel->min_length)
        return g_strdup_printf("needs patterns of at least %zu symbols", kernel->min_length);
    if (!sl_kernel_takes_length(kernel, layout->longest))
        return g_strdup_printf("takes patterns of at most %zu symbols", kernel->max_length);
    if (mode == SL_COUNT ? !kernel->count : mode == SL_FIRST ? !kernel->first : !kernel->all)
        return g_strdup_printf("it has no --mode %s",
                               (const char *[]){"count", "first", "all"}[mode]);
    if (runner->fixture->hints.wildcard >= 0 && !kernel->wildcards)
        return g_strdup("it does not take don't-care symbols");
    return NULL;
}

char *sl_runner_open(sl_runner *runner, sl_fixture *fixture, const sl_kernel *kernel) {
    *runner = (sl_runner){.kernel = kernel,
                          .fixture = fixture,
                          .layout = layout_for(fixture, kernel),
                          .seeks_nul = fixture->c_strings && !kernel->terminated};
    char *reason = why_not(runner, fixture);
    if (reason)
        return reason;
    size_t bytes = 1;
    for (size_t m = runner->layout->shortest; kernel->table_bytes && m <= runner->layout->longest;
         m++)
        bytes = MAX(bytes, kernel->table_bytes(m));
    if (bytes > LARGEST_TABLES)
        return g_strdup("its tables would pass 4 GiB");
    runner->stride = (bytes + SL_TABLE_ALIGNMENT - 1) / SL_TABLE_ALIGNMENT * SL_TABLE_ALIGNMENT;
    runner->slots = CLAMP(PREPARED_BYTES / runner->stride, 1, MOST_SLOTS);
    runner->tables = shared_tables(runner->stride * runner->slots);
    return NULL;
}

char *sl_runner_load(sl_runner *runner, sl_worker *worker, size_t cell, size_t offset) {
    sl_fixture *fixture = sl_fixture_of(worker, cell);
    const json_t *request = json_array_get(worker->cells, cell);
    g_autofree char *path = g_strcompress(
        json_string_value(json_array_get(json_object_get(request, "objects"), offset)));
    sl_worker_blame(worker, (int64_t)cell);
    GError *error = NULL;
    const sl_kernel *kernel = sl_load_kernel(path, sl_json_string_at(request, "symbol"), &error);
    if (!kernel) {
        fprintf(stderr, "\n%s", error->message);
        _Exit(EXIT_FAILURE);
    }
    /* Copying a large text is not the kernel's time. */
    sl_worker_blame(worker, SL_NO_CELL);
    layout_for(fixture, kernel);
    sl_worker_blame(worker, (int64_t)cell);
    char *reason = sl_runner_open(runner, fixture, kernel);
    runner->code_bytes = sl_request_size(request, "code_bytes");
    return reason;
}

SL_INLINE sl_string measured(sl_string string, bool seeks_nul) {
    return (sl_string){string.symbols, seeks_nul ? strlen(string.symbols) : string.length};
}

void sl_runner_prepare(const sl_runner *runner, const sl_layout_job *job, size_t slot) {
    if (runner->kernel->prepare)
        runner->kernel->prepare(runner->tables + slot * runner->stride, job->pattern.symbols,
                                job->pattern.length, &runner->fixture->hints);
}

void sl_runner_release(const sl_runner *runner, size_t slot) {
    if (runner->kernel->release)
        runner->kernel->release(runner->tables + slot * runner->stride);
}

/* What the loops call, copied where a kernel's stores cannot make the compiler load it again. */
typedef struct {
    size_t (*search)(const void *tables, const void *pattern, size_t m, const void *text, size_t n);
    void (*all)(const void *tables, const void *pattern, size_t m, const void *text, size_t n,
                sl_hits *hits);
    size_t symbol_bytes;
} entries;

SL_INLINE entries entries_of(const sl_kernel *kernel, sl_mode mode) {
    return (entries){mode == SL_COUNT ? kernel->count : kernel->first, kernel->all,
                     sl_kernel_symbol_bytes(kernel)};
}

SL_INLINE size_t search_all(entries kernel, const void *tables, sl_string pattern, sl_string text,
                            uint64_t *digest) {
    static size_t offsets[OFFSET_BATCH];
    /* Filling all of it for each search would raise the floor. */
    static sl_hits hits = {SL_ALL, 0, SL_NONE, offsets, OFFSET_BATCH, 0, SL_NONE, SL_NONE};
    size_t count = 0;
    for (size_t from = 0;;) {
        hits.count = hits.work = 0;
        hits.resume = SL_NONE;
        kernel.all(tables, pattern.symbols, pattern.length,
                   (const char *)text.symbols + from * kernel.symbol_bytes, text.length - from,
                   &hits);
        if (hits.count > OFFSET_BATCH)
            return hits.count;
        for (size_t i = 0; digest && i < hits.count; i++)
            *digest = sl_mix_in(*digest, from + offsets[i]);
        count += hits.count;
        if (G_LIKELY(hits.resume == 0 || hits.resume >= text.length - from))
            return count;
        from += hits.resume;
    }
}

SL_INLINE size_t search(entries kernel, sl_mode mode, const void *tables, sl_string pattern,
                        sl_string text, uint64_t *digest) {
    if (mode == SL_ALL)
        return search_all(kernel, tables, pattern, text, digest);
    const size_t result =
        kernel.search(tables, pattern.symbols, pattern.length, text.symbols, text.length);
    return result + (mode == SL_FIRST && result != SL_DECLINED);
}

size_t sl_runner_search(const sl_runner *runner, const sl_layout_job *job, size_t slot,
                        const sl_string *text, uint64_t *digest) {
    const sl_mode mode = runner->fixture->mode;
    const bool seeks_nul = runner->seeks_nul;
    return search(entries_of(runner->kernel, mode), mode, runner->tables + slot * runner->stride,
                  measured(job->pattern, seeks_nul && runner->fixture->prepare == SL_PREPARE_EACH),
                  measured(*text, seeks_nul), digest);
}

typedef enum { NO_TABLES, PREPARED_AHEAD, PREPARED_EACH } preparation;

/* Jobs and iterations share a loop, so that a workload of one search pays no more than others. */
SL_INLINE uint64_t run_jobs(const sl_runner *runner, sl_jobs jobs, size_t iterations, sl_mode mode,
                            preparation how, bool seeks_nul) {
    const sl_kernel *const kernel = runner->kernel;
    const entries calls = entries_of(kernel, mode);
    const sl_layout_job *const first = runner->layout->jobs + jobs.from;
    const sl_layout_job *const end = runner->layout->jobs + jobs.to;
    uint8_t *tables = runner->tables;
    uint64_t sum = 0;
    const sl_layout_job *job = first;
    for (size_t left = (jobs.to - jobs.from) * iterations; left > 0; left--) {
        for (const sl_string *text = job->texts, *last = text + job->text_count; text != last;
             text++) {
            const sl_string pattern = measured(job->pattern, seeks_nul && how != PREPARED_AHEAD);
            if (how == PREPARED_EACH && kernel->prepare)
                kernel->prepare(tables, pattern.symbols, pattern.length, &runner->fixture->hints);
            sum += search(calls, mode, tables, seeks_nul ? pattern : job->pattern,
                          measured(*text, seeks_nul), NULL);
            if (how == PREPARED_EACH && G_UNLIKELY(kernel->release))
                kernel->release(tables);
        }
        job = job + 1 < end ? job + 1 : first;
        if (how == PREPARED_AHEAD)
            tables += runner->stride;
    }
    return sum;
}

/* The loop's cost lies under every time, so each case has a copy without the others' tests. */
SL_INLINE uint64_t run_in_mode(const sl_runner *runner, sl_jobs jobs, size_t iterations,
                               preparation how) {
    const sl_mode mode = runner->fixture->mode;
    return mode == SL_COUNT    ? run_jobs(runner, jobs, iterations, SL_COUNT, how, false)
           : mode == SL_ALL    ? run_jobs(runner, jobs, iterations, SL_ALL, how, false)
           : runner->seeks_nul ? run_jobs(runner, jobs, iterations, SL_FIRST, how, true)
                               : run_jobs(runner, jobs, iterations, SL_FIRST, how, false);
}

uint64_t sl_runner_run(const sl_runner *runner, sl_jobs jobs, size_t iterations) {
    return runner->kernel->prepare || runner->kernel->release
               ? run_in_mode(runner, jobs, iterations, PREPARED_EACH)
               : run_in_mode(runner, jobs, iterations, NO_TABLES);
}

uint64_t sl_runner_run_prepared(const sl_runner *runner, sl_jobs jobs) {
    return run_in_mode(runner, jobs, 1, PREPARED_AHEAD);
}
