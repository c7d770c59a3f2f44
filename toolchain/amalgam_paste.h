/* Pastes source into an export, and renames each variant's k_ and K_ so that all fit in one file.
 */
#ifndef SL_AMALGAM_PASTE_H
#define SL_AMALGAM_PASTE_H

#include "toolchain/amalgam_plan.h"
#include "toolchain/amalgam_source.h"

/* Appends a file whose names depend on no axis. */
bool sl_paste_file(GString *out, sl_reader *reader, const char *path, GError **error);

/* Appends the ways that the plan's tables use, after the headers that `common` has read. */
bool sl_paste_ways(GString *out, const sl_reader *common, const sl_plan *plan, GError **error);

/* `text` with each identifier that is a key of `names` replaced by its value. */
char *sl_rename(const char *text, GHashTable *names);

/* Any bytes, as one line that is safe inside a comment. */
char *sl_comment_text(const char *text);

#endif
