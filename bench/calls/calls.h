/* A calls file: what `skiploop record` saw of a program's searches. docs/recording.md has the
 * format. It holds the user's data, so no text from it may reach results. */
#ifndef SL_BENCH_CALLS_CALLS_H
#define SL_BENCH_CALLS_CALLS_H

#include "bench/calls/functions.h"
#include "bench/text/span.h"
#include "system/error.h"

#define SL_CALLS_SIGNATURE "skiploop calls\n"
#define SL_LONGEST_SAMPLED_TEXT ((uint64_t)512 << 10)

/* One sampled call. A call that searched more than 256 KiB is sampled in pieces, each of which is
 * a call here; only the last can hold the match. */
typedef struct {
    /* In sl_recording.texts. It ends at most 256 bytes after the match. For strstr and strcasestr
     * a NUL follows it. Calls that searched the same bytes share them. */
    sl_span text;
    uint64_t searched; /* to the end of the match, or all of the text if there was none */
    /* The length that memmem was given, from text.at on; for the others, text.bytes. After a match
     * it may be far more than was kept. Whatever follows cannot change the first match, so a
     * replay may lengthen the text towards it. */
    uint64_t given;
    bool found;
} sl_sampled_call;

/* One function and needle. The totals are of all its calls, sampled or not. */
typedef struct {
    sl_libc_function function;
    GBytes *pattern; /* for strstr and strcasestr, it holds no NUL */
    uint64_t calls, hits;
    uint64_t searched, longest; /* bytes, as sl_sampled_call.searched: in all calls, and in one */
    bool estimated; /* the program had too many needles to count, so the totals are the sample's */
    double libc_ns; /* in all calls, estimated from those that were timed inside the program */
    /* Of sl_sampled_call: runs of consecutive calls, in the program's order, spread evenly over its
     * run. Empty if the pattern is, or if there was no room. */
    GArray *sample;
    /* Every sampled call has this weight: the program's calls take `weight` times as long as one
     * pass over the sample. So a call takes weight * pass / calls. */
    double weight;
} sl_needle;

typedef struct {
    char *program; /* the command's first word, without its folder */
    /* The whole command's, less the recorder's own: by the clock, and summed over its threads. */
    double wall_ns, cpu_ns;
    GBytes *texts;
    GArray *needles; /* of sl_needle, most libc_ns first; empty if no call was seen */
} sl_recording;

/* With no needles yet. It takes the reference to `texts`. */
sl_recording *sl_recording_new(const char *program, GBytes *texts);

/* Appends a needle with no calls, and takes the reference. The result lasts until the next one. */
sl_needle *sl_recording_add(sl_recording *recording, sl_libc_function function, GBytes *pattern);

/* Puts the needles in their order. */
void sl_recording_sort(sl_recording *recording);

void sl_recording_free(sl_recording *recording);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_recording, sl_recording_free)

/* The time of which libc_ns is a share: wall_ns, or cpu_ns if threads ran side by side. */
double sl_recording_run_ns(const sl_recording *recording);

/* Checks all that the comments above promise of bounds and NULs. The file then counts as an input.
 */
sl_recording *sl_recording_read(const char *path, GError **error);

/* The same, from memory; `name` is for an error. */
sl_recording *sl_recording_decode(const char *name, GBytes *file, GError **error);

GBytes *sl_recording_encode(const sl_recording *recording);

#endif
