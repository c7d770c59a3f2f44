#include "counters/sources.h"

#include "counters/hardware/source.h"
#include "counters/machine/machine.h"
#include "counters/model/source.h"
#include "counters/sim/source.h"
#include "system/console.h"

#include <string.h>

static const sl_counter_source clock_source = {
    .name = "clock", .phrase = "time alone", .subject = SL_COUNTS_NOTHING, .automatic = true};

static const sl_counter_source estimate_source = {.name = "estimate",
                                                  .phrase = "time, in cycles of the measured clock",
                                                  .subject = SL_COUNTS_FROM_TIMES};

const sl_counter_source *const sl_counter_sources[] = {
    &sl_papi_source,  &sl_perf_source, &sl_likwid_source, &sl_sim_source,
    &sl_model_source, &clock_source,   &estimate_source,  NULL};

#define EACH_SOURCE(each)                                                                          \
    for (const sl_counter_source *const *row = sl_counter_sources, *(each); ((each) = *row); row++)

const sl_counter_source *sl_counter_source_named(const char *name) {
    EACH_SOURCE(source) {
        if (g_strcmp0(source->name, name) == 0)
            return source;
    }
    return NULL;
}

const sl_counter_source *sl_counter_source_of(const json_t *counters) {
    return sl_counter_source_named(sl_json_string_at(counters, "source"));
}

sl_count_kind sl_count_kind_of(const char *source, const char *metric) {
    const sl_counter_source *found = sl_counter_source_named(source);
    if (!found)
        return SL_MEASURED;
    return found->exact_metrics && g_strv_contains(found->exact_metrics, metric) ? SL_EXACT
                                                                                 : found->kind;
}

const char *sl_count_kind_name(sl_count_kind kind) {
    return (const char *[]){
        [SL_MEASURED] = "measured", [SL_EXACT] = "exact", [SL_SIMULATED] = "simulated"}[kind];
}

json_t *sl_counters_absent(const json_t *counters, const char *reason) {
    const sl_counter_source *source = sl_counter_source_of(counters);
    json_t *counts = json_object();
    if (source->absent)
        source->absent(counters, reason, counts);
    return counts;
}

static unsigned flags_given(const sl_counter_request *request) {
    return (request->events ? SL_FLAG_EVENTS : 0U) | (request->group ? SL_FLAG_GROUP : 0U) |
           (request->l1 || request->ll ? SL_FLAG_CACHES : 0U);
}

static bool names_a_source(const sl_counter_request *request) {
    return request->source && strcmp(request->source, "auto") != 0;
}

const sl_counter_source *sl_counter_source_asked(const sl_counter_request *request) {
    if (names_a_source(request))
        return sl_counter_source_named(request->source);
    EACH_SOURCE(source) {
        if (source->chosen_by & flags_given(request))
            return source;
    }
    return NULL;
}

/* "papi, perf or sim": the sources that take all of `flags`. */
static char *sources_taking(unsigned flags) {
    GString *names = g_string_new(NULL);
    const char *held = NULL;
    EACH_SOURCE(source) {
        if ((source->flags & flags) != flags)
            continue;
        if (held)
            g_string_append_printf(names, "%s%s", names->len ? ", " : "", held);
        held = source->name;
    }
    g_string_append_printf(names, "%s%s", names->len ? " or " : "", held);
    return g_string_free(names, FALSE);
}

static bool check_flags(const sl_counter_source *source, unsigned given, GError **error) {
    static const struct {
        sl_counter_flag flag;
        const char *subject;
    } flags[] = {{SL_FLAG_CACHES, "--l1 and --ll are"},
                 {SL_FLAG_GROUP, "--group is"},
                 {SL_FLAG_EVENTS, "--events is"}};
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++) {
        if (given & flags[i].flag & ~source->flags) {
            g_autofree char *takers = sources_taking(flags[i].flag);
            return sl_fail(error, SL_EXIT_BAD_INPUT, "%s for --counters %s, not %s",
                           flags[i].subject, takers, source->name);
        }
    }
    return true;
}

