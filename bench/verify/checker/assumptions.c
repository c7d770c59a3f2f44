#include "bench/verify/checker/assumptions.h"

#include "bench/verify/checker/check.h"
#include "bench/verify/checker/inputs.h"
#include "bench/verify/checker/watch.h"

#include <malloc.h>
#include <string.h>

#define EVERY_LENGTH_TO 66

typedef struct {
    size_t m;
    sl_denial denial;
} attempt;

static size_t next_length(size_t m) {
    return m < EVERY_LENGTH_TO ? m + 1 : (size_t)1 << g_bit_storage(m);
}

static size_t heap_bytes(void) {
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static void search_texts(const sl_subject *subject, const void *argument) {
    const attempt *attempt = argument;
    sl_trial *trial = &subject->shared->trial;
    sl_random random = {attempt->m};
    trial->denial = attempt->denial;
    trial->text_place = SL_AT_END;
    for (size_t round = 0; round < 6; round++) {
        const sl_alphabet alphabet = {SL_LETTERS, round % 2 ? 20 : 4, 1};
        sl_make_string(&trial->pattern, attempt->m, SL_RANDOM, alphabet, &random);
        /* Whole cache lines, so that a text against a guard page is still aligned. */
        const size_t n = (2 * attempt->m / 64 + 2 + round) * 64;
        sl_make_patchwork(&trial->text, n, trial->pattern, attempt->m, alphabet, &random);
        if (round < 2)
            sl_plant(&trial->text, 0, trial->pattern);
        sl_check_trial(subject, NULL);
    }
    /* The first few calls fill malloc's own caches, which count as in use. */
    size_t before = 0;
    for (size_t round = 0; attempt->denial == SL_DENY_NOTHING && attempt->m == 16 && round < 40;
         round++) {
        before = heap_bytes();
        sl_check_search(subject);
        subject->shared->leaks = heap_bytes() > before;
    }
}

static const char writes_sentinel[] = "writes a sentinel after the text";

static const char *assumption_behind(sl_denial denial, const sl_finding *finding) {
    if (finding->fault != SL_OVERRUN)
        return NULL;
    if (denial == SL_DENY_TEXT_WRITES)
        return strstr(finding->what, "past")     ? writes_sentinel
               : strstr(finding->what, "before") ? "writes before the text"
                                                 : "writes to the text, and restores it";
    return (const char *[]){
        [SL_DENY_AFTER_TEXT] = "reads past the end of the text",
        [SL_DENY_BEFORE_TEXT] = "reads before the start of the text",
        [SL_DENY_AFTER_PATTERN] = "reads past the end of the pattern",
        [SL_DENY_BEFORE_PATTERN] = "reads before the start of the pattern",
    }[denial];
}

static void add_range(GString *ranges, size_t from, size_t to) {
    g_string_append_printf(ranges, "%s%zu", ranges->len ? ", " : "", from);
    if (to > from)
        g_string_append_printf(ranges, "-%zu", to);
}

static GStrv describe(const char *const *assumptions, const GString *declined, bool leaks) {
    GPtrArray *notes = g_ptr_array_new();
    const bool sentinel = assumptions[SL_DENY_TEXT_WRITES] == writes_sentinel;
    for (size_t denial = SL_DENY_TEXT_WRITES; denial < SL_DENIALS; denial++)
        if (assumptions[denial] && !(sentinel && denial == SL_DENY_AFTER_TEXT))
            g_ptr_array_add(
                notes, g_strconcat(assumptions[denial], ", so it searches a padded copy", NULL));
    if (declined->len > 0)
        g_ptr_array_add(notes, g_strconcat("declines pattern lengths ", declined->str, NULL));
    if (leaks)
        g_ptr_array_add(notes, g_strdup("leaks memory"));
    g_ptr_array_add(notes, NULL);
    return (GStrv)g_ptr_array_free(notes, FALSE);
}

GStrv sl_find_assumptions(const sl_subject *subject, double patience) {
    sl_shared_state *shared = subject->shared;
    const char *assumptions[SL_DENIALS] = {NULL};
    g_autoptr(GString) declined = g_string_new(NULL);
    size_t declined_from = 0;
    size_t declined_to = 0;
    bool hung = false;
    for (size_t m = 1; m <= subject->kernel->max_length && !hung; m = next_length(m)) {
        shared->searches = shared->declined = 0;
        const sl_fault fault =
            sl_watch(subject, search_texts, &(attempt){m, SL_DENY_NOTHING}, patience).fault;
        hung = fault == SL_HANG;
        if (shared->declined > 0 && shared->searches == 0) {
            declined_from = declined_from ? declined_from : m;
            declined_to = m;
            continue;
        }
        if (declined_from)
            add_range(declined, declined_from, declined_to);
        declined_from = 0;
        const bool telling = m <= 256 && (m <= 4 || m % 16 == 1 || (m & (m - 1)) == 0);
        for (size_t denial = 1; telling && fault == SL_NO_FAULT && denial < SL_DENIALS; denial++) {
            if (assumptions[denial])
                continue;
            const sl_finding finding =
                sl_watch(subject, search_texts, &(attempt){m, (sl_denial)denial}, patience);
            assumptions[denial] = assumption_behind((sl_denial)denial, &finding);
        }
    }
    if (declined_from)
        add_range(declined, declined_from, declined_to);
    return describe(assumptions, declined, shared->leaks);
}
