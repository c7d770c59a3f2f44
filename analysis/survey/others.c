#include "analysis/survey/others.h"

#include "system/console.h"
#include "system/disk/files.h"
#include "system/disk/paths.h"
#include "system/disk/text_file.h"

static json_t *read_json(const char *path, GError **error) {
    g_autoptr(GString) text = sl_read_text_file(path, error);
    json_error_t fault;
    json_t *json = text ? json_loadb(text->str, text->len, 0, &fault) : NULL;
    if (text && !json)
        sl_fail(error, SL_EXIT_BAD_INPUT, "line %d is not JSON: %s", fault.line, fault.text);
    return json;
}

static double speed_at(const json_t *row, size_t machine) {
    return json_number_value(json_array_get(row, machine));
}

bool sl_paper_machines(sl_paper_machine machines[SL_PAPER_MACHINES]) {
    /* In the order of the paper's columns. */
    static const char *const names[SL_PAPER_MACHINES] = {
        "Intel 80386", "SPARCstation 2", "MIPS R3000", "VAX 8550", "Motorola 68020", "Cray X-MP"};
    g_autofree char *path = sl_data_path("studies/paper-figures.json");
    g_autoptr(json_t) figures = read_json(path, NULL);
    json_t *unrolled[SL_PAPER_FACTORS], *int_table = NULL, *char_table = NULL, *tuned_bm = NULL;
    if (json_unpack(figures, "{s{s{s{so so so so so so}} s{s{so so}} s{s{so}}}}", "hume-sunday",
                    "unroll", "rows", "unroll1", &unrolled[0], "unroll2", &unrolled[1], "unroll3",
                    &unrolled[2], "unroll4", &unrolled[3], "unroll5", &unrolled[4], "unroll6",
                    &unrolled[5], "table_type", "rows", "ufast", &int_table, "ufast+c", &char_table,
                    "recommended", "rows", "TBM", &tuned_bm) != 0) {
        sl_say("the paper's machines are left out, since %s lacks their figures", path);
        return false;
    }
    for (size_t i = 0; i < SL_PAPER_MACHINES; i++) {
        machines[i] = (sl_paper_machine){names[i], .int_table = speed_at(int_table, i),
                                         .char_table = speed_at(char_table, i),
                                         .tuned_bm = speed_at(tuned_bm, i)};
        for (size_t factor = 0; factor < SL_PAPER_FACTORS; factor++)
            machines[i].unrolled[factor] = speed_at(unrolled[factor], i);
    }
    return true;
}

GPtrArray *sl_reference_surveys(const char *subject) {
    GPtrArray *surveys = g_ptr_array_new_with_free_func((GDestroyNotify)sl_survey_free);
    g_autofree char *folder = sl_data_path("surveys");
    g_autoptr(GPtrArray) paths = sl_list_folder(folder, ".json", NULL);
    for (guint i = 0; paths && i < paths->len; i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(json_t) json = read_json(paths->pdata[i], &error);
        g_autoptr(sl_survey) survey = json ? sl_survey_from_json(json, &error) : NULL;
        if (!survey)
            sl_say("the reference survey %s is left out: %s", (const char *)paths->pdata[i],
                   error->message);
        else if (survey->subject == subject)
            g_ptr_array_add(surveys, g_steal_pointer(&survey));
    }
    return surveys;
}
