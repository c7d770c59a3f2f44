#include "cli/print/trial.h"

#include "analysis/stats/timing.h"
#include "cli/print/table.h"
#include "system/console.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/wait.h>

#define ADD(lines, ...) g_ptr_array_add(lines, g_strdup_printf(__VA_ARGS__))

static GArray *round_times(const GArray *ns) {
    GArray *times = g_array_new(FALSE, FALSE, sizeof(sl_round_time));
    for (uint32_t round = 0; round < ns->len; round++)
        g_array_append_val(times, ((sl_round_time){round, log(g_array_index(ns, double, round))}));
    return times;
}

typedef struct {
    sl_estimate libc_ns, search_ns, speedup;
} timings;

static timings timings_of(const sl_preload_trial *trial) {
    g_autoptr(GArray) libc = round_times(trial->libc_ns);
    g_autoptr(GArray) search = round_times(trial->search_ns);
    return (timings){sl_times_mean(libc), sl_times_mean(search), sl_times_ratio(libc, search, 1)};
}

static const char *name_of(const sl_search_library *library) {
    return library->source ? library->source : "libskiploop";
}

/* "12 calls of memmem and 1 call of strstr"; empty if there are none. */
static char *listed(const uint64_t *calls) {
    GString *list = g_string_new(NULL);
    const bool all = calls[SL_MEMMEM] && calls[SL_STRSTR] && calls[SL_STRCASESTR];
    for (sl_libc_function function = 0; function < SL_LIBC_FUNCTIONS; function++) {
        const char *before = list->len == 0 ? "" : all && function == SL_STRSTR ? ", " : " and ";
        if (calls[function] > 0)
            g_string_append_printf(list, "%s%" PRIu64 " call%s of %s", before, calls[function],
                                   calls[function] == 1 ? "" : "s",
                                   sl_libc_function_name(function));
    }
    return g_string_free(list, FALSE);
}

static void add_speed(GPtrArray *lines, const sl_preload_trial *trial, const char *search,
                      const char *program) {
    const timings times = timings_of(trial);
    const guint rounds = trial->libc_ns->len;
    g_autofree char *ratio = sl_format_ratio(times.speedup);
    g_autofree char *with = sl_format_ns(times.search_ns.value);
    g_autofree char *without = sl_format_ns(times.libc_ns.value);
    g_autofree char *taken = listed(trial->taken);
    ADD(lines, "With %s, the whole of %s runs %s as fast: %s against %s, in %u round%s.", search,
        program, ratio, with, without, rounds, rounds == 1 ? "" : "s");
    if (trial->wrong == 0)
        ADD(lines, "It took over %s, and gave libc's answer to each.", taken);
    else
        ADD(lines,
            "It took over %s, and %" PRIu64 " of its answers differed from libc's. Do not use it.",
            taken, trial->wrong);
}

static void add_calls_left(GPtrArray *lines, const sl_preload_trial *trial, const char *search) {
    g_autofree char *lacking = listed(trial->lacking);
    if (trial->why_no_calls)
        ADD(lines, "Saw no call of memmem, strstr or strcasestr. %s", trial->why_no_calls);
    if (*lacking)
        ADD(lines,
            "%s went to libc, since %s lacks the function. Tune with --calls, or name it in "
            "--functions.",
            lacking, search);
    if (trial->other_locale > 0)
        ADD(lines,
            "%" PRIu64 " call%s of strcasestr went to libc, since the locale's cases are not "
            "ASCII's.",
            trial->other_locale, trial->other_locale == 1 ? "" : "s");
}

static char *ending_of(int status) {
    return WIFSIGNALED(status)
               ? g_strdup_printf("signal %d, %s", WTERMSIG(status), g_strsignal(WTERMSIG(status)))
               : g_strdup_printf("status %d", WEXITSTATUS(status));
}

static void add_effect(GPtrArray *lines, const sl_preload_trial *trial, sl_effect effect) {
    static const char *const names[] = {[SL_STANDARD_OUTPUT] = "output",
                                        [SL_EXIT_STATUS] = "exit status",
                                        [SL_STANDARD_ERROR] = "standard error"};
    const sl_effect_verdict verdict = trial->verdicts[effect];
    g_autofree char *with = ending_of(trial->search_status);
    g_autofree char *without = ending_of(trial->libc_status);
    g_autofree char *endings = g_strdup_printf(" (%s, against %s)", with, without);
    if (verdict == SL_EFFECT_VARIES)
        ADD(lines,
            "The command's %s differs between runs even with libc's search, so it cannot be "
            "compared.",
            names[effect]);
    else if (verdict != SL_EFFECT_SAME)
        ADD(lines, "The %s differed in %s with the preload%s, and in none without it.",
            names[effect], verdict == SL_EFFECT_CHANGED ? "every run" : "some runs",
            effect == SL_EXIT_STATUS ? endings : "");
}

