#include "analysis/survey/field.h"

#include "analysis/survey/race.h"
#include "bench/workload/settings.h"
#include "system/console.h"
#include "system/disk/paths.h"
#include "system/process.h"
#include "toolchain/build/build.h"

#include <math.h>

enum { SCREEN_ROUNDS = 2, FINAL_SWEEPS = 12, CONTENDERS = 4, USUAL_LENGTH = 8 };

/* The kernels' own source, which every installation has. */
static const char source_code[] = "@kernels";

typedef struct {
    const char *kind, *text;
    size_t length;
    bool lines;
} race_plan;

static const race_plan kinds[] = {{"English", "@bible", USUAL_LENGTH, false},
                                  {"source code", source_code, USUAL_LENGTH, false},
                                  {"DNA", "@ecoli", 16, false},
                                  {"short lines", source_code, USUAL_LENGTH, true}};

typedef struct {
    race_plan plan;
    sl_workload *workload; /* NULL until it has been made */
    const char *reason;
    GPtrArray *cells; /* empty until it has been screened */
    sl_cell *surveyed;
} text_race;

static void clear_race(void *data) {
    const text_race *race = data;
    sl_workload_free(race->workload);
    g_ptr_array_unref(race->cells);
}

static sl_text *load(const char *name, bool lines, const GPtrArray *own, GError **error) {
    for (guint i = 0; i < own->len; i++)
        if (g_str_equal(((const sl_text *)own->pdata[i])->name, name))
            return sl_text_ref(own->pdata[i]);
    if (name != source_code)
        return sl_survey_text(name, lines, error);
    g_autofree char *folder = sl_data_path("kernels");
    g_autoptr(sl_text) files = sl_survey_text(folder, lines, error);
    if (!files)
        return NULL;
    sl_text *text = sl_text_new(name, files->bytes, lines ? files->records : NULL);
    sl_note_add(&text->note, "a sample of the C source of skiploop's kernels%s",
                lines ? ", line by line" : "");
    return text;
}

/* Lines are searched as grep does: one preparation, and then each up to its first match. */
static sl_workload *make_workload(race_plan plan, const GPtrArray *own, GError **error) {
    const sl_conditions conditions = {.mode = plan.lines ? SL_FIRST : SL_COUNT,
                                      .prepare = plan.lines ? SL_PREPARE_ONCE : SL_PREPARE_EACH,
                                      .seed = 1,
                                      .lines = plan.lines};
    g_autoptr(sl_text) text = load(plan.text, plan.lines, own, error);
    return text ? sl_workload_cut(text, plan.length, SL_DEFAULT_PER_LENGTH, &conditions, error)
                : NULL;
}

static void add_race(sl_field *field, race_plan plan) {
    const text_race race = {plan, .reason = g_intern_static_string(SL_NO_TIME "; raise --budget"),
                            .cells = g_ptr_array_new()};
    g_array_append_val(field->races, race);
}

static bool is_a_usual_text(const sl_text *text) {
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (g_str_equal(kinds[i].text, text->name))
            return true;
    return false;
}

bool sl_field_make(sl_field *field, const GPtrArray *own, GError **error) {
    *field = (sl_field){.own = own,
                        .variants = sl_matrix_expand(&(sl_matrix_request){0}, error),
                        .races = g_array_new(FALSE, FALSE, sizeof(text_race))};
    g_array_set_clear_func(field->races, clear_race);
    for (guint i = 0; i < own->len; i++) {
        const sl_text *text = own->pdata[i];
        if (!is_a_usual_text(text))
            add_race(field, (race_plan){text->name, text->name, USUAL_LENGTH, false});
    }
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        add_race(field, kinds[i]);
    return field->variants &&
           sl_build((sl_variant *const *)field->variants->pdata, field->variants->len, 0, error);
}

void sl_field_clear(sl_field *field) {
    g_clear_pointer(&field->variants, g_ptr_array_unref);
    g_clear_pointer(&field->races, g_array_unref);
}

bool sl_screen_field(const sl_field *field, sl_session *session, double deadline, GError **error) {
    const size_t asked = sl_session_measure(session)->rounds;
    const size_t rounds = asked > 0 ? asked : SCREEN_ROUNDS;
    /* A race is run whole or not at all, since the winner of a part is not the fastest of all. */
    double expected = (double)(rounds + 1) * sl_least_round_seconds(field->variants->len);
    for (guint r = 0; r < field->races->len && sl_seconds() + expected < deadline; r++) {
        text_race *race = &g_array_index(field->races, text_race, r);
        const double start = sl_seconds();
        g_autoptr(GError) lack = NULL;
        if (!(race->workload = make_workload(race->plan, field->own, &lack))) {
            race->reason = g_intern_string(lack->message);
            continue;
        }
        sl_progress("racing every kernel on %s", race->plan.kind);
        for (guint i = 0; i < field->variants->len; i++)
            g_ptr_array_add(race->cells,
                            sl_session_cell(session, field->variants->pdata[i], race->workload));
        if (!sl_session_rounds(session, (sl_cell *const *)race->cells->pdata, race->cells->len,
                               rounds, INFINITY, error))
            return false;
        expected = fmax(expected, (sl_seconds() - start) / 2);
    }
    return true;
}

