/* The library that `record` preloads. libc answers every call; this times some, and logs them all.
 */
#include "bench/preload/attach.h"
#include "bench/preload/sampler.h"

#include <pthread.h>
#include <string.h>
#include <time.h>

#define GOLDEN_RATIO UINT64_C(0x9e3779b97f4a7c15)
#define ON_EVERY_CALL __attribute__((always_inline)) static inline

enum {
    LONG_CALL_BYTES = 16 << 10,
    /* Timing a call costs as much as searching 20 lines. So once a needle has had its first calls,
     * short ones are timed one in 64; and after many, one in 256. */
    FIRST_CALLS = 64,
    MANY_CALLS = 16384,
    SHORT_MEAN_BYTES = 2048,
    /* A short call that took longer than this was interrupted, and its weight would magnify that.
     */
    SLOWEST_NS = 2000,
    SLOWEST_NS_A_BYTE = 20,
    SLOWEST_LOGGING_NS = 8000,
    CLOCK_READINGS = 4,
    RECENT_TALLY_BITS = 8,
};

SL_PER_THREAD size_t own_stripe;                                /* plus one */
SL_PER_THREAD sl_tally *recent_tallies[1 << RECENT_TALLY_BITS]; /* by the needle's address */
SL_PER_THREAD volatile bool reading_clock;

ON_EVERY_CALL sl_call_log *shared_log(void) {
    return sl_attached_segment(SL_RECORDER_VARIABLE, sizeof(sl_call_log));
}

static size_t stripe_of_thread(uint64_t thread) {
    return thread < SL_OWNED_STRIPES ? thread
                                     : SL_OWNED_STRIPES + thread % (SL_STRIPES - SL_OWNED_STRIPES);
}

static void forget_stripe(void) {
    own_stripe = 0;
}

/* Attaches before the program can clear its environment, or forbid itself system calls. */
__attribute__((constructor)) static void start(void) {
    if (shared_log())
        pthread_atfork(NULL, NULL, forget_stripe);
}

/* Otherwise part of a short call runs beside the clock's own code, and is subtracted with it. */
static void finish_earlier_instructions(void) {
#if defined(__x86_64__)
    __asm__ volatile("lfence" ::: "memory");
#elif defined(__aarch64__)
    __asm__ volatile("isb" ::: "memory");
#endif
}

