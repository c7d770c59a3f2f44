/* A workload as results know it: its shape and hashes, without its text or patterns. */
#ifndef SL_RESULTS_WORKLOAD_INFO_H
#define SL_RESULTS_WORKLOAD_INFO_H

#include "bench/workload/workload.h"

/* A tuner times each of its workloads for one of these reasons; `run` only races. */
typedef enum { SL_FOR_RACE, SL_FOR_SCREEN, SL_FOR_HELD_OUT, SL_FOR_OTHER } sl_purpose;

/* Its strings belong to it. */
typedef struct {
    const char *text;    /* as the user named it */
    const char *note;    /* how it was read, sampled or generated; or NULL */
    uint64_t text_bytes; /* that one pattern is sought in */
    uint64_t spans;      /* how many searches those bytes make */
    uint64_t letters;    /* about how many byte values the text holds; 0 if not known */
    uint64_t length, shortest;
    uint64_t patterns; /* in a set */
    uint64_t rotation; /* sets */
    bool repeated;     /* all the sets together are short enough for a predictor to learn */
    sl_mode mode;
    sl_prepare prepare;
    sl_cache_state cache;
    sl_environment environment;
    bool ignore_case;
    bool lines;
    sl_recorded_calls recorded;
    const char *needle; /* of a replay, escaped for print; or NULL */
    uint64_t seed;
    sl_purpose purpose;
    const char *purpose_name; /* as its maker called it; or NULL */
    const char *text_hash, *work_hash;
    const char *patterns_hash; /* of the first set; NULL in older results */

    /* Its identity: equal for the very same work, whatever the text is called. Interned. */
    const char *key;

    json_t *json; /* as stored and exported, with any keys that a later release added */
} sl_workload_info;

sl_workload_info *sl_workload_info_of(const sl_workload *workload);

/* From what sl_workload_describe gives, and takes the reference. NULL if it is no such thing. */
sl_workload_info *sl_workload_info_from_json(json_t *json);

void sl_workload_info_free(sl_workload_info *info);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_workload_info, sl_workload_info_free)

/* The first thing that tells their keys apart, as "seed was 1 and is 2"; NULL if nothing does. */
char *sl_workload_difference(const sl_workload_info *old, const sl_workload_info *new);

/* Whether they search alike: one text name, pattern length or needle, mode and machine state. */
bool sl_same_search(const sl_workload_info *left, const sl_workload_info *right);

/* Whether they also search the same bytes for the same reason, so that a ratio of two kernels
 * means the same in both. The patterns themselves may differ. */
bool sl_workloads_comparable(const sl_workload_info *left, const sl_workload_info *right);

/* Whether they make the same searches of the same text, whatever the machine's state. */
bool sl_same_work(const sl_workload_info *left, const sl_workload_info *right);

/* Whether each search is timed alone, between barriers, and not back to back with others. */
bool sl_is_timed_singly(const sl_workload_info *info);

/* What one pass over the patterns reads, unless its searches stop at their first match. */
double sl_searched_bytes(const sl_workload_info *info);

/* How many of its caller's calls one pass stands for: a time over this is the time of a call. */
double sl_calls_in_pass(const sl_workload_info *info);

/* Whether its times are best given for a call: it searches lines, or replays a program. */
bool sl_is_timed_by_call(const sl_workload_info *info);

/* The kernel that makes that call of the C library. */
const char *sl_libc_kernel(sl_libc_function function);

#endif
