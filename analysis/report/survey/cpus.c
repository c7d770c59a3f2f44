#include "analysis/report/survey/cpus.h"

#include "analysis/survey/others.h"
#include "analysis/survey/words.h"

#include <math.h>

typedef struct {
    json_t *choices, *unrolling; /* the rows of the two tables */
    GPtrArray *factors;          /* the columns of the second */
} cpu_tables;

static json_t *published(double value) {
    return json_pack("{sf ss}", "value", value, "source", "paper");
}

/* Of two values of one choice. Each is known over the recommended one, so that only a ratio to that
 * has an interval. */
static json_t *ratio_json(const sl_survey *survey, sl_build_choice choice, const char *value,
                          const char *over) {
    const sl_tried_value *one = sl_find_tried_value(&survey->choices[choice], value);
    const sl_tried_value *other = sl_find_tried_value(&survey->choices[choice], over);
    if (!one || !other)
        return json_null();
    const sl_estimate a = one->time, b = other->time;
    return sl_estimate_json((sl_estimate){a.value / b.value, a.low / b.high, a.high / b.low});
}

static void add_survey(const cpu_tables *tables, const sl_survey *survey, const char *name,
                       const char *source) {
    const char *factor = survey->recommended.values[SL_UNROLL_CHOICE];
    const sl_estimate gbps = survey->gbps;
    json_array_append_new(tables->choices,
                          json_pack("[sssoo]", name, source, sl_point_words(survey->recommended),
                                    ratio_json(survey, SL_TABLE_CHOICE, "int", "char"),
                                    sl_estimate_json((sl_estimate){1e3 * gbps.value, 1e3 * gbps.low,
                                                                   1e3 * gbps.high})));
    json_t *row = json_pack("[s]", name);
    for (guint i = 0; factor && i < tables->factors->len; i++)
        json_array_append_new(
            row, ratio_json(survey, SL_UNROLL_CHOICE, tables->factors->pdata[i], factor));
    json_array_append_new(tables->unrolling, row);
}

static void add_paper_machine(const cpu_tables *tables, const sl_paper_machine *machine,
                              bool with_speed) {
    size_t best = 0;
    for (size_t i = 1; i < SL_PAPER_FACTORS; i++)
        best = machine->unrolled[i] > machine->unrolled[best] ? i : best;
    const char *build = sl_survey_printf("unroll %zu, %s table", best + 1,
                                         machine->char_table > machine->int_table ? "char" : "int");
    json_array_append_new(tables->choices,
                          json_pack("[sssoo]", machine->name, "published in 1991", build,
                                    published(machine->char_table / machine->int_table),
                                    with_speed ? published(machine->tuned_bm) : json_null()));
    json_t *row = json_pack("[s]", machine->name);
    for (guint i = 0; i < tables->factors->len; i++) {
        const guint64 factor = g_ascii_strtoull(tables->factors->pdata[i], NULL, 10);
        json_array_append_new(
            row, factor >= 1 && factor <= SL_PAPER_FACTORS
                     ? published(machine->unrolled[best] / machine->unrolled[factor - 1])
                     : json_null());
    }
    json_array_append_new(tables->unrolling, row);
}

static void add_factors(GPtrArray *factors, const GPtrArray *surveys) {
    for (guint s = 0; s < surveys->len; s++) {
        const GArray *tried =
            ((const sl_survey *)surveys->pdata[s])->choices[SL_UNROLL_CHOICE].values;
        for (guint i = 0; i < tried->len; i++) {
            const char *factor = g_array_index(tried, sl_tried_value, i).value;
            if (!g_ptr_array_find(factors, factor, NULL))
                g_ptr_array_add(factors, (void *)factor);
        }
    }
    sl_sort_naturally(factors);
}

static const char *reference_name(const sl_survey *reference) {
    return sl_survey_printf("%s, %s", reference->cpu.name, reference->conditions.date);
}

static const char *conditions_note(const GPtrArray *surveys, const GPtrArray *names,
                                   const GPtrArray *references, bool with_paper) {
    g_autoptr(GString) note = g_string_new(
        "Speeds come from different runs and days; only the ratios compare like with like.");
    for (guint i = 0; i < surveys->len; i++)
        g_string_append_printf(note, "\n%s: %s", (const char *)names->pdata[i],
                               sl_condition_sentences(surveys->pdata[i]));
    for (guint i = 0; i < references->len; i++)
        g_string_append_printf(note, "\n%s: %s", reference_name(references->pdata[i]),
                               sl_condition_sentences(references->pdata[i]));
    if (with_paper)
        g_string_append(
            note, "\nHume and Sunday (1991) sought 500 words in 1 MB of the Bible, with a sentinel "
                  "after the text. They varied unrolling and tables in the same skip loop with a "
                  "plainer match and shift. Their speeds are at unroll 3 with an int table.");
    return g_intern_string(note->str);
}

