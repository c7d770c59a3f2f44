#include "toolchain/catalog/outside/adapter.h"

#include <string.h>

static const char *call_axis(const sl_kernel_source *source) {
    return ((const sl_axis *)source->axes->pdata[0])->name;
}

const sl_outside_call *sl_variant_call(const sl_variant *variant) {
    const GArray *calls = variant->source->calls;
    const char *name = calls ? sl_variant_value(variant, call_axis(variant->source)) : NULL;
    for (guint i = 0; calls && i < calls->len; i++)
        if (strcmp(g_array_index(calls, sl_outside_call, i).name, name) == 0)
            return &g_array_index(calls, sl_outside_call, i);
    return NULL;
}

void sl_prefer_caseless_call(sl_variant *variant) {
    if (variant->source->caseless_call && !variant->asked_axes)
        sl_put_axis(variant, call_axis(variant->source), variant->source->caseless_call);
}

/* Unless the value is NULL. */
static void define(GStrvBuilder *flags, const char *name, const char *value) {
    g_autofree char *flag = g_strconcat("-D", name, "=", value, NULL);
    if (value)
        g_strv_builder_add(flags, flag);
}

static void define_text(GStrvBuilder *flags, const char *name, const char *text) {
    g_autofree char *escaped = g_strescape(text, NULL);
    g_autofree char *quoted = g_strconcat("\"", escaped, "\"", NULL);
    define(flags, name, quoted);
}

static const char *adapt_function(GStrvBuilder *flags, const sl_kernel_source *source,
                                  const sl_outside_call *call) {
    if (call->ignores_case)
        define(flags, "SL_IGNORES_CASE", "1");
    define(flags, "SL_COUNTER", call->counter);
    if (call->shape == SL_LIKE_FINDER) {
        define(flags, "SL_NEW", call->function);
        define(flags, "SL_FIND", call->finding);
        define(flags, "SL_LIST", call->listing);
        define(flags, "SL_FREE", call->freeing);
        return "finder.c";
    }
    if (call->shape == SL_LIKE_STRSTR)
        define(flags, "SL_C_STRINGS", "1");
    if (sl_source_is_binary(source)) {
        define_text(flags, "SL_LIBRARY", source->path);
        define_text(flags, "SL_SYMBOL", call->function);
    } else {
        define(flags, "SL_FUNCTION", call->function);
    }
    return "function.c";
}

const char *sl_add_adapter_macros(GStrvBuilder *flags, const sl_variant *variant) {
    const sl_kernel_source *source = variant->source;
    define_text(flags, "SL_NAME", source->name);
    if (source->origin != SL_ORIGIN_SMART)
        return adapt_function(flags, source, sl_variant_call(variant));
    if (variant->fresh_statics)
        define(flags, "SL_FRESH_STATICS", "1");
    return "smart.c";
}
