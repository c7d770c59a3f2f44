/* The calls file: as it is, and with a valid hash. */
#include "calls_file.h"
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    g_autoptr(GBytes) raw = g_bytes_new(data, size);
    g_autoptr(GBytes) valid = sealed(data, size - MIN(size, sizeof(uint64_t)));
    REQUIRE(is_read_soundly(raw));
    REQUIRE(is_read_soundly(valid));
    return 0;
}
