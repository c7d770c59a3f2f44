#include "counters/sources.h"

#include "counters/hardware/source.h"
#include "counters/machine/machine.h"
#include "counters/model/source.h"
#include "counters/setting.h"
#include "counters/sim/source.h"
#include "counters/sweep.h"
#include "counters/traced/source.h"
#include "system/console.h"

#include <string.h>

static const sl_counter_source clock_source = {
    .name = "clock", .phrase = "time alone", .subject = SL_COUNTS_NOTHING, .automatic = true};

static const sl_counter_source estimate_source = {.name = "estimate",
                                                  .phrase = "time, in cycles of the measured clock",
                                                  .subject = SL_COUNTS_FROM_TIMES};

const sl_counter_source *const sl_counter_sources[] = {
    &sl_papi_source,   &sl_perf_source,  &sl_likwid_source,
    &sl_traced_source, &sl_sim_source,   &sl_model_source,
    &clock_source,     &estimate_source, NULL};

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
           (request->l1 || request->ll ? SL_FLAG_CACHES : 0U) | (request->l2 ? SL_FLAG_L2 : 0U) |
           (request->prefetch || request->tlb || request->page_size || request->core ? SL_FLAG_CORE
                                                                                     : 0U);
}

/* NULL leaves the choice to the self-tests. */
static const sl_counter_source *chosen_by_flags(const sl_counter_request *request) {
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

enum { SUBJECTS = SL_COUNTS_TIMED_CODE + 1 };

/* The sources of --counters. Those of one subject give the same metrics, so each has one at most.
 */
typedef struct {
    const sl_counter_source *by_subject[SUBJECTS];
    bool automatic; /* `auto` is to find one for the timed code */
} selection;

static bool select_named(selection *chosen, const char *name, const sl_counter_request *request,
                         GError **error) {
    const bool is_auto = strcmp(name, "auto") == 0;
    const sl_counter_source *source =
        is_auto ? chosen_by_flags(request) : sl_counter_source_named(name);
    if (!source && !is_auto) {
        g_autofree char *all = sources_taking(0);
        return sl_fail(error, SL_EXIT_BAD_INPUT, "--counters %s: choose auto, %s", request->source,
                       all);
    }
    const sl_counter_subject subject = source ? source->subject : SL_COUNTS_TIMED_CODE;
    const sl_counter_source *rival = chosen->by_subject[subject];
    if (rival || (chosen->automatic && subject == SL_COUNTS_TIMED_CODE))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "--counters %s: %s and %s give the same metrics; a list is for sources that "
                       "differ, such as traced,model",
                       request->source, rival ? rival->name : "auto", name);
    chosen->by_subject[subject] = source;
    chosen->automatic |= !source;
    return true;
}

static bool select_sources(const sl_counter_request *request, selection *chosen, GError **error) {
    g_auto(GStrv) names = g_strsplit(request->source ? request->source : "auto", ",", -1);
    *chosen = (selection){0};
    if (!names[0])
        return select_named(chosen, "", request, error);
    for (char **name = names; *name; name++)
        if (!select_named(chosen, *name, request, error))
            return false;
    return true;
}

/* The one that counts most nearly what was timed. NULL if `auto` is to find it. */
static const sl_counter_source *leader(const selection *chosen) {
    for (size_t subject = SUBJECTS; !chosen->automatic && subject-- > 0;)
        if (chosen->by_subject[subject])
            return chosen->by_subject[subject];
    return NULL;
}

const sl_counter_source *sl_counter_source_asked(const sl_counter_request *request) {
    selection chosen;
    return select_sources(request, &chosen, NULL) ? leader(&chosen) : NULL;
}

/* Only sources for the timed code take flags, so the leader speaks for a list. */
static bool check_flags(const sl_counter_source *source, const sl_counter_request *request,
                        GError **error) {
    static const struct {
        sl_counter_flag flag;
        const char *subject;
    } flags[] = {{SL_FLAG_CACHES, "--l1 and --ll are"},
                 {SL_FLAG_L2, "--l2 is"},
                 {SL_FLAG_CORE, "--prefetch, --tlb, --page-size and --core are"},
                 {SL_FLAG_GROUP, "--group is"},
                 {SL_FLAG_EVENTS, "--events is"}};
    for (size_t i = 0; source && i < G_N_ELEMENTS(flags); i++) {
        if (flags_given(request) & flags[i].flag & ~source->flags) {
            g_autofree char *takers = sources_taking(flags[i].flag);
            return sl_fail(error, SL_EXIT_BAD_INPUT, "%s for --counters %s, not %s",
                           flags[i].subject, takers, source->name);
        }
    }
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
    /* Only --events rules out the clock, and with it the hardware was tried. */
    g_assert(passed.hardware);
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

static bool add_followers(json_t *counters, const selection *chosen, const sl_counter_needs *needs,
                          GError **error) {
    g_autoptr(json_t) followers = json_array();
    for (size_t subject = SUBJECTS; subject-- > SL_COUNTS_NOTHING + 1;) {
        const sl_counter_source *source = chosen->by_subject[subject];
        if (source && source != leader(chosen) &&
            json_array_append_new(followers, self_test(source, needs, error)) != 0)
            return false;
    }
    if (json_array_size(followers) > 0)
        json_object_set(counters, "also", followers);
    return true;
}

/* Values that mean the same, as 32K and 32768 do, make one setting. */
static bool add_other_settings(json_t *counters, const GArray *sweep, sl_counter_needs needs,
                               GError **error) {
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autoptr(json_t) others = json_array();
    g_hash_table_add(seen, (void *)sl_setting_of(counters).key);
    for (guint i = 1; i < sweep->len; i++) {
        needs.simulation = g_array_index(sweep, sl_simulation_request, i);
        g_autoptr(json_t) other = sl_counter_source_of(counters)->setting(&needs, error);
        if (!other)
            return false;
        if (g_hash_table_add(seen, (void *)sl_setting_of(other).key))
            json_array_append(others, other);
    }
    if (json_array_size(others) > 0)
        json_object_set(counters, SL_OTHER_SETTINGS, others);
    return true;
}

json_t *sl_counters_test(const sl_counter_request *request, int cpu, GError **error) {
    selection chosen;
    if (!select_sources(request, &chosen, error) || !check_flags(leader(&chosen), request, error))
        return NULL;
    g_autoptr(GArray) sweep = sl_sweep_of(request, error);
    if (!sweep)
        return NULL;
    g_autoptr(json_t) machine = sl_machine_describe(cpu);
    g_auto(GStrv) events = distinct_names(request->events);
    const sl_counter_needs needs = {request, cpu, machine, (const char *const *)events,
                                    g_array_index(sweep, sl_simulation_request, 0)};
    g_autoptr(json_t) counters =
        chosen.automatic ? first_working(&needs, error) : self_test(leader(&chosen), &needs, error);
    return counters && add_other_settings(counters, sweep, needs, error) &&
                   add_followers(counters, &chosen, &needs, error)
               ? g_steal_pointer(&counters)
               : NULL;
}

const json_t *sl_counters_at(const json_t *counters, size_t index) {
    return index == 0 ? counters : json_array_get(json_object_get(counters, "also"), index - 1);
}

json_t *sl_counters_for_row(const json_t *counters) {
    json_t *brief = json_copy((json_t *)counters);
    json_object_del(brief, "also");
    json_object_del(brief, "per_run");
    json_object_del(brief, SL_OTHER_SETTINGS);
    return brief;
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
