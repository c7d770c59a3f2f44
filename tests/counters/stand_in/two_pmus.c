/* Makes libpfm show two kinds of core, as it does on Alder Lake, unless a table is forced. */
#include <dlfcn.h>
#include <perfmon/pfmlib.h>
#include <stdlib.h>

pfm_err_t pfm_get_pmu_info(pfm_pmu_t pmu, pfm_pmu_info_t *output) {
    pfm_err_t (*next)(pfm_pmu_t, pfm_pmu_info_t *) =
        (pfm_err_t(*)(pfm_pmu_t, pfm_pmu_info_t *))dlsym(RTLD_NEXT, "pfm_get_pmu_info");
    const pfm_err_t status = next(pmu, output);
    if (!getenv("LIBPFM_FORCE_PMU") && (pmu == PFM_PMU_INTEL_ICL || pmu == PFM_PMU_INTEL_TMT))
        output->is_present = 1;
    return status;
}
