/* A session's beginning and end, and what it stores. */
#include "bench/session/session_private.h"

#include "bench/session/t_slow.h"
#include "bench/store/writer.h"
#include "counters/calibration/calibration.h"
#include "counters/machine/machine.h"
#include "system/console.h"
#include "system/quantity.h"

#include <math.h>
#include <string.h>

enum { MOST_ROUNDS = 100000 };

bool sl_measure_parse(const sl_measure_request *request, sl_measure *measure, GError **error) {
    uint64_t rounds = 0;
    *measure = (sl_measure){.timeout = 10};
    const bool valid = (!request->budget ||
                        sl_parse_duration("--budget", request->budget, &measure->budget, error)) &&
                       (!request->timeout || sl_parse_duration("--timeout", request->timeout,
                                                               &measure->timeout, error)) &&
                       (!request->rounds || sl_parse_integer("--rounds", request->rounds, 1,
                                                             MOST_ROUNDS, &rounds, error)) &&
                       sl_choose_cpu(request->cpu, &measure->cpu, error);
    measure->rounds = rounds;
    return valid;
}

static char *quote_command(const char *const *argv) {
    static const char plain[] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "@%+=:,./_-";
    GString *line = g_string_new("skiploop");
    for (; *argv; argv++) {
        g_autofree char *printable = sl_printable(*argv);
        if (**argv && strspn(*argv, plain) == strlen(*argv)) {
            g_string_append_printf(line, " %s", *argv);
        } else if (strcmp(printable, *argv) == 0) {
            g_autofree char *quoted = g_shell_quote(*argv);
            g_string_append_printf(line, " %s", quoted);
        } else {
            g_string_append(line, " $'");
            for (const char *at = *argv; *at; at++)
                g_string_append_printf(line, strchr(plain, *at) ? "%c" : "\\x%02x", (uint8_t)*at);
            g_string_append_c(line, '\'');
        }
    }
    return g_string_free(line, FALSE);
}

/* A file that --core names is data, as a text is. */
static void hash_cores(GChecksum *hash, const json_t *counters) {
    const json_t *others = json_object_get(counters, SL_OTHER_SETTINGS);
    for (size_t i = 0; counters; counters = json_array_get(others, i++)) {
        const char *digest = sl_setting_of(counters).core_digest;
        g_checksum_update(hash, (const guchar *)(digest ? digest : ""), -1);
    }
}

/* Where the results go, and how they are printed, is no part of the plan. */
static char *hash_plan(const char *const *argv, const char *inputs, const json_t *counters) {
    g_autoptr(GChecksum) hash = g_checksum_new(G_CHECKSUM_SHA256);
    for (; *argv; argv++) {
        if ((strcmp(*argv, "-o") == 0 || strcmp(*argv, "--output") == 0) && argv[1])
            argv++;
        else if (strcmp(*argv, "--json") != 0 && !g_str_has_prefix(*argv, "--output="))
            g_checksum_update(hash, (const guchar *)*argv, (gssize)strlen(*argv) + 1);
    }
    g_checksum_update(hash, (const guchar *)(inputs ? inputs : ""), -1);
    hash_cores(hash, counters);
    return g_strndup(g_checksum_get_string(hash), 16);
}

static sl_run *new_run(const char *const *argv, const char *plan, json_t *machine) {
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    sl_run *run = sl_run_new();
    run->uuid = g_uuid_string_random();
    run->command = g_strdup(argv[0]);
    run->command_line = quote_command(argv);
    run->plan = g_strdup(plan);
    run->started = g_date_time_format(now, "%Y-%m-%dT%H:%M:%S.%fZ");
    run->version = g_strdup(SL_VERSION);
    run->machine = json_incref(machine);
    json_object_set_new(run->notes, "t_slow", json_real((double)sl_calibrate_t_slow()));
    return run;
}

static bool has_other_code(const sl_run *run, const GPtrArray *built) {
    g_autoptr(GHashTable) hashes = g_hash_table_new(NULL, NULL);
    for (guint i = 0; built && i < built->len; i++) {
        const sl_variant *variant = built->pdata[i];
        g_autoptr(sl_variant_info) info = sl_variant_info_of(variant);
        g_hash_table_insert(hashes, (void *)info->key, variant->code.hash);
    }
    for (guint i = 0; i < run->cells->len; i++) {
        const sl_variant_info *stored = ((const sl_cell *)run->cells->pdata[i])->variant;
        const char *hash = g_hash_table_lookup(hashes, stored->key);
        /* A tuning makes its tuned.c afresh. */
        if (hash ? stored->code_hash && strcmp(hash, stored->code_hash) != 0
                 : stored->origin == SL_ORIGIN_TUNED) {
            sl_say("%s is not the code that the unfinished run timed, so this is a new run",
                   stored->label);
            return true;
        }
    }
    return false;
}

