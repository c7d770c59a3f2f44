#include "bench/worker/stage.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LINE_BYTES = 64 };
#define LARGEST_COPY ((size_t)8 << 30)

static size_t round_up(size_t bytes, size_t unit) {
    return (bytes + unit - 1) / unit * unit;
}

sl_memory sl_stage_memory(sl_stage *stage, size_t bytes) {
    const size_t page = (size_t)getpagesize();
    const size_t usable = round_up(MAX(bytes, 1), page);
    const sl_memory mapping = {
        mmap(NULL, usable + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
        usable + 2 * page};
    if (mapping.start == MAP_FAILED ||
        mprotect(mapping.start + page, usable, PROT_READ | PROT_WRITE) != 0)
        sl_worker_fail(stage->worker, "cannot get %zu bytes: %s", bytes, g_strerror(errno));
    g_array_append_val(stage->mappings, mapping);
    return (sl_memory){mapping.start + page, bytes};
}

static const json_t *description(const sl_stage *stage) {
    return json_array_get(stage->worker->workloads, stage->index);
}

/* Reads one of the workload's arrays to `skew` bytes after the start of a page. */
static sl_memory load(sl_stage *stage, const char *name, size_t skew) {
    const json_t *place = json_object_get(description(stage), name);
    const off_t at = (off_t)json_integer_value(json_array_get(place, 0));
    const size_t bytes = (size_t)json_integer_value(json_array_get(place, 1));
    uint8_t *page = sl_stage_memory(stage, skew + bytes).start;
    for (size_t done = 0; done < bytes;) {
        const ssize_t got = pread(stage->worker->files[SL_FILE_DATA], page + skew + done,
                                  bytes - done, at + (off_t)done);
        if (got <= 0)
            sl_worker_fail(stage->worker, "cannot read the workload's %s", name);
        done += (size_t)got;
    }
    mprotect(page, skew + bytes, PROT_READ);
    return (sl_memory){page + skew, bytes};
}

static sl_view *new_view(sl_stage *stage, size_t symbol_bytes) {
    sl_view *view = (sl_view *)sl_stage_memory(stage, sizeof *view).start;
    view->symbol_bytes = symbol_bytes;
    view->shortest = SIZE_MAX;
    view->texts = (sl_string *)sl_stage_memory(stage, stage->text_count * sizeof(sl_string)).start;
    view->jobs =
        (sl_view_job *)sl_stage_memory(stage, stage->job_count * sizeof(sl_view_job)).start;
    return view;
}

static void set_job(sl_view *view, size_t index, sl_string pattern, size_t first, size_t count) {
    view->jobs[index] = (sl_view_job){pattern, view->texts + first, count};
    view->shortest = MIN(view->shortest, pattern.length);
    view->longest = MAX(view->longest, pattern.length);
}

/* With a seed, each process aligns text and patterns anew, so that no alignment favours a rival. */
static size_t random_skew(sl_worker *worker) {
    return json_object_get(worker->task, "seed") ? sl_random_below(&worker->random, 4096) : 0;
}

static sl_view *load_plain_view(sl_stage *stage) {
    const sl_memory spans = load(stage, "spans", 0);
    const sl_memory jobs = load(stage, "jobs", 0);
    stage->text_count = spans.bytes / sizeof(sl_span);
    stage->job_count = jobs.bytes / sizeof(sl_job);
    sl_view *view = new_view(stage, 1);
    view->text = load(stage, "text", random_skew(stage->worker));
    view->patterns = load(stage, "patterns", random_skew(stage->worker));
    const size_t text_at = sl_request_size(description(stage), "text_at");
    for (size_t i = 0; i < stage->text_count; i++) {
        const sl_span span = ((const sl_span *)spans.start)[i];
        view->texts[i] = (sl_string){view->text.start + (span.at - text_at), span.bytes};
    }
    for (size_t i = 0; i < stage->job_count; i++) {
        const sl_job job = ((const sl_job *)jobs.start)[i];
        set_job(view, i, (sl_string){view->patterns.start + job.pattern.at, job.pattern.bytes},
                job.first_span, job.span_count);
    }
    return view;
}

/* A stretch cut from a longer text may begin and end inside a character. */
static sl_string whole_characters(sl_string text) {
    const char *at = text.symbols;
    const char *end = at + text.length;
    for (int spare = 3; spare > 0 && at < end && (*at & 0xc0) == 0x80; spare--)
        at++;
    const char *last = g_utf8_find_prev_char(at, end);
    if (last && g_utf8_next_char(last) > end)
        end = last;
    return (sl_string){(void *)at, (size_t)(end - at)};
}

/* UTF-8 to UTF-16 or UTF-32. Returns the length, or SL_NONE if it is not UTF-8. */
static size_t decode(sl_string from, void *to, size_t symbol_bytes) {
    const char *const end = (const char *)from.symbols + from.length;
    size_t length = 0;
    for (const char *at = from.symbols; at < end; at = g_utf8_next_char(at)) {
        const gunichar code =
            (uint8_t)*at < 0x80 ? (gunichar)*at : g_utf8_get_char_validated(at, end - at);
        if (code > 0x10ffff)
            return SL_NONE;
        if (symbol_bytes == 4) {
            ((uint32_t *)to)[length++] = code;
            continue;
        }
        if (code > 0xffff)
            ((uint16_t *)to)[length++] = (uint16_t)(0xd800 + ((code - 0x10000) >> 10));
        ((uint16_t *)to)[length++] = (uint16_t)(code > 0xffff ? 0xdc00 + (code & 0x3ff) : code);
    }
    return length;
}

static size_t room_for(const sl_view *view, size_t length) {
    return round_up(length * view->symbol_bytes, view->padding ? LINE_BYTES : 1) + view->padding;
}

static sl_string copy_string(sl_view *view, sl_string from, uint8_t **next) {
    sl_string copy = {*next, from.length};
    if (view->symbol_bytes == 1)
        memcpy(copy.symbols, from.symbols, from.length);
    else
        copy.length = decode(from, copy.symbols, view->symbol_bytes);
    if (copy.length == SL_NONE)
        view->unusable = "wide symbols need a text and patterns in UTF-8";
    else
        *next += room_for(view, copy.length);
    return copy;
}

static sl_view *derive_view(sl_stage *stage, size_t symbol_bytes, bool padded) {
    const sl_view *plain = stage->views[0][0];
    sl_view *view = new_view(stage, symbol_bytes);
    view->padding = padded ? round_up(SL_PADDING(plain->longest) * symbol_bytes, LINE_BYTES) : 0;
    size_t text_bytes = view->padding;
    size_t pattern_bytes = view->padding;
    for (size_t i = 0; i < stage->text_count; i++)
        text_bytes += room_for(view, plain->texts[i].length);
    for (size_t i = 0; i < stage->job_count; i++)
        pattern_bytes += room_for(view, plain->jobs[i].pattern.length);
    if (text_bytes + pattern_bytes > LARGEST_COPY) {
        view->unusable = "its padded or widened copy of the text would pass 8 GiB";
        return view;
    }
    view->text = sl_stage_memory(stage, text_bytes);
    view->patterns = sl_stage_memory(stage, pattern_bytes);

    uint8_t *next = view->text.start + view->padding;
    for (size_t i = 0; i < stage->text_count; i++)
        view->texts[i] = copy_string(
            view, symbol_bytes > 1 ? whole_characters(plain->texts[i]) : plain->texts[i], &next);
    next = view->patterns.start + view->padding;
    for (size_t i = 0; i < stage->job_count; i++) {
        const sl_view_job *job = &plain->jobs[i];
        set_job(view, i, copy_string(view, job->pattern, &next),
                (size_t)(job->texts - plain->texts), job->text_count);
    }
    if (!padded) {
        mprotect(view->text.start, text_bytes, PROT_READ);
        mprotect(view->patterns.start, pattern_bytes, PROT_READ);
    }
    return view;
}

const sl_view *sl_stage_view(sl_stage *stage, size_t symbol_bytes, bool padded) {
    sl_view **view = &stage->views[symbol_bytes / 2][padded];
    if (!*view)
        *view = derive_view(stage, symbol_bytes, padded);
    return *view;
}

static void clear_stage(sl_stage *stage) {
    for (guint i = 0; i < stage->mappings->len; i++) {
        const sl_memory mapping = g_array_index(stage->mappings, sl_memory, i);
        munmap(mapping.start, mapping.bytes);
    }
    g_array_unref(stage->mappings);
}

sl_stage *sl_stage_of(sl_worker *worker, size_t cell) {
    static sl_stage stage;
    const size_t index = sl_request_size(json_array_get(worker->cells, cell), "workload");
    if (stage.worker && stage.index == index)
        return &stage;
    sl_worker_blame(worker, SL_NO_CELL);
    if (stage.worker)
        clear_stage(&stage);
    const json_t *workload = json_array_get(worker->workloads, index);
    stage = (sl_stage){.worker = worker,
                       .index = index,
                       .mode = (sl_mode)sl_request_size(workload, "mode"),
                       .prepare = (sl_prepare)sl_request_size(workload, "prepare"),
                       .cache = (sl_cache_state)sl_request_size(workload, "cache"),
                       .mappings = g_array_new(FALSE, FALSE, sizeof(sl_memory))};
    stage.hints = *(const sl_hints *)load(&stage, "hints", 0).start;
    stage.views[0][0] = load_plain_view(&stage);
    stage.set_jobs = stage.job_count / sl_request_size(workload, "sets");
    return &stage;
}
