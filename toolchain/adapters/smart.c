/* Makes a kernel of a file in the form of the SMART tool, linked beside this one. Such a file
 * prepares and counts in one call, and SMART gives each call a new process. */
#include "interface.h"
#include "smart/include/define.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

int search(unsigned char *pattern, int m, unsigned char *text, int n);

#ifdef SL_FRESH_STATICS
/* The file's own variables: see join.ld. */
extern __attribute__((visibility("hidden"))) char sl_data_start[], sl_data_end[], sl_zeros_start[],
    sl_zeros_end[];

static char *first_data;

__attribute__((constructor)) static void keep_statics(void) {
    first_data = malloc((size_t)(sl_data_end - sl_data_start) + 1);
    memcpy(first_data, sl_data_start, (size_t)(sl_data_end - sl_data_start));
}

static void reset_statics(void) {
    memcpy(sl_data_start, first_data, (size_t)(sl_data_end - sl_data_start));
    memset(sl_zeros_start, 0, (size_t)(sl_zeros_end - sl_zeros_start));
}
#else
static void reset_statics(void) {}
#endif

static size_t no_table_bytes(size_t m) {
    (void)m;
    return 0;
}

static size_t count(const void *tables, const void *pattern, size_t m, const void *text, size_t n) {
    (void)tables;
    if (m > n)
        return 0;
    if (n > INT_MAX - SL_PADDING(m))
        return SL_DECLINED;
    reset_statics();
    const int found = search((unsigned char *)pattern, (int)m, (unsigned char *)text, (int)n);
    return found < 0 ? SL_DECLINED : (size_t)found;
}

const sl_kernel sl_entry = {
    .abi = SL_ABI,
    .name = SL_NAME,
    .min_length = 1,
    .max_length = XSIZE - 1,
    .worst_case = SL_QUADRATIC,
    .symbol_bytes = 1,
    .padded = 1,
    .uncounted = 1,
    .table_bytes = no_table_bytes,
    .count = count,
};
