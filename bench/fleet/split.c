#include "bench/fleet/split.h"

#include "system/disk/files.h"
#include "system/json.h"
#include "system/process.h"
#include "system/quantity.h"
#include "system/words.h"

#include <string.h>

enum { USUAL_MOST_PARTS = 16 };

/* Asks `run` itself, which also finds a fault in the plan before any machine is taken. */
static json_t *list_workloads(const sl_fleet_request *request, GError **error) {
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    g_strv_builder_add(builder, self);
    sl_add_word_list(builder, request->words);
    SL_ADD_WORDS(builder, "--dry-run", "--json");
    g_auto(GStrv) argv = g_strv_builder_end(builder);
    g_auto(sl_outcome) outcome = {0};
    if (!sl_run_program((const char *const *)argv, &outcome, error))
        return NULL;
    g_autoptr(json_t) forecast = outcome.status == 0 ? json_loads(outcome.out, 0, NULL) : NULL;
    if (forecast)
        return json_incref(json_object_get(forecast, "workloads"));
    const char *line = strrchr(g_strchomp(outcome.err), '\n');
    line = line ? line + 1 : outcome.err;
    sl_fail(error, outcome.status == SL_EXIT_UNAVAILABLE ? SL_EXIT_UNAVAILABLE : SL_EXIT_BAD_INPUT,
            "%s", g_str_has_prefix(line, "skiploop: ") ? strchr(line, ' ') + 1 : line);
    return NULL;
}

static size_t count_parts(const sl_fleet_request *request, const json_t *workloads, size_t most) {
    if (workloads)
        return MIN(json_array_size(workloads), most);
    const size_t pieces = request->pieces ? g_strv_length((char **)request->pieces) : 1;
    return pieces <= most ? pieces : 1;
}

static sl_shard *new_shard(const sl_fleet_request *request, size_t part, size_t parts) {
    sl_shard *shard = g_new0(sl_shard, 1);
    const bool by_piece = parts > 1 && request->pieces;
    shard->part =
        by_piece ? g_strdup(request->pieces[part]) : g_strdup_printf("%zu/%zu", part + 1, parts);
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    sl_add_word_list(words, request->words);
    if (parts > 1 && !by_piece)
        SL_ADD_WORDS(words, "--part", shard->part);
    if (*request->operands)
        g_strv_builder_add(words, "--");
    sl_add_word_list(words, by_piece ? (const char *[]){shard->part, NULL} : request->operands);
    shard->words = g_strv_builder_end(words);
    return shard;
}

static char *digest_of(const GPtrArray *shards, const json_t *workloads) {
    g_autofree char *start = g_get_current_dir();
    g_autofree char *data = workloads ? json_dumps(workloads, JSON_SORT_KEYS) : NULL;
    g_autoptr(GString) all = g_string_append(g_string_new(data), start);
    for (guint i = 0; i < shards->len; i++) {
        const sl_shard *shard = shards->pdata[i];
        g_string_append_printf(all, "%c%s", 0, shard->place ? shard->place : "");
        for (char **word = shard->words; *word; word++)
            g_string_append_printf(all, "%c%s", 0, *word);
    }
    return sl_digest(all->str, all->len);
}

GPtrArray *sl_fleet_split(const sl_fleet_request *request, char **digest, GError **error) {
    uint64_t most = USUAL_MOST_PARTS;
    if (request->parts &&
        !sl_parse_integer("--parts", request->parts, 1, SL_MOST_SHARDS, &most, error))
        return NULL;
    g_autoptr(json_t) workloads = NULL;
    if (strcmp(request->words[0], "run") == 0 && !(workloads = list_workloads(request, error)))
        return NULL;
    const size_t parts = count_parts(request, workloads, most);
    const size_t places = request->places ? g_strv_length(request->places) : 1;
    if (parts * places > SL_MOST_SHARDS) {
        sl_fail(error, SL_EXIT_BAD_INPUT,
                "%zu parts on %zu places pass the limit of %d shards; lower --parts", parts, places,
                SL_MOST_SHARDS);
        return NULL;
    }
    GPtrArray *shards = g_ptr_array_new_with_free_func((GDestroyNotify)sl_shard_free);
    for (size_t i = 0; i < parts * places; i++) {
        sl_shard *shard = new_shard(request, i % parts, parts);
        shard->number = i + 1;
        shard->place = request->places ? request->places[i / parts] : NULL;
        g_ptr_array_add(shards, shard);
    }
    *digest = digest_of(shards, workloads);
    return shards;
}
