#include "analysis/survey/builds.h"

#include "bench/workload/settings.h"
#include "toolchain/build/compiler.h"

static const char unoptimised_level[] = "O0";

static void free_entrant(void *data) {
    sl_entrant *entrant = data;
    sl_variant_free(entrant->variant);
    g_ptr_array_unref(entrant->cells);
    g_free(entrant);
}

static const sl_kernel_source *one_kernel(const sl_matrix_request *request, GError **error) {
    g_autoptr(GPtrArray) variants = sl_matrix_expand(request, error);
    if (!variants)
        return NULL;
    const sl_kernel_source *first = ((const sl_variant *)variants->pdata[0])->source;
    const sl_kernel_source *last = ((const sl_variant *)variants->pdata[variants->len - 1])->source;
    if (first != last)
        sl_fail(error, SL_EXIT_BAD_INPUT,
                "a survey is of one kernel, but -k selects %s and %s; `skiploop run` races several",
                first->name, last->name);
    else if (sl_source_is_binary(first))
        sl_fail(error, SL_EXIT_BAD_INPUT,
                "%s is machine code already, so it has no builds to choose from", first->name);
    return first == last && !sl_source_is_binary(first) ? first : NULL;
}

static char *declared_values(const sl_kernel_source *source, sl_build_choice choice) {
    const sl_axis *axis = sl_source_axis(source, sl_build_choice_keys[choice]);
    return axis ? g_strjoinv(",", axis->values) : NULL;
}

static bool is_set_by_axis_flag(const sl_matrix_request *request, sl_build_choice choice) {
    g_autofree char *start = g_strconcat(sl_build_choice_keys[choice], "=", NULL);
    for (char **setting = request->axes; setting && *setting; setting++)
        if (g_str_has_prefix(*setting, start))
            return true;
    return false;
}

/* A choice that the user has not narrowed takes all its values. */
static GPtrArray *expand(sl_matrix_request request, const sl_kernel_source *source,
                         GError **error) {
    g_autofree char *factors = declared_values(source, SL_UNROLL_CHOICE);
    g_autofree char *types = declared_values(source, SL_TABLE_CHOICE);
    if (!request.unroll && !is_set_by_axis_flag(&request, SL_UNROLL_CHOICE))
        request.unroll = factors;
    if (!request.table && !is_set_by_axis_flag(&request, SL_TABLE_CHOICE))
        request.table = types;
    if (!request.cc && sl_has_compiler("clang"))
        request.cc = sl_has_compiler("gcc") ? "gcc,clang" : "clang";
    if (!request.cc && sl_has_compiler("gcc"))
        request.cc = "gcc";
    if (!request.opt)
        request.opt = "O0,O1,O2,O3,Os";
    return sl_matrix_expand(&request, error);
}

static sl_build_point point_of(const sl_variant *variant) {
    sl_build_point point = {{[SL_COMPILER_CHOICE] = g_intern_string(variant->cc),
                             [SL_LEVEL_CHOICE] = g_intern_string(variant->opt)}};
    for (sl_build_choice i = SL_UNROLL_CHOICE; i <= SL_TABLE_CHOICE; i++)
        point.values[i] = g_intern_string(sl_variant_value(variant, sl_build_choice_keys[i]));
    return point;
}

static int nearest_first(const void *left, const void *right, void *usual) {
    const sl_entrant *a = *(sl_entrant *const *)left;
    const sl_entrant *b = *(sl_entrant *const *)right;
    const sl_build_point *point = usual;
    if (a->unoptimised != b->unoptimised)
        return a->unoptimised - b->unoptimised;
    return (int)sl_points_apart(a->point, *point) - (int)sl_points_apart(b->point, *point);
}

static bool add_entrants(sl_survey_grid *grid, const GPtrArray *variants, GError **error) {
    bool optimised = false;
    for (guint i = 0; i < variants->len; i++)
        optimised |= !g_str_equal(((const sl_variant *)variants->pdata[i])->opt, unoptimised_level);
    for (guint i = 0; i < variants->len; i++) {
        const sl_variant *variant = variants->pdata[i];
        if (sl_entrant_at(grid->entrants, point_of(variant)))
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "a survey varies only --unroll, --table, --cc and --opt; give any other "
                           "axis, and --march, one value");
        const sl_entrant entrant = {point_of(variant), sl_variant_copy(variant),
                                    optimised && g_str_equal(variant->opt, unoptimised_level),
                                    g_ptr_array_new()};
        g_ptr_array_add(grid->entrants, g_memdup2(&entrant, sizeof entrant));
    }
    g_ptr_array_sort_with_data(grid->entrants, nearest_first, &grid->usual);
    return true;
}

sl_text *sl_survey_text(const char *name, bool lines, GError **error) {
    g_autoptr(sl_text) whole =
        sl_text_load(name, &(sl_load_options){.seed = 1, .lines = lines}, error);
    return whole ? sl_text_sample(whole, SL_SURVEY_TEXT_BYTES) : NULL;
}

static bool add_workloads(sl_survey_grid *grid, const char *const *texts, const char *lengths,
                          GError **error) {
    g_auto(sl_workload_settings) settings = {0};
    const sl_workload_request request = {.lengths = (char *)(lengths ? lengths : "4,8,16")};
    if (!sl_workload_settings_parse(&request, &settings, error))
        return false;
    for (const char *const *name = texts; *name; name++) {
        if (g_strv_contains(name + 1, *name))
            continue;
        sl_text *text = sl_survey_text(*name, false, error);
        if (!text)
            return false;
        g_ptr_array_add(grid->texts, text);
        for (guint i = 0; i < settings.lengths->len; i++) {
            sl_workload *workload =
                sl_workload_cut(text, g_array_index(settings.lengths, uint64_t, i),
                                SL_DEFAULT_PER_LENGTH, &settings.conditions, error);
            if (!workload)
                return false;
            workload->purpose = g_strdup("grid of builds");
            g_ptr_array_add(grid->workloads, workload);
        }
    }
    return true;
}

bool sl_survey_grid_make(sl_survey_grid *grid, const sl_matrix_request *matrix,
                         const char *const *texts, const char *lengths, GError **error) {
    static char *usual_kernel[] = {"tuned-bm", NULL};
    *grid = (sl_survey_grid){.entrants = g_ptr_array_new_with_free_func(free_entrant),
                             .texts = g_ptr_array_new_with_free_func((GDestroyNotify)sl_text_unref),
                             .workloads =
                                 g_ptr_array_new_with_free_func((GDestroyNotify)sl_workload_free)};
    sl_matrix_request request = *matrix;
    request.kernels = request.kernels ? request.kernels : usual_kernel;
    const sl_kernel_source *source = one_kernel(&request, error);
    g_autoptr(GPtrArray) variants = source ? expand(request, source, error) : NULL;
    if (!variants)
        return false;
    g_autoptr(sl_variant) usual = sl_variant_of(source);
    grid->usual = point_of(usual);
    return add_entrants(grid, variants, error) && add_workloads(grid, texts, lengths, error);
}

void sl_survey_grid_clear(sl_survey_grid *grid) {
    g_clear_pointer(&grid->entrants, g_ptr_array_unref);
    g_clear_pointer(&grid->workloads, g_ptr_array_unref);
    g_clear_pointer(&grid->texts, g_ptr_array_unref);
}
