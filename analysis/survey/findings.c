#include "analysis/survey/findings.h"

#include "toolchain/catalog/axes.h"

#include <math.h>

const char *const sl_build_choice_keys[SL_BUILD_CHOICES] = {"unroll", "table", "cc", "opt"};

static const char *const outcome_names[] = {[SL_NOT_VARIED] = "not varied",
                                            [SL_UNDECIDED] = "undecided",
                                            [SL_MATTERS] = "matters",
                                            [SL_HARDLY_MATTERS] = "hardly matters",
                                            [SL_DOES_NOT_MATTER] = "does not matter"};

size_t sl_points_apart(sl_build_point left, sl_build_point right) {
    size_t differences = 0;
    for (size_t i = 0; i < SL_BUILD_CHOICES; i++)
        differences += left.values[i] != right.values[i];
    return differences;
}

sl_survey *sl_survey_new(void) {
    const sl_estimate unknown = {NAN, NAN, NAN};
    sl_survey *survey = g_new(sl_survey, 1);
    *survey = (sl_survey){.cpu = {.ghz = NAN,
                                  .misprediction_cycles = NAN,
                                  .caches = g_array_new(FALSE, FALSE, sizeof(sl_surveyed_cache))},
                          .unoptimised = unknown,
                          .exceptions = "",
                          .gain = unknown,
                          .why = "",
                          .grid = g_array_new(FALSE, FALSE, sizeof(sl_timed_build)),
                          .fastest = g_array_new(FALSE, FALSE, sizeof(sl_fastest_search))};
    for (size_t i = 0; i < SL_BUILD_CHOICES; i++)
        survey->choices[i] = (sl_choice_finding){
            .values = g_array_new(FALSE, FALSE, sizeof(sl_tried_value)), .worth = unknown};
    return survey;
}

void sl_survey_free(sl_survey *survey) {
    if (!survey)
        return;
    for (size_t i = 0; i < SL_BUILD_CHOICES; i++)
        g_array_unref(survey->choices[i].values);
    g_array_unref(survey->cpu.caches);
    g_array_unref(survey->grid);
    g_array_unref(survey->fastest);
    json_decref(survey->axes);
    g_free(survey);
}

bool sl_survey_is_decided(const sl_survey *survey) {
    for (size_t i = 0; i < SL_BUILD_CHOICES; i++)
        if (survey->choices[i].outcome == SL_UNDECIDED)
            return false;
    return true;
}

const sl_tried_value *sl_find_tried_value(const sl_choice_finding *finding, const char *value) {
    for (guint i = 0; i < finding->values->len; i++)
        if (g_str_equal(g_array_index(finding->values, sl_tried_value, i).value, value))
            return &g_array_index(finding->values, sl_tried_value, i);
    return NULL;
}

static json_t *point_json(sl_build_point point) {
    json_t *json = json_object();
    for (size_t i = 0; i < SL_BUILD_CHOICES; i++)
        if (point.values[i])
            json_object_set_new(json, sl_build_choice_keys[i], sl_axis_value(point.values[i]));
    return json;
}

static json_t *choice_json(const sl_survey *survey, sl_build_choice choice) {
    const sl_choice_finding *finding = &survey->choices[choice];
    const char *best = survey->recommended.values[choice];
    json_t *ties = json_array();
    json_t *values = json_array();
    for (guint i = 0; i < finding->values->len; i++) {
        const sl_tried_value *one = &g_array_index(finding->values, sl_tried_value, i);
        if (one->fastest && one->value != best)
            json_array_append_new(ties, sl_axis_value(one->value));
        json_array_append_new(values,
                              json_pack("{so so sb}", "value", sl_axis_value(one->value), "time",
                                        sl_estimate_json(one->time), "fastest", one->fastest));
    }
    return json_pack("{ss so so so ss so}", "choice", sl_build_choice_keys[choice], "best",
                     sl_axis_value(best), "ties", ties, "worth", sl_estimate_json(finding->worth),
                     "outcome", outcome_names[finding->outcome], "values", values);
}

