#include "counters/setting.h"

#include "system/quantity.h"

#include <inttypes.h>
#include <string.h>

static const char *key_of(const sl_simulated_setting *setting) {
    g_autoptr(GString) key = g_string_new(setting->source);
    const sl_geometry caches[] = {setting->l1, setting->l2, setting->ll};
    for (size_t i = 0; i < G_N_ELEMENTS(caches); i++)
        g_string_append_printf(key, " %" PRIu64 ",%" PRIu64 ",%" PRIu64, caches[i].bytes,
                               caches[i].ways, caches[i].line_bytes);
    g_string_append_printf(key, " %d %" PRIu64 " %" PRIu64 " %s", setting->prefetch,
                           setting->tlb_entries, setting->page_bytes,
                           setting->core_digest ? setting->core_digest : "");
    return g_intern_string(key->str);
}

sl_simulated_setting sl_setting_of(const json_t *counters) {
    const char *source = NULL, *origins[3] = {0}, *core = NULL, *file = NULL, *digest = NULL;
    json_int_t tlb_entries = 0, page_bytes = 0;
    int prefetch = 0, what_if = 0, count_l2 = 0;
    if (json_unpack((json_t *)counters,
                    "{ss s{s?s} s?{s?s} s{s?s} s?b s?I s?I s?b s?b s?{s?s s?s s?s}}", "source",
                    &source, "l1", "origin", &origins[0], "l2", "origin", &origins[1], "ll",
                    "origin", &origins[2], "prefetch", &prefetch, "tlb_entries", &tlb_entries,
                    "page_bytes", &page_bytes, "what_if", &what_if, "count_l2", &count_l2, "core",
                    "name", &core, "file", &file, "digest", &digest) != 0)
        return (sl_simulated_setting){0};
    for (size_t i = 0; i < G_N_ELEMENTS(origins); i++)
        what_if |= g_strcmp0(origins[i], "given") == 0;
    sl_simulated_setting setting = {.source = g_intern_string(source),
                                    .l1 = sl_geometry_at(counters, "l1"),
                                    .l2 = sl_geometry_at(counters, "l2"),
                                    .ll = sl_geometry_at(counters, "ll"),
                                    .prefetch = prefetch,
                                    .tlb_entries = (uint64_t)tlb_entries,
                                    .page_bytes = (uint64_t)page_bytes,
                                    .core = g_intern_string(core),
                                    .core_file = g_intern_string(file),
                                    .core_digest = g_intern_string(digest),
                                    .what_if = what_if};
    /* Callgrind, which has no TLB, simulates an L2 only when it is asked to. */
    if (tlb_entries == 0 && !count_l2)
        setting.l2 = (sl_geometry){0};
    setting.key = key_of(&setting);
    return setting;
}

static unsigned if_unlike(sl_geometry left, sl_geometry right, unsigned factor) {
    return memcmp(&left, &right, sizeof left) != 0 ? factor : 0;
}

unsigned sl_settings_differ(const sl_simulated_setting *left, const sl_simulated_setting *right) {
    return if_unlike(left->l1, right->l1, SL_VARIES_L1) |
           if_unlike(left->l2, right->l2, SL_VARIES_L2) |
           if_unlike(left->ll, right->ll, SL_VARIES_LL) |
           (left->prefetch != right->prefetch ? SL_VARIES_PREFETCH : 0U) |
           (left->tlb_entries != right->tlb_entries ? SL_VARIES_TLB : 0U) |
           (left->page_bytes != right->page_bytes ? SL_VARIES_PAGE_SIZE : 0U) |
           (left->core_digest != right->core_digest ? SL_VARIES_CORE : 0U);
}

static void add_cache(GString *text, const char *level, sl_geometry cache) {
    if (cache.bytes == 0)
        return;
    g_autofree char *shape = sl_geometry_text(cache);
    g_string_append_printf(text, "%s %s, %" PRIu64 " B lines; ", level, shape, cache.line_bytes);
}

char *sl_setting_text(const sl_simulated_setting *setting, unsigned varied) {
    GString *text = g_string_new(NULL);
    g_autofree char *page = sl_format_size(setting->page_bytes);
    if (varied & SL_VARIES_L1)
        add_cache(text, "L1", setting->l1);
    if (varied & SL_VARIES_L2)
        add_cache(text, "L2", setting->l2);
    if (varied & SL_VARIES_LL)
        add_cache(text, "last level", setting->ll);
    if (varied & SL_VARIES_PREFETCH)
        g_string_append_printf(text, "prefetch %s; ", setting->prefetch ? "on" : "off");
    if (varied & SL_VARIES_TLB && setting->tlb_entries > 0)
        g_string_append_printf(text, "TLB of %" PRIu64 "; ", setting->tlb_entries);
    if (varied & SL_VARIES_PAGE_SIZE && setting->page_bytes > 0)
        g_string_append_printf(text, "%s pages; ", page);
    if (varied & SL_VARIES_CORE && setting->core)
        g_string_append_printf(text, "core %s; ",
                               setting->core_file ? setting->core_file : setting->core);
    g_string_truncate(text, text->len - MIN(text->len, strlen("; ")));
    return g_string_free(text, FALSE);
}
