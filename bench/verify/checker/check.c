#include "bench/verify/checker/check.h"

#include "bench/verify/checker/layout.h"
#include "bench/verify/symbols.h"
#include "system/random.h"

#include <stdio.h>
#include <unistd.h>

#define STOPS 6 /* before a resumed search may run to the end */

static struct {
    const void *pattern;
    void *tables;
} prepared;

static struct {
    size_t *offsets;
    size_t count, room;
} expected;

G_GNUC_PRINTF(3, 4)
G_GNUC_NORETURN static void report(const sl_subject *subject, sl_fault fault, const char *format,
                                   ...) {
    sl_finding *finding = &subject->shared->finding;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(finding->what, sizeof finding->what, format, arguments);
    va_end(arguments);
    finding->fault = fault;
    _exit(EXIT_FAILURE);
}

static void begin(const sl_subject *subject, sl_phase phase) {
    subject->shared->finding.phase = phase;
    subject->shared->beats++;
}

static void check_silence(const sl_subject *subject) {
    if (*(const volatile char *)subject->printed)
        report(subject, SL_PRINTS, "prints");
}

/* Only the wildcard and the case may change a result, so the rest ranges from true to absurd. */
static void make_hints(const sl_trial *trial, sl_hints *hints) {
    static const float slow_costs[] = {4, 0, 1, 30};
    *hints = (sl_hints){.t_slow = slow_costs[trial->hint_seed / 4 % 4],
                        .wildcard = trial->wildcards ? SL_WILDCARD : -1,
                        .ignore_case = trial->ignore_case};
    sl_random random = {trial->hint_seed};
    const sl_symbols pattern = trial->pattern;
    if (trial->hint_seed == 0) {
        for (size_t i = 0; i < trial->text.length; i++)
            hints->frequency[trial->text.symbols[i] & 255] += 1 / (float)trial->text.length;
    } else if (trial->hint_seed % 4 == 0) {
        hints->frequency[pattern.symbols[sl_random_below(&random, pattern.length)] & 255] = 1;
    } else {
        const bool level = trial->hint_seed % 4 == 1;
        for (size_t c = 0; c < 256; c++)
            hints->frequency[c] = (float)(level ? 512 : sl_random_below(&random, 1024)) / (1 << 17);
        for (size_t j = 0; trial->hint_seed % 4 == 3 && j < MIN(pattern.length, 4); j++)
            hints->frequency[pattern.symbols[sl_random_below(&random, pattern.length)] & 255] =
                0.2F;
    }
}

/* A C string cannot hold a NUL. */
static void fit_to_kernel(const sl_subject *subject, sl_symbols string) {
    for (size_t i = 0; subject->kernel->terminated && i < string.length; i++)
        string.symbols[i] = MAX(string.symbols[i], 1);
}

void sl_check_prepare(const sl_subject *subject) {
    static sl_hints hints;
    const sl_kernel *kernel = subject->kernel;
    const sl_trial *trial = &subject->shared->trial;
    fit_to_kernel(subject, trial->pattern);
    begin(subject, SL_PREPARING);
    if (prepared.tables && kernel->prepare)
        sl_unseal_tables();
    if (prepared.tables && kernel->release)
        kernel->release(prepared.tables);
    prepared.pattern = sl_place_pattern(subject);
    prepared.tables =
        sl_place_tables(subject, sl_kernel_table_bytes(kernel, trial->pattern.length));
    if (!kernel->prepare)
        return;
    make_hints(trial, &hints);
    kernel->prepare(prepared.tables, prepared.pattern, trial->pattern.length, &hints);
    check_silence(subject);
    /* Code that allocates keeps its own books. */
    if (!kernel->release && !sl_seal_tables())
        report(subject, SL_OVERRUN, "writes past the end of the tables");
}

static void find_expected(const sl_trial *trial) {
    const uint32_t *pattern = trial->pattern.symbols;
    const size_t m = trial->pattern.length;
    if (expected.room <= trial->text.length) {
        expected.room = 2 * trial->text.length + 1;
        expected.offsets = g_renew(size_t, expected.offsets, expected.room);
    }
    const uint32_t wildcard = trial->wildcards ? SL_WILDCARD : UINT32_MAX;
    const bool ignore_case = trial->ignore_case;
    size_t count = 0;
    for (size_t start = 0; start + m <= trial->text.length; start++) {
        const uint32_t *window = trial->text.symbols + start;
        size_t j = 0;
        while (j < m &&
               (sl_symbols_match(pattern[j], window[j], ignore_case) || pattern[j] == wildcard))
            j++;
        if (j == m)
            expected.offsets[count++] = start;
    }
    expected.count = count;
}

