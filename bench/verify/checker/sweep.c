#include "bench/verify/checker/sweep.h"

#include "bench/input/limits.h"
#include "bench/verify/checker/check.h"
#include "bench/verify/checker/inputs.h"
#include "bench/verify/symbols.h"

#define LONGEST_PATTERN 65537  /* unless no shorter one is allowed */
#define LONGEST_REPETITIVE 300 /* beyond it, a quadratic search of a repetitive text is slow */

typedef struct sweep {
    const sl_subject *subject;
    sl_trial *trial;
    sl_random random;
} sweep;

static size_t below(sweep *sweep, size_t bound) {
    return sl_random_below(&sweep->random, bound);
}

static bool takes(const sweep *sweep, size_t m) {
    return m >= sweep->subject->shortest && m <= sweep->subject->longest;
}

static sl_alphabet alphabet_of(const sweep *sweep, size_t palette, size_t size) {
    return (sl_alphabet){(sl_palette)(palette % SL_PALETTES), size,
                         sl_kernel_symbol_bytes(sweep->subject->kernel)};
}

/* Where case is ignored, each letter gets either. */
static void mix_case(sweep *sweep, sl_symbols string) {
    uint64_t bits = 0;
    for (size_t i = 0; sweep->trial->ignore_case && i < string.length; i++, bits >>= 1) {
        if (i % 64 == 0)
            bits = sl_random_next(&sweep->random);
        if (sl_is_ascii_letter(string.symbols[i]) && bits & 1)
            string.symbols[i] ^= SL_CASE_BIT;
    }
}

static void prepare(sweep *sweep, bool wildcards) {
    mix_case(sweep, sweep->trial->pattern);
    sweep->trial->wildcards = wildcards;
    sweep->trial->pattern_at_end = below(sweep, 3) > 0;
    sweep->trial->hint_seed = 1 + below(sweep, UINT32_MAX);
    sl_check_prepare(sweep->subject);
}

/* For a kernel that takes them, a third of the patterns get don't-cares. */
static void prepare_any(sweep *sweep) {
    const sl_symbols pattern = sweep->trial->pattern;
    const bool wildcards = sweep->subject->kernel->wildcards && below(sweep, 3) == 0;
    for (size_t left = wildcards ? 1 + below(sweep, 3) : 0; left > 0; left--)
        pattern.symbols[below(sweep, pattern.length)] = SL_WILDCARD;
    prepare(sweep, wildcards);
}

static void search_at(sweep *sweep, unsigned place) {
    static const size_t capacities[] = {1, 2, 3, 1000};
    static const size_t allowances[] = {0, 0, 9, SL_NONE};
    const uint64_t bits = sl_random_next(&sweep->random);
    mix_case(sweep, sweep->trial->text);
    sweep->trial->text_place = place;
    sweep->trial->capacity = capacities[bits & 3];
    sweep->trial->allowance = allowances[bits >> 2 & 3];
    sl_check_search(sweep->subject);
}

static void search(sweep *sweep) {
    const unsigned bits = (unsigned)sl_random_next(&sweep->random);
    search_at(sweep, bits % 8 == 0 ? bits / 8 % 64 : bits % 8 < 3 ? SL_AT_START : SL_AT_END);
}

static size_t power(size_t base, size_t exponent) {
    return exponent == 0 ? 1 : base * power(base, exponent - 1);
}

/* Whether its letters first appear in order: the other patterns are renamings of these. */
static bool is_canonical(size_t number, size_t length, size_t letters) {
    size_t fresh = 0;
    for (size_t weight = power(letters, length - 1); weight > 0; weight /= letters) {
        const size_t digit = number / weight % letters;
        if (digit > fresh)
            return false;
        fresh += digit == fresh;
    }
    return true;
}

/* Texts shorter than the pattern come last: `find` never hands a kernel one, so cannot repeat it.
 */
