#include "bench/verify/checker.h"

#include "system/disk/paths.h"
#include "system/process.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/utsname.h>

static char *compiler_file(const char *cc, const char *name) {
    g_autofree char *flag = g_strconcat("-print-file-name=", name, NULL);
    g_auto(sl_outcome) outcome = {0};
    if (!sl_run_program((const char *[]){cc, flag, NULL}, &outcome, NULL))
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
    g_strv_builder_add_many(command, "env", preload,
                            "ASAN_OPTIONS=detect_leaks=0:symbolize=0:handle_segv=0:handle_sigbus=0",
                            NULL);
}

/* The checker itself runs only a kernel's constructors. */
static json_t *loading_failure(const sl_outcome *outcome) {
    g_autofree char *line = g_strndup(outcome->err, strcspn(outcome->err, "\n"));
    const bool hung = outcome->signal == SIGALRM;
    g_autofree char *what = g_strdup_printf("%s as it loads: %s", hung ? "hangs" : "fails",
                                            outcome->signal ? g_strsignal(outcome->signal) : line);
    return json_pack("{s[] si s{ss so}}", "notes", "searches", 0, "failure", "fault",
                     hung ? "hang" : "crash", "what", sl_json_text(what));
}

json_t *sl_run_checker(const sl_variant *variant, json_t *task, GError **error) {
    const sl_origin origin = variant->source->origin;
    json_object_set_new(task, "smart", json_boolean(origin == SL_ORIGIN_SMART));
    json_object_set_new(
        task, "blocks",
        json_boolean(origin != SL_ORIGIN_SKIPLOOP || json_object_get(variant->axes, "isa")));
    g_autofree char *program = sl_helper_path("skiploop-checker");
    char *text = json_dumps(task, JSON_COMPACT);
    g_autoptr(GStrvBuilder) command = g_strv_builder_new();
    add_sanitizer(command, variant);
    g_strv_builder_add_many(command, program, variant->code.objects[0], variant->code.symbol, text,
                            NULL);
    free(text);
    g_auto(GStrv) argv = g_strv_builder_end(command);

    const int inputs = (int)json_integer_value(json_object_get(task, "inputs"));
    json_decref(task);
    sl_child child;
    g_auto(sl_outcome) outcome = {0};
    if (!sl_child_start(&child, (const char *const *)argv, &inputs, inputs > 0, error))
        return NULL;
    sl_child_wait(&child, INFINITY, &outcome);
    if (outcome.status == SL_EXIT_UNAVAILABLE) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "%s", g_strchomp(outcome.err));
        return NULL;
    }
    json_t *answer = outcome.status == 0 ? json_loads(outcome.out, 0, NULL) : NULL;
    return answer ? answer : loading_failure(&outcome);
}