static json_t *cpu_json(const sl_surveyed_cpu *cpu) {
    json_t *caches = json_array();
    for (guint i = 0; i < cpu->caches->len; i++) {
        const sl_surveyed_cache *cache = &g_array_index(cpu->caches, sl_surveyed_cache, i);
        json_array_append_new(caches, json_pack("{si sI so}", "level", (int)cache->level, "bytes",
                                                (json_int_t)cache->bytes, "latency_cycles",
                                                sl_json_number(cache->latency)));
    }
    return json_pack("{so sb so so so sb}", "name", sl_json_text(cpu->name), "virtual",
                     cpu->is_virtual, "ghz", sl_json_number(cpu->ghz), "misprediction_cycles",
                     sl_json_number(cpu->misprediction_cycles), "caches", caches, "probed_shared",
                     cpu->probed_shared);
}

static json_t *conditions_json(const sl_survey_conditions *conditions) {
    return json_pack("{ss ss so so so sb}", "date", conditions->date, "version",
                     conditions->version, "compilers", sl_json_text(conditions->compilers),
                     "searches", sl_json_text(conditions->searches), "shared",
                     sl_json_number(conditions->shared), "noisy", conditions->noisy);
}

static json_t *fastest_json(const sl_fastest_search *race) {
    return json_pack("{so sI so so sI so ss so so}", "kind", sl_json_text(race->kind), "length",
                     (json_int_t)race->length, "winner", sl_json_text(race->winner), "reason",
                     sl_json_text(race->reason), "ties", (json_int_t)race->ties, "speed",
                     sl_estimate_json(race->speed), "unit", race->unit, "surveyed",
                     sl_estimate_json(race->surveyed), "libc", sl_estimate_json(race->libc));
}

json_t *sl_survey_json(const sl_survey *survey) {
    json_t *choices = json_array();
    json_t *grid = json_array();
    json_t *fastest = json_array();
    for (sl_build_choice i = 0; i < SL_BUILD_CHOICES; i++)
        if (survey->recommended.values[i])
            json_array_append_new(choices, choice_json(survey, i));
    for (guint i = 0; i < survey->grid->len; i++) {
        const sl_timed_build *build = &g_array_index(survey->grid, sl_timed_build, i);
        json_array_append_new(grid, json_pack("{so so ss?}", "build", point_json(build->point),
                                              "time", sl_estimate_json(build->time), "code_hash",
                                              build->code_hash));
    }
    for (guint i = 0; i < survey->fastest->len; i++)
        json_array_append_new(fastest,
                              fastest_json(&g_array_index(survey->fastest, sl_fastest_search, i)));
    const char *const *chosen = survey->recommended.values;
    json_t *recommended = json_pack(
        "{so sO so ss so so}", "kernel", sl_json_text(survey->kernel), "axes", survey->axes, "cc",
        sl_json_text(chosen[SL_COMPILER_CHOICE]), "opt", chosen[SL_LEVEL_CHOICE], "label",
        sl_json_text(survey->label), "gbps", sl_estimate_json(survey->gbps));
    json_t *usual =
        json_pack("{so so sb so so}", "build", point_json(survey->usual), "label",
                  sl_json_text(survey->usual_label), "of_the_paper", survey->of_the_paper, "time",
                  sl_estimate_json(survey->gain), "why", sl_json_text(survey->why));
    return json_pack(
        "{so so so so so so so so so so}", "subject", sl_json_text(survey->subject), "recommended",
        recommended, "choices", choices, "unoptimised", sl_estimate_json(survey->unoptimised),
        "exceptions", sl_json_text(survey->exceptions), "usual", usual, "fastest", fastest, "cpu",
        cpu_json(&survey->cpu), "conditions", conditions_json(&survey->conditions), "grid", grid);
}

/* NULL unless it is text or a whole number. */
static const char *text_of(const json_t *json) {
    g_autofree char *number = json_is_integer(json) ? json_dumps(json, JSON_ENCODE_ANY) : NULL;
    return g_intern_string(number ? number : json_string_value(json));
}

/* NaN unless it is above zero, as every figure here is. */
static double figure_of(const json_t *json) {
    return json_number_value(json) > 0 ? json_number_value(json) : (double)NAN;
}

static sl_estimate estimate_of(const json_t *json) {
    const sl_estimate estimate = sl_estimate_from_json(json);
    return estimate.value > 0 ? estimate : (sl_estimate){NAN, NAN, NAN};
}

static sl_build_point point_of(const json_t *json) {
    sl_build_point point;
    for (size_t i = 0; i < SL_BUILD_CHOICES; i++)
        point.values[i] = text_of(json_object_get(json, sl_build_choice_keys[i]));
    return point;
}

static bool has_same_axes(const sl_survey *survey, sl_build_point point) {
    for (size_t i = 0; i < SL_BUILD_CHOICES; i++)
        if (!point.values[i] != !survey->recommended.values[i])
            return false;
    return true;
}

