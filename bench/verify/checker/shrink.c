#include "bench/verify/checker/shrink.h"

#include "bench/verify/checker/check.h"
#include "bench/verify/checker/watch.h"

#include <string.h>

#define MOST_TRIES 3000
#define MOST_SECONDS_HUNG 4.0
#define MOST_SYMBOLS 5e7  /* searched in all the tries together */
#define HANG_SECONDS 0.03 /* enough for an input that is known to hang, or nearly so */

typedef struct {
    const sl_subject *subject;
    sl_trial *trial; /* the shared one, which is the candidate */
    sl_trial best;
    sl_finding *finding;
    double patience;
    double spent; /* of 1 */
} shrinker;

static void copy_symbols(sl_symbols *to, sl_symbols from) {
    memcpy(to->symbols, from.symbols, from.length * sizeof *from.symbols);
    to->length = from.length;
}

static void copy_trial(sl_trial *to, const sl_trial *from) {
    const sl_trial own = *to;
    *to = *from;
    to->pattern = own.pattern;
    to->text = own.text;
    copy_symbols(&to->pattern, from->pattern);
    copy_symbols(&to->text, from->text);
}

static bool has_room(const sl_trial *trial) {
    return trial->text.length >= trial->pattern.length;
}

/* Keeps the candidate if it fails the same way, and else goes back to the best so far. */
static bool keeps(shrinker *shrinker) {
    const sl_trial *trial = shrinker->trial;
    sl_finding finding = {.fault = SL_NO_FAULT};
    if (shrinker->spent < 1 && (has_room(trial) || !has_room(&shrinker->best)) &&
        trial->pattern.length >= shrinker->subject->shortest) {
        finding = sl_watch(shrinker->subject, sl_check_trial, NULL, shrinker->patience);
        shrinker->spent += 1.0 / MOST_TRIES + (double)trial->text.length / MOST_SYMBOLS;
        if (finding.fault == SL_HANG)
            shrinker->spent += sl_allowed_seconds(trial, shrinker->patience) / MOST_SECONDS_HUNG;
    }
    const bool same = finding.fault == shrinker->finding->fault;
    if (same) {
        *shrinker->finding = finding;
        copy_trial(&shrinker->best, trial);
    } else {
        copy_trial(shrinker->trial, &shrinker->best);
    }
    return same;
}

static void cut(sl_symbols *string, size_t at, size_t count) {
    memmove(string->symbols + at, string->symbols + at + count,
            (string->length - at - count) * sizeof *string->symbols);
    string->length -= count;
}

/* Where the pattern first occurs; else where it would end the text. */
static size_t first_match(const sl_trial *trial) {
    const size_t last = trial->text.length - trial->pattern.length;
    size_t start = 0;
    while (start < last && memcmp(trial->text.symbols + start, trial->pattern.symbols,
                                  trial->pattern.length * sizeof(uint32_t)) != 0)
        start++;
    return start;
}

/* Cuts out pieces of halving size. `both` cuts the pattern and its match alike. */
static bool cut_pieces(shrinker *shrinker, sl_symbols *string, bool both) {
    sl_trial *trial = shrinker->trial;
    bool shrank = false;
    for (size_t size = string->length; size > 0 && shrinker->spent < 1; size /= 2) {
        /* In a long string that resists, the ends are the likeliest to go. */
        for (size_t at = 0, refusals = 0; at + size <= string->length && shrinker->spent < 1;) {
            if (both && has_room(trial))
                cut(&trial->text, first_match(trial) + at, size);
            cut(string, at, size);
            if (keeps(shrinker))
                shrank = true;
            else if (++refusals == 32 && at + 2 * size < string->length)
                at = string->length - size;
            else
                at += size;
        }
    }
    return shrank;
}

static bool holds(sl_symbols string, uint32_t symbol) {
    for (size_t i = 0; i < string.length; i++)
        if (string.symbols[i] == symbol)
            return true;
    return false;
}

static void rename_in(sl_symbols string, uint32_t from, uint32_t to) {
    for (size_t i = 0; i < string.length; i++)
        if (string.symbols[i] == from)
            string.symbols[i] = to;
}

/* Turns each symbol into the earliest letter that will do. */
static bool use_plain_letters(shrinker *shrinker, const sl_symbols *string) {
    sl_trial *trial = shrinker->trial;
    bool changed = false;
    for (size_t i = 0; i < MIN(string->length, 400); i++) {
        const uint32_t symbol = string->symbols[i];
        if (holds((sl_symbols){string->symbols, i}, symbol))
            continue;
        for (uint32_t letter = 'a'; letter <= 'd' && letter != symbol; letter++) {
            rename_in(trial->pattern, symbol, letter);
            rename_in(trial->text, symbol, letter);
            if (keeps(shrinker)) {
                changed = true;
                break;
            }
        }
    }
    return changed;
}

/* Towards what `find` does, so that it repeats the failure. */
static void use_plain_settings(shrinker *shrinker) {
    sl_trial *trial = shrinker->trial;
    trial->capacity = 0;
    keeps(shrinker);
    trial->hint_seed = 0;
    keeps(shrinker);
    trial->wildcards = false;
    keeps(shrinker);
    trial->ignore_case &= !sl_subject_tries(shrinker->subject, false);
    keeps(shrinker);
    trial->pattern_at_end = true;
    keeps(shrinker);
    trial->text_place = SL_AT_END;
    keeps(shrinker);
}

bool sl_shrink(const sl_subject *subject, sl_finding *finding, double patience) {
    sl_trial *trial = &subject->shared->trial;
    const sl_finding alone = sl_watch(subject, sl_check_trial, NULL, patience);
    if (alone.fault == SL_NO_FAULT)
        return false;
    *finding = alone;
    g_autofree uint32_t *pattern = g_new(uint32_t, trial->pattern.length + 1);
    g_autofree uint32_t *text = g_new(uint32_t, trial->text.length + 1);
    shrinker shrinker = {.subject = subject,
                         .trial = trial,
                         .best = {.pattern = {pattern, 0}, .text = {text, 0}},
                         .finding = finding,
                         .patience = alone.fault == SL_HANG ? HANG_SECONDS : patience / 4};
    copy_trial(&shrinker.best, trial);
    use_plain_settings(&shrinker);
    for (bool changed = true; changed;) {
        changed = cut_pieces(&shrinker, &trial->text, false);
        changed |= cut_pieces(&shrinker, &trial->pattern, true);
        changed |= cut_pieces(&shrinker, &trial->pattern, false);
        changed |= use_plain_letters(&shrinker, &trial->pattern);
        changed |= use_plain_letters(&shrinker, &trial->text);
    }
    use_plain_settings(&shrinker);
    return true;
}