static bool begin_run(sl_session *session, sl_plan asked, const char *path, GError **error) {
    g_autoptr(json_t) machine = sl_machine_describe(session->measure.cpu);
    g_autofree char *plan = hash_plan(asked.argv, asked.inputs, session->measure.counters);
    sl_store *store = session->store;
    if (store) {
        sl_store_begin(store);
        session->run = sl_store_resume(store, plan, machine);
    }
    if (session->run && has_other_code(session->run, asked.built))
        g_clear_pointer(&session->run, sl_run_free);
    if (store && session->run) {
        sl_say("resuming the unfinished run in %s, after %u rounds", path,
               session->run->rounds->len);
    } else {
        session->run = new_run(asked.argv, plan, machine);
        json_object_set_new(session->run->notes, "full_width",
                            json_real(sl_known_full_width(session->measure.cpu)));
        json_object_set(session->run->notes, "counters", session->measure.counters);
        if (!store)
            return true;
        sl_store_put_run(store, session->run);
        const char *name = NULL;
        const json_t *note = NULL;
        json_object_foreach(session->run->notes, name, note) sl_store_put_note(store, name, note);
    }
    return sl_store_commit(store, error);
}

sl_session *sl_session_open_plan(sl_plan plan, const sl_measure_request *request, const char *path,
                                 GError **error) {
    g_autoptr(sl_session) session = g_new0(sl_session, 1);
    session->bindings = g_array_new(FALSE, TRUE, sizeof(sl_live_cell));
    session->workload_ids = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    session->cells_by_variant = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    session->cells_by_code = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    session->followers = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref);
    session->launch_seconds = 0.008;
    session->longest_pass = INFINITY;
    sl_measure *measure = &session->measure;
    /* A file that exists is judged first; a new one is made only once all else is in order. */
    const bool exists = path && g_file_test(path, G_FILE_TEST_EXISTS);
    if (!sl_measure_parse(request, measure, error) ||
        (exists && !(session->store = sl_store_open(path, true, error))) ||
        !(measure->counters = sl_counters_choose(&request->counters, measure->cpu, error)) ||
        (path && !exists && !(session->store = sl_store_open(path, true, error))) ||
        !begin_run(session, plan, path, error))
        return NULL;
    session->t_slow = (float)sl_json_number_at(session->run->notes, "t_slow");
    session->stored_workloads = session->run->workloads->len;
    session->stored_cells = session->run->cells->len;
    sl_session_index_cells(session);
    return g_steal_pointer(&session);
}

sl_session *sl_session_open(const char *const *argv, const char *inputs,
                            const sl_measure_request *request, const char *path, GError **error) {
    return sl_session_open_plan((sl_plan){argv, inputs, NULL}, request, path, error);
}

void sl_session_free(sl_session *session) {
    if (!session)
        return;
    sl_store_close(session->store);
    sl_run_free(session->run);
    json_decref(session->measure.counters);
    g_array_unref(session->bindings);
    g_hash_table_unref(session->workload_ids);
    g_hash_table_unref(session->cells_by_variant);
    g_hash_table_unref(session->cells_by_code);
    g_hash_table_unref(session->followers);
    g_free(session);
}

const sl_measure *sl_session_measure(const sl_session *session) {
    return &session->measure;
}

float sl_session_t_slow(const sl_session *session) {
    return session->t_slow;
}

const sl_run *sl_session_run(const sl_session *session) {
    return session->run;
}

/* Every transaction starts by adding the workloads and cells made since the last. */
static void begin(sl_session *session) {
    const sl_run *run = session->run;
    sl_store_begin(session->store);
    while (session->stored_workloads < run->workloads->len)
        sl_store_put_workload(session->store, run, session->stored_workloads++);
    while (session->stored_cells < run->cells->len)
        sl_store_put_cell(session->store, run->cells->pdata[session->stored_cells++]);
}

bool sl_session_save(sl_session *session, const sl_live_cell *live_cells, size_t count,
                     GError **error) {
    if (session->store)
        begin(session);
    for (size_t i = 0; i < count; i++) {
        const sl_cell *cell = live_cells[i].cell;
        if (session->store)
            sl_store_put_cell(session->store, cell);
        const GPtrArray *followers = g_hash_table_lookup(session->followers, cell);
        for (guint f = 0; followers && f < followers->len; f++) {
            sl_cell_follow(followers->pdata[f], cell);
            if (session->store)
                sl_store_put_cell(session->store, followers->pdata[f]);
        }
    }
    return !session->store || sl_store_commit(session->store, error);
}

bool sl_session_save_round(sl_session *session, const sl_live_cell *live_cells, size_t count,
                           GError **error) {
    if (!session->store)
        return true;
    const GArray *rounds = session->run->rounds;
    begin(session);
    sl_store_put_round(session->store, &g_array_index(rounds, sl_round, rounds->len - 1));
    for (size_t i = 0; i < count; i++)
        sl_store_put_samples(session->store, live_cells[i].cell,
                             sl_cell_rounds(live_cells[i].cell) - 1);
    return sl_store_commit(session->store, error);
}

bool sl_session_note(sl_session *session, const char *name, json_t *note, GError **error) {
    json_object_set_new(session->run->notes, name, note);
    if (!session->store)
        return true;
    begin(session);
    sl_store_put_note(session->store, name, note);
    return sl_store_commit(session->store, error);
}

bool sl_session_conclude(sl_session *session, json_t *notes, GError **error) {
    sl_progress_end();
    json_object_update(session->run->notes, notes);
    session->run->finished = true;
    if (!session->store)
        return true;
    begin(session);
    const char *name = NULL;
    const json_t *note = NULL;
    json_object_foreach(notes, name, note) sl_store_put_note(session->store, name, note);
    sl_store_put_finished(session->store);
    return sl_store_commit(session->store, error);
}
