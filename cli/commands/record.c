#include "cli/command.h"
#include "cli/print/recording.h"

#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>

static char *output_flag;

/* By the same signal, if one ended it; and without a core dump to replace the command's own. */
static int end_as(int wait_status) {
    if (!WIFSIGNALED(wait_status))
        return WEXITSTATUS(wait_status);
    const int number = WTERMSIG(wait_status);
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    prctl(PR_SET_DUMPABLE, 0);
    signal(number, SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
    return 128 + number;
}

static sl_exit record(const sl_arguments *arguments, GError **error) {
    const char *path = output_flag ? output_flag : "skiploop.calls";
    g_auto(sl_recorded) recorded = {0};
    if (!sl_record_command(arguments->operands, path, &recorded, error))
        return SL_EXIT_BAD_INPUT;
    (arguments->json ? sl_print_recorded_json : sl_print_recorded)(&recorded, path);
    return (sl_exit)end_as(recorded.wait_status);
}

static const struct poptOption options[] = {
    {"output", 'o', POPT_ARG_STRING, &output_flag, 0,
     "the calls file, which holds a sample of the program's data", "skiploop.calls"},
    POPT_TABLEEND};

const sl_command sl_command_record = {
    .name = "record",
    .summary = "Run a program once, and sample its memmem, strstr and strcasestr calls",
    .operands = "-- COMMAND...",
    .examples = "  skiploop record -- busybox grep -ciF timeout app.log\n"
                "  skiploop record -o filter.calls -- ./filter <app.log >/dev/null\n"
                "  skiploop tune --calls filter.calls -o tuned\n",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .runs_operands = true,
    .options = options,
    .run = record,
};
