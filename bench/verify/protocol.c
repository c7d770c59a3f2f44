#include "bench/verify/protocol.h"

#include "system/json.h"

const char *sl_fault_name(sl_fault fault) {
    static const char *const names[] = {
        [SL_NO_FAULT] = "none", [SL_MISCOUNT] = "miscount", [SL_OVERRUN] = "overrun",
        [SL_CRASH] = "crash",   [SL_HANG] = "hang",         [SL_PRINTS] = "prints",
    };
    return names[fault];
}

static json_t *bytes_to_json(const GString *bytes) {
    g_autofree char *hex = bytes ? sl_hex_of(bytes->str, bytes->len) : NULL;
    return sl_json_text(hex);
}

static GString *bytes_from_json(const json_t *value) {
    const char *hex = json_string_value(value);
    GString *bytes = hex ? g_string_new(NULL) : NULL;
    for (; hex && hex[0] && hex[1]; hex += 2)
        g_string_append_c(bytes,
                          (char)(g_ascii_xdigit_value(hex[0]) * 16 + g_ascii_xdigit_value(hex[1])));
    return bytes;
}

static char *dump(json_t *value) {
    char *text = json_dumps(value, JSON_COMPACT);
    json_decref(value);
    return text;
}

char *sl_checker_task_to_json(const sl_checker_task *task) {
    return dump(json_pack("{sb sb sb sb sb sb sb sb sI sI sI si}", "smart", task->smart,
                          "assumptions", task->assumptions, "sweep", task->sweep, "brief",
                          task->brief, "blocks", task->blocks, "any_count", task->any_count,
                          "exact_case", task->exact_case, "ignore_case", task->ignore_case, "seed",
                          (json_int_t)task->seed, "shortest", (json_int_t)task->shortest, "longest",
                          (json_int_t)task->longest, "inputs", task->inputs));
}

bool sl_checker_task_from_json(const char *text, sl_checker_task *task) {
    g_autoptr(json_t) json = json_loads(text, 0, NULL);
    int smart, assumptions, sweep, brief, blocks, any_count, exact_case, ignore_case, inputs;
    json_int_t seed, shortest, longest;
    if (json_unpack(json, "{sb sb sb sb sb sb sb sb sI sI sI si!}", "smart", &smart, "assumptions",
                    &assumptions, "sweep", &sweep, "brief", &brief, "blocks", &blocks, "any_count",
                    &any_count, "exact_case", &exact_case, "ignore_case", &ignore_case, "seed",
                    &seed, "shortest", &shortest, "longest", &longest, "inputs", &inputs) != 0)
        return false;
    *task = (sl_checker_task){.smart = smart,
                              .assumptions = assumptions,
                              .sweep = sweep,
                              .brief = brief,
                              .blocks = blocks,
                              .any_count = any_count,
                              .exact_case = exact_case,
                              .ignore_case = ignore_case,
                              .seed = (uint64_t)seed,
                              .shortest = (size_t)shortest,
                              .longest = (size_t)longest,
                              .inputs = inputs};
    return true;
}

char *sl_checker_answer_to_json(const sl_checker_answer *answer) {
    const sl_failure *failure = &answer->failure;
    return dump(json_pack(
        "{so so sI si so so so si sb sb sb sb so}", "notes", sl_json_texts(answer->notes),
        "objection", sl_json_text(answer->objection), "searches", (json_int_t)answer->searches,
        "fault", (int)failure->fault, "what", sl_json_text(failure->what), "pattern",
        bytes_to_json(failure->pattern), "text", bytes_to_json(failure->text), "mode",
        (int)failure->mode, "utf8", failure->utf8, "wildcards", failure->wildcards, "ignore_case",
        failure->ignore_case, "needs_history", failure->needs_history, "conditions",
        sl_json_texts(failure->conditions)));
}

sl_checker_answer *sl_checker_answer_from_json(const char *text) {
    g_autoptr(json_t) json = json_loads(text, 0, NULL);
    json_t *notes, *objection, *what, *pattern, *haystack, *conditions;
    json_int_t searches;
    int fault, mode, utf8, wildcards, ignore_case, needs_history;
    if (json_unpack(json, "{so so sI si so so so si sb sb sb sb so!}", "notes", &notes, "objection",
                    &objection, "searches", &searches, "fault", &fault, "what", &what, "pattern",
                    &pattern, "text", &haystack, "mode", &mode, "utf8", &utf8, "wildcards",
                    &wildcards, "ignore_case", &ignore_case, "needs_history", &needs_history,
                    "conditions", &conditions) != 0)
        return NULL;
    sl_checker_answer *answer = g_new0(sl_checker_answer, 1);
    answer->notes = sl_json_to_texts(notes);
    answer->objection = g_strdup(json_string_value(objection));
    answer->searches = (uint64_t)searches;
    answer->failure = (sl_failure){.fault = (sl_fault)fault,
                                   .what = g_strdup(json_string_value(what)),
                                   .pattern = bytes_from_json(pattern),
                                   .text = bytes_from_json(haystack),
                                   .mode = (sl_mode)mode,
                                   .utf8 = utf8,
                                   .wildcards = wildcards,
                                   .ignore_case = ignore_case,
                                   .needs_history = needs_history,
                                   .conditions = sl_json_to_texts(conditions)};
    return answer;
}

void sl_checker_answer_free(sl_checker_answer *answer) {
    if (!answer)
        return;
    g_strfreev(answer->notes);
    g_free(answer->objection);
    g_free(answer->failure.what);
    g_strfreev(answer->failure.conditions);
    if (answer->failure.pattern) {
        g_string_free(answer->failure.pattern, TRUE);
        g_string_free(answer->failure.text, TRUE);
    }
    g_free(answer);
}