static size_t place_of(const char *const *words, size_t count, const char *word) {
    size_t place = 0;
    while (place < count && !g_str_equal(words[place], word))
        place++;
    return place;
}

static bool read_recommended(sl_survey *survey, json_t *json) {
    json_t *kernel = NULL, *label = NULL, *gbps = NULL;
    if (json_unpack(json, "{so sO so so}", "kernel", &kernel, "axes", &survey->axes, "label",
                    &label, "gbps", &gbps) != 0)
        return false;
    const sl_build_point axes = point_of(survey->axes);
    survey->recommended = point_of(json);
    survey->recommended.values[SL_UNROLL_CHOICE] = axes.values[SL_UNROLL_CHOICE];
    survey->recommended.values[SL_TABLE_CHOICE] = axes.values[SL_TABLE_CHOICE];
    survey->gbps = estimate_of(gbps);
    return (survey->kernel = text_of(kernel)) && (survey->label = text_of(label)) &&
           survey->recommended.values[SL_COMPILER_CHOICE] &&
           survey->recommended.values[SL_LEVEL_CHOICE];
}

static bool read_choice(sl_survey *survey, json_t *json) {
    const char *name = NULL, *outcome_name = NULL;
    json_t *worth = NULL, *values = NULL;
    if (json_unpack(json, "{ss ss so so}", "choice", &name, "outcome", &outcome_name, "worth",
                    &worth, "values", &values) != 0)
        return false;
    const size_t choice = place_of(sl_build_choice_keys, SL_BUILD_CHOICES, name);
    const size_t outcome = place_of(outcome_names, G_N_ELEMENTS(outcome_names), outcome_name);
    if (choice == SL_BUILD_CHOICES || outcome == G_N_ELEMENTS(outcome_names) ||
        !survey->recommended.values[choice] || survey->choices[choice].values->len > 0)
        return false;
    sl_choice_finding *finding = &survey->choices[choice];
    finding->outcome = (sl_choice_outcome)outcome;
    finding->worth = estimate_of(worth);
    for (size_t i = 0; i < json_array_size(values); i++) {
        json_t *value = NULL, *time = NULL;
        int fastest = 0;
        if (json_unpack(json_array_get(values, i), "{so so sb}", "value", &value, "time", &time,
                        "fastest", &fastest) != 0)
            return false;
        const sl_tried_value one = {text_of(value), estimate_of(time), fastest};
        if (!one.value || isnan(one.time.value))
            return false;
        g_array_append_val(finding->values, one);
    }
    return true;
}

static bool read_choices(sl_survey *survey, json_t *json) {
    for (size_t i = 0; i < json_array_size(json); i++)
        if (!read_choice(survey, json_array_get(json, i)))
            return false;
    for (size_t i = 0; i < SL_BUILD_CHOICES; i++)
        if (survey->recommended.values[i] &&
            !sl_find_tried_value(&survey->choices[i], survey->recommended.values[i]))
            return false;
    return true;
}

static bool read_usual(sl_survey *survey, json_t *json) {
    json_t *build = NULL, *label = NULL, *time = NULL, *why = NULL;
    int of_the_paper = 0;
    if (json_unpack(json, "{so so sb so so}", "build", &build, "label", &label, "of_the_paper",
                    &of_the_paper, "time", &time, "why", &why) != 0)
        return false;
    survey->usual = point_of(build);
    survey->usual_label = text_of(label);
    survey->of_the_paper = of_the_paper;
    survey->gain = estimate_of(time);
    return (survey->why = text_of(why)) && has_same_axes(survey, survey->usual);
}

static bool read_cpu(sl_survey *survey, json_t *json) {
    sl_surveyed_cpu *cpu = &survey->cpu;
    json_t *name = NULL, *ghz = NULL, *misprediction = NULL, *caches = NULL;
    int is_virtual = 0, probed_shared = 0;
    if (json_unpack(json, "{so sb so so so sb}", "name", &name, "virtual", &is_virtual, "ghz", &ghz,
                    "misprediction_cycles", &misprediction, "caches", &caches, "probed_shared",
                    &probed_shared) != 0)
        return false;
    *cpu = (sl_surveyed_cpu){text_of(name), is_virtual,   figure_of(ghz), figure_of(misprediction),
                             cpu->caches,   probed_shared};
    for (size_t i = 0; i < json_array_size(caches); i++) {
        int level = 0;
        json_int_t bytes = 0;
        json_t *latency = NULL;
        if (json_unpack(json_array_get(caches, i), "{si sI so}", "level", &level, "bytes", &bytes,
                        "latency_cycles", &latency) != 0)
            return false;
        const sl_surveyed_cache cache = {(unsigned)level, (uint64_t)bytes, figure_of(latency)};
        g_array_append_val(cpu->caches, cache);
    }
    return cpu->name != NULL;
}

