/* Pattern files and hex. The first byte chooses the format and how the input is cut. */
#include "fuzzing.h"

#include "bench/workload/pattern_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0)
        return 0;
    const sl_pattern_format format = (sl_pattern_format)(*data % 4);
    g_autoptr(sl_input) input = trickle_new(data + 1, size - 1, *data / 4 + 1U);
    g_autoptr(GPtrArray) patterns = sl_patterns_new();
    g_autoptr(GError) error = NULL;
    g_autofree char *found = NULL;
    const bool read = sl_patterns_read(patterns, input, format, &found, &error);
    REQUIRE(read == !error);
    REQUIRE(!read || patterns->len > 0);
    for (guint i = 0; i < patterns->len; i++) {
        size_t m = 0;
        const char *pattern = g_bytes_get_data(patterns->pdata[i], &m);
        REQUIRE(m > 0);
        for (size_t j = 0; format == SL_PATTERNS_LINES && j < m; j++)
            REQUIRE(pattern[j] != '\n' && pattern[j] != '\r');
    }
    return 0;
}
