/* A workload laid out in the worker's memory, in each form that some kernel needs. */
#ifndef SL_BENCH_WORKER_FIXTURE_H
#define SL_BENCH_WORKER_FIXTURE_H

#include "bench/worker/worker.h"
#include "bench/workload/workload.h"

typedef struct {
    void *symbols;
    size_t length;
} sl_string;

typedef struct {
    sl_string pattern;
    const sl_string *texts;
    size_t text_count;
} sl_layout_job;

typedef struct {
    uint8_t *start;
    size_t bytes;
} sl_memory;

/* What lies around each text and pattern: its neighbours, writable zeros, or a NUL after it. */
typedef enum { SL_BARE, SL_PADDED, SL_TERMINATED, SL_FRAMINGS } sl_framing;

/* The workload at one symbol width. It is read-only, unless it is padded. */
typedef struct {
    const char *unusable; /* why there is no such layout, or NULL */
    size_t symbol_bytes;
    size_t padding;    /* zero bytes around every string, which then starts a cache line */
    size_t terminator; /* zero bytes after every string, without padding */
    sl_memory text, patterns;
    size_t page_bytes; /* that the text was asked to have, and got; or 0 */
    sl_string *texts;
    sl_layout_job *jobs;
    size_t shortest, longest; /* pattern */
} sl_layout;

typedef struct {
    sl_worker *worker;
    size_t index;
    size_t job_count, set_jobs; /* the first set is jobs 0 to set_jobs - 1 */
    size_t text_count;
    sl_mode mode;
    sl_prepare prepare;
    sl_cache_state cache;
    bool has_caller;
    sl_memory caller; /* what it reads before each search */
    size_t page_bytes;
    bool replay;    /* of a program's calls: the jobs share one pattern, and texts may overlap */
    bool c_strings; /* a NUL follows each text and pattern, and the caller knows no lengths */
    sl_hints hints;
    sl_layout *layouts[3][SL_FRAMINGS]; /* by width and framing, made on demand */
    bool sought_nul;
    const char *nul_objection;
    GArray *mappings; /* of sl_memory */
} sl_fixture;

/* Whether the caches are set up before each search, which is then timed or counted alone. */
static inline bool sl_searches_singly(const sl_fixture *fixture) {
    return fixture->cache != SL_WARM || fixture->has_caller;
}

/* The fixture of the request's cell `cell`. It stays until a cell of another workload asks. */
sl_fixture *sl_fixture_of(sl_worker *worker, size_t cell);

const sl_layout *sl_fixture_layout(sl_fixture *fixture, size_t symbol_bytes, sl_framing framing);

/* Why its texts and patterns cannot be C strings, or NULL. */
const char *sl_fixture_nul_objection(sl_fixture *fixture);

/* Zeroed, page-aligned memory between two guard pages, which lasts as long as the fixture. */
sl_memory sl_fixture_memory(sl_fixture *fixture, size_t bytes);

#endif
