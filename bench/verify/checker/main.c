/* skiploop-checker OBJECT SYMBOL TASK: tries one kernel, and prints a verdict as JSON.
 *
 * TASK is {"smart", "assumptions", "sweep", "brief", "blocks": booleans, "seed", "shortest",
 * "longest", "inputs": a descriptor}. That file holds more trials, each as two uint64_t lengths and
 * then the bytes of a pattern and of a text. */
#include "bench/verify/checker/assumptions.h"
#include "bench/verify/checker/check.h"
#include "bench/verify/checker/shrink.h"
#include "bench/verify/checker/sweep.h"
#include "bench/verify/checker/watch.h"

#include <dlfcn.h>
#include <string.h>
#include <unistd.h>

#define PATIENCE 1.0
#define LOADING_SECONDS 30

static size_t number_at(const json_t *task, const char *key) {
    return (size_t)json_integer_value(json_object_get(task, key));
}

static bool flag_at(const json_t *task, const char *key) {
    return json_is_true(json_object_get(task, key));
}

static void run_inputs(const sl_subject *subject, const void *file) {
    sl_trial *trial = &subject->shared->trial;
    const uint8_t *at = (const uint8_t *)g_mapped_file_get_contents((GMappedFile *)file);
    size_t left = g_mapped_file_get_length((GMappedFile *)file);
    *trial = (sl_trial){.pattern = trial->pattern,
                        .text = trial->text,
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
        if (lengths[0] >= subject->kernel->min_length &&
            (!subject->kernel->max_length || lengths[0] <= subject->kernel->max_length))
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
static json_t *as_hex(sl_symbols string, bool wide) {
    g_autoptr(GString) hex = g_string_new(NULL);
    for (size_t i = 0; i < string.length; i++) {
        char bytes[6] = {(char)string.symbols[i]};
        const int count = wide ? g_unichar_to_utf8(string.symbols[i], bytes) : 1;
        for (int j = 0; j < count; j++)
            g_string_append_printf(hex, "%02x", (uint8_t)bytes[j]);
    }
    return json_string(hex->str);
}

/* What the failure needs beyond its pattern and text. */
static json_t *conditions(const sl_trial *trial, const sl_finding *finding, bool alone) {
    json_t *list = json_array();
    if (!alone)
        return json_pack("[s]", "only after other searches, so it keeps state");
    if (finding->phase == SL_RESUMING)
        json_array_append_new(
            list, json_sprintf("when it stops and resumes, with capacity %zu and allowance %zd",
                               trial->capacity, (ssize_t)trial->allowance));
    if (trial->hint_seed != 0)
        json_array_append_new(list, json_string("with hints other than the text's frequencies"));
    if (trial->text_place == SL_AT_START)
        json_array_append_new(list, json_string("with a guard page before the text"));
    if (!trial->pattern_at_end)
        json_array_append_new(list, json_string("with guard pages before the pattern and tables"));
    if (trial->text_place < SL_AT_START)
        json_array_append_new(list, json_sprintf("with the text %u symbols into a cache line and "
                                                 "the pattern all around it",
                                                 trial->text_place));
    return list;
}

static json_t *describe_failure(const sl_subject *subject, sl_finding finding) {
    static const char *const faults[] = {
        [SL_MISCOUNT] = "miscount", [SL_OVERRUN] = "overrun", [SL_CRASH] = "crash",
        [SL_HANG] = "hang",         [SL_PRINTS] = "prints",
    };
    const bool alone = sl_shrink(subject, &finding, PATIENCE);
    const sl_trial *trial = &subject->shared->trial;
    const bool wide = exceeds_bytes(trial->pattern) || exceeds_bytes(trial->text);
    const char *mode = finding.phase <= SL_COUNTING  ? "count"
                       : finding.phase == SL_FINDING ? "first"
                                                     : "all";
    return json_pack("{ss so ss so so sb sb sb so}", "fault", faults[finding.fault], "what",
                     sl_json_text(finding.what), "mode", mode, "pattern_hex",
                     as_hex(trial->pattern, wide), "text_hex", as_hex(trial->text, wide), "utf8",
                     wide, "wildcards", trial->wildcards, "alone", alone, "conditions",
                     conditions(trial, &finding, alone));
}

static sl_finding sweep(const sl_subject *subject, const json_t *task) {
    const sl_kernel *kernel = subject->kernel;
    const size_t asked = number_at(task, "longest");
    const sl_sweep plan = {
        .seed = number_at(task, "seed"),
        .shortest = MAX(MAX(kernel->min_length, 1), number_at(task, "shortest")),
        .longest =
            MIN(kernel->max_length ? kernel->max_length : SIZE_MAX, asked ? asked : SIZE_MAX),
        .brief = flag_at(task, "brief"),
        .blocks = flag_at(task, "blocks"),
    };
    return flag_at(task, "sweep") && plan.shortest <= plan.longest
               ? sl_watch(subject, sl_run_sweep, &plan, PATIENCE)
               : (sl_finding){.fault = SL_NO_FAULT};
}

static json_t *examine(const sl_kernel *kernel, const json_t *task) {
    const int descriptor = (int)number_at(task, "inputs");
    g_autoptr(GMappedFile) inputs = descriptor > 0 && kernel->symbol_bytes <= 1
                                        ? g_mapped_file_new_from_fd(descriptor, FALSE, NULL)
                                        : NULL;
    sl_subject subject;
    sl_subject_open(&subject, kernel, flag_at(task, "smart"),
                    SL_SWEEP_ROOM + (inputs ? g_mapped_file_get_length(inputs) : 0));
    json_t *notes =
        flag_at(task, "assumptions") ? sl_find_assumptions(&subject, PATIENCE) : json_array();
    subject.shared->searches = 0;
    sl_finding finding = sweep(&subject, task);
    if (finding.fault == SL_NO_FAULT && inputs)
        finding = sl_watch(&subject, run_inputs, inputs, PATIENCE);
    const uint64_t searches = subject.shared->searches;
    return json_pack("{so sI so}", "notes", notes, "searches", (json_int_t)searches, "failure",
                     finding.fault == SL_NO_FAULT ? json_null()
                                                  : describe_failure(&subject, finding));
}

int main(int argc, char **argv) {
    g_autoptr(json_t) task = argc == 4 ? json_loads(argv[3], 0, NULL) : NULL;
    if (!task) {
        fputs("skiploop-checker is a part of skiploop; see 'skiploop verify --help'\n", stderr);
        return SL_EXIT_BAD_INPUT;
    }
    /* Loading runs the kernel's constructors, which may print or hang. */
    const int verdict_file = dup(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    setvbuf(stdout, NULL, _IONBF, 0);
    alarm(LOADING_SECONDS);
    void *module = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
    const sl_kernel *kernel = module ? dlsym(module, argv[2]) : NULL;
    alarm(0);
    if (!kernel) {
        fprintf(stderr, "%s\n", dlerror());
        return SL_EXIT_NEGATIVE;
    }
    g_autoptr(json_t) verdict = examine(kernel, task);
    _exit(json_dumpfd(verdict, verdict_file, JSON_COMPACT) == 0 ? SL_EXIT_DONE
                                                                : SL_EXIT_UNAVAILABLE);
}
