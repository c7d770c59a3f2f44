/* Built code on disk. KEY.json describes a variant, and names shared objects by the digest of
 * their contents. Files arrive by renaming and objects never change, so runs can share it. */
#ifndef SL_TOOLCHAIN_BUILD_CACHE_H
#define SL_TOOLCHAIN_BUILD_CACHE_H

#include "toolchain/catalog/variant.h"

/* The user's cache, or else a temporary folder that goes at exit. If this process added to the
 * cache, it is cut down to $SKIPLOOP_CACHE_SIZE at exit. */
const char *sl_cache_folder(GError **error);

/* A new, empty folder in `folder`, for the caller to remove; NULL if it cannot be made. */
char *sl_cache_scratch(const char *folder);

/* False if there is no entry, or it has fewer than `offsets` objects, or it is damaged, or one of
 * the files that it was made from has changed. */
bool sl_cache_load(const char *folder, const char *key, size_t offsets, sl_code *code);

/* Moves the objects of `code` from a scratch folder into `folder`. */
bool sl_cache_adopt(const char *folder, sl_code *code, GError **error);

/* Records built or refused code, whose objects were adopted, as made from the files `inputs`. */
bool sl_cache_store(const char *folder, const char *key, const sl_code *code, char *const *inputs,
                    GError **error);

#endif
