#include "analysis/survey/conclusions.h"

#include "analysis/explain/reasons.h"
#include "analysis/results/sentences.h"
#include "analysis/stats/geometric_mean.h"
#include "analysis/survey/words.h"
#include "counters/machine/machine.h"
#include "kernels/registry.h"
#include "system/quantity.h"

#include <math.h>
#include <string.h>

static const sl_entrant *usual_entrant(const sl_build_race *race) {
    return sl_entrant_at(race->grid->entrants, sl_usual_beside(race));
}

GPtrArray *sl_cells_to_explain(const sl_build_race *race) {
    GPtrArray *pair = g_ptr_array_new();
    const sl_entrant *best = race->recommended, *usual = usual_entrant(race);
    if (!usual || !(sl_entrant_ratio(usual, best).low > 1))
        return pair;
    const guint count = best->cells->len;
    g_autofree double *gains = g_new(double, count);
    for (guint i = 0; i < count; i++)
        gains[i] = sl_cell_ratio(usual->cells->pdata[i], best->cells->pdata[i], 1).value;
    const double median = sl_median(gains, count);
    guint chosen = 0;
    for (guint i = 1; i < count; i++)
        chosen = fabs(gains[i] - median) < fabs(gains[chosen] - median) ? i : chosen;
    g_ptr_array_add(pair, best->cells->pdata[chosen]);
    g_ptr_array_add(pair, usual->cells->pdata[chosen]);
    return pair;
}

static const char *workload_words(const sl_build_race *race, const sl_workload_info *workload) {
    const bool one_text = race->grid->texts->len == 1;
    return sl_survey_printf("%s%s%s length %zu", one_text ? "At" : "On ",
                            one_text ? "" : workload->text, one_text ? "" : " at",
                            (size_t)workload->length);
}

static const char *explain_gain(const sl_build_race *race, const sl_ranking *ranking) {
    g_autoptr(GPtrArray) pair = sl_cells_to_explain(race);
    if (pair->len == 0)
        return "";
    const sl_cell *best = pair->pdata[0], *usual = pair->pdata[1];
    const sl_row *row = sl_ranking_row(ranking, best->id);
    if (row->setting.what_if)
        return "No reason is given, since the counts are of a simulated machine other than this.";
    g_auto(sl_reasons) reasons =
        sl_find_reasons(row, sl_ranking_row(ranking, usual->id), sl_cell_ratio(usual, best, 1));
    if (reasons.winner != row)
        return sl_cell_ratio(usual, best, 1).value > SL_ALIKE_WITHIN
                   ? "Too few rounds ran to trace that to a cause."
                   : "The gap is too small to trace to a cause.";
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "%s the recommended build is %.2f times as fast.",
                    workload_words(race, best->workload), reasons.speedup.value);
    /* The first sentence says that too, but by the variants' labels. */
    for (guint i = 1; i < reasons.sentences->len; i++)
        g_string_append_printf(text, " %s", (const char *)reasons.sentences->pdata[i]);
    return g_intern_string(text->str);
}

/* Some of the samples: those of one workload or of all, in one state of the core or in any. */
typedef struct {
    guint first, end;
    size_t times; /* its offsetof in sl_row */
    const char *words;
} circumstance;

static sl_estimate ratio_in(circumstance part, const sl_ranking *ranking, const sl_entrant *left,
                            const sl_entrant *right, size_t comparisons) {
    g_auto(sl_geometric_mean) mean = {0};
    for (guint i = part.first; i < part.end; i++) {
        const sl_row *a = sl_ranking_row(ranking, ((const sl_cell *)left->cells->pdata[i])->id);
        const sl_row *b = sl_ranking_row(ranking, ((const sl_cell *)right->cells->pdata[i])->id);
        g_autoptr(GArray) ratios = sl_log_ratios(G_STRUCT_MEMBER(const GArray *, a, part.times),
                                                 G_STRUCT_MEMBER(const GArray *, b, part.times));
        sl_geometric_mean_add(&mean, ratios, 1);
    }
    g_autoptr(GArray) sweeps = sl_geometric_mean_rounds(&mean);
    return sl_exp(sl_mean((const double *)sweeps->data, sweeps->len, comparisons));
}