void sl_add_cpu_tables(sl_summary *summary, const GPtrArray *surveys, const GPtrArray *names) {
    const sl_survey *first = surveys->pdata[0];
    g_autoptr(GPtrArray) references = sl_reference_surveys(first->subject);
    sl_paper_machine paper[SL_PAPER_MACHINES];
    const bool with_paper = first->of_the_paper && sl_paper_machines(paper);
    if (surveys->len + references->len == 1 && !with_paper)
        return;
    g_autoptr(GPtrArray) factors = g_ptr_array_new();
    add_factors(factors, surveys);
    add_factors(factors, references);
    json_t *headings = json_pack("[s]", "CPU");
    for (guint i = 0; i < factors->len; i++)
        json_array_append_new(headings,
                              json_string(sl_value_words(SL_UNROLL_CHOICE, factors->pdata[i])));
    const char *source = with_paper ? "clock, paper" : "clock";
    cpu_tables tables = {.factors = factors};
    tables.choices = sl_summary_add_table(summary, "cpus", "The best build on each CPU",
                                          conditions_note(surveys, names, references, with_paper),
                                          json_pack("[sssss]", "CPU", "Figures", "Best build",
                                                    "Time of int table over char", "MB/s"));
    sl_last_table(summary)->source = source;
    tables.unrolling =
        sl_summary_add_table(summary, "unrolling", "Time over that at the CPU's best unroll factor",
                             "The other choices are as above.", headings);
    sl_last_table(summary)->source = source;
    for (guint i = 0; i < surveys->len; i++)
        add_survey(&tables, surveys->pdata[i], names->pdata[i], "measured");
    for (guint i = 0; i < references->len; i++)
        add_survey(&tables, references->pdata[i], reference_name(references->pdata[i]),
                   "reference survey");
    for (size_t i = 0; with_paper && i < SL_PAPER_MACHINES; i++)
        add_paper_machine(&tables, &paper[i], g_str_equal(first->kernel, "tuned-bm"));
    if (factors->len < 2)
        json_array_clear(tables.unrolling);
}

/* Its time over each survey's recommended build's, at worst; NaN if one did not time it. */
static double worst_loss(const GPtrArray *surveys, sl_build_point point) {
    double worst = 0;
    for (guint s = 0; s < surveys->len; s++) {
        const GArray *grid = ((const sl_survey *)surveys->pdata[s])->grid;
        double loss = NAN;
        for (guint i = 0; i < grid->len; i++)
            if (sl_points_apart(g_array_index(grid, sl_timed_build, i).point, point) == 0)
                loss = g_array_index(grid, sl_timed_build, i).time.value;
        if (isnan(loss))
            return NAN;
        worst = fmax(worst, loss);
    }
    return worst;
}

static void announce_common_build(sl_summary *summary, const GPtrArray *surveys) {
    const sl_survey *first = surveys->pdata[0];
    sl_build_point best = first->recommended;
    double least = INFINITY;
    /* Many builds ran few rounds, so one must lead by a margin to displace an earlier one. */
    const double margin = 1.01;
    for (guint i = 0; i < surveys->len + first->grid->len; i++) {
        const sl_build_point point =
            i < surveys->len ? ((const sl_survey *)surveys->pdata[i])->recommended
                             : g_array_index(first->grid, sl_timed_build, i - surveys->len).point;
        const double loss = worst_loss(surveys, point);
        if (loss * margin < least) {
            least = loss;
            best = point;
        }
    }
    const char *all = surveys->len == 2 ? "both" : sl_survey_printf("all %u", surveys->len);
    if (isinf(least)) {
        sl_summary_headline(summary, "No build of %s ran on %s machines", first->subject, all);
        return;
    }
    sl_summary_headline(summary, "For %s machines, build %s with %s", all, first->subject,
                        sl_point_words(best));
    if (least < margin)
        sl_add_sentence(summary->details, "It is within 1%% of each machine's own best build.");
    else
        sl_add_sentence(summary->details,
                        "Where it does worst, it takes %s %s that machine's own best build.",
                        sl_more_time(least), least < 2 ? "than" : "as");
}

static void add_doubts(sl_summary *summary, const sl_survey *survey, const sl_survey *first,
                       const char *name) {
    if (!sl_survey_is_decided(survey))
        sl_add_sentence(summary->cautions, "The survey of %s left a choice undecided.", name);
    if (survey->conditions.searches != first->conditions.searches)
        sl_add_sentence(summary->cautions, "The surveys differ in their texts or pattern lengths.");
}

sl_summary *sl_summarise_surveys(const GPtrArray *views) {
    g_autoptr(GPtrArray) surveys = g_ptr_array_new_with_free_func((GDestroyNotify)sl_survey_free);
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    g_autoptr(GHashTable) machines = g_hash_table_new(g_str_hash, g_str_equal);
    const char *subject = NULL;
    for (guint i = views->len; i-- > 0;) {
        const sl_view *view = views->pdata[i];
        g_autoptr(sl_survey) survey = sl_run_survey(view->first);
        subject = subject || !survey ? subject : survey->subject;
        if (!survey || survey->subject != subject ||
            !g_hash_table_add(machines, (void *)sl_run_machine_id(view->first)))
            continue;
        const bool has_namesake = !g_str_equal(view->machine, sl_run_cpu(view->first));
        g_ptr_array_add(names, (void *)(has_namesake
                                            ? sl_survey_printf("%s, machine %.8s", survey->cpu.name,
                                                               sl_run_machine_id(view->first))
                                            : survey->cpu.name));
        g_ptr_array_add(surveys, g_steal_pointer(&survey));
    }
    if (surveys->len < 2)
        return NULL;
    sl_summary *summary = sl_summary_new("Surveys side by side");
    announce_common_build(summary, surveys);
    for (guint i = 0; i < surveys->len; i++)
        add_doubts(summary, surveys->pdata[i], surveys->pdata[0], names->pdata[i]);
    sl_add_cpu_tables(summary, surveys, names);
    return summary;
}