static void every_text(sweep *sweep, sl_alphabet alphabet, size_t longest) {
    for (size_t i = 0; i <= longest; i++) {
        const size_t n = (sweep->trial->pattern.length + i) % (longest + 1);
        const size_t texts = power(alphabet.size, n);
        for (size_t number = 0; number < texts; number++) {
            sl_spell(&sweep->trial->text, n, alphabet, number);
            search(sweep);
        }
    }
}

static void every_pair(sweep *sweep, sl_alphabet alphabet, size_t most_m, size_t most_n) {
    for (size_t m = sweep->subject->shortest; m <= most_m && takes(sweep, m); m++) {
        for (size_t number = 0; number < power(alphabet.size, m); number++) {
            if (!is_canonical(number, m, alphabet.size))
                continue;
            sl_spell(&sweep->trial->pattern, m, alphabet, number);
            prepare(sweep, false);
            every_text(sweep, alphabet, most_n);
        }
    }
}

static void every_wildcard_pair(sweep *sweep) {
    const sl_alphabet alphabet = alphabet_of(sweep, SL_LETTERS, 3);
    sl_symbols *pattern = &sweep->trial->pattern;
    for (size_t m = sweep->subject->shortest; m <= 4 && takes(sweep, m); m++) {
        for (size_t number = 0; number < power(alphabet.size, m); number++) {
            sl_spell(pattern, m, alphabet, number);
            for (size_t j = 0; j < m; j++)
                if (pattern->symbols[j] == sl_letter(alphabet, 2))
                    pattern->symbols[j] = SL_WILDCARD;
            prepare(sweep, true);
            every_text(sweep, alphabet_of(sweep, SL_LETTERS, 2), 7);
        }
    }
}

/* Every border and period that a short pattern can have, for the tables built from them. */
static void every_pattern(sweep *sweep, size_t letters, size_t most_m) {
    sl_trial *trial = sweep->trial;
    for (size_t m = sweep->subject->shortest; m <= most_m && takes(sweep, m); m++) {
        for (size_t number = 0; number < power(letters, m); number++) {
            if (!is_canonical(number, m, letters))
                continue;
            const sl_alphabet alphabet = alphabet_of(sweep, below(sweep, SL_PALETTES), letters);
            sl_spell(&trial->pattern, m, alphabet, number);
            prepare(sweep, false);
            sl_make_patchwork(&trial->text, 150 + below(sweep, 100), trial->pattern, 2, alphabet,
                              &sweep->random);
            search(sweep);
        }
    }
}

static void try_shape(sweep *sweep, size_t m, sl_shape shape, sl_alphabet alphabet) {
    sl_trial *trial = sweep->trial;
    sl_make_string(&trial->pattern, m, shape, alphabet, &sweep->random);
    prepare_any(sweep);
    const bool slow = m > LONGEST_REPETITIVE && shape != SL_RANDOM;
    const size_t reach = slow ? 12 : m > 70 ? 2 * m : 4 * m + 140;
    const size_t lengths[] = {m, m + below(sweep, reach), m + reach, m - 1, m + 1};
    for (size_t i = 0; i < (m > LONGEST_REPETITIVE ? 3 : G_N_ELEMENTS(lengths)); i++) {
        sl_make_patchwork(&trial->text, lengths[i], trial->pattern, below(sweep, 2) * m, alphabet,
                          &sweep->random);
        search(sweep);
    }
    sl_make_string(&trial->text, m + MIN(reach, 130), shape, alphabet, &sweep->random);
    search(sweep);
}

/* The longest shift, which a narrow table would wrap: letters that the pattern lacks come first. */
static void try_longest_shift(sweep *sweep, size_t m) {
    sl_trial *trial = sweep->trial;
    const sl_alphabet alphabet = alphabet_of(sweep, m, 200);
    sl_make_string(&trial->pattern, m, SL_RANDOM, alphabet, &sweep->random);
    trial->pattern.symbols[0] = sl_letter(alphabet, 200);
    trial->pattern.symbols[m - 1] = sl_letter(alphabet, 201);
    prepare(sweep, false);
    for (size_t before = m - 1; before <= m + 1; before++) {
        trial->text.length = before + m + 2;
        for (size_t i = 0; i < trial->text.length; i++)
            trial->text.symbols[i] = sl_letter(alphabet, 202);
        sl_plant(&trial->text, before, trial->pattern);
        search(sweep);
    }
}

