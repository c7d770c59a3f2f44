#include "counters/sweep.h"

#include <stddef.h>

typedef struct {
    GStrv given;
    bool is_list; /* commas part its values; a cache's and a path's are their own */
    size_t field; /* of sl_simulation_request */
} factor;

static GPtrArray *values_of(const factor *flag) {
    GPtrArray *values = g_ptr_array_new();
    for (char **text = flag->given; text && *text; text++) {
        g_auto(GStrv) parts = g_strsplit(*text, ",", flag->is_list ? -1 : 1);
        /* An empty text has no parts, and is kept so that it is refused. */
        for (size_t i = 0; i == 0 || (parts[0] && parts[i]); i++)
            g_ptr_array_add(values, (void *)g_intern_string(parts[0] ? parts[i] : ""));
    }
    if (values->len == 0)
        g_ptr_array_add(values, NULL);
    return values;
}

static GArray *crossed(const GArray *sweep, const GPtrArray *values, size_t field) {
    GArray *product = g_array_new(FALSE, FALSE, sizeof(sl_simulation_request));
    for (guint i = 0; i < sweep->len; i++) {
        for (guint v = 0; v < values->len; v++) {
            sl_simulation_request one = g_array_index(sweep, sl_simulation_request, i);
            G_STRUCT_MEMBER(const char *, &one, field) = values->pdata[v];
            g_array_append_val(product, one);
        }
    }
    return product;
}

GArray *sl_sweep_of(const sl_counter_request *request, GError **error) {
    const factor factors[] = {
        {request->l1, false, offsetof(sl_simulation_request, caches[0])},
        {request->l2, false, offsetof(sl_simulation_request, caches[1])},
        {request->ll, false, offsetof(sl_simulation_request, caches[2])},
        {request->prefetch, true, offsetof(sl_simulation_request, prefetch)},
        {request->tlb, true, offsetof(sl_simulation_request, tlb)},
        {request->page_size, true, offsetof(sl_simulation_request, page_size)},
        {request->core, false, offsetof(sl_simulation_request, core)}};
    GArray *sweep = g_array_new(FALSE, TRUE, sizeof(sl_simulation_request));
    g_array_set_size(sweep, 1);
    for (size_t i = 0; i < G_N_ELEMENTS(factors); i++) {
        g_autoptr(GArray) before = sweep;
        g_autoptr(GPtrArray) values = values_of(&factors[i]);
        if ((size_t)before->len * values->len > SL_MOST_SETTINGS) {
            sl_fail(error, SL_EXIT_BAD_INPUT,
                    "the flags combine into more than %d simulated settings; split the run",
                    SL_MOST_SETTINGS);
            return NULL;
        }
        sweep = crossed(before, values, factors[i].field);
    }
    return sweep;
}
