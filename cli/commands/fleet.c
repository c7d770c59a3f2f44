#include "bench/fleet/fleet.h"
#include "analysis/study/load.h"
#include "analysis/study/study.h"
#include "cli/command.h"
#include "cli/print/table.h"
#include "system/console.h"
#include "system/words.h"

#include <string.h>

extern const sl_command sl_command_run, sl_command_tune, sl_command_survey, sl_command_study;

static sl_fleet_request request;

static const struct poptOption options[] = {
    {"slurm", 0, POPT_ARG_NONE, &request.slurm, 0, "as a Slurm job array, on exclusive nodes",
     NULL},
    {"parallel", 0, POPT_ARG_NONE, &request.parallel, 0, "through GNU parallel", NULL},
    {"on", 0, POPT_ARG_ARGV, &request.places, 0,
     "run the whole plan there: a node, partition=NAME or constraint=NAME for Slurm, an ssh login "
     "or : for parallel; may be repeated",
     "PLACE"},
    {"parts", 0, POPT_ARG_STRING, &request.parts, 0, "cut the plan into at most this many (16)",
     "N"},
    {"only", 0, POPT_ARG_STRING, &request.only, 0, "run just these shards", "3,5-7"},
    {"program", 0, POPT_ARG_STRING, &request.program, 0, "skiploop on those machines", "PATH"},
    {"dry-run", 0, POPT_ARG_NONE, &request.dry_run, 0, "only list the shards", NULL},
    {"output", 'o', POPT_ARG_STRING, &request.output, 0,
     "where to merge the results (skiploop-fleet)", "FILE.db|DIR"},
    POPT_TABLEEND};

/* Copies options so that popt returns each one's position, and stores nothing. */
static void shadow_options(const struct poptOption *table, GArray *shadow) {
    for (; table->longName || table->arg; table++) {
        if (table->argInfo == POPT_ARG_INCLUDE_TABLE) {
            shadow_options(table->arg, shadow);
            continue;
        }
        const struct poptOption copy = {
            .longName = table->longName,
            .shortName = table->shortName,
            .argInfo = table->argInfo == POPT_ARG_NONE ? POPT_ARG_NONE : POPT_ARG_STRING,
            .val = (int)shadow->len + 1,
        };
        g_array_append_val(shadow, copy);
    }
}

static bool check_input(const char *path, GError **error) {
    return (strcmp(path, "-") != 0 && strcmp(path, "/dev/stdin") != 0 &&
            !g_str_has_prefix(path, "/dev/fd/")) ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "shards cannot read a pipe (%s); save it to a file",
                   path);
}

/* Takes over the flags that are about the plan as a whole, and keeps the rest for the shards. */
static bool take_flag(const char *name, const char *value, GStrvBuilder *words, GError **error) {
    if (strcmp(name, "part") == 0 || strcmp(name, "save-patterns") == 0)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "--%s does not go with fleet", name);
    if ((strcmp(name, "text") == 0 || strcmp(name, "patterns") == 0) && !check_input(value, error))
        return false;
    if (strcmp(name, "output") == 0) {
        if (request.output)
            return sl_fail(error, SL_EXIT_BAD_INPUT, "give -o only once");
        request.output = g_intern_string(value);
    } else if (strcmp(name, "dry-run") == 0) {
        request.dry_run = true;
    } else {
        g_autofree char *flag = g_strconcat("--", name, NULL);
        SL_ADD_WORDS(words, flag, value);
    }
    return true;
}

static bool take_operands(const sl_command *command, const char **given, GStrv *operands,
                          GError **error) {
    *operands = given ? g_strdupv((char **)given) : g_new0(char *, 1);
    const size_t count = g_strv_length(*operands);
    if (count < command->least_operands || count > command->most_operands)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s takes %s; see 'skiploop %s --help'",
                       command->name, command->operands ? command->operands : "only options",
                       command->name);
    for (size_t i = 0; i < count; i++)
        if (!check_input((*operands)[i], error))
            return false;
    return true;
}

static bool parse_plan(const sl_command *command, const sl_arguments *arguments, GStrv *words,
                       GStrv *operands, GError **error) {
    g_autoptr(GArray) shadow = g_array_new(TRUE, TRUE, sizeof(struct poptOption));
    shadow_options(command->options, shadow);
    const struct poptOption *table = (const struct poptOption *)shadow->data;
    poptContext context =
        poptGetContext(NULL, (int)arguments->operand_count, (const char **)arguments->operands,
                       table, POPT_CONTEXT_NO_EXEC);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add(builder, command->name);
    int position = 0;
    bool valid = true;
    while (valid && (position = poptGetNextOpt(context)) > 0) {
        const struct poptOption *option = &table[position - 1];
        g_autofree char *value = option->argInfo == POPT_ARG_NONE ? NULL : poptGetOptArg(context);
        valid = take_flag(option->longName, value, builder, error);
    }
    if (position < -1)
        valid = sl_fail(error, SL_EXIT_BAD_INPUT,
                        "%s: %s; see 'skiploop %s --help', and put fleet's own options before --",
                        poptBadOption(context, 0), poptStrerror(position), command->name);
    valid = valid && take_operands(command, poptGetArgs(context), operands, error);
    *words = g_strv_builder_end(builder);
    poptFreeContext(context);
    return valid;
}

