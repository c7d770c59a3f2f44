#include "toolchain/amalgam/calls.h"

#include "toolchain/amalgam/source/text.h"

#include <string.h>

const char *const sl_call_names[SL_CALLS] = {
    "memmem",       "count",       "memcasemem",          "strstr",
    "strcasestr",   "finder_new",  "finder_new_caseless", "finder_find",
    "finder_count", "finder_list", "finder_free"};

const char *const sl_use_names[SL_USES] = {"first", "find", "count", "list"};

sl_call_set sl_usual_calls(void) {
    return (sl_call_set){{[SL_CALL_MEMMEM] = true,
                          [SL_CALL_COUNT] = true,
                          [SL_CALL_FINDER_NEW] = true,
                          [SL_CALL_FINDER_FIND] = true,
                          [SL_CALL_FINDER_COUNT] = true,
                          [SL_CALL_FINDER_FREE] = true}};
}

bool sl_add_call(sl_call_set *calls, const char *name, GError **error) {
    bool known = false;
    g_autoptr(GString) names = g_string_new("finder");
    for (size_t call = 0; call < SL_CALLS; call++) {
        if (strcmp(name, sl_call_names[call]) == 0 ||
            (strcmp(name, "finder") == 0 && call >= SL_CALL_FINDER_NEW))
            known = calls->has[call] = true;
        g_string_append_printf(names, ", %s", sl_call_names[call]);
    }
    return known || sl_fail(error, SL_EXIT_BAD_INPUT, "the library has no function '%s'; it has %s",
                            name, names->str);
}

void sl_complete_calls(sl_call_set *calls) {
    bool *const has = calls->has;
    for (size_t call = SL_CALL_FINDER_NEW; call < SL_CALLS; call++)
        has[SL_CALL_FINDER_FREE] |= has[call];
    if (!has[SL_CALL_FINDER_FREE])
        return;
    has[SL_CALL_FINDER_NEW] |= !has[SL_CALL_FINDER_NEW_CASELESS];
    has[SL_CALL_FINDER_FIND] |= !has[SL_CALL_FINDER_COUNT] && !has[SL_CALL_FINDER_LIST];
}

bool sl_parse_calls(const char *list, sl_call_set *calls, GError **error) {
    g_auto(GStrv) names = g_strsplit(*list ? list : ",", ",", -1);
    *calls = (sl_call_set){0};
    for (char **name = names; *name; name++)
        if (!sl_add_call(calls, *name, error))
            return false;
    sl_complete_calls(calls);
    return true;
}

bool sl_libc_has(sl_public_call call) {
    return call == SL_CALL_MEMMEM || call == SL_CALL_STRSTR || call == SL_CALL_STRCASESTR;
}

size_t sl_count_calls(const sl_call_set *calls) {
    size_t count = 0;
    for (size_t call = 0; call < SL_CALLS; call++)
        count += calls->has[call];
    return count;
}

bool sl_calls_need(const sl_call_set *calls, sl_table_use use, bool caseless) {
    const bool *const has = calls->has;
    const bool finder = has[caseless ? SL_CALL_FINDER_NEW_CASELESS : SL_CALL_FINDER_NEW];
    if (use == SL_USE_FIRST)
        return caseless ? has[SL_CALL_MEMCASEMEM] || has[SL_CALL_STRCASESTR]
                        : has[SL_CALL_MEMMEM] || has[SL_CALL_STRSTR];
    if (use == SL_USE_COUNT)
        return (finder && has[SL_CALL_FINDER_COUNT]) || (!caseless && has[SL_CALL_COUNT]);
    return finder && has[use == SL_USE_FIND ? SL_CALL_FINDER_FIND : SL_CALL_FINDER_LIST];
}

char *sl_declarations_of(const sl_call_set *calls, const char *header) {
    char *kept = g_strdup(header);
    for (size_t call = 0; call < SL_CALLS; call++) {
        if (calls->has[call])
            continue;
        g_autofree char *all = kept;
        g_autofree char *paragraph = g_strdup_printf(
            "\\n\\n\\K(?:.+\\n)*?.*\\bsl_%s\\(.*\\n(?:.+\\n)*\\n", sl_call_names[call]);
        kept = sl_substitute(paragraph, all, "");
    }
    if (calls->has[SL_CALL_FINDER_FREE])
        return kept;
    g_autofree char *all = kept;
    return sl_substitute("\\n\\n\\K(?:.+\\n)*?typedef struct sl_finder .*\\n\\n", all, "");
}
