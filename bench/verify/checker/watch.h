/* Runs trials in a process of their own, and finds out how that ended. */
#ifndef SL_BENCH_VERIFY_CHECKER_WATCH_H
#define SL_BENCH_VERIFY_CHECKER_WATCH_H

#include "bench/verify/checker/trial.h"

/* Sets up the shared state and the output, with room for the sweep and the task's inputs. */
void sl_subject_open(sl_subject *subject, const sl_kernel *kernel, const sl_checker_task *task,
                     size_t input_bytes);

/* A call hangs after this much CPU time or sleep: `patience`, and more on a large input. */
double sl_allowed_seconds(const sl_trial *trial, double patience);

/* Afterwards the shared state holds the trial that was running. */
sl_finding sl_watch(const sl_subject *subject, void (*run)(const sl_subject *, const void *),
                    const void *argument, double patience);

#endif
