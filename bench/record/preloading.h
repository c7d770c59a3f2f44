/* Runs a user's command with libraries preloaded, and shares memory with them. */
#ifndef SL_BENCH_RECORD_PRELOADING_H
#define SL_BENCH_RECORD_PRELOADING_H

#include "system/error.h"

#include <sys/types.h>

typedef struct {
    GStrv environment;
    char *links; /* a temporary folder, or NULL */
} sl_preloading;

/* This process's environment, with `libraries` (which end in NULL) ahead of any other preload. */
bool sl_preloading_init(sl_preloading *preloading, const char *const *libraries, GError **error);

void sl_preloading_clear(sl_preloading *preloading);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_preloading, sl_preloading_clear)

/* LD_PRELOAD has no way to quote a space or a colon. */
bool sl_can_name_preload(const char *path);

typedef struct {
    int id;
    void *memory; /* zeroed, but for the sl_segment_head that it begins with */
} sl_segment;

/* Makes a segment that only this user can attach, and names it in the environment. */
bool sl_segment_init(sl_segment *segment, size_t bytes, sl_preloading *preloading,
                     const char *variable, GError **error);

/* The processes that have it attached, besides this one. */
size_t sl_segment_users(const sl_segment *segment);

void sl_segment_clear(sl_segment *segment);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_segment, sl_segment_clear)

typedef struct {
    int wait_status;
    double wall_ns, cpu_ns;
} sl_ending;

typedef struct {
    pid_t pid;
    double started; /* in sl_seconds */
} sl_started_command;

/* As a shell would start it. `streams` replaces the three standard ones, unless it is NULL. */
bool sl_start_command(sl_started_command *started, const char *const *command,
                      const sl_preloading *preloading, const int *streams, GError **error);

/* False if it is still running, which takes WNOHANG among the `flags`. */
bool sl_reap_command(const sl_started_command *started, int flags, sl_ending *ending);

/* Why no call was seen, though `programs` programs loaded the library: whole sentences. */
char *sl_why_no_calls(const char *program, uint64_t programs);

#endif