static const char *const state_names[] = {[SL_SHARD_OK] = "ok",
                                          [SL_SHARD_NEGATIVE] = "negative",
                                          [SL_SHARD_FAILED] = "failed",
                                          [SL_SHARD_PENDING] = "pending"};

static void print_json(const sl_fleet_result *result) {
    json_t *shards = json_array();
    for (guint i = 0; i < result->shards->len; i++) {
        const sl_shard *shard = result->shards->pdata[i];
        json_array_append_new(
            shards,
            json_pack("{sI so so so so ss so}", "shard", (json_int_t)shard->number, "place",
                      sl_json_text(shard->place), "part", sl_json_text(shard->part), "folder",
                      sl_json_text(shard->folder), "machine", sl_json_text(shard->machine),
                      "status", state_names[shard->state], "reason", sl_json_text(shard->reason)));
    }
    g_autoptr(json_t) summary =
        json_pack("{so so}", "output", sl_json_text(result->database), "shards", shards);
    sl_json_print(summary, stdout);
}

static void print_table(const sl_fleet_result *result) {
    static const char *const columns[] = {"shard", "place", "part", "machine", "status"};
    sl_table *table = sl_table_new("rllll");
    for (size_t column = 0; column < G_N_ELEMENTS(columns); column++)
        sl_table_add(table, "%s", columns[column]);
    size_t merged = 0;
    for (guint i = 0; i < result->shards->len; i++) {
        const sl_shard *shard = result->shards->pdata[i];
        merged += sl_shard_is_done(shard);
        sl_table_add(table, "%zu", shard->number);
        sl_table_add(table, "%s", shard->place ? shard->place : "-");
        sl_table_add(table, "%s", shard->part);
        sl_table_add(table, "%s", shard->machine ? shard->machine : "-");
        sl_table_add(table, "%s", state_names[shard->state]);
    }
    sl_table_print(table);
    if (!request.dry_run && merged > 0)
        sl_print_line("%s holds %zu of %u shards, for 'skiploop report' and 'skiploop export'.",
                      result->database, merged, result->shards->len);
}

static void name_failures(const GPtrArray *shards) {
    for (guint i = 0; i < shards->len; i++) {
        const sl_shard *shard = shards->pdata[i];
        if (shard->state == SL_SHARD_FAILED)
            sl_say("shard %zu failed: %s; see %s, and run it again alone with --only %zu",
                   shard->number, shard->reason, shard->folder, shard->number);
        else if (shard->reason)
            sl_say("shard %zu: %s; see %s", shard->number, shard->reason, shard->folder);
    }
}

static const sl_command *planned_command(const char *name, GError **error) {
    const sl_command *const commands[] = {&sl_command_run, &sl_command_tune, &sl_command_survey,
                                          &sl_command_study};
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        if (strcmp(name, commands[i]->name) == 0)
            return commands[i];
    sl_fail(error, SL_EXIT_BAD_INPUT, "a plan starts with run, tune, survey or study, not '%s'",
            name);
    return NULL;
}

static sl_exit fleet(const sl_arguments *arguments, GError **error) {
    const sl_command *command = planned_command(arguments->operands[0], error);
    g_auto(GStrv) words = NULL;
    g_auto(GStrv) operands = NULL;
    if (!command || !parse_plan(command, arguments, &words, &operands, error))
        return SL_EXIT_BAD_INPUT;
    sl_fleet_request planned = request;
    planned.words = (const char *const *)words;
    planned.operands = (const char *const *)operands;
    if (command == &sl_command_study && g_strcmp0(operands[0], "all") == 0)
        planned.pieces = sl_study_names;
    g_auto(sl_fleet_result) result = {0};
    if (!sl_fleet_run(&planned, &result, error))
        return SL_EXIT_BAD_INPUT;
    (arguments->json ? print_json : print_table)(&result);
    name_failures(result.shards);
    return result.status;
}

const sl_command sl_command_fleet = {
    .name = "fleet",
    .summary = "Run a plan on many machines, through Slurm or GNU parallel, and merge the results",
    .operands = "-- run|tune|survey|study ...",
    .examples = "  skiploop fleet --slurm -o sweep.db -- run --text @bible --lengths 1-64\n"
                "  skiploop fleet --slurm --on partition=zen --on partition=arm -- study all\n"
                "  skiploop fleet --parallel --on : --on me@graviton -- tune @ecoli\n",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .options = options,
    .run = fleet,
};