static void add_agreement(GPtrArray *lines, const sl_preload_trial *trial) {
    const bool same = trial->verdicts[SL_STANDARD_OUTPUT] == SL_EFFECT_SAME &&
                      trial->verdicts[SL_EXIT_STATUS] == SL_EFFECT_SAME;
    if (same)
        ADD(lines, "Output and exit status were the same in every run.");
    for (sl_effect effect = 0; effect < SL_EFFECTS; effect++)
        add_effect(lines, trial, effect);
    if (trial->changed && trial->wrong == 0 && !WIFSIGNALED(trial->search_status))
        ADD(lines, "No wrong answer was seen. The command may depend on its environment, which has "
                   "LD_PRELOAD, or on its own timing.");
    g_autofree char *ending = ending_of(trial->libc_status);
    if (trial->libc_status != 0 && trial->verdicts[SL_EXIT_STATUS] == SL_EFFECT_SAME)
        ADD(lines, "The command itself ends with %s%s%s", ending,
            trial->message ? ", and says: " : ".", trial->message ? trial->message : "");
}

static void add_advice(GPtrArray *lines, const sl_preload_trial *trial,
                       const sl_search_library *library, const char *program) {
    const int sign = sl_ratio_sign(timings_of(trial).speedup);
    if (sign < 0)
        ADD(lines, "The program is slower this way, so stay with libc.");
    else if (sign == 0)
        ADD(lines, "No gain is shown; more --rounds would narrow the interval.");
    g_autofree char *path = sl_shell_word(library->path);
    g_autofree char *word = sl_shell_word(program);
    const char *aim = sign > 0 ? "To keep it" : "To use it anyway";
    if (sl_can_name_preload(library->path))
        ADD(lines, "%s: LD_PRELOAD=%s %s ...", aim, path, word);
    else
        ADD(lines, "%s, copy %s to a path with no space or colon, and name that in LD_PRELOAD.",
            aim, path);
}

static GPtrArray *sentences(const sl_preload_trial *trial, const sl_search_library *library,
                            const char *program) {
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *name = g_path_get_basename(program);
    const bool took_over = sl_trial_calls(trial) > 0;
    if (took_over)
        add_speed(lines, trial, name_of(library), name);
    else
        ADD(lines, "%s took over none of %s's calls, so there is no gain to measure.",
            name_of(library), name);
    add_calls_left(lines, trial, name_of(library));
    add_agreement(lines, trial);
    if (took_over && trial->wrong == 0 && !trial->changed)
        add_advice(lines, trial, library, program);
    return lines;
}

void sl_print_trial(const sl_preload_trial *trial, const sl_search_library *library,
                    const char *program) {
    g_autoptr(GPtrArray) lines = sentences(trial, library, program);
    sl_print_lines(lines);
}

static json_t *by_function(const uint64_t *calls) {
    json_t *object = json_object();
    for (sl_libc_function function = 0; function < SL_LIBC_FUNCTIONS; function++)
        json_object_set_new(object, sl_libc_function_name(function),
                            json_integer((json_int_t)calls[function]));
    return object;
}

json_t *sl_trial_json(const sl_preload_trial *trial, const sl_search_library *library,
                      const char *program) {
    static const char *const words[] = {[SL_EFFECT_SAME] = "same",
                                        [SL_EFFECT_VARIES] = "varies",
                                        [SL_EFFECT_CHANGED] = "changed",
                                        [SL_EFFECT_SOMETIMES_CHANGED] = "sometimes_changed"};
    const timings times = timings_of(trial);
    g_autoptr(GPtrArray) lines = sentences(trial, library, program);
    g_ptr_array_add(lines, NULL);
    const uint64_t left = trial->lacking[SL_MEMMEM] + trial->lacking[SL_STRSTR] +
                          trial->lacking[SL_STRCASESTR] + trial->other_locale;
    return json_pack("{so sb sI so sI sI so so si s{ss ss ss} so so}", "speedup",
                     sl_estimate_json(times.speedup), "same_output", sl_trial_agrees(trial),
                     "calls", (json_int_t)sl_trial_calls(trial), "calls_by_function",
                     by_function(trial->taken), "calls_left_to_libc", (json_int_t)left,
                     "wrong_answers", (json_int_t)trial->wrong, "libc_time_ns",
                     sl_estimate_json(times.libc_ns), "time_ns", sl_estimate_json(times.search_ns),
                     "rounds", (int)trial->libc_ns->len, "compared", "stdout",
                     words[trial->verdicts[SL_STANDARD_OUTPUT]], "stderr",
                     words[trial->verdicts[SL_STANDARD_ERROR]], "status",
                     words[trial->verdicts[SL_EXIT_STATUS]], "preload", sl_json_text(library->path),
                     "summary", sl_json_texts((char *const *)lines->pdata));
}