/* Another preloaded library may own the clock, and search inside it. */
static int64_t now_ns(void) {
    finish_earlier_instructions();
    struct timespec now = {0};
    const int cause = errno;
    reading_clock = true;
    clock_gettime(CLOCK_MONOTONIC, &now);
    reading_clock = false;
    errno = cause;
    finish_earlier_instructions();
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

ON_EVERY_CALL const char *ask_libc(sl_answered_call call) {
    if (call.function == SL_MEMMEM)
        return sl_next_memmem()(call.text, call.n, call.pattern, call.m);
    return (call.function == SL_STRSTR ? sl_next_strstr() : sl_next_strcasestr())(call.text,
                                                                                  call.pattern);
}

/* A string is measured only after a miss. A match may come long before its end. */
ON_EVERY_CALL size_t bytes_searched(sl_answered_call call) {
    if (call.match)
        return (size_t)(call.match - call.text) + call.m;
    return call.function == SL_MEMMEM ? call.n : strlen(call.text);
}

ON_EVERY_CALL bool same_ends(const char *a, const char *b, size_t bytes, size_t word) {
    return memcmp(a, b, word) == 0 && memcmp(a + bytes - word, b + bytes - word, word) == 0;
}

/* A short needle is compared as two words, since strcmp or a loop would cost a third of its search.
 * If it has shrunk, that reads past its NUL, so the words must lie in one page. */
ON_EVERY_CALL bool is_string(const char *needle, const sl_logged_text *known) {
    const size_t bytes = (size_t)known->size + 1;
    if (bytes > 16 || (uintptr_t)needle % SL_SMALLEST_PAGE + bytes > SL_SMALLEST_PAGE)
        return strcmp(needle, known->bytes) == 0;
    return bytes >= 8   ? same_ends(needle, known->bytes, bytes, 8)
           : bytes >= 4 ? same_ends(needle, known->bytes, bytes, 4)
                        : same_ends(needle, known->bytes, bytes, 2);
}

/* Sets call->m. Comparing the needle with the last one at its address costs less than hashing it.
 */
ON_EVERY_CALL sl_tally *find_tally(sl_call_log *log, sl_answered_call *call) {
    sl_tally **recent =
        &recent_tallies[((uintptr_t)call->pattern + call->function) * GOLDEN_RATIO >>
                        (64 - RECENT_TALLY_BITS)];
    sl_tally *tally = *recent;
    if (tally && tally->function == call->function) {
        const sl_logged_text *known = (const sl_logged_text *)(log->records + tally->pattern);
        if (call->function == SL_MEMMEM
                ? call->m == known->size && memcmp(call->pattern, known->bytes, call->m) == 0
                : is_string(call->pattern, known)) {
            call->m = known->size;
            return tally;
        }
    }
    if (call->function != SL_MEMMEM)
        call->m = strlen(call->pattern);
    tally = sl_tally_of(log, call->function, call->pattern, call->m);
    *recent = tally->pattern && call->m > 0 ? tally : NULL;
    return tally;
}

/* How many calls this one stands for if it is timed; 0 if it is not to be. */
ON_EVERY_CALL int64_t timing_weight(const sl_stripe *stripe) {
    const uint64_t calls = stripe->calls;
    if (calls < FIRST_CALLS || stripe->searched > calls * SHORT_MEAN_BYTES)
        return 1;
    const uint64_t one_in = calls < MANY_CALLS ? 64 : 256;
    return calls * GOLDEN_RATIO < UINT64_MAX / one_in ? (int64_t)one_in : 0;
}

static int64_t at_most(int64_t value, int64_t most) {
    return value < most ? value : most;
}

/* Also times the recorder itself, so that it can be taken out of the program's time. */
static const char *time_and_log(sl_call_log *log, sl_stripe *stripe, sl_tally *tally,
                                sl_answered_call call, int64_t weight) {
    const int64_t idle = now_ns(), start = now_ns();
    call.match = ask_libc(call);
    const int64_t answered = now_ns();
    call.searched = bytes_searched(call);
    find_tally(log, &call); /* again, since the first time was not on the clock */
    sl_count_call(log, tally, stripe, call);
    const int64_t logged = now_ns();

    const int64_t clock_ns = at_most(start - idle, SLOWEST_NS);
    const int64_t libc_ns = answered - start - clock_ns, own_ns = logged - answered - clock_ns;
    if (call.searched >= LONG_CALL_BYTES) {
        tally->long_calls++;
        tally->long_ns += libc_ns;
        log->recorder_ns += own_ns + CLOCK_READINGS * clock_ns;
        return call.match;
    }
    const int64_t bytes = (int64_t)(call.searched + call.m);
    tally->short_weight += weight;
    tally->short_ns += weight * at_most(libc_ns, SLOWEST_NS + SLOWEST_NS_A_BYTE * bytes);
    log->recorder_ns += weight * at_most(own_ns, SLOWEST_LOGGING_NS) + CLOCK_READINGS * clock_ns;
    return call.match;
}

/* One long call can outweigh all the short ones, so if it came untimed, it is made again. */
static void time_again(sl_call_log *log, sl_tally *tally, sl_answered_call call) {
    const int64_t start = now_ns();
    ask_libc(call);
    const int64_t libc_ns = now_ns() - start;
    tally->long_calls++;
    tally->long_ns += libc_ns;
    log->recorder_ns += libc_ns;
}

ON_EVERY_CALL void *record(sl_answered_call call) {
    sl_call_log *log = shared_log();
    if (SL_UNLIKELY(!log))
        return (void *)ask_libc(call);
    if (SL_UNLIKELY(!own_stripe))
        own_stripe = stripe_of_thread(log->threads++) + 1;
    if (call.function == SL_STRCASESTR && !sl_locale_folds_as_ascii() && !log->other_locale)
        log->other_locale = 1;
    sl_tally *tally = find_tally(log, &call);
    sl_stripe *stripe = &tally->stripes[own_stripe - 1];
    const int64_t weight = timing_weight(stripe);
    if (SL_UNLIKELY(weight > 0) && !reading_clock)
        return (void *)time_and_log(log, stripe, tally, call, weight);
    call.match = ask_libc(call);
    call.searched = bytes_searched(call);
    if (SL_UNLIKELY(call.searched >= LONG_CALL_BYTES) && !reading_clock)
        time_again(log, tally, call);
    sl_count_call(log, tally, stripe, call);
    return (void *)call.match;
}

SL_INTERPOSED void *memmem(const void *haystack, size_t haystacklen, const void *needle,
                           size_t needlelen) {
    return record(
        (sl_answered_call){SL_MEMMEM, haystack, needle, .n = haystacklen, .m = needlelen});
}

SL_INTERPOSED char *strstr(const char *haystack, const char *needle) {
    return record((sl_answered_call){SL_STRSTR, haystack, needle, .match = NULL});
}

SL_INTERPOSED char *strcasestr(const char *haystack, const char *needle) {
    return record((sl_answered_call){SL_STRCASESTR, haystack, needle, .match = NULL});
}
