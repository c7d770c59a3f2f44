#include "bench/fleet/shard.h"

#include "bench/store/store.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static char *path_in(const sl_shard *shard, const char *name) {
    return g_build_filename(shard->folder, name, NULL);
}

char *sl_shard_results(const sl_shard *shard) {
    return path_in(shard, "results.db");
}

static void append_quoted(GString *script, const char *before, const char *word,
                          const char *after) {
    g_autofree char *quoted = g_shell_quote(word);
    g_string_append_printf(script, "%s%s%s", before, quoted, after);
}

/* An engine may have copied the folder to a machine that lacks this one's paths. */
static GString *compose_script(const sl_shard *shard, const char *program) {
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *start = g_get_current_dir();
    GString *script = g_string_new("#!/bin/sh\n"
                                   "# One shard of 'skiploop fleet'.\n"
                                   "CDPATH='' cd -- \"$(dirname -- \"$0\")\" || exit 2\n"
                                   "shard=$PWD\n"
                                   "exec </dev/null >output 2>log\n");
    append_quoted(script, "program=", program ? program : self, "\n");
    if (!program)
        g_string_append(script, "[ -x \"$program\" ] || program=skiploop\n");
    append_quoted(script, "cd ", start, " 2>/dev/null || cd || exit 2\n");
    append_quoted(script, "\"$program\" ", shard->words[0],
                  strcmp(shard->words[0], "run") == 0 ? " -o \"$shard/results.db\""
                                                      : " -o \"$shard\"");
    for (char **word = shard->words + 1; *word; word++)
        append_quoted(script, " ", *word, "");
    return g_string_append(script, "\nstatus=$?\n"
                                   "echo $status >\"$shard/status\"\n"
                                   "exit $status\n");
}

bool sl_shard_prepare(const sl_shard *shard, const char *program, GError **error) {
    g_autofree char *status = path_in(shard, "status");
    g_autofree char *log = path_in(shard, "log");
    g_autofree char *path = path_in(shard, SL_SHARD_SCRIPT);
    g_autoptr(GString) script = compose_script(shard, program);
    if (g_mkdir_with_parents(shard->folder, 0777) != 0 || (unlink(status) != 0 && errno != ENOENT))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "cannot write in %s: %s", shard->folder,
                       g_strerror(errno));
    unlink(log);
    return g_file_set_contents(path, script->str, (gssize)script->len, error);
}

/* NULL if the file is missing or blank. */
static char *last_line(const sl_shard *shard, const char *name) {
    g_autofree char *path = path_in(shard, name);
    g_autofree char *contents = NULL;
    if (!g_file_get_contents(path, &contents, NULL, NULL) || !*g_strchomp(contents))
        return NULL;
    const char *line_end = strrchr(contents, '\n');
    return g_strdup(line_end ? line_end + 1 : contents);
}

static bool read_results(sl_shard *shard) {
    g_autofree char *path = sl_shard_results(shard);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) runs = sl_store_read((const char *[]){path, NULL}, &error);
    const sl_run *run = runs && runs->len > 0 ? runs->pdata[runs->len - 1] : NULL;
    if (!run || !run->finished) {
        shard->reason = g_strdup(error ? error->message : "its results are unfinished");
        return false;
    }
    shard->machine = g_strdup(sl_json_string_at(run->machine, "host"));
    return true;
}

static char *why_it_failed(const sl_shard *shard) {
    if (shard->exit_status < 0)
        return g_strconcat("it did not run to its end", shard->engine_says ? ": " : NULL,
                           shard->engine_says, NULL);
    g_autofree char *said = last_line(shard, "log");
    return g_strdup_printf("exit status %d%s%s", shard->exit_status, said ? ", " : "",
                           said ? said : "");
}

void sl_shard_judge(sl_shard *shard) {
    g_clear_pointer(&shard->machine, g_free);
    g_clear_pointer(&shard->reason, g_free);
    g_autofree char *status = last_line(shard, "status");
    guint64 number = 0;
    const bool ended = status && g_ascii_string_to_unsigned(status, 10, 0, 255, &number, NULL);
    shard->exit_status = ended ? (int)number : -1;
    shard->state = ended || shard->started ? SL_SHARD_FAILED : SL_SHARD_PENDING;
    if (ended && number <= SL_EXIT_NEGATIVE) {
        if (read_results(shard))
            shard->state = number == SL_EXIT_DONE ? SL_SHARD_OK : SL_SHARD_NEGATIVE;
    } else if (shard->state == SL_SHARD_FAILED) {
        shard->reason = why_it_failed(shard);
    }
    if (shard->state == SL_SHARD_NEGATIVE)
        shard->reason = g_strdup("a kernel was wrong, crashed or timed out");
}

void sl_shards_blame(const GPtrArray *shards, const char *message) {
    for (guint i = 0; i < shards->len; i++) {
        sl_shard *shard = shards->pdata[i];
        g_free(shard->engine_says);
        shard->engine_says = g_strdup(message);
    }
}

bool sl_shard_has_ended(const sl_shard *shard) {
    g_autofree char *status = path_in(shard, "status");
    return g_file_test(status, G_FILE_TEST_EXISTS);
}

bool sl_shard_is_done(const sl_shard *shard) {
    return shard->state == SL_SHARD_OK || shard->state == SL_SHARD_NEGATIVE;
}

void sl_shard_free(sl_shard *shard) {
    g_free(shard->part);
    g_strfreev(shard->words);
    g_free(shard->folder);
    g_free(shard->engine_says);
    g_free(shard->machine);
    g_free(shard->reason);
    g_free(shard);
}
