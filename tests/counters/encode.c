/* encode VENDOR: for each metric, the code that libpfm gives the first of our names that it knows.
 */
#include "counters/hardware/events.h"

#include <inttypes.h>
#include <perfmon/pfmlib.h>
#include <stdlib.h>

static void print_code(const sl_event_names *names, const char *vendor) {
    g_auto(GStrv) candidates = sl_event_candidates(names, SL_PAPI, vendor);
    for (char **name = candidates; *name; name++) {
        pfm_pmu_encode_arg_t encoding = {.size = sizeof encoding};
        if (pfm_get_os_event_encoding(*name, PFM_PLM3, PFM_OS_NONE, &encoding) == PFM_SUCCESS) {
            printf("%s=%04" PRIx64 "\n", names->metric, encoding.codes[0] & 0xffff);
            free(encoding.codes);
            return;
        }
    }
}

int main(int argc, char **argv) {
    if (argc != 2 || pfm_initialize() != PFM_SUCCESS)
        return EXIT_FAILURE;
    for (size_t i = 0; i < SL_HARDWARE_METRICS; i++)
        print_code(&sl_events[i], argv[1]);
    return EXIT_SUCCESS;
}
