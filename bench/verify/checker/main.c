/* skiploop-checker: tries one kernel, and prints what it found. See bench/verify/protocol.h. */
#include "bench/verify/checker/assumptions.h"
#include "bench/verify/checker/check.h"
#include "bench/verify/checker/fence.h"
#include "bench/verify/checker/shrink.h"
#include "bench/verify/checker/sweep.h"
#include "bench/verify/checker/watch.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define PATIENCE 1.0
#define LOADING_SECONDS 30

static void run_inputs(const sl_subject *subject, const void *file) {
    sl_trial *trial = &subject->shared->trial;
    const uint8_t *at = (const uint8_t *)g_mapped_file_get_contents((GMappedFile *)file);
    size_t left = g_mapped_file_get_length((GMappedFile *)file);
    *trial = (sl_trial){.pattern = trial->pattern,
                        .text = trial->text,
                        .ignore_case = !sl_subject_tries(subject, false),
                        .pattern_at_end = true,
                        .text_place = SL_AT_END};
    for (uint64_t lengths[2]; left >= sizeof lengths;
         left -= sizeof lengths + lengths[0] + lengths[1]) {
        memcpy(lengths, at, sizeof lengths);
        at += sizeof lengths;
        sl_symbols *const strings[] = {&trial->pattern, &trial->text};
        for (size_t s = 0; s < 2; s++)
            for (strings[s]->length = 0; strings[s]->length < lengths[s];)
                strings[s]->symbols[strings[s]->length++] = *at++;
        if (sl_kernel_takes_length(subject->kernel, lengths[0]))
            sl_check_trial(subject, NULL);
    }
}

static bool exceeds_bytes(sl_symbols string) {
    for (size_t i = 0; i < string.length; i++)
        if (string.symbols[i] > UINT8_MAX)
            return true;
    return false;
}

/* Wide symbols are code points, and go as UTF-8. */
static GString *as_bytes(sl_symbols string, bool wide) {
    GString *bytes = g_string_new(NULL);
    for (size_t i = 0; i < string.length; i++)
        if (wide)
            g_string_append_unichar(bytes, string.symbols[i]);
        else
            g_string_append_c(bytes, (char)string.symbols[i]);
    return bytes;
}

/* What the failure needs beyond its pattern and text. */
static GStrv conditions(const sl_trial *trial, const sl_finding *finding) {
    GPtrArray *list = g_ptr_array_new();
    if (finding->phase == SL_RESUMING)
        g_ptr_array_add(
            list, g_strdup_printf("when it stops and resumes, with capacity %zu and allowance %zd",
                                  trial->capacity, (ssize_t)trial->allowance));
    if (trial->hint_seed != 0)
        g_ptr_array_add(list, g_strdup("with hints other than the text's frequencies"));
    if (trial->text_place == SL_AT_START)
        g_ptr_array_add(list, g_strdup("with a guard page before the text"));
    if (!trial->pattern_at_end)
        g_ptr_array_add(list, g_strdup("with guard pages before the pattern and tables"));
    if (trial->text_place < SL_AT_START)
        g_ptr_array_add(list, g_strdup_printf("with the text %u symbols into a cache line and "
                                              "the pattern all around it",
                                              trial->text_place));
    g_ptr_array_add(list, NULL);
    return (GStrv)g_ptr_array_free(list, FALSE);
}

static sl_failure smallest_failure(const sl_subject *subject, sl_finding finding) {
    const bool alone = sl_shrink(subject, &finding, PATIENCE);
    const sl_trial *trial = &subject->shared->trial;
    const bool wide = exceeds_bytes(trial->pattern) || exceeds_bytes(trial->text);
    return (sl_failure){.fault = finding.fault,
                        .what = g_strdup(finding.what),
                        .pattern = as_bytes(trial->pattern, wide),
                        .text = as_bytes(trial->text, wide),
                        .mode = finding.phase <= SL_COUNTING  ? SL_COUNT
                                : finding.phase == SL_FINDING ? SL_FIRST
                                                              : SL_ALL,
                        .utf8 = wide,
                        .wildcards = trial->wildcards,
                        .ignore_case = trial->ignore_case,
                        .needs_history = !alone,
                        .conditions = alone ? conditions(trial, &finding) : NULL};
}

static sl_checker_answer *examine(const sl_kernel *kernel, const sl_checker_task *task) {
    g_autoptr(GMappedFile) inputs = task->inputs > 0 && sl_kernel_symbol_bytes(kernel) == 1
                                        ? g_mapped_file_new_from_fd(task->inputs, FALSE, NULL)
                                        : NULL;
    sl_subject subject;
    sl_subject_open(&subject, kernel, task, inputs ? g_mapped_file_get_length(inputs) : 0);
    sl_checker_answer *answer = g_new0(sl_checker_answer, 1);
    if (!sl_subject_tries(&subject, false) && !sl_subject_tries(&subject, true)) {
        answer->objection = g_strdup(sl_case_objection(kernel, task->ignore_case));
        return answer;
    }
    if (task->assumptions)
        answer->notes = sl_find_assumptions(&subject, PATIENCE);
    subject.shared->searches = 0;
    sl_finding finding = {.fault = SL_NO_FAULT};
    if (task->sweep && subject.shortest <= subject.longest)
        finding = sl_watch(&subject, sl_run_sweep, NULL, PATIENCE);
    if (finding.fault == SL_NO_FAULT && inputs)
        finding = sl_watch(&subject, run_inputs, inputs, PATIENCE);
    answer->searches = subject.shared->searches;
    if (finding.fault != SL_NO_FAULT)
        answer->failure = smallest_failure(&subject, finding);
    return answer;
}

static void tell(int file, const char *text) {
    if (dprintf(file, "%s", text) < 0)
        sl_checker_fails("answer");
}

int main(int argc, char **argv) {
    sl_checker_task task;
    if (argc != 4 || !sl_checker_task_from_json(argv[3], &task)) {
        fputs("skiploop-checker is a part of skiploop; see 'skiploop verify --help'\n", stderr);
        return SL_EXIT_BAD_INPUT;
    }
    /* Loading runs the kernel's constructors, which may print or hang. */
    const int answer_file = dup(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    setvbuf(stdout, NULL, _IONBF, 0);
    tell(answer_file, SL_CHECKER_STARTED);
    alarm(LOADING_SECONDS);
    g_autoptr(GError) error = NULL;
    const sl_kernel *kernel = sl_load_kernel(argv[1], argv[2], &error);
    alarm(0);
    if (!kernel) {
        fprintf(stderr, "%s\n", error->message);
        return SL_EXIT_NEGATIVE;
    }
    tell(answer_file, SL_CHECKER_LOADED);
    g_autoptr(sl_checker_answer) answer = examine(kernel, &task);
    g_autofree char *text = sl_checker_answer_to_json(answer);
    tell(answer_file, text);
    _exit(SL_EXIT_DONE);
}
