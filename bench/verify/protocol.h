/* What skiploop asks of skiploop-checker, and what that answers.
 *
 *     skiploop-checker OBJECT SYMBOL TASK
 *
 * TASK is JSON. The checker prints SL_CHECKER_STARTED, loads the kernel, prints SL_CHECKER_LOADED,
 * and then prints its answer as JSON. How far it came tells whose fault an early end is. */
#ifndef SL_BENCH_VERIFY_PROTOCOL_H
#define SL_BENCH_VERIFY_PROTOCOL_H

#include "kernels/interface.h"
#include "system/error.h"

#define SL_CHECKER_STARTED "started\n"
#define SL_CHECKER_LOADED "loaded\n"

typedef struct {
    bool smart;       /* the kernel is a SMART file, and gets aligned, padded copies */
    bool assumptions; /* find out which of those comforts it needs */
    bool sweep;       /* run the made-up trials */
    bool brief;       /* with fewer of the shortest strings */
    bool blocks;      /* with more and longer texts, for code that may work in large blocks */
    bool any_count;   /* a wrong count is no fault, so that the trials go on to find any other */
    bool exact_case, ignore_case; /* which searches to try, of those that the kernel takes */
    uint64_t seed;
    size_t shortest, longest; /* pattern lengths; 0: as the kernel allows */
    /* A descriptor, or 0. The file holds more trials, each as two uint64_t lengths and then the
     * bytes of a pattern and of a text. */
    int inputs;
} sl_checker_task;

typedef enum { SL_NO_FAULT, SL_MISCOUNT, SL_OVERRUN, SL_CRASH, SL_HANG, SL_PRINTS } sl_fault;

typedef struct {
    sl_fault fault;
    char *what;              /* the fault in words */
    GString *pattern, *text; /* NULL if it failed as it loaded */
    sl_mode mode;
    bool utf8; /* the symbols are wider than a byte, and are given in UTF-8 */
    bool wildcards, ignore_case;
    bool needs_history; /* it happens only after other searches */
    GStrv conditions;   /* what else it needs, in words */
} sl_failure;

typedef struct {
    GStrv notes;
    uint64_t searches;  /* that were checked */
    char *objection;    /* why the kernel takes no search of the task; or NULL */
    sl_failure failure; /* SL_NO_FAULT if there is none */
} sl_checker_answer;

const char *sl_fault_name(sl_fault fault);

char *sl_checker_task_to_json(const sl_checker_task *task);
bool sl_checker_task_from_json(const char *text, sl_checker_task *task);

char *sl_checker_answer_to_json(const sl_checker_answer *answer);
sl_checker_answer *sl_checker_answer_from_json(const char *text); /* NULL if it is none */

void sl_checker_answer_free(sl_checker_answer *answer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_checker_answer, sl_checker_answer_free)

#endif
