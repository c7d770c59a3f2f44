#include "toolchain/amalgam/exportable.h"

#include "system/disk/text_file.h"
#include "toolchain/amalgam/source/text.h"
#include "toolchain/code/load.h"

#include <string.h>

static bool has(const char *code, const char *regex) {
    return g_regex_match_simple(regex, code, G_REGEX_MULTILINE | G_REGEX_RAW, 0);
}

/* The catalog knows most of it for our kernels; for a user's, the text tells until it is built. */
static sl_facts declared_facts(const sl_kernel_source *source) {
    sl_facts facts = {source->min_length, source->max_length, .tables_grow = true,
                      .worst_case = source->worst_case};
    g_autoptr(GString) text =
        sl_source_is_binary(source) ? NULL : sl_read_text_file(source->path, NULL);
    if (!text)
        return facts;
    g_autofree char *code = sl_code_of(text->str);
    if (source->origin == SL_ORIGIN_OWN)
        facts.worst_case =
            has(code, "\\.worst_case\\s*=\\s*SL_(YIELDING|LINEAR)") ? SL_YIELDING : SL_QUADRATIC;
    facts.letter_case = has(code, "\\.letter_case\\s*=\\s*SL_CASE_AS_HINTED") ? SL_CASE_AS_HINTED
                        : has(code, "\\.letter_case\\s*=\\s*SL_CASE_IGNORED") ? SL_CASE_IGNORED
                                                                              : SL_CASE_EXACT;
    facts.terminated = has(code, "\\.terminated\\s*=\\s*1");
    facts.has_near_step = has(code, "^#define K_HAS_NEAR_STEP\\b");
    return facts;
}

sl_facts sl_variant_facts(const sl_variant *variant) {
    sl_facts facts = declared_facts(variant->source);
    const bool built = variant->code.state == SL_BUILT && !variant->model;
    const sl_kernel *kernel =
        built ? sl_load_kernel(variant->code.objects[0], variant->code.symbol, NULL) : NULL;
    if (kernel) {
        const size_t least = kernel->table_bytes(MAX(kernel->min_length, 1));
        const size_t most = kernel->table_bytes(kernel->max_length ? kernel->max_length : 1 << 20);
        facts = (sl_facts){kernel->min_length, kernel->max_length,  least,
                           most > least,       kernel->worst_case,  kernel->letter_case,
                           kernel->terminated, facts.has_near_step, true};
    }
    if (facts.max_length == 0)
        facts.max_length = SL_NONE;
    return facts;
}

const char *sl_why_not_exportable(const sl_variant *variant) {
    const sl_origin origin = variant->source->origin;
    if ((origin != SL_ORIGIN_SKIPLOOP && origin != SL_ORIGIN_OWN) ||
        strcmp(variant->source->family, "platform") == 0 ||
        strcmp(variant->source->family, "c-string") == 0)
        return "it is outside code";
    if (sl_variant_has(variant, "bounds", "sentinel"))
        return "it writes a sentinel after the text";
    if (sl_variant_has(variant, "width", "16") || sl_variant_has(variant, "width", "32"))
        return "its symbols are wider than a byte";
    if (variant->code.state == SL_BUILT && !variant->code.linked && variant->code.static_bytes > 0)
        return "it keeps variables between searches, which threads cannot share";
    const sl_facts facts = sl_variant_facts(variant);
    if (facts.terminated)
        return "it needs a NUL after the text";
    if (facts.worst_case == SL_QUADRATIC)
        return "it can take quadratic time, and cannot be stopped";
    if (facts.table_bytes > SL_EXPORT_TABLE_KIB * 1024)
        return "its tables would take over " G_STRINGIFY(SL_EXPORT_TABLE_KIB) " KiB of stack";
    return NULL;
}