static bool read_conditions(sl_survey *survey, json_t *json) {
    const char *date = NULL, *version = NULL, *compilers = NULL, *searches = NULL;
    json_t *shared = NULL;
    int noisy = 0;
    if (json_unpack(json, "{ss ss ss ss so sb}", "date", &date, "version", &version, "compilers",
                    &compilers, "searches", &searches, "shared", &shared, "noisy", &noisy) != 0)
        return false;
    survey->conditions =
        (sl_survey_conditions){g_intern_string(date),
                               g_intern_string(version),
                               g_intern_string(compilers),
                               g_intern_string(searches),
                               json_is_number(shared) ? json_number_value(shared) : (double)NAN,
                               noisy};
    return true;
}

static bool read_grid(sl_survey *survey, json_t *json) {
    for (size_t i = 0; i < json_array_size(json); i++) {
        json_t *point = NULL, *time = NULL, *hash = NULL;
        if (json_unpack(json_array_get(json, i), "{so so so}", "build", &point, "time", &time,
                        "code_hash", &hash) != 0 ||
            !has_same_axes(survey, point_of(point)))
            return false;
        const sl_timed_build build = {point_of(point), estimate_of(time), text_of(hash)};
        g_array_append_val(survey->grid, build);
    }
    return true;
}

static bool read_fastest(sl_survey *survey, json_t *json) {
    for (size_t i = 0; i < json_array_size(json); i++) {
        const char *kind = NULL, *unit = NULL;
        json_int_t length = 0, ties = 0;
        json_t *winner = NULL, *reason = NULL, *speed = NULL, *surveyed = NULL, *libc = NULL;
        if (json_unpack(json_array_get(json, i), "{ss sI so so sI so ss so so}", "kind", &kind,
                        "length", &length, "winner", &winner, "reason", &reason, "ties", &ties,
                        "speed", &speed, "unit", &unit, "surveyed", &surveyed, "libc",
                        &libc) != 0 ||
            (!text_of(winner) && !text_of(reason)))
            return false;
        const sl_fastest_search race = {
            g_intern_string(kind), (size_t)length,        text_of(winner),
            text_of(reason),       (size_t)ties,          estimate_of(speed),
            g_intern_string(unit), estimate_of(surveyed), estimate_of(libc)};
        g_array_append_val(survey->fastest, race);
    }
    return true;
}

sl_survey *sl_survey_from_json(json_t *json, GError **error) {
    static const struct {
        const char *key;
        bool (*read)(sl_survey *survey, json_t *json);
    } parts[] = {{"recommended", read_recommended},
                 {"choices", read_choices},
                 {"usual", read_usual},
                 {"cpu", read_cpu},
                 {"conditions", read_conditions},
                 {"grid", read_grid},
                 {"fastest", read_fastest}};
    g_autoptr(sl_survey) survey = sl_survey_new();
    const char *subject = NULL, *exceptions = NULL;
    json_t *unoptimised = NULL;
    json_error_t fault;
    if (json_unpack_ex(json, &fault, 0, "{ss ss so}", "subject", &subject, "exceptions",
                       &exceptions, "unoptimised", &unoptimised) != 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "it is not what `survey --json` prints: %s", fault.text);
        return NULL;
    }
    survey->subject = g_intern_string(subject);
    survey->exceptions = g_intern_string(exceptions);
    survey->unoptimised = estimate_of(unoptimised);
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        json_t *part = json_object_get(json, parts[i].key);
        if (!part || !parts[i].read(survey, part)) {
            sl_fail(error, SL_EXIT_BAD_INPUT, "its \"%s\" is not what `survey --json` prints",
                    parts[i].key);
            return NULL;
        }
    }
    return g_steal_pointer(&survey);
}

sl_survey *sl_run_survey(const sl_run *run) {
    json_t *note = json_object_get(run->notes, "survey");
    return note ? sl_survey_from_json(note, NULL) : NULL;
}
