#include "analysis/stats/ranks.h"

#include <math.h>

static int fastest_first(const void *left, const void *right) {
    const double a = ((const sl_ranked *)left)->order;
    const double b = ((const sl_ranked *)right)->order;
    return (a > b) - (a < b);
}

void sl_rank(GArray *rivals) {
    sl_ranked *all = (sl_ranked *)rivals->data;
    const GArray *most_timed = NULL;
    size_t distinct = 0;
    for (guint i = 0; i < rivals->len; i++) {
        distinct += all[i].times->len > 0 && !all[i].twin;
        if (!most_timed || all[i].times->len > most_timed->len)
            most_timed = all[i].times;
    }
    for (guint i = 0; i < rivals->len; i++)
        all[i].order =
            all[i].times->len ? sl_times_ratio(all[i].times, most_timed, 1).value : INFINITY;
    g_array_sort(rivals, fastest_first); /* which keeps equals in their order */
    const sl_ranked *leader = all;
    for (guint i = 0; i < rivals->len && all[i].times->len > 0; i++) {
        if (sl_times_are_slower(all[i].times, leader->times, MAX(distinct, 1) - 1))
            leader = &all[i];
        all[i].rank = (size_t)(leader - all) + 1;
    }
}