static void try_length(sweep *sweep, size_t m) {
    static const size_t sizes[] = {2, 4, 26, 256};
    if (m > 5000) {
        try_longest_shift(sweep, m);
        return;
    }
    const bool few_lengths = sweep->subject->longest - sweep->subject->shortest < 8;
    for (size_t again = few_lengths && m <= LONGEST_REPETITIVE ? 6 : 1; again > 0; again--) {
        for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++)
            if (m <= LONGEST_REPETITIVE || i == m % G_N_ELEMENTS(sizes))
                try_shape(sweep, m, SL_RANDOM, alphabet_of(sweep, m + i + again, sizes[i]));
        for (size_t shape = SL_PERIODIC; shape < SL_SHAPES; shape++)
            if (m <= LONGEST_REPETITIVE || shape == SL_PERIODIC + m % 4)
                try_shape(sweep, m, (sl_shape)shape,
                          alphabet_of(sweep, m + shape + again, 2 + m % 2));
    }
    try_longest_shift(sweep, m);
}

static void fill(sl_symbols *text, size_t length, uint32_t symbol) {
    text->length = length;
    for (size_t i = 0; i < length; i++)
        text->symbols[i] = symbol;
}

/* A lone match at each place in two blocks of vectors; one that the end cuts short, though bait or
 * the zeros of a masked load would finish it; and each alignment. */
static void try_positions(sweep *sweep, size_t m) {
    if (m > LONGEST_REPETITIVE)
        return;
    sl_trial *trial = sweep->trial;
    const sl_alphabet alphabet = alphabet_of(sweep, SL_EDGE_BYTES, 8);
    sl_make_string(&trial->pattern, m, SL_RANDOM, alphabet, &sweep->random);
    trial->pattern.symbols[m - 1] = 0;
    prepare(sweep, false);
    for (size_t at = 0; at <= 260; at++) {
        fill(&trial->text, at % 2 ? at + m : 260 + m, '.');
        sl_plant(&trial->text, at, trial->pattern);
        search(sweep);
        if (at > 130)
            continue;
        trial->text.length = at + m;
        search_at(sweep, SL_AT_END);
        trial->text.length--;
        search_at(sweep, at % 3 ? SL_AT_END : (unsigned)below(sweep, 64));
    }
    for (unsigned place = 0; place < 64; place++) {
        sl_make_patchwork(&trial->text, m + below(sweep, 200), trial->pattern, 20, alphabet,
                          &sweep->random);
        search_at(sweep, place);
    }
}

/* Every byte against the one that differs from it as a capital does, such as @ and `: only letters
 * may match so, and only where case is ignored. */
static void try_case_pairs(sweep *sweep, size_t m) {
    sl_trial *trial = sweep->trial;
    for (uint32_t byte = 0; byte < 256 && m <= LONGEST_REPETITIVE; byte++) {
        const size_t places[] = {0, m - 1, below(sweep, m)};
        for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
            sl_make_string(&trial->pattern, m, SL_RANDOM, alphabet_of(sweep, SL_LETTERS, 26),
                           &sweep->random);
            trial->pattern.symbols[places[i]] = byte;
            prepare(sweep, false);
            const size_t at = below(sweep, i == 0 ? 4 : 200);
            fill(&trial->text, at + 2 * m + below(sweep, i == 0 ? 4 : 200), '.');
            sl_plant(&trial->text, at, trial->pattern);
            trial->text.symbols[at + places[i]] ^= SL_CASE_BIT;
            sl_plant(&trial->text, trial->text.length - m, trial->pattern);
            search(sweep);
        }
    }
}

