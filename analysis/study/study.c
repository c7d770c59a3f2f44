#include "analysis/study/study.h"

void sl_study_free(sl_study *study) {
    if (!study)
        return;
    g_ptr_array_unref(study->experiments);
    json_decref(study->published);
    json_decref(study->file);
    json_decref(study->patterns);
    g_free(study->text);
    g_free(study->folder);
    g_free(study);
}

const sl_experiment *sl_study_experiment(const sl_study *study, const char *name) {
    for (guint i = 0; i < study->experiments->len; i++) {
        const sl_experiment *experiment = study->experiments->pdata[i];
        if (g_str_equal(experiment->name, name))
            return experiment;
    }
    return NULL;
}