static sl_cell *libc_cell(const text_race *race) {
    for (guint i = 0; i < race->cells->len; i++)
        if (g_str_equal(((const sl_cell *)race->cells->pdata[i])->variant->kernel,
                        SL_USUAL_BASELINE(false)))
            return race->cells->pdata[i];
    return NULL;
}

/* Adds the fastest `most` so far, then libc and the surveyed build. */
static void add_contenders(const text_race *race, const sl_run *run, size_t most,
                           GPtrArray *cells) {
    g_autoptr(sl_contest) contest = sl_contest_new(run, race->cells, NULL, NAN);
    for (guint i = 0; i < MIN(contest->rows->len, most); i++) {
        const sl_row *row = contest->rows->pdata[i];
        if (sl_row_timed(row))
            g_ptr_array_add(cells, run->cells->pdata[row->cell->id]);
    }
    g_ptr_array_add(cells, race->surveyed);
    g_ptr_array_add(cells, libc_cell(race));
}

static void add_all_contenders(const sl_field *field, const sl_run *run, size_t most,
                               GPtrArray *cells) {
    for (guint r = 0; r < field->races->len; r++)
        if (g_array_index(field->races, text_race, r).surveyed)
            add_contenders(&g_array_index(field->races, text_race, r), run, most, cells);
}

bool sl_race_field(const sl_field *field, sl_session *session, const sl_variant *surveyed,
                   double deadline, GPtrArray *shown, GError **error) {
    const sl_run *run = sl_session_run(session);
    for (guint r = 0; r < field->races->len; r++) {
        text_race *race = &g_array_index(field->races, text_race, r);
        if (race->cells->len > 0)
            race->surveyed = sl_session_cell(session, surveyed, race->workload);
    }
    g_autoptr(GPtrArray) contenders = g_ptr_array_new();
    add_all_contenders(field, run, CONTENDERS, contenders);
    sl_cell *const *cells = (sl_cell *const *)contenders->pdata;
    double sweep_seconds = 0;
    for (size_t i = 0; i < sl_most_sweeps(session, FINAL_SWEEPS); i++) {
        const double start = sl_seconds();
        if (i >= SCREEN_ROUNDS && start + sweep_seconds > deadline)
            break;
        sl_progress("racing the fastest kernels: round %zu", i + 1);
        if (!sl_session_round(session, cells, contenders->len, error))
            return false;
        sweep_seconds = sl_seconds() - start;
    }
    add_all_contenders(field, run, 1, shown);
    return true;
}

static sl_estimate loss_of(const sl_contest *contest, const sl_cell *cell) {
    const sl_row *row = sl_contest_row(contest, cell->variant);
    return sl_row_timed(row) ? sl_row_loss(contest, row) : (sl_estimate){NAN, NAN, NAN};
}

static sl_fastest_search describe_race(const text_race *race, const sl_ranking *ranking) {
    const sl_estimate unknown = {NAN, NAN, NAN};
    sl_fastest_search found = {g_intern_string(race->plan.kind),
                               race->plan.length,
                               .reason = race->reason,
                               .speed = unknown,
                               .unit = "GB/s",
                               .surveyed = unknown,
                               .libc = unknown};
    const sl_contest *contest =
        race->surveyed ? sl_ranking_contest(ranking, race->surveyed->workload_id) : NULL;
    const sl_row *winner = contest ? sl_contest_winner(contest) : NULL;
    if (!winner)
        return found;
    found.winner = g_intern_string(winner->variant->label);
    found.reason = NULL;
    for (guint i = 1; i < contest->rows->len; i++)
        found.ties += ((const sl_row *)contest->rows->pdata[i])->rank == 1;
    found.speed = sl_row_speed(winner);
    found.unit = sl_speed_unit(contest->workload);
    found.surveyed = loss_of(contest, race->surveyed);
    found.libc = loss_of(contest, libc_cell(race));
    return found;
}

void sl_describe_field(const sl_field *field, const sl_ranking *ranking, GArray *fastest) {
    for (guint r = 0; r < field->races->len; r++) {
        const sl_fastest_search found =
            describe_race(&g_array_index(field->races, text_race, r), ranking);
        g_array_append_val(fastest, found);
    }
}
