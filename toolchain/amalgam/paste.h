/* Pastes source into an export, and renames each variant's k_ and K_ so that all fit in one file.
 */
#ifndef SL_TOOLCHAIN_AMALGAM_PASTE_H
#define SL_TOOLCHAIN_AMALGAM_PASTE_H

#include "toolchain/amalgam/contents.h"
#include "toolchain/amalgam/preprocessor.h"

/* Appends a file whose names depend on no axis. */
bool sl_paste_file(GString *out, sl_preprocessor *preprocessor, const char *path, GError **error);

/* Appends the strategies that the contents' tables use, after the headers that `common` has read.
 */
bool sl_paste_strategies(GString *out, const sl_preprocessor *common, const sl_contents *contents,
                         GError **error);

/* `text` with each identifier that is a key of `names` replaced by its value. */
char *sl_rename(const char *text, GHashTable *names);

/* Any bytes, as one line that is safe inside a comment. */
char *sl_comment_text(const char *text);

#endif
