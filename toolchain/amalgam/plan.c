#include "toolchain/amalgam/plan.h"

bool sl_parse_scope(const char *functions, const char *isa, sl_export_scope *scope,
                    GError **error) {
    *scope = (sl_export_scope){.every_isa = g_strcmp0(isa, "all") == 0};
    if (isa && !scope->every_isa && !(scope->isa = sl_parse_isa(isa, error)))
        return false;
    return !functions || sl_parse_calls(functions, &scope->calls, error);
}

bool sl_is_every_length(sl_length_range lengths) {
    return lengths.shortest == 0 && lengths.longest == SIZE_MAX;
}

char *sl_describe_lengths(sl_length_range lengths) {
    if (sl_is_every_length(lengths))
        return g_strdup("every pattern");
    if (lengths.longest == SIZE_MAX)
        return g_strdup_printf("patterns of %zu bytes or more", lengths.shortest);
    const char *unit = lengths.longest == 1 ? "byte" : "bytes";
    return lengths.shortest == lengths.longest
               ? g_strdup_printf("patterns of %zu %s", lengths.longest, unit)
               : g_strdup_printf("patterns of %zu to %zu %s", lengths.shortest, lengths.longest,
                                 unit);
}

sl_call_set sl_planned_calls(const sl_export_plan *plan) {
    const bool named = sl_count_calls(&plan->scope.calls) > 0;
    sl_call_set calls = named ? plan->scope.calls : sl_usual_calls();
    for (size_t i = 0; !named && i < json_array_size(plan->choices); i++) {
        const char *mode = NULL;
        int caseless = 0;
        json_unpack(json_array_get(plan->choices, i), "{s?s s?b}", "mode", &mode, "ignore_case",
                    &caseless);
        calls.has[SL_CALL_FINDER_LIST] |= g_strcmp0(mode, "all") == 0;
        calls.has[SL_CALL_FINDER_NEW_CASELESS] |= caseless != 0;
        calls.has[SL_CALL_MEMCASEMEM] |= caseless != 0;
    }
    sl_complete_calls(&calls);
    return calls;
}

bool sl_only_calls_libc(const sl_export_plan *plan) {
    const sl_call_set calls = sl_planned_calls(plan);
    bool only = true;
    for (size_t call = 0; call < SL_CALLS; call++)
        only &= !calls.has[call] || sl_is_every_length(plan->to_libc[call]);
    return only;
}

json_t *sl_plan_json(const sl_export_plan *plan) {
    json_t *functions = json_array(), *to_libc = json_array();
    const sl_call_set calls = sl_planned_calls(plan);
    for (size_t call = 0; call < SL_CALLS; call++) {
        const sl_length_range lengths = plan->to_libc[call];
        if (calls.has[call])
            json_array_append_new(functions, json_string(sl_call_names[call]));
        if (lengths.longest > 0)
            json_array_append_new(
                to_libc,
                json_pack("{ss sI so*}", "function", sl_call_names[call], "min_length",
                          (json_int_t)lengths.shortest, "max_length",
                          lengths.longest == SIZE_MAX ? NULL
                                                      : json_integer((json_int_t)lengths.longest)));
    }
    return json_pack("{ss so so sO sO* sI so ss? so so}", "prefix", plan->prefix, "machine",
                     sl_json_text(plan->machine), "data", sl_json_text(plan->data), "choices",
                     plan->choices, "frequency", plan->frequency, "shortest_text",
                     (json_int_t)plan->shortest_text, "functions", functions, "isa",
                     plan->scope.isa ? plan->scope.isa->name : NULL, "to_libc", to_libc, "cost",
                     sl_json_text(plan->cost));
}

static bool refuse(const char *reason, GError **error) {
    return sl_fail(error, SL_EXIT_BAD_INPUT, "the tuning is damaged: %s", reason);
}

static bool read_libc_range(json_t *json, sl_export_plan *plan, GError **error) {
    const char *function = "";
    json_int_t shortest = 0, longest = -1;
    json_error_t fault;
    if (json_unpack_ex(json, &fault, 0, "{ss s?I s?I}", "function", &function, "min_length",
                       &shortest, "max_length", &longest) != 0)
        return refuse(fault.text, error);
    for (sl_public_call call = 0; call < SL_CALLS; call++) {
        if (sl_libc_has(call) && g_str_equal(function, sl_call_names[call])) {
            plan->to_libc[call] = (sl_length_range){(size_t)MAX(shortest, 0), (size_t)longest};
            return true;
        }
    }
    return refuse("it leaves to libc a function that libc lacks", error);
}

bool sl_read_plan(json_t *tuning, sl_export_plan *plan, GError **error) {
    *plan = (sl_export_plan){.prefix = SL_USUAL_PREFIX};
    json_t *machine = NULL, *data = NULL, *functions = NULL, *isa = NULL, *to_libc = NULL;
    json_t *cost = NULL;
    double shortest_text = 0;
    json_error_t fault;
    if (json_unpack_ex(tuning, &fault, 0, "{s?s s?o s?o s?o s?o s?F s?o s?o s?o s?o}", "prefix",
                       &plan->prefix, "machine", &machine, "data", &data, "choices", &plan->choices,
                       "frequency", &plan->frequency, "shortest_text", &shortest_text, "functions",
                       &functions, "isa", &isa, "to_libc", &to_libc, "cost", &cost) != 0)
        return refuse(fault.text, error);
    plan->machine = json_string_value(machine);
    plan->data = json_string_value(data);
    plan->cost = json_string_value(cost);
    plan->shortest_text = (size_t)CLAMP(shortest_text, 0, 0x1p62);
    if (!sl_parse_scope(NULL, json_string_value(isa), &plan->scope, error))
        return false;
    for (size_t i = 0; i < json_array_size(functions); i++) {
        const char *name = json_string_value(json_array_get(functions, i));
        if (!sl_add_call(&plan->scope.calls, name ? name : "", error))
            return false;
    }
    for (size_t i = 0; i < json_array_size(to_libc); i++)
        if (!read_libc_range(json_array_get(to_libc, i), plan, error))
            return false;
    return true;
}
