#include "bench/worker/counting/searches.h"

#include "bench/worker/caches.h"

enum { LINE_BYTES = 64, STACK_BYTES = 512 };

static volatile uint8_t loaded; /* valgrind drops a load whose value is unused */

static sl_range bytes_of(const sl_searches *searches, const sl_string *string) {
    return (sl_range){string->symbols, string->length * searches->runner.layout->symbol_bytes};
}

static void load(sl_range range) {
    const uint8_t *bytes = range.start;
    uint8_t sum = range.bytes ? bytes[range.bytes - 1] : 0;
    for (size_t i = 0; i < range.bytes; i += LINE_BYTES)
        sum |= bytes[i];
    loaded = sum;
}

static void touch(const sl_searches *searches, sl_region region, sl_range range) {
    if (!searches->model_build)
        load(range);
    else if (searches->locality)
        sl_locality_observe(searches->locality, region, (uintptr_t)range.start, range.bytes);
}

static void touch_first_set(const sl_searches *searches) {
    const sl_layout *layout = searches->runner.layout;
    const sl_layout_job *jobs = layout->jobs;
    const bool overlap = searches->runner.fixture->replay;
    if (overlap)
        touch(searches, SL_REGION_TEXT, (sl_range){layout->text.start, layout->text.bytes});
    for (size_t j = 0; j < searches->runner.fixture->set_jobs; j++) {
        const bool fresh = !overlap && (j == 0 || jobs[j].texts != jobs[j - 1].texts);
        for (size_t i = 0; fresh && i < jobs[j].text_count; i++)
            touch(searches, SL_REGION_TEXT, bytes_of(searches, &jobs[j].texts[i]));
        touch(searches, SL_REGION_PATTERN, bytes_of(searches, &jobs[j].pattern));
    }
}

/* One job stands for a whole warming pass: the one that a rotation runs just before the first. */
static void warm(void *context) {
    sl_searches *searches = context;
    const sl_fixture *fixture = searches->runner.fixture;
    const bool rotates = fixture->job_count > fixture->set_jobs;
    sl_searches_end(searches);
    if (!rotates)
        touch_first_set(searches);
    sl_runner_run(&searches->runner, (sl_jobs){fixture->job_count - 1, fixture->job_count}, 1);
    if (rotates)
        touch_first_set(searches);
}

static void run_jobs(void *context, size_t first, size_t count) {
    sl_searches *searches = context;
    searches->answer += sl_runner_run(&searches->runner, (sl_jobs){first, first + count}, 1);
}

void sl_searches_end(sl_searches *searches) {
    if (searches->prepared)
        sl_runner_release(&searches->runner, 0);
    searches->prepared = NULL;
}

static void prepare_job(void *context, size_t job) {
    sl_searches *searches = context;
    if (searches->prepared == &searches->runner.layout->jobs[job])
        return;
    sl_searches_end(searches);
    searches->prepared = &searches->runner.layout->jobs[job];
    sl_runner_prepare(&searches->runner, searches->prepared, 0);
}

static void run_prepared_job(void *context, size_t job, size_t count) {
    sl_searches *searches = context;
    searches->answer += sl_runner_run_prepared(&searches->runner, (sl_jobs){job, job + count});
}

static bool is_cold(sl_cache_state state, sl_region region) {
    return state == SL_COLD || (state == SL_COLD_TEXT && region == SL_REGION_TEXT) ||
           (state == SL_COLD_TABLES && region == SL_REGION_TABLES);
}

/* Eviction empties whole sets, so what should stay is loaded again, the harness's own data too. */
static void evict_simulated(const sl_searches *searches, const sl_layout_job *job) {
    const sl_runner *runner = &searches->runner;
    const sl_range regions[SL_REGIONS] = {bytes_of(searches, &searches->text),
                                          bytes_of(searches, &job->pattern),
                                          {runner->tables, runner->stride}};
    const uint8_t stack[STACK_BYTES] = {0}; /* where the search's frames will be */
    const sl_range harness[] = {{searches, offsetof(sl_searches, fixture) + sizeof(sl_fixture)},
                                {runner->kernel, sizeof *runner->kernel},
                                {runner->layout, sizeof *runner->layout},

                                {stack, sizeof stack}};
    for (sl_region region = 0; region < SL_REGIONS; region++)
        if (is_cold(runner->fixture->cache, region))
            searches->evict(regions[region].start, regions[region].bytes);
    for (sl_region region = 0; region < SL_REGIONS; region++)
        if (!is_cold(runner->fixture->cache, region))
            load(regions[region]);
    for (size_t i = 0; i < G_N_ELEMENTS(harness); i++)
        load(harness[i]);
}

static void evict(const sl_searches *searches, const sl_layout_job *job) {
    if (searches->evict)
        evict_simulated(searches, job);
    else if (!searches->model_build)
        sl_evict(&searches->runner, job, &searches->text);
    for (sl_region region = 0; searches->locality && region < SL_REGIONS; region++)
        if (is_cold(searches->runner.fixture->cache, region))
            sl_locality_evict(searches->locality, region);
}

