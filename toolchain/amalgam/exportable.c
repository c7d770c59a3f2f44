#include "toolchain/amalgam/exportable.h"

#include "toolchain/amalgam/preprocessor.h"

#include <dlfcn.h>
#include <string.h>

/* The catalog knows it of our kernels; of a user's, the text tells until it is built. */
static sl_worst_case declared_worst_case(const sl_kernel_source *source) {
    g_autofree char *text = NULL;
    if (source->origin != SL_ORIGIN_OWN || !g_file_get_contents(source->path, &text, NULL, NULL))
        return source->worst_case;
    g_autofree char *code = sl_code_of(text);
    g_auto(GStrv) bounded = sl_captures("\\.worst_case\\s*=\\s*SL_(YIELDING|LINEAR)", code);
    return bounded[0] ? SL_YIELDING : SL_QUADRATIC;
}

sl_facts sl_variant_facts(const sl_variant *variant) {
    const sl_kernel_source *source = variant->source;
    sl_facts facts = {
        source->min_length, source->max_length, 0, true, declared_worst_case(source), false};
    const bool built = variant->code.state == SL_BUILT && !variant->model;
    void *object = built ? dlopen(variant->code.objects[0], RTLD_LAZY | RTLD_LOCAL) : NULL;
    const sl_kernel *kernel = object ? dlsym(object, variant->code.symbol) : NULL;
    if (kernel) {
        const size_t least = kernel->table_bytes(MAX(kernel->min_length, 1));
        const size_t most = kernel->table_bytes(kernel->max_length ? kernel->max_length : 1 << 20);
        facts = (sl_facts){kernel->min_length, kernel->max_length, least,
                           most > least,       kernel->worst_case, true};
    }
    if (object)
        dlclose(object);
    if (facts.max_length == 0)
        facts.max_length = SL_NONE;
    return facts;
}

const char *sl_why_not_exportable(const sl_variant *variant) {
    const sl_origin origin = variant->source->origin;
    if ((origin != SL_ORIGIN_SKIPLOOP && origin != SL_ORIGIN_OWN) ||
        strcmp(variant->source->family, "platform") == 0)
        return "it is outside code";
    if (g_strcmp0(sl_json_string_at(variant->axes, "bounds"), "sentinel") == 0)
        return "it writes a sentinel after the text";
    if (sl_json_number_at(variant->axes, "width") > 8)
        return "its symbols are wider than a byte";
    if (variant->code.state == SL_BUILT && !variant->code.linked && variant->code.static_bytes > 0)
        return "it keeps variables between searches, which threads cannot share";
    const sl_facts facts = sl_variant_facts(variant);
    if (facts.worst_case == SL_QUADRATIC)
        return "it can take quadratic time, and cannot be stopped";
    if (facts.table_bytes > SL_EXPORT_TABLE_KIB * 1024)
        return "its tables would take over " G_STRINGIFY(SL_EXPORT_TABLE_KIB) " KiB of stack";
    return NULL;
}
