/* A view's rows as the page reads them: page/types.d.ts has the form. */
#ifndef SL_REPORT_PAGE_ROWS_H
#define SL_REPORT_PAGE_ROWS_H

#include "analysis/views/view.h"

/* {"contests", "variants", "kinds", "settings"} */
json_t *sl_page_rows(const sl_view *view);

/* Those of the `keys`, which end in NULL, that the object has and that are not null. */
json_t *sl_json_members(const json_t *object, const char *const *keys);

#endif
