/* Pastes kernels into an export, and renames each variant's k_ and K_ so that all fit in one file.
 */
#ifndef SL_TOOLCHAIN_AMALGAM_PASTE_H
#define SL_TOOLCHAIN_AMALGAM_PASTE_H

#include "toolchain/amalgam/contents.h"
#include "toolchain/amalgam/source/declarations.h"

/* Adds the strategies that the contents' tables use, after the headers that `common` has read, and
 * gives each its `names`. What two strategies of a section have in common is added once. */
bool sl_paste_strategies(GPtrArray *declarations, const sl_preprocessor *common,
                         const sl_contents *contents, GError **error);

#endif
