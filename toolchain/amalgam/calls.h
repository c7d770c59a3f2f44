/* The library's public calls, which of them an export has, and the tables that those need. */
#ifndef SL_TOOLCHAIN_AMALGAM_CALLS_H
#define SL_TOOLCHAIN_AMALGAM_CALLS_H

#include "system/error.h"

typedef enum {
    SL_CALL_MEMMEM,
    SL_CALL_COUNT,
    SL_CALL_MEMCASEMEM,
    SL_CALL_STRSTR,
    SL_CALL_STRCASESTR,
    SL_CALL_FINDER_NEW,
    SL_CALL_FINDER_NEW_CASELESS,
    SL_CALL_FINDER_FIND,
    SL_CALL_FINDER_COUNT,
    SL_CALL_FINDER_LIST,
    SL_CALL_FINDER_FREE,
    SL_CALLS
} sl_public_call;

extern const char *const sl_call_names[SL_CALLS]; /* without the prefix */

typedef struct {
    bool has[SL_CALLS];
} sl_call_set;

/* What a table of choices serves: first matches without a finder, and with one; counts; lists. */
typedef enum { SL_USE_FIRST, SL_USE_FIND, SL_USE_COUNT, SL_USE_LIST, SL_USES } sl_table_use;

extern const char *const sl_use_names[SL_USES];

/* Those of an export that names none. */
sl_call_set sl_usual_calls(void);

/* Adds the call of that name. "finder" is all of a finder's. */
bool sl_add_call(sl_call_set *calls, const char *name, GError **error);

/* Adds what a finder still lacks: a way to make it, to search with it and to free it. */
void sl_complete_calls(sl_call_set *calls);

/* Those of a list with commas, completed. */
bool sl_parse_calls(const char *list, sl_call_set *calls, GError **error);

/* Whether the C library has a function of that name and meaning. */
bool sl_libc_has(sl_public_call call);

size_t sl_count_calls(const sl_call_set *calls);

bool sl_calls_need(const sl_call_set *calls, sl_table_use use, bool caseless);

/* `header` without the paragraphs that declare other calls. */
char *sl_declarations_of(const sl_call_set *calls, const char *header);

#endif
