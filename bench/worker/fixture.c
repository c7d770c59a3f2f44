#include "bench/worker/fixture.h"

#include "bench/worker/pages.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LINE_BYTES = 64, SKEWS = 4096 };
#define LARGEST_COPY ((size_t)8 << 30)

static size_t round_up(size_t bytes, size_t unit) {
    return (bytes + unit - 1) / unit * unit;
}

/* Whole pages of `page_bytes`, with at least a guard page on each side. */
static sl_memory map(sl_fixture *fixture, size_t bytes, size_t page_bytes) {
    const size_t usable = round_up(MAX(bytes, 1), page_bytes);
    const sl_memory mapping = {
        mmap(NULL, usable + 2 * page_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
        usable + 2 * page_bytes};
    const size_t guard = page_bytes - (uintptr_t)mapping.start % page_bytes;
    if (mapping.start == MAP_FAILED ||
        mprotect(mapping.start + guard, usable, PROT_READ | PROT_WRITE) != 0)
        sl_worker_fail(fixture->worker, "cannot get %zu bytes: %s", bytes, g_strerror(errno));
    g_array_append_val(fixture->mappings, mapping);
    return (sl_memory){mapping.start + guard, usable};
}

sl_memory sl_fixture_memory(sl_fixture *fixture, size_t bytes) {
    return (sl_memory){map(fixture, bytes, (size_t)getpagesize()).start, bytes};
}

/* Room for a layout's text, in the pages that were asked for. Protecting a part would split one. */
static sl_memory map_text(sl_fixture *fixture, sl_layout *layout, size_t bytes) {
    const size_t asked = fixture->page_bytes;
    const sl_memory room = map(fixture, bytes, MAX(asked, (size_t)getpagesize()));
    if (asked == 0 || sl_obtain_pages(room.start, room.bytes, asked))
        layout->page_bytes = asked;
    else
        layout->unusable = "the system did not give the text the pages that --pages asks for; see "
                           "/sys/kernel/mm/transparent_hugepage/enabled";
    return room;
}

static const json_t *description(const sl_fixture *fixture) {
    return json_array_get(fixture->worker->workloads, fixture->index);
}

/* Reads one of the workload's arrays to `skew` bytes after the start of a page. `owner` is the
 * layout whose text it is, or NULL. */
static sl_memory load(sl_fixture *fixture, const char *name, size_t skew, sl_layout *owner) {
    const json_t *place = json_object_get(description(fixture), name);
    const off_t at = (off_t)json_integer_value(json_array_get(place, 0));
    const size_t bytes = (size_t)json_integer_value(json_array_get(place, 1));
    const sl_memory room =
        owner ? map_text(fixture, owner, skew + bytes) : sl_fixture_memory(fixture, skew + bytes);
    for (size_t done = 0; done < bytes;) {
        const ssize_t got = pread(fixture->worker->files[SL_FILE_DATA], room.start + skew + done,
                                  bytes - done, at + (off_t)done);
        if (got <= 0)
            sl_worker_fail(fixture->worker, "cannot read the workload's %s", name);
        done += (size_t)got;
    }
    mprotect(room.start, room.bytes, PROT_READ);
    return (sl_memory){room.start + skew, bytes};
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
    const sl_memory spans = load(fixture, "spans", 0, NULL);
    const sl_memory jobs = load(fixture, "jobs", 0, NULL);
    fixture->text_count = spans.bytes / sizeof(sl_span);
    fixture->job_count = jobs.bytes / sizeof(sl_job);
    sl_layout *layout = new_layout(fixture, 1);
    layout->text = load(fixture, "text", random_skew(fixture->worker), layout);
    layout->patterns = load(fixture, "patterns", random_skew(fixture->worker), NULL);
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
    const sl_memory room = map_text(fixture, layout, text_bytes);
    layout->text = (sl_memory){room.start, text_bytes};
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
        mprotect(room.start, room.bytes, PROT_READ);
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

static void fill_fixture(sl_fixture *fixture, json_t *workload) {
    int mode = 0, prepare = 0, cache = 0, caller = 0, replay = 0, c_strings = 0;
    json_int_t sets = 1, between = 0, page_bytes = 0;
    if (json_unpack(workload, "{sI si si si sb sI sI sb sb}", "sets", &sets, "mode", &mode,
                    "prepare", &prepare, "cache", &cache, "caller", &caller, "between", &between,
                    "page_bytes", &page_bytes, "replay", &replay, "c_strings", &c_strings) != 0)
        sl_worker_fail(fixture->worker, "cannot read the workload");
    fixture->mode = (sl_mode)mode;
    fixture->prepare = (sl_prepare)prepare;
    fixture->cache = (sl_cache_state)cache;
    fixture->has_caller = caller;
    fixture->page_bytes = (size_t)page_bytes;
    fixture->replay = replay;
    fixture->c_strings = c_strings;
    fixture->hints = *(const sl_hints *)load(fixture, "hints", 0, NULL).start;
    fixture->layouts[0][SL_BARE] = load_plain_layout(fixture);
    fixture->set_jobs = fixture->job_count / (size_t)sets;
    if (between > 0) {
        fixture->caller = sl_fixture_memory(fixture, (size_t)between);
        /* Unwritten pages would all be one page of zeros. */
        memset(fixture->caller.start, 1, fixture->caller.bytes);
    }
}

sl_fixture *sl_fixture_of(sl_worker *worker, size_t cell) {
    static sl_fixture fixture;
    const size_t index = sl_request_size(json_array_get(worker->cells, cell), "workload");
    if (fixture.worker && fixture.index == index)
        return &fixture;
    sl_worker_blame(worker, SL_NO_CELL);
    if (fixture.worker)
        clear_fixture(&fixture);
    fixture = (sl_fixture){
        .worker = worker, .index = index, .mappings = g_array_new(FALSE, FALSE, sizeof(sl_memory))};
    fill_fixture(&fixture, json_array_get(worker->workloads, index));
    return &fixture;
}