/* The match that should come at `index` in the list; SL_NONE stands for the end of either. */
static void check_offset(const sl_subject *subject, size_t index, size_t given) {
    const size_t wanted = index < expected.count ? expected.offsets[index] : SL_NONE;
    if (given == wanted)
        return;
    if (given > wanted)
        report(subject, SL_MISCOUNT, "misses the match at %zu", wanted);
    if (index > 0 && given <= expected.offsets[index - 1])
        report(subject, SL_MISCOUNT, "gives %zu after %zu", given, expected.offsets[index - 1]);
    report(subject, SL_MISCOUNT, "finds a false match at %zu", given);
}

static void check_list(const sl_subject *subject, const char *text, size_t capacity,
                       size_t allowance) {
    const sl_trial *trial = &subject->shared->trial;
    const size_t n = trial->text.length;
    size_t listed = 0;
    for (size_t from = 0, stops = 0; from <= n; stops++) {
        const bool last = stops >= STOPS;
        sl_hits hits = sl_no_hits(SL_ALL, last ? SL_NONE : allowance);
        const size_t room = hits.capacity = last ? expected.count + 1 : capacity;
        const size_t *offsets = hits.offsets = sl_place_offsets(room);
        subject->kernel->all(prepared.tables, prepared.pattern, trial->pattern.length,
                             text + from * sl_kernel_symbol_bytes(subject->kernel), n - from,
                             &hits);
        if (hits.count > room)
            report(subject, SL_MISCOUNT, "lists %zu matches in room for %zu", hits.count, room);
        for (size_t i = 0; i < hits.count; i++)
            check_offset(subject, listed++, from + offsets[i]);
        if (hits.resume > n - from)
            break;
        if (hits.count < room && (last || allowance == SL_NONE))
            report(subject, SL_MISCOUNT, "stops at %zu for no reason", from + hits.resume);
        from += hits.resume;
    }
    check_offset(subject, listed, SL_NONE);
}

/* False if the kernel declines. */
static bool check_modes(const sl_subject *subject, const void *text) {
    const sl_kernel *kernel = subject->kernel;
    const sl_trial *trial = &subject->shared->trial;
    const size_t m = trial->pattern.length;
    const size_t n = trial->text.length;
    if (kernel->count) {
        begin(subject, SL_COUNTING);
        const size_t count = kernel->count(prepared.tables, prepared.pattern, m, text, n);
        if (count == SL_DECLINED && kernel->uncounted)
            return false;
        if (count != expected.count && !subject->task->any_count)
            report(subject, SL_MISCOUNT, "counts %zu, not %zu", count, expected.count);
    }
    if (kernel->first) {
        begin(subject, SL_FINDING);
        const size_t first = kernel->first(prepared.tables, prepared.pattern, m, text, n);
        if (first == SL_DECLINED && kernel->uncounted)
            return false;
        check_offset(subject, 0, first);
    }
    if (kernel->all) {
        begin(subject, SL_LISTING);
        check_list(subject, text, expected.count + 1, SL_NONE);
    }
    if (kernel->all && trial->capacity > 0) {
        begin(subject, SL_RESUMING);
        check_list(subject, text, trial->capacity, trial->allowance);
    }
    return true;
}

void sl_check_search(const sl_subject *subject) {
    if (subject->task->smart) /* it may have written to the last copy */
        prepared.pattern = sl_place_pattern(subject);
    fit_to_kernel(subject, subject->shared->trial.text);
    const void *text = sl_place_text(subject);
    find_expected(&subject->shared->trial);
    if (check_modes(subject, text))
        subject->shared->searches++;
    else
        subject->shared->declined++;
    subject->shared->finding.phase = SL_COUNTING;
    check_silence(subject);
    if (subject->kernel->padded && !sl_text_intact(subject, text))
        report(subject, SL_OVERRUN, "leaves the text changed");
}

void sl_check_trial(const sl_subject *subject, const void *unused) {
    (void)unused;
    sl_check_prepare(subject);
    sl_check_search(subject);
}