static bool check_request(const sl_counter_request *request, GError **error) {
    const sl_counter_source *source = sl_counter_source_asked(request);
    if (!source && names_a_source(request)) {
        g_autofree char *all = sources_taking(0);
        return sl_fail(error, SL_EXIT_BAD_INPUT, "--counters %s: choose auto, %s", request->source,
                       all);
    }
    if (source && !check_flags(source, flags_given(request), error))
        return false;
    if (request->events && !g_regex_match_simple("^[!-+\\--~]+(,[!-+\\--~]+)*$", request->events,
                                                 G_REGEX_RAW | G_REGEX_DOLLAR_ENDONLY, 0))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "--events '%s' is not a list of event names",
                       request->events);
    return true;
}

static json_t *self_test(const sl_counter_source *source, const sl_counter_needs *needs,
                         GError **error) {
    return source->self_test ? source->self_test(source, needs, error)
                             : json_pack("{ss}", "source", source->name);
}

/* Why `auto` passed over the sources before the one that it took. */
typedef struct {
    GError *hardware; /* a bad request outranks a missing PMU, and later failures earlier ones */
    GString *others;
} refusals;

static void clear_refusals(refusals *passed) {
    g_clear_error(&passed->hardware);
    g_string_free(passed->others, TRUE);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(refusals, clear_refusals)

static void pass_over(refusals *passed, const sl_counter_source *source, const GError *failure) {
    if (!source->hardware) {
        g_string_append_printf(passed->others, ". For %s: %s", source->name, failure->message);
    } else if (!passed->hardware || sl_error_status(passed->hardware) != SL_EXIT_BAD_INPUT) {
        g_clear_error(&passed->hardware);
        passed->hardware = g_error_copy(failure);
    }
}

static void announce(const sl_counter_source *source, const json_t *counters,
                     const refusals *passed) {
    g_autofree char *remark = source->remark ? source->remark(counters) : NULL;
    sl_say("counters: %s (%s%s%s)%s%s%s", source->name, source->phrase, remark ? ", " : "",
           remark ? remark : "", passed->hardware ? ", because " : "",
           passed->hardware ? passed->hardware->message : "", passed->others->str);
}

static json_t *first_working(const sl_counter_needs *needs, GError **error) {
    g_auto(refusals) passed = {NULL, g_string_new(NULL)};
    EACH_SOURCE(source) {
        if (!source->automatic || (flags_given(needs->request) & ~source->flags))
            continue;
        g_autoptr(GError) failure = NULL;
        json_t *counters = self_test(source, needs, &failure);
        if (counters) {
            announce(source, counters, &passed);
            return counters;
        }
        pass_over(&passed, source, failure);
    }
    /* Without --events, the clock would have served. */
    sl_fail(error, sl_error_status(passed.hardware), "--events %s: %s", needs->request->events,
            passed.hardware->message);
    return NULL;
}

static GStrv distinct_names(const char *list) {
    g_auto(GStrv) names = g_strsplit(list ? list : "", ",", -1);
    g_autoptr(GStrvBuilder) distinct = g_strv_builder_new();
    for (char **name = names; *name; name++)
        if (!g_strv_contains((const char *const *)name + 1, *name))
            g_strv_builder_add(distinct, *name);
    return g_strv_builder_end(distinct);
}

json_t *sl_counters_test(const sl_counter_request *request, int cpu, GError **error) {
    if (!check_request(request, error))
        return NULL;
    g_autoptr(json_t) machine = sl_machine_describe(cpu);
    g_auto(GStrv) events = distinct_names(request->events);
    const sl_counter_needs needs = {request, cpu, machine, (const char *const *)events};
    const sl_counter_source *source = sl_counter_source_asked(request);
    return source ? self_test(source, &needs, error) : first_working(&needs, error);
}

json_t *sl_counters_choose(const sl_counter_request *request, int cpu, GError **error) {
    g_autoptr(GError) failure = NULL;
    json_t *counters = sl_counters_test(request, cpu, &failure);
    const sl_counter_source *source = sl_counter_source_asked(request);
    if (failure && sl_error_status(failure) == SL_EXIT_UNAVAILABLE && source)
        g_prefix_error(&failure, "--counters %s: ", source->name);
    if (failure)
        g_propagate_error(error, g_steal_pointer(&failure));
    return counters;
}