/* Long enough for a kernel to change its plan, and to overflow a narrow counter. */
static void try_long_texts(sweep *sweep, size_t m) {
    static const size_t sizes[] = {1, 2, 4, 26};
    sl_trial *trial = sweep->trial;
    const bool thorough = sweep->subject->task->blocks;
    for (size_t i = m > 8; i < G_N_ELEMENTS(sizes) && m <= 5000; i++) {
        if (!thorough && (m + i) % 3 != 0)
            continue;
        const sl_alphabet alphabet = alphabet_of(sweep, m + i, sizes[i]);
        sl_make_string(&trial->pattern, m, SL_RANDOM, alphabet, &sweep->random);
        prepare(sweep, false);
        const size_t n = thorough ? 66000 + below(sweep, m % 4 ? 9000 : 140000) : 9000 + 8 * m;
        sl_make_patchwork(&trial->text, n, trial->pattern, below(sweep, 2) ? 3000 : 8 * m, alphabet,
                          &sweep->random);
        search(sweep);
    }
}

/* Those of `lengths` that are allowed, and the limits themselves. The list ends in 0. */
static void at_lengths(sweep *sweep, const size_t *lengths,
                       void (*attempt)(struct sweep *, size_t)) {
    const size_t shortest = sweep->subject->shortest;
    const size_t longest = sweep->subject->longest;
    if (shortest <= SL_MOST_PATTERN_BYTES)
        attempt(sweep, shortest);
    for (; *lengths; lengths++)
        if (*lengths > shortest && *lengths < longest)
            attempt(sweep, *lengths);
    if (longest > shortest && longest <= LONGEST_PATTERN)
        attempt(sweep, longest);
}

size_t sl_sweep_room(const sl_subject *subject) {
    return ((size_t)1 << 19) + 2 * MIN(subject->shortest, SL_MOST_PATTERN_BYTES);
}

static void run_trials(const sl_subject *subject, bool ignore_case) {
    static const size_t boundaries[] = {
        2,   3,   4,   5,   6,   7,   8,   9,    10,   11,   12,   13,    14,    15,    16, 17, 18,
        20,  23,  24,  25,  31,  32,  33,  34,   40,   47,   48,   63,    64,    65,    66, 96, 127,
        128, 129, 254, 255, 256, 257, 513, 1023, 1024, 1025, 4096, 65535, 65536, 65537, 0};
    static const size_t some[] = {2, 3, 4, 5, 8, 9, 16, 17, 32, 33, 65, 0};
    static const size_t spread[] = {2, 3, 4, 6, 8, 13, 16, 24, 33, 70, 300, 0};
    sweep sweep = {subject, &subject->shared->trial, {subject->task->seed}};
    const bool brief = subject->task->brief;
    sweep.trial->ignore_case = ignore_case;
    sweep.trial->denial = SL_DENY_NOTHING;
    every_pair(&sweep, alphabet_of(&sweep, SL_LETTERS, 2), brief ? 4 : 5, brief ? 6 : 9);
    every_pair(&sweep, alphabet_of(&sweep, SL_LETTERS, 3), brief ? 3 : 4, brief ? 5 : 7);
    every_pair(&sweep, alphabet_of(&sweep, SL_EDGE_BYTES, 3), 3, 4);
    every_pair(&sweep, alphabet_of(&sweep, SL_LOOKALIKES, 3), 3, 4);
    if (subject->kernel->wildcards)
        every_wildcard_pair(&sweep);
    every_pattern(&sweep, 2, brief ? 8 : 10);
    every_pattern(&sweep, 3, brief ? 5 : 7);
    at_lengths(&sweep, some, try_positions);
    if (subject->kernel->letter_case != SL_CASE_EXACT)
        at_lengths(&sweep, some, try_case_pairs);
    at_lengths(&sweep, boundaries, try_length);
    at_lengths(&sweep, spread, try_long_texts);
}

void sl_run_sweep(const sl_subject *subject, const void *unused) {
    (void)unused;
    if (sl_subject_tries(subject, false))
        run_trials(subject, false);
    if (sl_subject_tries(subject, true))
        run_trials(subject, true);
}
