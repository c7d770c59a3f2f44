#include "bench/verify/checker/layout.h"

#include "bench/verify/checker/fence.h"

#include <string.h>
#include <sys/mman.h>

#define LINE ((size_t)64)
#define BAIT ((size_t)80) /* symbols: more than a vector */
#define RUBBISH 0xa5

static sl_fence patterns = {.name = "pattern"}, texts = {.name = "text"},
                tables = {.name = "tables"}, offsets = {.name = "array of offsets"};

static size_t width_of(const sl_subject *subject) {
    return sl_kernel_symbol_bytes(subject->kernel);
}

/* Bytes of the NUL that follows a C string. */
static size_t terminator_of(const sl_subject *subject) {
    return subject->kernel->terminated ? width_of(subject) : 0;
}

static size_t whole_lines(size_t bytes) {
    return (bytes + LINE - 1) / LINE * LINE;
}

static void store(void *to, size_t width, const uint32_t *symbols, size_t count) {
    if (width == sizeof *symbols)
        memcpy(to, symbols, count * width);
    for (size_t i = 0; width == 2 && i < count; i++)
        ((uint16_t *)to)[i] = (uint16_t)symbols[i];
    for (size_t i = 0; width == 1 && i < count; i++)
        ((uint8_t *)to)[i] = (uint8_t)symbols[i];
}

/* As the worker has it: aligned, with zeros on both sides, less what the trial denies it. */
static const void *place_for_smart(sl_fence *fence, const sl_trial *trial, sl_symbols string,
                                   sl_denial no_before, sl_denial no_after) {
    const size_t padding = whole_lines(SL_PADDING(trial->pattern.length));
    const size_t before = trial->denial == no_before ? 0 : padding;
    const size_t from_start =
        trial->denial == no_after ? string.length : whole_lines(string.length) + padding;
    sl_fence_reserve(fence, before + from_start);
    const bool at_start = trial->denial == no_before ||
                          (trial->denial != no_after && trial->text_place == SL_AT_START);
    const size_t at = at_start ? before : fence->size - from_start;
    memset(fence->writable + at - before, 0, before + from_start);
    store(fence->writable + at, 1, string.symbols, string.length);
    return sl_fence_lend(fence, at, string.length,
                         fence != &texts || trial->denial != SL_DENY_TEXT_WRITES, 0);
}

const void *sl_place_pattern(const sl_subject *subject) {
    const sl_trial *trial = &subject->shared->trial;
    if (subject->task->smart)
        return place_for_smart(&patterns, trial, trial->pattern, SL_DENY_BEFORE_PATTERN,
                               SL_DENY_AFTER_PATTERN);
    const size_t bytes = trial->pattern.length * width_of(subject) + terminator_of(subject);
    sl_fence_reserve(&patterns, bytes);
    const size_t at = trial->pattern_at_end ? patterns.size - bytes : 0;
    store(patterns.writable + at, width_of(subject), trial->pattern.symbols, trial->pattern.length);
    memset(patterns.writable + at + bytes - terminator_of(subject), 0, terminator_of(subject));
    return sl_fence_lend(&patterns, at, bytes, false, 0);
}

/* The longest start of the pattern, short of all of it, that ends the text. */
static size_t unfinished_match(sl_symbols pattern, sl_symbols text) {
    size_t length = MIN(MIN(pattern.length - 1, text.length), 2 * BAIT);
    while (length > 0 && memcmp(pattern.symbols, text.symbols + text.length - length,
                                length * sizeof *text.symbols) != 0)
        length--;
    return length;
}

/* The pattern over and over, from its symbol `phase`. */
static void lay_bait(char *to, size_t width, sl_symbols pattern, size_t phase) {
    uint32_t bait[BAIT];
    for (size_t i = 0; i < BAIT; i++, phase = phase + 1 == pattern.length ? 0 : phase + 1)
        bait[i] = pattern.symbols[phase];
    store(to, width, bait, BAIT);
}

const void *sl_place_text(const sl_subject *subject) {
    const sl_trial *trial = &subject->shared->trial;
    if (subject->task->smart)
        return place_for_smart(&texts, trial, trial->text, SL_DENY_BEFORE_TEXT, SL_DENY_AFTER_TEXT);
    const size_t width = width_of(subject);
    const size_t m = trial->pattern.length;
    const bool padded = subject->kernel->padded;
    const size_t bytes = trial->text.length * width + terminator_of(subject);
    const size_t padding = padded ? SL_PADDING(m) * width : 0;
    sl_fence_reserve(&texts, bytes + padding + (3 * LINE + BAIT) * width);
    const bool baited = trial->text_place < SL_AT_START;
    const size_t at = baited                             ? (2 * LINE + trial->text_place) * width
                      : trial->text_place == SL_AT_START ? 0
                                                         : texts.size - bytes - padding;
    store(texts.writable + at, width, trial->text.symbols, trial->text.length);
    memset(texts.writable + at + bytes - terminator_of(subject), 0, terminator_of(subject));
    if (baited) {
        /* The bait before ends in the pattern's first symbol, and that after goes on a match. */
        lay_bait(texts.writable + at - BAIT * width, width, trial->pattern,
                 (m - (BAIT - 1) % m) % m);
        lay_bait(texts.writable + at + bytes, width, trial->pattern,
                 unfinished_match(trial->pattern, trial->text));
    }
    return sl_fence_lend(&texts, at, bytes, padded, baited && !padded ? BAIT : 0);
}

bool sl_text_intact(const sl_subject *subject, const void *text) {
    const sl_symbols expected = subject->shared->trial.text;
    const size_t width = width_of(subject);
    for (size_t i = 0; i < expected.length; i++) {
        uint32_t symbol = 0;
        store(&symbol, width, &expected.symbols[i], 1);
        if (memcmp(&symbol, (const char *)text + i * width, width) != 0)
            return false;
    }
    return true;
}

size_t *sl_place_offsets(size_t capacity) {
    const size_t bytes = capacity * sizeof(size_t);
    sl_fence_reserve(&offsets, bytes);
    return sl_fence_lend(&offsets, offsets.size - bytes, bytes, true, 0);
}

void *sl_place_tables(const sl_subject *subject, size_t bytes) {
    const size_t aligned = whole_lines(bytes);
    sl_fence_reserve(&tables, aligned);
    const size_t at = subject->shared->trial.pattern_at_end ? tables.size - aligned : 0;
    memset(tables.writable + at, RUBBISH, aligned);
    return sl_fence_lend(&tables, at, bytes, true, 0);
}

bool sl_seal_tables(void) {
    for (size_t i = tables.lent_bytes; i % LINE != 0; i++)
        if ((uint8_t)tables.lent[i] != RUBBISH)
            return false;
    mprotect(tables.writable, tables.size, PROT_READ);
    return true;
}

void sl_unseal_tables(void) {
    mprotect(tables.writable, tables.size, PROT_READ | PROT_WRITE);
}

bool sl_explain_address(const void *address, char *what, size_t room) {
    const sl_fence *const fences[] = {&texts, &patterns, &tables, &offsets};
    for (size_t i = 0; i < G_N_ELEMENTS(fences); i++)
        if (sl_fence_explain(fences[i], address, what, room))
            return true;
    return false;
}
