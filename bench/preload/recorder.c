/* The library that `record` preloads. libc answers every call; this times some, and logs them all.
 */
#include "bench/preload/attach.h"
#include "bench/preload/sampler.h"

#include <pthread.h>
#include <string.h>
#include <time.h>

enum {
    LONG_CALL_BYTES = 16 << 10,
    /* Reading the clock costs as much as searching a line. So once a needle has had its first
     * calls, short ones are timed one in TIMED_ONE_IN. */
    FIRST_CALLS = 64,
    SHORT_MEAN_BYTES = 2048,
    TIMED_ONE_IN = 64,
    /* A short call that took longer than this was interrupted, and its weight would magnify that.
     */
    SLOWEST_NS = 2000,
    SLOWEST_NS_A_BYTE = 20,
    SLOWEST_LOGGING_NS = 20000,
    CLOCK_READINGS = 4,
};

SL_PER_THREAD size_t own_stripe; /* plus one */
SL_PER_THREAD volatile bool reading_clock;

static sl_call_log *shared_log(void) {
    return sl_attached_segment(SL_RECORDER_VARIABLE, sizeof(sl_call_log));
}

static void forget_stripe(void) {
    own_stripe = 0;
}

/* Attaches before the program can clear its environment, or forbid itself system calls. */
__attribute__((constructor)) static void start(void) {
    if (shared_log())
        pthread_atfork(NULL, NULL, forget_stripe);
}

/* Another preloaded library may own the clock, and search inside it. */
static int64_t now_ns(void) {
    struct timespec now = {0};
    const int cause = errno;
    reading_clock = true;
    clock_gettime(CLOCK_MONOTONIC, &now);
    reading_clock = false;
    errno = cause;
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static inline const char *ask_libc(const sl_answered_call *call) {
    if (call->function == SL_MEMMEM)
        return sl_next_memmem()(call->text, call->n, call->pattern, call->m);
    return (call->function == SL_STRSTR ? sl_next_strstr() : sl_next_strcasestr())(call->text,
                                                                                   call->pattern);
}

/* A string is measured only after a miss. A match may come long before its end. */
static inline size_t bytes_searched(const sl_answered_call *call) {
    if (call->match)
        return (size_t)(call->match - call->text) + call->m;
    return call->function == SL_MEMMEM ? call->n : strlen(call->text);
}

/* How many calls this one stands for if it is timed; 0 if it is not to be. */
static inline int64_t timing_weight(const sl_stripe *stripe) {
    const uint64_t calls = stripe->calls;
    if (SL_UNLIKELY(reading_clock))
        return 0;
    if (calls < FIRST_CALLS || stripe->searched > calls * SHORT_MEAN_BYTES)
        return 1;
    return calls * UINT64_C(0x9e3779b97f4a7c15) < UINT64_MAX / TIMED_ONE_IN ? TIMED_ONE_IN : 0;
}

static int64_t at_most(int64_t value, int64_t most) {
    return value < most ? value : most;
}

/* Also times the recorder itself, so that it can be taken out of the program's time. */
static void time_and_log(sl_call_log *log, sl_tally *tally, sl_answered_call *call,
                         int64_t weight) {
    const int64_t idle = now_ns(), start = now_ns();
    call->match = ask_libc(call);
    const int64_t answered = now_ns();
    call->searched = bytes_searched(call);
    /* The look-up came before the clock was read, so it is repeated to be timed. */
    sl_count_call(log, sl_tally_of(log, call->function, call->pattern, call->m), own_stripe - 1,
                  call);
    const int64_t logged = now_ns();

    const int64_t clock_ns = at_most(start - idle, SLOWEST_NS);
    const int64_t libc_ns = answered - start - clock_ns, own_ns = logged - answered - clock_ns;
    if (call->searched >= LONG_CALL_BYTES) {
        tally->long_calls++;
        tally->long_ns += libc_ns;
        log->recorder_ns += own_ns + CLOCK_READINGS * clock_ns;
        return;
    }
    const int64_t bytes = (int64_t)(call->searched + call->m);
    tally->short_weight += weight;
    tally->short_ns += weight * at_most(libc_ns, SLOWEST_NS + SLOWEST_NS_A_BYTE * bytes);
    log->recorder_ns += weight * at_most(own_ns, SLOWEST_LOGGING_NS) + CLOCK_READINGS * clock_ns;
}

/* One long call can outweigh all the short ones, so if it came untimed, it is made again. */
static void time_again(sl_call_log *log, sl_tally *tally, const sl_answered_call *call) {
    const int64_t start = now_ns();
    ask_libc(call);
    const int64_t libc_ns = now_ns() - start;
    tally->long_calls++;
    tally->long_ns += libc_ns;
    log->recorder_ns += libc_ns;
}

__attribute__((always_inline)) static inline void *record(sl_answered_call call) {
    sl_call_log *log = shared_log();
    if (SL_UNLIKELY(!log))
        return (void *)ask_libc(&call);
    if (SL_UNLIKELY(!own_stripe))
        own_stripe = log->threads++ % SL_STRIPES + 1;
    if (call.function != SL_MEMMEM)
        call.m = strlen(call.pattern);
    if (call.function == SL_STRCASESTR && !sl_locale_folds_as_ascii() && !log->other_locale)
        log->other_locale = 1;
    sl_tally *tally = sl_tally_of(log, call.function, call.pattern, call.m);
    const int64_t weight = timing_weight(&tally->stripes[own_stripe - 1]);
    if (SL_UNLIKELY(weight > 0)) {
        time_and_log(log, tally, &call, weight);
        return (void *)call.match;
    }
    call.match = ask_libc(&call);
    call.searched = bytes_searched(&call);
    if (SL_UNLIKELY(call.searched >= LONG_CALL_BYTES && !reading_clock))
        time_again(log, tally, &call);
    sl_count_call(log, tally, own_stripe - 1, &call);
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
