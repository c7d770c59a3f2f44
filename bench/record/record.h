/* Runs a command under the recorder, and writes the calls file. */
#ifndef SL_BENCH_RECORD_RECORD_H
#define SL_BENCH_RECORD_RECORD_H

#include "bench/calls/calls.h"

typedef struct {
    int wait_status; /* the command's */
    sl_recording *recording;
    uint64_t calls;       /* exact, whatever the needles' own counts are */
    char *why_no_calls;   /* or NULL */
    uint64_t file_bytes;  /* 0 if no needle was seen, and so no file was written */
    size_t still_running; /* processes that outlived the command */
    bool other_locale;    /* strcasestr ran in a locale whose cases are not ASCII's */
} sl_recorded;

/* The command keeps the standard streams, and gets the signals that are sent to this process.
 * Those stay blocked afterwards. A path that cannot be written is refused before the run. */
bool sl_record_command(const char *const *command, const char *path, sl_recorded *recorded,
                       GError **error);

void sl_recorded_clear(sl_recorded *recorded);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_recorded, sl_recorded_clear)

#endif