static void add_exception(GString *text, circumstance part, const sl_build_race *race,
                          const sl_ranking *ranking) {
    const sl_entrant *best = race->recommended, *rival = NULL;
    g_autoptr(GPtrArray) neighbours = sl_neighbours(race->grid->entrants, best);
    double worst = SL_ALIKE_WITHIN;
    for (guint i = 0; i < neighbours->len; i++) {
        if (sl_entrant_rounds(neighbours->pdata[i]) == 0)
            continue;
        const sl_estimate loss =
            ratio_in(part, ranking, best, neighbours->pdata[i], neighbours->len);
        if (sl_ratio_sign(loss) > 0 && loss.value > worst) {
            worst = loss.value;
            rival = neighbours->pdata[i];
        }
    }
    for (sl_build_choice i = 0; rival && i < SL_BUILD_CHOICES; i++)
        if (rival->point.values[i] != best->point.values[i])
            g_string_append_printf(text, "%s%s, %s is %.2f times as fast as %s.",
                                   text->len ? " " : "", part.words,
                                   sl_value_words(i, rival->point.values[i]), worst,
                                   sl_value_words(i, best->point.values[i]));
}

/* A mean may hide a workload, or a state of the core, that prefers another build. */
static const char *find_exceptions(const sl_build_race *race, const sl_ranking *ranking) {
    const GPtrArray *cells = race->recommended->cells;
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < cells->len; i++) {
        const char *where = workload_words(race, ((const sl_cell *)cells->pdata[i])->workload);
        add_exception(text, (circumstance){i, i + 1, offsetof(sl_row, times), where}, race,
                      ranking);
    }
    const circumstance states[] = {
        {0, cells->len, offsetof(sl_row, alone), "With the core to itself"},
        {0, cells->len, offsetof(sl_row, shared), "While another thread shares the core"}};
    for (size_t i = 0; i < G_N_ELEMENTS(states); i++)
        add_exception(text, states[i], race, ranking);
    return g_intern_string(text->str);
}

static double if_measured(sl_parameter parameter) {
    return parameter.source == SL_PARAMETER_MEASURED ? parameter.value : (double)NAN;
}

static void describe_cpu(sl_surveyed_cpu *cpu, const sl_run *run, int number, const sl_core *core) {
    g_auto(sl_machine_facts) machine = sl_machine_examine(number);
    const char *brand = machine.cpu ? machine.cpu : machine.architecture;
    cpu->name = machine.microarchitecture && !strstr(brand, machine.microarchitecture)
                    ? sl_survey_printf("%s (%s)", brand, machine.microarchitecture)
                    : g_intern_string(brand);
    cpu->is_virtual = machine.is_virtual == SL_ANSWER_YES;
    cpu->ghz = 1 / sl_gauge(run, offsetof(sl_round, latency_ns), SL_ANY_WORKLOAD);
    cpu->misprediction_cycles = if_measured(core->misprediction_penalty);
    cpu->probed_shared = core->shared;
    for (size_t i = 0; i < machine.cache_count; i++) {
        const double latency = i == 0                         ? if_measured(core->load_latency)
                               : i == 1                       ? if_measured(core->l2_latency)
                               : i + 1 == machine.cache_count ? if_measured(core->ll_latency)
                                                              : (double)NAN;
        const sl_surveyed_cache cache = {machine.caches[i].level, machine.caches[i].bytes, latency};
        g_array_append_val(cpu->caches, cache);
    }
}

static sl_survey_conditions conditions_of(const sl_build_race *race, const sl_ranking *ranking) {
    g_autoptr(GPtrArray) compilers = sl_sentences_new();
    g_autoptr(GPtrArray) texts = sl_sentences_new();
    g_autoptr(GPtrArray) lengths = sl_sentences_new();
    for (guint i = 0; i < race->grid->entrants->len; i++) {
        const sl_variant *variant = ((const sl_entrant *)race->grid->entrants->pdata[i])->variant;
        if (variant->code.cc_version)
            sl_add_sentence(compilers, "%s %s", variant->cc, variant->code.cc_version);
    }
    for (guint i = 0; i < race->recommended->cells->len; i++) {
        const sl_cell *cell = race->recommended->cells->pdata[i];
        g_autofree char *size = sl_format_size(cell->workload->text_bytes);
        sl_add_sentence(texts, "%s of %s", size, cell->workload->text);
        sl_add_sentence(lengths, "%zu", (size_t)cell->workload->length);
    }
    return (sl_survey_conditions){
        sl_survey_printf("%.10s", ranking->run->started),
        g_intern_string(ranking->run->version),
        sl_list_words(compilers, "and"),
        sl_survey_printf("counting patterns of length%s %s in %s", lengths->len > 1 ? "s" : "",
                         sl_list_words(lengths, "and"), sl_list_words(texts, "and")),
        ranking->sharing.states.shared_share,
        ranking->noise.message != NULL};
}

