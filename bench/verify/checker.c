#include "bench/verify/checker.h"

#include "system/disk/paths.h"
#include "system/parallel.h"
#include "system/process.h"
#include "system/words.h"
#include "toolchain/build/compiler.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/utsname.h>

static char *compiler_file(const char *cc, const char *name) {
    g_autofree char *flag = g_strconcat("-print-file-name=", name, NULL);
    g_auto(sl_outcome) outcome = {0};
    if (!sl_run_compiler(cc, (const char *[]){flag, NULL}, &outcome, NULL))
        return NULL;
    return g_path_is_absolute(g_strchomp(outcome.out)) ? g_steal_pointer(&outcome.out) : NULL;
}

/* Code built with a sanitizer needs its library in the process before any other. */
static void add_sanitizer(GStrvBuilder *command, const sl_variant *variant) {
    const char *flag = strstr(variant->cflags, "-fsanitize=");
    if (!flag)
        return;
    const bool address = strstr(flag, "address");
    struct utsname system;
    uname(&system);
    g_autofree char *clang_name = g_strdup_printf(
        "libclang_rt.%s-%s.so", address ? "asan" : "ubsan_standalone", system.machine);
    g_autofree char *library = compiler_file(variant->cc, clang_name);
    if (!library && address)
        library = compiler_file(variant->cc, "libasan.so");
    if (!library)
        return;
    g_autofree char *preload = g_strconcat("LD_PRELOAD=", library, NULL);
    /* gcc 14.2 misaligns AVX-512's vectors in the frames that detect use after return. */
    SL_ADD_WORDS(command, "env", preload,
                 "ASAN_OPTIONS=detect_leaks=0:symbolize=0:handle_segv=0:handle_sigbus=0:"
                 "detect_stack_use_after_return=0");
}

static char *cause_of(const sl_outcome *outcome) {
    if (outcome->signal)
        return g_strdup(g_strsignal(outcome->signal));
    return *outcome->err ? g_strndup(outcome->err, strcspn(outcome->err, "\n"))
                         : g_strdup_printf("it exits with status %d", outcome->status);
}

/* While it loads a kernel, the checker runs that kernel's constructors. At any other time, only
 * its children run the kernel. */
static sl_checker_answer *answer_in(const sl_outcome *outcome, GError **error) {
    static const char loaded[] = SL_CHECKER_STARTED SL_CHECKER_LOADED;
    sl_checker_answer *answer = outcome->status == 0 && g_str_has_prefix(outcome->out, loaded)
                                    ? sl_checker_answer_from_json(outcome->out + strlen(loaded))
                                    : NULL;
    if (answer)
        return answer;
    g_autofree char *cause = cause_of(outcome);
    if (strcmp(outcome->out, SL_CHECKER_STARTED) != 0) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "the guard-page checker %s: %s",
                *outcome->out ? "failed" : "cannot start", cause);
        return NULL;
    }
    const bool hung = outcome->signal == SIGALRM;
    answer = g_new0(sl_checker_answer, 1);
    answer->failure.fault = hung ? SL_HANG : SL_CRASH;
    answer->failure.what =
        hung ? g_strdup("hangs as it loads") : g_strconcat("fails as it loads: ", cause, NULL);
    return answer;
}

sl_checker_answer *sl_run_checker(const sl_variant *variant, sl_checker_task task, GError **error) {
    const sl_kernel_source *source = variant->source;
    task.smart = source->origin == SL_ORIGIN_SMART;
    task.blocks = source->origin != SL_ORIGIN_SKIPLOOP || sl_source_axis(source, "isa");
    g_autofree char *program = sl_helper_path("skiploop-checker");
    g_autofree char *text = sl_checker_task_to_json(&task);
    g_autoptr(GStrvBuilder) command = g_strv_builder_new();
    add_sanitizer(command, variant);
    SL_ADD_WORDS(command, program, variant->code.objects[0], variant->code.symbol, text);
    g_auto(GStrv) argv = g_strv_builder_end(command);

    sl_child child;
    g_auto(sl_outcome) outcome = {0};
    if (!sl_child_start(&child, (const char *const *)argv, &task.inputs, task.inputs > 0, error)) {
        g_prefix_error(error, "the guard-page checker cannot start: ");
        return NULL;
    }
    sl_child_wait(&child, INFINITY, &outcome);
    return answer_in(&outcome, error);
}

typedef struct {
    const GPtrArray *checks;
    GError **errors; /* one for each */
} batch;

static void run_check(size_t index, void *data) {
    const batch *all = data;
    sl_checker_job *check = all->checks->pdata[index];
    check->answer = sl_run_checker(check->variant, check->task, &all->errors[index]);
}

bool sl_run_checks(const char *doing, const GPtrArray *checks, GError **error) {
    g_autofree GError **errors = g_new0(GError *, checks->len);
    sl_in_parallel(doing, checks->len, run_check, &(batch){checks, errors});
    bool ran = true;
    for (guint i = 0; i < checks->len; i++) {
        if (errors[i])
            g_propagate_error(ran ? error : NULL, errors[i]);
        ran &= !errors[i];
    }
    return ran;
}
