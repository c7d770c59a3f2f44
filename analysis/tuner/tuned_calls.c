/* Which call of tuned.c answers for each point, and which of the C library's it is set against. */
#include "analysis/tuner/tuning_private.h"

static const sl_tuned_call calls[] = {
    {SL_CALL_COUNT, SL_MEMMEM, "memmem"},
    {SL_CALL_MEMMEM, SL_MEMMEM, "memmem"},
    {SL_CALL_STRSTR, SL_STRSTR, "strstr"},
    {SL_CALL_MEMCASEMEM, SL_STRCASESTR, "memcasemem"},
    {SL_CALL_STRCASESTR, SL_STRCASESTR, "strcasestr"},
};

static const sl_tuned_call *call_of(sl_public_call function) {
    const sl_tuned_call *call = calls;
    while (call->function != function)
        call++;
    return call;
}

sl_public_call sl_replacement_of(sl_libc_function function) {
    return function == SL_MEMMEM   ? SL_CALL_MEMMEM
           : function == SL_STRSTR ? SL_CALL_STRSTR
                                   : SL_CALL_STRCASESTR;
}

/* The call for C strings stands in where --functions has no other. */
static const sl_tuned_call *call_for(const sl_workload *workload, const sl_call_set *asked) {
    if (workload->recorded.calls > 0)
        return call_of(sl_replacement_of(workload->recorded.function));
    const bool caseless = workload->hints.ignore_case;
    if (workload->mode == SL_COUNT && !caseless)
        return call_of(SL_CALL_COUNT);
    const sl_public_call with_lengths = caseless ? SL_CALL_MEMCASEMEM : SL_CALL_MEMMEM;
    const sl_public_call with_strings = caseless ? SL_CALL_STRCASESTR : SL_CALL_STRSTR;
    return call_of(asked->has[with_strings] && !asked->has[with_lengths] ? with_strings
                                                                         : with_lengths);
}

const char *sl_listing_entry(const sl_tuning *tuning) {
    const sl_conditions *conditions = &tuning->settings.conditions;
    return conditions->mode != SL_ALL ? NULL
           : conditions->ignore_case  ? "finder_caseless"
                                      : "finder";
}

sl_call_set sl_timed_calls(const sl_tuning *tuning) {
    sl_call_set timed = {0};
    for (guint i = 0; i < tuning->points->len; i++)
        timed.has[((const sl_tuning_point *)tuning->points->pdata[i])->call->function] = true;
    if (sl_listing_entry(tuning)) {
        timed.has[SL_CALL_FINDER_NEW_CASELESS] = tuning->settings.conditions.ignore_case;
        timed.has[SL_CALL_FINDER_FIND] = timed.has[SL_CALL_FINDER_LIST] = true;
    }
    sl_complete_calls(&timed);
    return timed;
}

/* The candidate of that name, which is added if need be. */
static const sl_variant *libc_variant(sl_tuning *tuning, sl_libc_function function,
                                      GError **error) {
    g_autoptr(sl_variant) made = sl_variant_new(sl_libc_kernel(function), error);
    for (guint i = 0; made && i < tuning->variants->len; i++)
        if (((const sl_variant *)tuning->variants->pdata[i])->source == made->source)
            return tuning->variants->pdata[i];
    if (made)
        g_ptr_array_insert(tuning->variants, 0, made);
    tuning->candidates = tuning->variants->len;
    return g_steal_pointer(&made);
}

bool sl_assign_calls(sl_tuning *tuning, GError **error) {
    const sl_call_set *asked = &tuning->request->scope.calls;
    for (guint i = 0; i < tuning->points->len; i++) {
        sl_tuning_point *point = tuning->points->pdata[i];
        point->call = call_for(point->race.workload, asked);
        if (!(point->baseline = libc_variant(tuning, point->call->libc, error)))
            return false;
    }
    /* The answer is about calls that the file must have. */
    const sl_call_set timed = sl_timed_calls(tuning);
    for (size_t call = 0; sl_count_calls(asked) > 0 && call < SL_CALLS; call++)
        if (timed.has[call] && !asked->has[call])
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "--functions lacks %s, which --mode %s tunes and times; add it, or "
                           "choose another mode",
                           sl_call_names[call], sl_mode_words[tuning->settings.conditions.mode]);
    return true;
}

bool sl_is_minor(const sl_tuning_point *point) {
    const double least_share = 0.002;
    return point->race.workload->recorded.calls > 0 && point->weight < least_share;
}

const char *sl_search_before_table(const sl_tuning_point *point) {
    enum { STRING_HEAD_BYTES = 1536 }; /* about what the front searches while it seeks the NUL */
    const sl_public_call function = point->call->function;
    if (function == SL_CALL_STRSTR || function == SL_CALL_STRCASESTR)
        return point->series->search_bytes <= STRING_HEAD_BYTES ? "probe-scan" : NULL;
    return function == SL_CALL_MEMMEM && point->length == 1 &&
                   point->race.workload->mode == SL_FIRST
               ? "memchr"
               : NULL;
}

bool sl_shapes_table(const sl_tuning_point *point) {
    return !sl_is_minor(point) && !sl_search_before_table(point);
}