/* A model build's caches hold only what they are shown. The caller's lines pass for text there. */
static void run_caller(const sl_searches *searches, const sl_layout_job *job) {
    const sl_fixture *fixture = searches->runner.fixture;
    if (!searches->model_build) {
        sl_run_caller(&searches->runner, job, &searches->text);
        return;
    }
    if (!is_cold(fixture->cache, SL_REGION_TEXT))
        touch(searches, SL_REGION_TEXT, bytes_of(searches, &searches->text));
    if (!is_cold(fixture->cache, SL_REGION_PATTERN))
        touch(searches, SL_REGION_PATTERN, bytes_of(searches, &job->pattern));
    if (fixture->caller.bytes > 0)
        touch(searches, SL_REGION_TEXT, (sl_range){fixture->caller.start, fixture->caller.bytes});
}

static void settle_search(void *context, size_t search) {
    sl_searches *searches = context;
    const sl_layout_job *jobs = searches->runner.layout->jobs;
    if (search < searches->first_search)
        searches->job = searches->first_search = 0;
    while (search - searches->first_search >= jobs[searches->job].text_count)
        searches->first_search += jobs[searches->job++].text_count;
    searches->settled = jobs[searches->job];
    searches->text = searches->settled.texts[search - searches->first_search];
    if (searches->runner.fixture->prepare == SL_PREPARE_ONCE)
        prepare_job(searches, searches->job);
    if (searches->runner.fixture->cache != SL_WARM)
        evict(searches, &searches->settled);
    if (searches->runner.fixture->has_caller)
        run_caller(searches, &searches->settled);
}

static void run_settled_search(void *context, size_t search, size_t count) {
    (void)search, (void)count;
    sl_searches *searches = context;
    const sl_layout_job *job = &searches->settled;
    if (!searches->prepared)
        sl_runner_prepare(&searches->runner, job, 0);
    searches->answer += sl_runner_search(&searches->runner, job, 0, &searches->text, NULL);
    if (!searches->prepared)
        sl_runner_release(&searches->runner, 0);
}

static uint64_t take_answer(void *context) {
    sl_searches *searches = context;
    const uint64_t answer = searches->answer;
    searches->answer = 0;
    return answer;
}

static size_t searches_in(const sl_layout *layout, size_t jobs) {
    size_t count = 0;
    for (size_t j = 0; j < jobs; j++)
        count += layout->jobs[j].text_count;
    return count;
}

static void describe_memory(const sl_searches *searches, sl_work *work) {
    const sl_runner *runner = &searches->runner;
    const sl_layout *layout = runner->layout;
    work->cold = runner->fixture->cache == SL_COLD;
    work->regions[SL_REGION_TEXT] = (sl_range){layout->text.start, layout->text.bytes};
    work->regions[SL_REGION_PATTERN] = bytes_of(searches, &layout->jobs[0].pattern);
    work->regions[SL_REGION_TABLES] = (sl_range){runner->tables, runner->stride};
    work->huge = work->regions[SL_REGION_TEXT];
    work->huge_page_bytes = layout->page_bytes;
}

sl_work sl_searches_work(sl_searches *searches) {
    searches->fixture = *searches->runner.fixture;
    const sl_fixture *fixture = searches->runner.fixture = &searches->fixture;
    sl_work work = {.pieces = fixture->set_jobs,
                    .sets = fixture->job_count / fixture->set_jobs,
                    .warm = warm,
                    .run = run_jobs,
                    .take_answer = take_answer,
                    .context = searches};
    describe_memory(searches, &work);
    /* A search for the first match may be far shorter than loading its text. */
    work.warm_ups_long = fixture->mode == SL_FIRST ? 0 : fixture->set_jobs;
    if (searches->runner.layout->padding)
        sl_warm_texts(&searches->runner, (sl_jobs){0, fixture->job_count});
    if (sl_searches_singly(fixture)) {
        work.pieces = searches_in(searches->runner.layout, fixture->set_jobs);
        /* Sets of unlike numbers of lines cannot be rotated piece by piece. */
        if (searches_in(searches->runner.layout, fixture->job_count) != work.sets * work.pieces)
            work.sets = 1;
        work.settle = settle_search;
        work.run = run_settled_search;
    } else if (fixture->prepare == SL_PREPARE_ONCE) {
        work.settle = prepare_job;
        work.run = run_prepared_job;
    }
    return work;
}

sl_model sl_searches_model(const sl_searches *searches) {
    const sl_layout *layout = searches->runner.layout;
    return (sl_model){.text = {layout->text.start, layout->text.bytes},
                      .pattern = {layout->patterns.start, layout->patterns.bytes}};
}

char *sl_searches_load_model(sl_searches *searches, sl_worker *worker, size_t cell) {
    *searches = (sl_searches){.model_build = true};
    char *reason = sl_runner_load(&searches->runner, worker, cell, 0);
    if (!reason && searches->runner.kernel->uncounted)
        return g_strdup("it works outside the accessors, so it has no model counts");
    return reason;
}
