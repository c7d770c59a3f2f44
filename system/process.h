/* Child processes. None outlives the thread that started it, and none passes through a shell. */
#ifndef SL_SYSTEM_PROCESS_H
#define SL_SYSTEM_PROCESS_H

#include "system/error.h"

#include <sys/types.h>

typedef struct {
    pid_t pid;
    int out, err; /* memory files that collect what it prints */
} sl_child;

typedef struct {
    int status; /* the exit status, or -1 after a signal or if it is not known */
    int signal;
    char *out, *err;
} sl_outcome;

void sl_outcome_clear(sl_outcome *outcome);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_outcome, sl_outcome_clear)

/* For main(), before it opens a file or starts a child. Undoes what it may have inherited that
 * would break both: closed standard descriptors, and an ignored or blocked SIGCHLD or SIGALRM.
 * It ignores SIGXFSZ, so that a file size limit is an error to report, like a full disk. */
bool sl_reset_inherited_state(GError **error);

/* Between fork and exec: hands a user's command the state that skiploop itself inherited. */
void sl_restore_inherited_state(void);

/* `argv` ends in NULL. The child inherits the descriptors `shared` under their own numbers.
 * A program that is missing is SL_EXIT_UNAVAILABLE. */
bool sl_child_start(sl_child *child, const char *const *argv, const int *shared,
                    size_t shared_count, GError **error);

/* Waits up to `seconds`. Once it returns true, the child is gone and `outcome` is set. */
bool sl_child_wait(sl_child *child, double seconds, sl_outcome *outcome);

void sl_child_kill(sl_child *child, sl_outcome *outcome);

/* Runs to the end. False only if it could not start: see outcome->status. */
bool sl_run_program(const char *const *argv, sl_outcome *outcome, GError **error);

/* All that a memory file holds, with a final NUL. */
char *sl_read_descriptor(int descriptor);

/* Monotonic time. */
double sl_seconds(void);

/* Binds the calling thread to `cpu`. */
bool sl_pin(int cpu, GError **error);

#endif
