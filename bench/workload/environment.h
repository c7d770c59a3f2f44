/* What the rest of the machine does around a search. All zeros is the default. */
#ifndef SL_BENCH_WORKLOAD_ENVIRONMENT_H
#define SL_BENCH_WORKLOAD_ENVIRONMENT_H

#include "system/error.h"

typedef enum { SL_BESIDE_IDLE, SL_BESIDE_STREAM } sl_beside;

typedef struct {
    bool has_caller;     /* searches are then timed one at a time, even if `between` is 0 */
    uint64_t between;    /* bytes of its own that the caller reads before each search */
    uint64_t page_bytes; /* of the text; 0 leaves that to the system */
    sl_beside beside;    /* what another core does meanwhile */
} sl_environment;

/* By enum value, and ends in NULL. */
extern const char *const sl_beside_words[];

/* Each takes one value of its flag. */
bool sl_parse_between(const char *word, sl_environment *environment, GError **error);
bool sl_parse_pages(const char *word, sl_environment *environment, GError **error);
bool sl_parse_beside(const char *word, sl_environment *environment, GError **error);

/* As --pages spells it: "4K" or "2M". NULL for 0. It lives as long as the process. */
const char *sl_pages_word(uint64_t page_bytes);

bool sl_environments_equal(const sl_environment *left, const sl_environment *right);

/* Whether a cycle of that many searches, over that many bytes in all, is safe from a branch
 * predictor: too long to learn, or so slowed by its caller that no search recurs in a round. */
bool sl_rotation_is_long_enough(uint64_t bytes, uint64_t searches,
                                const sl_environment *environment);

#endif
