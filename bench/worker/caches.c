#include "bench/worker/caches.h"

#include "counters/machine/loops.h"

#include <link.h>
#include <string.h>

enum {
    LINE_BYTES = 64,
    /* A larger text cannot stay near the core anyway, and every search loads it afresh. */
    MOST_WARMED = 8 << 20,
};

static volatile uint8_t loaded; /* valgrind drops a load whose value is unused */

static void touch(const void *start, size_t bytes) {
    const volatile uint8_t *at = start;
    uint8_t sum = bytes > 0 ? at[bytes - 1] : 0;
    for (size_t i = 0; i < bytes; i += LINE_BYTES)
        sum |= at[i];
    loaded = sum;
}

/* Calls often search on from the last match, in what was loaded for the call before. */
static void warm_overlapping_texts(const sl_layout *layout, sl_jobs jobs) {
    const uint8_t *from = layout->text.start;
    const uint8_t *to = from;
    for (const sl_layout_job *job = &layout->jobs[jobs.from]; job < &layout->jobs[jobs.to]; job++) {
        for (const sl_string *text = job->texts; text < job->texts + job->text_count; text++) {
            const uint8_t *start = text->symbols;
            if (start < from || start > to)
                from = to = start;
            if (start + text->length > to) {
                touch(to, (size_t)(start + text->length - to));
                to = start + text->length;
            }
        }
    }
}

void sl_warm_texts(const sl_runner *runner, sl_jobs jobs) {
    const sl_layout *layout = runner->layout;
    if (runner->fixture->replay) {
        warm_overlapping_texts(layout, jobs);
        return;
    }
    const sl_string *previous = NULL;
    size_t warmed = 0;
    for (size_t j = jobs.from; j < jobs.to; j++) {
        const sl_layout_job *job = &layout->jobs[j];
        for (size_t i = 0; job->texts != previous && i < job->text_count; i++) {
            const size_t bytes = job->texts[i].length * layout->symbol_bytes;
            memset((uint8_t *)job->texts[i].symbols + bytes, 0, layout->padding);
            warmed += bytes;
            if (warmed <= MOST_WARMED)
                touch(job->texts[i].symbols, bytes);
        }
        previous = job->texts;
    }
}

typedef struct {
    uintptr_t start;
    size_t bytes;
} code_range;

/* A variant's size covers all its functions, so from any one of them it may pass the segment. */
static int clip_to_segment(struct dl_phdr_info *module, size_t size, void *data) {
    (void)size;
    code_range *code = data;
    for (size_t i = 0; i < module->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &module->dlpi_phdr[i];
        const uintptr_t into = code->start - (module->dlpi_addr + segment->p_vaddr);
        if (segment->p_type == PT_LOAD && into < segment->p_memsz) {
            code->bytes = MIN(code->bytes, segment->p_memsz - into);
            return 1;
        }
    }
    return 0;
}

static void flush_code(uintptr_t function, size_t bytes) {
    code_range code = {function, bytes};
    if (function && dl_iterate_phdr(clip_to_segment, &code))
        sl_flush(code.start, code.bytes);
}

void sl_evict(const sl_runner *runner, const sl_layout_job *job, const sl_string *text) {
    const sl_kernel *kernel = runner->kernel;
    const sl_fixture *fixture = runner->fixture;
    const size_t symbol_bytes = runner->layout->symbol_bytes;
    if (fixture->cache == SL_COLD) {
        const uintptr_t searches[] = {(uintptr_t)kernel->count, (uintptr_t)kernel->first,
                                      (uintptr_t)kernel->all};
        flush_code((uintptr_t)kernel->prepare, runner->code_bytes);
        flush_code(searches[fixture->mode], runner->code_bytes);
        sl_flush((uintptr_t)job->pattern.symbols, job->pattern.length * symbol_bytes);
    }
    if (fixture->cache == SL_COLD || fixture->cache == SL_COLD_TEXT)
        sl_flush((uintptr_t)text->symbols, text->length * symbol_bytes);
    if (fixture->cache == SL_COLD || fixture->cache == SL_COLD_TABLES)
        sl_flush((uintptr_t)runner->tables, runner->stride);
    sl_await_flushes();
}

void sl_run_caller(const sl_runner *runner, const sl_layout_job *job, const sl_string *text) {
    const sl_fixture *fixture = runner->fixture;
    const size_t symbol_bytes = runner->layout->symbol_bytes;
    if (!fixture->has_caller)
        return;
    if (fixture->cache != SL_COLD && fixture->cache != SL_COLD_TEXT)
        touch(text->symbols, MIN(text->length * symbol_bytes, MOST_WARMED));
    if (fixture->cache != SL_COLD)
        touch(job->pattern.symbols, job->pattern.length * symbol_bytes);
    touch(fixture->caller.start, fixture->caller.bytes);
    /* A real caller has its arguments at hand, so misses on ours are no part of the search. */
    touch(runner, sizeof *runner);
    touch(runner->kernel, sizeof *runner->kernel);
    touch(fixture, offsetof(sl_fixture, hints));
    touch(job, sizeof *job);
    touch(text, sizeof *text);
}