/* Its label with each of the four choices at its default, which a label leaves out. */
static const char *subject_of(const sl_build_race *race) {
    const sl_variant *best = race->recommended->variant;
    g_autoptr(sl_variant) plain = sl_variant_copy(best);
    for (sl_build_choice i = SL_UNROLL_CHOICE; i <= SL_TABLE_CHOICE; i++)
        if (race->grid->usual.values[i])
            sl_put_axis(plain, sl_build_choice_keys[i], race->grid->usual.values[i]);
    g_free(plain->cc);
    g_free(plain->opt);
    g_free(plain->march);
    *plain->cflags = '\0';
    plain->cc = g_strdup(sl_linked_compiler);
    plain->opt = g_strdup(race->grid->usual.values[SL_LEVEL_CHOICE]);
    plain->march = g_strdup("base");
    g_autofree char *label = sl_variant_label(plain);
    const bool base = g_str_equal(best->march, "base");
    return sl_survey_printf("%s%s%s%s%s", label, base ? "" : " -march=", base ? "" : best->march,
                            *best->cflags ? " " : "", best->cflags);
}

static sl_estimate speed_of(const sl_entrant *entrant) {
    g_auto(sl_geometric_mean) mean = {0};
    for (guint i = 0; i < entrant->cells->len; i++) {
        const sl_cell *cell = entrant->cells->pdata[i];
        g_autoptr(GArray) times = sl_round_times(cell);
        g_autoptr(GArray) speeds = sl_log_times(times);
        for (guint r = 0; r < speeds->len; r++)
            g_array_index(speeds, double, r) =
                log(sl_searched_bytes(cell->workload)) - g_array_index(speeds, double, r);
        sl_geometric_mean_add(&mean, speeds, 1);
    }
    return sl_geometric_mean_estimate(&mean);
}

static const sl_variant_info *info_of(const sl_entrant *entrant) {
    return ((const sl_cell *)entrant->cells->pdata[0])->variant;
}

static void add_grid(sl_survey *survey, const sl_build_race *race) {
    for (guint i = 0; i < race->grid->entrants->len; i++) {
        const sl_entrant *entrant = race->grid->entrants->pdata[i];
        const sl_timed_build build = {entrant->point, sl_entrant_ratio(entrant, race->recommended),
                                      g_intern_string(entrant->variant->code.hash)};
        if (!entrant->unoptimised)
            g_array_append_val(survey->grid, build);
        else if (sl_points_apart(entrant->point, race->recommended->point) == 1)
            survey->unoptimised = build.time;
    }
}

sl_survey *sl_conclude_survey(const sl_build_race *race, const sl_ranking *ranking,
                              const sl_core *core) {
    const sl_entrant *best = race->recommended, *usual = usual_entrant(race);
    const sl_kernel_source *source = best->variant->source;
    sl_survey *survey = sl_survey_new();
    survey->kernel = g_intern_string(source->name);
    survey->subject = subject_of(race);
    survey->of_the_paper = source->origin == SL_ORIGIN_SKIPLOOP &&
                           g_str_has_prefix(source->reference, "Hume and Sunday");
    describe_cpu(&survey->cpu, ranking->run, sl_session_measure(race->session)->cpu, core);
    survey->conditions = conditions_of(race, ranking);
    survey->recommended = best->point;
    json_unpack(info_of(best)->json, "{sO}", "axes", &survey->axes);
    survey->label = g_intern_string(info_of(best)->label);
    survey->gbps = speed_of(best);
    for (sl_build_choice i = 0; i < SL_BUILD_CHOICES; i++)
        if (best->point.values[i])
            sl_judge_choice(race->grid->entrants, best, i, &survey->choices[i]);
    survey->exceptions = find_exceptions(race, ranking);
    survey->usual = sl_usual_beside(race);
    if (usual && sl_entrant_rounds(usual) > 0) {
        survey->usual_label = g_intern_string(info_of(usual)->label);
        survey->gain = sl_entrant_ratio(usual, best);
    }
    survey->why = explain_gain(race, ranking);
    add_grid(survey, race);
    return survey;
}
