/* skiploop-prebuild CROSS-CC FOLDER [-k SEL]... [MATRIX]: builds variants for another machine. */
#include "cli/command.h"
#include "system/console.h"
#include "toolchain/build/build.h"

static bool prebuild(const char *cross_cc, const char *folder, GError **error) {
    g_autoptr(GPtrArray) variants = sl_matrix_expand(&sl_matrix_flags, error);
    if (!variants ||
        !sl_prebuild((sl_variant **)variants->pdata, variants->len, cross_cc, folder, error))
        return false;
    for (guint i = 0; i < variants->len; i++) {
        const sl_variant *variant = variants->pdata[i];
        g_autofree char *label = sl_variant_label(variant);
        if (variant->code.state != SL_BUILT)
            sl_say("left out %s: %s", label, variant->code.reason);
    }
    return true;
}

int main(int argc, const char **argv) {
    const struct poptOption options[] = {SL_INCLUDE_OPTIONS(sl_kernel_options, NULL),
                                         SL_INCLUDE_OPTIONS(sl_matrix_options, NULL),
                                         POPT_TABLEEND};
    poptContext context = poptGetContext(NULL, argc, argv, options, POPT_CONTEXT_NO_EXEC);
    const int parsed = poptGetNextOpt(context);
    const char *cross_cc = poptGetArg(context);
    const char *folder = poptGetArg(context);
    g_autoptr(GError) error = NULL;
    if (parsed < -1)
        sl_fail(&error, SL_EXIT_BAD_INPUT, "%s: %s", poptBadOption(context, 0),
                poptStrerror(parsed));
    else if (!folder || poptPeekArg(context))
        sl_fail(&error, SL_EXIT_BAD_INPUT, "only -k and the matrix flags may follow the folder");
    else if (prebuild(cross_cc, folder, &error))
        return SL_EXIT_DONE;
    sl_progress_end();
    sl_say("%s", error->message);
    return (int)sl_error_status(error);
}
