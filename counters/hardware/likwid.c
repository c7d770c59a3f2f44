/* Talks to skiploop-likwid: likwid_main.c has the messages. */
#include "counters/hardware/pmu.h"

#include "system/disk/paths.h"
#include "system/process.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define PATIENCE_SECONDS 30
#define MOST_QUOTED_BYTES 240

typedef struct {
    sl_pmu pmu;
    sl_child helper;
    FILE *replies;
    size_t count;
    char line[8192];
} likwid_group;

static bool receive(likwid_group *group) {
    if (!fgets(group->line, sizeof group->line, group->replies))
        return false;
    group->line[strcspn(group->line, "\n")] = '\0';
    return true;
}

static bool ask(likwid_group *group, char request) {
    return send(fileno(group->replies), &request, 1, MSG_NOSIGNAL) == 1 && receive(group);
}

static bool read_group(sl_pmu *pmu, double *totals) {
    likwid_group *group = (likwid_group *)pmu;
    if (!ask(group, 'r'))
        return false;
    char *next = group->line;
    for (size_t i = 0; i < group->count; i++) {
        const char *field = next;
        totals[i] = g_ascii_strtod(field, &next);
        if (next == field)
            return false;
    }
    return true;
}

static json_t *derive(sl_pmu *pmu) {
    likwid_group *group = (likwid_group *)pmu;
    g_auto(GStrv) fields = g_strsplit(ask(group, 'd') ? group->line : "", "\t", -1);
    json_t *derived = json_object();
    for (char **field = fields; field[0] && field[1]; field += 2)
        json_object_set_new(derived, field[0], sl_json_number(g_ascii_strtod(field[1], NULL)));
    return derived;
}

/* The helper gives the counters back when its socket closes. */
static void end_helper(likwid_group *group, sl_outcome *outcome) {
    fclose(group->replies);
    if (!sl_child_wait(&group->helper, 2, outcome))
        sl_child_kill(&group->helper, outcome);
    g_free(group);
}

static void close_group(sl_pmu *pmu) {
    g_auto(sl_outcome) outcome = {0};
    end_helper((likwid_group *)pmu, &outcome);
}

static likwid_group *start_helper(const char *name, int cpu, GError **error) {
    g_autofree char *program = sl_helper_path("skiploop-likwid");
    int ends[2];
    if (!g_file_test(program, G_FILE_TEST_IS_EXECUTABLE)) {
        sl_fail(error, SL_EXIT_UNAVAILABLE,
                "this skiploop was built without likwid; install likwid and build it again");
        return NULL;
    }
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "cannot talk to likwid: %s", g_strerror(errno));
        return NULL;
    }
    setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){.tv_sec = PATIENCE_SECONDS},
               sizeof(struct timeval));
    g_autofree char *socket = g_strdup_printf("%d", ends[1]);
    g_autofree char *core = g_strdup_printf("%d", cpu);
    g_autofree likwid_group *group = g_new0(likwid_group, 1);
    const bool started = sl_child_start(
        &group->helper, (const char *[]){program, socket, core, name, NULL}, &ends[1], 1, error);
    close(ends[1]);
    if (!started) {
        close(ends[0]);
        return NULL;
    }
    group->replies = fdopen(ends[0], "r");
    group->pmu = (sl_pmu){.read = read_group, .derive = derive, .close = close_group};
    return g_steal_pointer(&group);
}

/* The start of what likwid printed, on one line, without the places in its source. */
static char *own_words(const char *printed) {
    g_autoptr(GRegex) clutter =
        g_regex_new("(\\s|;|ERROR( -|:)|\\[\\S+\\.[ch]:\\S+\\])+", G_REGEX_RAW, 0, NULL);
    g_autofree char *line = g_regex_replace_literal(clutter, printed, -1, 0, " ", 0, NULL);
    g_strstrip(line);
    return g_strdup_printf("%.*s%s", MOST_QUOTED_BYTES, line,
                           strlen(line) > MOST_QUOTED_BYTES ? "..." : "");
}

static char *remedy(bool uses_perf, int cpu) {
    g_autofree char *device = g_strdup_printf("/dev/cpu/%d/msr", cpu);
    g_autofree char *safe_device = g_strconcat(device, "_safe", NULL);
    if (uses_perf)
        return g_strdup("this likwid uses perf_event, which needs kernel.perf_event_paranoid at "
                        "most 2, and 0 for memory and energy");
    if (access(safe_device, F_OK) == 0)
        return g_strdup_printf("run with LIKWID_MODE=0 as a user who may write to %s, and have "
                               "likwid's registers put on its allowlist",
                               safe_device);
    if (access(device, F_OK) == 0)
        return g_strdup("run as root, or make likwid-accessD setuid root");
    return g_strdup_printf("run `sudo modprobe msr`, as %s is missing", device);
}

static void explain_refusal(char **fields, const char *printed, const char *name, int cpu,
                            GError **error) {
    const bool has_step = g_strv_length(fields) == 3;
    if (g_strcmp0(fields[0], "unknown") == 0) {
        g_autofree char *groups = g_strjoinv(" ", fields + 1);
        sl_fail(error, SL_EXIT_BAD_INPUT, "likwid has no group %s for this CPU; it has %s", name,
                groups);
    } else if (has_step && strcmp(fields[1], "perfmon_getGroups") == 0) {
        sl_fail(error, SL_EXIT_UNAVAILABLE,
                "the installed likwid does not know this CPU; install a newer one, or use "
                "--counters perf");
    } else {
        g_autofree char *said = own_words(printed);
        g_autofree char *cure = remedy(has_step && strcmp(fields[2], "perf_event") == 0, cpu);
        sl_fail(error, SL_EXIT_UNAVAILABLE, "likwid failed in %s%s%s%s; %s",
                has_step ? fields[1] : "its library", *said ? " (\"" : "", said, *said ? "\")" : "",
                cure);
    }
}

sl_pmu *sl_likwid_open(const char *name, int cpu, GStrv *events, GError **error) {
    likwid_group *group = start_helper(name, cpu, error);
    if (!group)
        return NULL;
    g_auto(GStrv) fields = g_strsplit(receive(group) ? group->line : "", "\t", -1);
    if (g_strcmp0(fields[0], "events") != 0) {
        g_auto(sl_outcome) outcome = {0};
        end_helper(group, &outcome);
        explain_refusal(fields, outcome.err, name, cpu, error);
        return NULL;
    }
    group->count = MIN(g_strv_length(fields + 1), SL_MOST_EVENTS);
    *events = g_new0(char *, group->count + 1);
    for (size_t i = 0; i < group->count; i++)
        (*events)[i] = g_strdup(fields[1 + i]);
    return &group->pmu;
}
