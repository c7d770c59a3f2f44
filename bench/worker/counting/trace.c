/* The task "trace": {"kind" (an sl_trace_kind), "json", "output" (a descriptor), "line_bytes"}.
 * Writes one table for all its cells. Replies only with a {"reason"} or an {"errno"}. */
#include "bench/counting/trace.h"
#include "bench/worker/counting/searches.h"
#include "counters/model/model_count.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>

static const char *const columns[][9] = {
    [SL_TRACE_ADDRESSES] = {"length", "pattern", "region", "offset", "bytes"},
    [SL_TRACE_REUSE] = {"length", "distance", "text", "pattern", "tables", "all"},
    [SL_TRACE_CURVE] = {"length", "cache_bytes", "text_misses", "pattern_misses", "table_misses",
                        "misses", "accesses", "miss_ratio"}};

typedef struct {
    sl_searches searches;
    sl_worker *worker;
    FILE *stream;
    bool json;
    const char *const *columns;
    size_t column, rows;
    sl_work work;
    size_t piece;
} table;

static void check_written(const table *out) {
    if (!ferror(out->stream))
        return;
    sl_worker_reply(out->worker, SL_NO_CELL, json_pack("{si}", "errno", errno));
    sl_worker_end(out->worker);
}

/* Writes the next field of the row; NULL has no value. */
static void put(table *out, const char *value, bool is_text) {
    FILE *stream = out->stream;
    const char *quote = out->json && is_text ? "\"" : "";
    if (out->column > 0)
        fputc(',', stream);
    else if (out->json)
        fputs(out->rows > 0 ? ",\n{" : "\n{", stream);
    if (out->json)
        fprintf(stream, "\"%s\":%s%s%s", out->columns[out->column], quote, value ? value : "null",
                quote);
    else
        fputs(value ? value : "", stream);
    if (out->columns[++out->column])
        return;
    fputc(out->json ? '}' : '\n', stream);
    out->column = 0;
    out->rows++;
    check_written(out);
}

static void put_count(table *out, int64_t count) {
    char text[24];
    snprintf(text, sizeof text, "%" PRId64, count);
    put(out, text, false);
}

static void put_length(table *out) {
    put_count(out, (int64_t)out->searches.runner.layout->longest);
}

/* Returns their sum, which it writes too. */
static uint64_t put_by_region(table *out, const uint64_t *counts) {
    uint64_t sum = 0;
    for (sl_region region = 0; region < SL_REGIONS; region++) {
        put_count(out, (int64_t)counts[region]);
        sum += counts[region];
    }
    put_count(out, (int64_t)sum);
    return sum;
}

static void put_address(void *observer, sl_region region, uintptr_t address, size_t bytes) {
    table *out = observer;
    const sl_runner *runner = &out->searches.runner;
    const size_t job = sl_searches_singly(runner->fixture) ? out->searches.job : out->piece;
    const void *const starts[SL_REGIONS] = {runner->layout->texts[0].symbols,
                                            runner->layout->jobs[job].pattern.symbols,
                                            runner->tables};
    const int64_t offset = (int64_t)(address - (uintptr_t)starts[region]);
    put_length(out);
    put_count(out, (int64_t)job);
    put(out, sl_region_name(region), true);
    /* A constant table or the stack has no offset that would be the same in the next run. */
    if (region == SL_REGION_TABLES && (uint64_t)offset >= runner->stride)
        put(out, NULL, false);
    else
        put_count(out, offset);
    put_count(out, (int64_t)bytes);
}

static void settle_piece(void *context, size_t piece) {
    table *out = context;
    out->piece = piece;
    if (out->work.settle)
        out->work.settle(out->work.context, piece);
}

static void run_piece(void *context, size_t first, size_t count) {
    const table *out = context;
    out->work.run(out->work.context, first, count);
}

