#include "toolchain/code/load.h"

#include <dlfcn.h>

const sl_kernel *sl_load_kernel(const char *object, const char *symbol, GError **error) {
    /* Binding now keeps the dynamic linker out of a first search's time and counts. */
    void *module = dlopen(object, RTLD_NOW | RTLD_LOCAL);
    const sl_kernel *kernel = module ? dlsym(module, symbol) : NULL;
    if (kernel && kernel->abi == SL_ABI && kernel->name)
        return kernel;
    if (kernel)
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s was built for another kernel interface", object);
    else
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s", dlerror());
    return NULL;
}

bool sl_kernel_takes_length(const sl_kernel *kernel, size_t m) {
    return m >= kernel->min_length && (kernel->max_length == 0 || m <= kernel->max_length);
}

const char *sl_case_objection(const sl_kernel *kernel, bool ignore_case) {
    return sl_takes_case(kernel, ignore_case) ? NULL
           : ignore_case                      ? "it cannot ignore case"
                                              : "it always ignores case, so it needs --ignore-case";
}
