#include "bench/workload/environment.h"

#include "bench/input/limits.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <unistd.h>

const char *const sl_beside_words[] = {"idle", "stream", NULL};

bool sl_parse_between(const char *word, sl_environment *environment, GError **error) {
    environment->has_caller = true;
    return sl_parse_size("--between", word, &environment->between, error) &&
           (environment->between <= SL_MOST_CALLER_BYTES ||
            sl_fail(error, SL_EXIT_BAD_INPUT, "--between: %s passes the limit of %" PRIu64 " GiB",
                    word, SL_MOST_CALLER_BYTES / SL_GIB));
}

bool sl_parse_pages(const char *word, sl_environment *environment, GError **error) {
    /* A huge page is what one page of 8-byte table entries maps. */
    const uint64_t small = (uint64_t)getpagesize();
    const uint64_t huge = small * (small / 8);
    return sl_parse_size("--pages", word, &environment->page_bytes, error) &&
           (environment->page_bytes == small || environment->page_bytes == huge ||
            sl_fail(error, SL_EXIT_BAD_INPUT, "--pages: this system's pages are %s and %s, not %s",
                    sl_pages_word(small), sl_pages_word(huge), word));
}

bool sl_parse_beside(const char *word, sl_environment *environment, GError **error) {
    const int chosen = sl_parse_choice("--beside", word, sl_beside_words, error);
    environment->beside = (sl_beside)MAX(chosen, 0);
    return chosen >= 0;
}

const char *sl_pages_word(uint64_t page_bytes) {
    g_autofree char *word = page_bytes < SL_MIB
                                ? g_strdup_printf("%" PRIu64 "K", page_bytes / SL_KIB)
                                : g_strdup_printf("%" PRIu64 "M", page_bytes / SL_MIB);
    return page_bytes > 0 ? g_intern_string(word) : NULL;
}

bool sl_environments_equal(const sl_environment *left, const sl_environment *right) {
    return left->has_caller == right->has_caller && left->between == right->between &&
           left->page_bytes == right->page_bytes && left->beside == right->beside;
}

bool sl_rotation_is_long_enough(uint64_t bytes, uint64_t searches,
                                const sl_environment *environment) {
    enum { SAMPLES_IN_ROUND = 16 };
    return bytes >= SL_ROTATION_BYTES ||
           (searches >= SAMPLES_IN_ROUND &&
            (double)searches * (double)environment->between >= (double)SL_ROTATION_CALLER_BYTES);
}