static void put_addresses(table *out) {
    sl_model model = sl_searches_model(&out->searches);
    model.observe = put_address;
    model.observer = out;
    const sl_work numbered = {.pieces = out->work.pieces,
                              .sets = 1,
                              .settle = settle_piece,
                              .run = run_piece,
                              .context = out};
    json_decref(sl_model_count(model, NULL, &numbered));
}

/* False if there are none at that distance. */
static bool reuses_at(const sl_locality *locality, size_t distance, uint64_t *reuses) {
    bool any = false;
    for (sl_region region = 0; region < SL_REGIONS; region++)
        any |= (reuses[region] = sl_locality_reuses(locality, region, distance)) > 0;
    return any;
}

static void put_reuses(table *out, const sl_locality *locality) {
    uint64_t counts[SL_REGIONS];
    for (size_t distance = 0; distance < sl_locality_distances(locality); distance++) {
        if (!reuses_at(locality, distance, counts))
            continue;
        put_length(out);
        put_count(out, (int64_t)distance);
        put_by_region(out, counts);
    }
    for (sl_region region = 0; region < SL_REGIONS; region++)
        counts[region] = sl_locality_first_touches(locality, region);
    put_length(out);
    put(out, NULL, false);
    put_by_region(out, counts);
}

/* A row for the smallest cache, and one for each size at which the misses fall. */
static void put_curve(table *out, const sl_locality *locality) {
    uint64_t misses[SL_REGIONS], hits[SL_REGIONS], accesses = 0;
    for (sl_region region = 0; region < SL_REGIONS; region++)
        accesses += misses[region] = sl_locality_accesses(locality, region);
    for (size_t lines = 1; lines <= MAX(sl_locality_distances(locality), 1); lines++) {
        if (!reuses_at(locality, lines - 1, hits) && lines > 1)
            continue;
        for (sl_region region = 0; region < SL_REGIONS; region++)
            misses[region] -= hits[region];
        put_length(out);
        put_count(out, (int64_t)(lines * sl_locality_line_bytes(locality)));
        const double ratio = (double)put_by_region(out, misses) / (double)accesses;
        put_count(out, (int64_t)accesses);
        char text[G_ASCII_DTOSTR_BUF_SIZE];
        put(out, isnan(ratio) ? NULL : g_ascii_formatd(text, sizeof text, "%.9g", ratio), false);
    }
}

static void put_cell(table *out, sl_trace_kind kind) {
    out->work = sl_searches_work(&out->searches);
    if (kind == SL_TRACE_ADDRESSES) {
        put_addresses(out);
    } else {
        g_autoptr(sl_locality) locality =
            sl_locality_new(sl_request_size(out->worker->task, "line_bytes"));
        out->searches.locality = locality;
        json_decref(sl_model_count(sl_searches_model(&out->searches), locality, &out->work));
        (kind == SL_TRACE_REUSE ? put_reuses : put_curve)(out, locality);
    }
    sl_searches_end(&out->searches);
}

void sl_task_trace(sl_worker *worker) {
    const sl_trace_kind kind = (sl_trace_kind)sl_request_size(worker->task, "kind");
    table out = {.worker = worker,
                 .stream = fdopen((int)sl_request_size(worker->task, "output"), "w"),
                 .json = json_is_true(json_object_get(worker->task, "json")),
                 .columns = columns[kind]};
    if (!out.stream)
        sl_worker_fail(worker, "cannot write the trace: %s", g_strerror(errno));
    g_autofree char *heading = g_strjoinv(",", (char **)out.columns);
    for (size_t cell = 0; cell < json_array_size(worker->cells); cell++) {
        g_autofree char *reason = sl_searches_load_model(&out.searches, worker, cell);
        if (reason) {
            sl_worker_reply(worker, (int64_t)cell,
                            json_pack("{so}", "reason", sl_json_text(reason)));
            return;
        }
        if (cell == 0)
            fprintf(out.stream, out.json ? "[" : "%s\n", heading);
        put_cell(&out, kind);
    }
    fputs(out.json ? "\n]\n" : "", out.stream);
    fflush(out.stream);
    check_written(&out);
}
