#include "bench/worker/fixture.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LINE_BYTES = 64, SKEWS = 4096 };
#define LARGEST_COPY ((size_t)8 << 30)

static size_t round_up(size_t bytes, size_t unit) {
    return (bytes + unit - 1) / unit * unit;
}

sl_memory sl_fixture_memory(sl_fixture *fixture, size_t bytes) {
    const size_t page = (size_t)getpagesize();
    const size_t usable = round_up(MAX(bytes, 1), page);
    const sl_memory mapping = {
        mmap(NULL, usable + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
        usable + 2 * page};
    if (mapping.start == MAP_FAILED ||
        mprotect(mapping.start + page, usable, PROT_READ | PROT_WRITE) != 0)
        sl_worker_fail(fixture->worker, "cannot get %zu bytes: %s", bytes, g_strerror(errno));
    g_array_append_val(fixture->mappings, mapping);
    return (sl_memory){mapping.start + page, bytes};
}

static const json_t *description(const sl_fixture *fixture) {
    return json_array_get(fixture->worker->workloads, fixture->index);
}

/* Reads one of the workload's arrays to `skew` bytes after the start of a page. */
static sl_memory load(sl_fixture *fixture, const char *name, size_t skew) {
    const json_t *place = json_object_get(description(fixture), name);
    const off_t at = (off_t)json_integer_value(json_array_get(place, 0));
    const size_t bytes = (size_t)json_integer_value(json_array_get(place, 1));
    uint8_t *page = sl_fixture_memory(fixture, skew + bytes).start;
    for (size_t done = 0; done < bytes;) {
        const ssize_t got = pread(fixture->worker->files[SL_FILE_DATA], page + skew + done,
                                  bytes - done, at + (off_t)done);
        if (got <= 0)
            sl_worker_fail(fixture->worker, "cannot read the workload's %s", name);
        done += (size_t)got;
    }
    mprotect(page, skew + bytes, PROT_READ);
    return (sl_memory){page + skew, bytes};
}

static sl_layout *new_layout(sl_fixture *fixture, size_t symbol_bytes) {
    sl_layout *layout = (sl_layout *)sl_fixture_memory(fixture, sizeof *layout).start;
    layout->symbol_bytes = symbol_bytes;
    layout->shortest = SIZE_MAX;
    layout->texts =
        (sl_string *)sl_fixture_memory(fixture, fixture->text_count * sizeof(sl_string)).start;
    layout->jobs =
        (sl_layout_job *)sl_fixture_memory(fixture, fixture->job_count * sizeof(sl_layout_job))
            .start;
    return layout;
}

static void set_job(sl_layout *layout, size_t index, sl_string pattern, size_t first,
                    size_t count) {
    layout->jobs[index] = (sl_layout_job){pattern, layout->texts + first, count};
    layout->shortest = MIN(layout->shortest, pattern.length);
    layout->longest = MAX(layout->longest, pattern.length);
}

/* With a seed, each process aligns text and patterns anew, so that no alignment favours a rival. */
static size_t random_skew(sl_worker *worker) {
    return json_object_get(worker->task, "seed") ? sl_random_below(&worker->random, SKEWS) : 0;
}

static sl_layout *load_plain_layout(sl_fixture *fixture) {
    const sl_memory spans = load(fixture, "spans", 0);
    const sl_memory jobs = load(fixture, "jobs", 0);
    fixture->text_count = spans.bytes / sizeof(sl_span);
    fixture->job_count = jobs.bytes / sizeof(sl_job);
    sl_layout *layout = new_layout(fixture, 1);
    layout->text = load(fixture, "text", random_skew(fixture->worker));
    layout->patterns = load(fixture, "patterns", random_skew(fixture->worker));
    const size_t text_at = sl_request_size(description(fixture), "text_at");
    for (size_t i = 0; i < fixture->text_count; i++) {
        const sl_span span = ((const sl_span *)spans.start)[i];
        layout->texts[i] = (sl_string){layout->text.start + (span.at - text_at), span.bytes};
    }
    for (size_t i = 0; i < fixture->job_count; i++) {
        const sl_job job = ((const sl_job *)jobs.start)[i];
        set_job(layout, i, (sl_string){layout->patterns.start + job.pattern.at, job.pattern.bytes},
                job.first_span, job.span_count);
    }
    return layout;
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

static size_t room_for(const sl_layout *layout, size_t length) {
    return round_up(length * layout->symbol_bytes, layout->padding ? LINE_BYTES : 1) +
           layout->padding + layout->terminator;
}

static sl_string copy_string(sl_layout *layout, sl_string from, uint8_t **next) {
    sl_string copy = {*next, from.length};
    if (layout->symbol_bytes == 1)
        memcpy(copy.symbols, from.symbols, from.length);
    else
        copy.length = decode(from, copy.symbols, layout->symbol_bytes);
    if (copy.length == SL_NONE)
        layout->unusable = "wide symbols need a text and patterns in UTF-8";
    else
        *next += room_for(layout, copy.length);
    return copy;
}

static sl_layout *derive_layout(sl_fixture *fixture, size_t symbol_bytes, sl_framing framing) {
    const bool padded = framing == SL_PADDED;
    const sl_layout *plain = fixture->layouts[0][SL_BARE];
    sl_layout *layout = new_layout(fixture, symbol_bytes);
    layout->padding = padded ? round_up(SL_PADDING(plain->longest) * symbol_bytes, LINE_BYTES) : 0;
    layout->terminator = framing == SL_TERMINATED ? symbol_bytes : 0;
    /* C strings start where their rivals' texts do within a page, and get no better alignment. */
    const size_t lead =
        layout->terminator == 1 ? (uintptr_t)plain->text.start % SKEWS : layout->padding;
    size_t text_bytes = lead;
    size_t pattern_bytes = layout->padding;
    for (size_t i = 0; i < fixture->text_count; i++)
        text_bytes += room_for(layout, plain->texts[i].length);
    for (size_t i = 0; i < fixture->job_count; i++)
        pattern_bytes += room_for(layout, plain->jobs[i].pattern.length);
    if (text_bytes + pattern_bytes > LARGEST_COPY) {
        layout->unusable = "its copy of the text would pass 8 GiB";
        return layout;
    }
    layout->text = sl_fixture_memory(fixture, text_bytes);
    layout->patterns = sl_fixture_memory(fixture, pattern_bytes);

    uint8_t *next = layout->text.start + lead;
    for (size_t i = 0; i < fixture->text_count; i++)
        layout->texts[i] = copy_string(
            layout, symbol_bytes > 1 ? whole_characters(plain->texts[i]) : plain->texts[i], &next);
    next = layout->patterns.start + layout->padding;
    for (size_t i = 0; i < fixture->job_count; i++) {
        const sl_layout_job *job = &plain->jobs[i];
        set_job(layout, i, copy_string(layout, job->pattern, &next),
                (size_t)(job->texts - plain->texts), job->text_count);
    }
    if (!padded) {
        mprotect(layout->text.start, text_bytes, PROT_READ);
        mprotect(layout->patterns.start, pattern_bytes, PROT_READ);
    }
    return layout;
}

const sl_layout *sl_fixture_layout(sl_fixture *fixture, size_t symbol_bytes, sl_framing framing) {
    sl_layout **layout = &fixture->layouts[symbol_bytes / 2][framing];
    if (!*layout)
        *layout = derive_layout(fixture, symbol_bytes, framing);
    return *layout;
}

const char *sl_fixture_nul_objection(sl_fixture *fixture) {
    const sl_layout *plain = fixture->layouts[0][SL_BARE];
    if (fixture->sought_nul)
        return fixture->nul_objection;
    fixture->sought_nul = true;
    for (size_t i = 0; i < fixture->text_count && !fixture->nul_objection; i++)
        if (memchr(plain->texts[i].symbols, 0, plain->texts[i].length))
            fixture->nul_objection = "it takes C strings, and the text holds a NUL";
    for (size_t i = 0; i < fixture->job_count && !fixture->nul_objection; i++)
        if (memchr(plain->jobs[i].pattern.symbols, 0, plain->jobs[i].pattern.length))
            fixture->nul_objection = "it takes C strings, and a pattern holds a NUL";
    return fixture->nul_objection;
}

static void clear_fixture(sl_fixture *fixture) {
    for (guint i = 0; i < fixture->mappings->len; i++) {
        const sl_memory mapping = g_array_index(fixture->mappings, sl_memory, i);
        munmap(mapping.start, mapping.bytes);
    }
    g_array_unref(fixture->mappings);
}

sl_fixture *sl_fixture_of(sl_worker *worker, size_t cell) {
    static sl_fixture fixture;
    const size_t index = sl_request_size(json_array_get(worker->cells, cell), "workload");
    if (fixture.worker && fixture.index == index)
        return &fixture;
    sl_worker_blame(worker, SL_NO_CELL);
    if (fixture.worker)
        clear_fixture(&fixture);
    const json_t *workload = json_array_get(worker->workloads, index);
    fixture = (sl_fixture){.worker = worker,
                           .index = index,
                           .mode = (sl_mode)sl_request_size(workload, "mode"),
                           .prepare = (sl_prepare)sl_request_size(workload, "prepare"),
                           .cache = (sl_cache_state)sl_request_size(workload, "cache"),
                           .mappings = g_array_new(FALSE, FALSE, sizeof(sl_memory))};
    fixture.hints = *(const sl_hints *)load(&fixture, "hints", 0).start;
    fixture.layouts[0][SL_BARE] = load_plain_layout(&fixture);
    fixture.set_jobs = fixture.job_count / sl_request_size(workload, "sets");
    return &fixture;
}
