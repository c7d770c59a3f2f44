#include "toolchain/catalog.h"

#include <string.h>

const sl_axis *sl_source_axis(const sl_source *source, const char *name) {
    for (guint i = 0; i < source->axes->len; i++) {
        const sl_axis *axis = source->axes->pdata[i];
        if (strcmp(axis->name, name) == 0)
            return axis;
    }
    return NULL;
}
