#include "analysis/results/captions.h"

#include "system/console.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <string.h>

static const char *keep(char *made) {
    g_autofree char *text = made;
    return g_intern_string(text);
}

const char *sl_caption_environment(const sl_environment *environment) {
    g_autoptr(GString) words = g_string_new(NULL);
    if (environment->has_caller)
        g_string_append_printf(words, ", caller of %s", keep(sl_format_size(environment->between)));
    if (environment->page_bytes > 0)
        g_string_append_printf(words, ", %s pages", keep(sl_format_size(environment->page_bytes)));
    if (environment->beside == SL_BESIDE_STREAM)
        g_string_append(words, ", beside a streaming core");
    return words->len > 0 ? g_intern_string(words->str + strlen(", ")) : NULL;
}

const char *sl_caption_call(const sl_workload_info *workload) {
    enum { MOST_SHOWN = 40 }; /* characters */
    static const char *const calls[][2] = {
        [SL_COUNT] = {"counting every match", "counting every match, ignoring case"},
        [SL_FIRST] = {"finding the first match, as memmem does",
                      "finding the first match, ignoring case"},
        [SL_ALL] = {"listing every match", "listing every match, ignoring case"}};
    if (!workload->needle)
        return calls[workload->mode][workload->ignore_case];
    const long length = g_utf8_strlen(workload->needle, -1);
    const char *start = keep(g_utf8_substring(workload->needle, 0, MIN(length, MOST_SHOWN)));
    const char *quote = strchr(start, '"') ? "'" : "\"";
    return keep(g_strdup_printf("%s %s%s%s%s", sl_libc_function_name(workload->recorded.function),
                                quote, keep(sl_printable(start)), quote,
                                length > MOST_SHOWN ? "..." : ""));
}

static const char *caption(const sl_contest *contest, bool with_purpose, bool with_size) {
    static const char *const modes[] = {[SL_FIRST] = "first match", [SL_ALL] = "all offsets"};
    static const char *const caches[] = {
        [SL_COLD] = "cold caches", [SL_COLD_TEXT] = "cold text", [SL_COLD_TABLES] = "cold tables"};
    const sl_workload_info *workload = contest->workload;
    const char *const departures[] = {
        workload->needle ? sl_caption_call(workload) : modes[workload->mode],
        workload->ignore_case && !workload->needle ? "ignoring case" : NULL,
        workload->prepare == SL_PREPARE_ONCE ? "prepared once" : NULL,
        caches[workload->cache],
        sl_caption_environment(&workload->environment),
        with_purpose && workload->purpose != SL_FOR_RACE ? workload->purpose_name : NULL,
    };
    GString *words = g_string_new(workload->text);
    for (size_t i = 0; i < G_N_ELEMENTS(departures); i++)
        if (departures[i])
            g_string_append_printf(words, ", %s", departures[i]);
    if (contest->namesakes > 0)
        g_string_append_printf(words, " (%u)", contest->namesakes + 1);
    if (with_size && !workload->needle)
        g_string_append_printf(words, ", %s", keep(sl_format_size(workload->text_bytes)));
    return keep(g_string_free(words, FALSE));
}

const char *sl_caption_setting(const sl_contest *contest) {
    return caption(contest, true, false);
}

const char *sl_caption_condition(const sl_contest *contest) {
    return caption(contest, true, true);
}

const char *sl_caption_search(const sl_contest *contest) {
    return caption(contest, false, true);
}

const char *sl_caption_length(const sl_contest *contest) {
    const sl_workload_info *workload = contest->workload;
    return keep(workload->shortest < workload->length
                    ? g_strdup_printf("%" PRIu64 "-%" PRIu64, workload->shortest, workload->length)
                    : g_strdup_printf("%" PRIu64, workload->length));
}

bool sl_is_outside_code(const sl_variant_info *variant) {
    return variant->origin != SL_ORIGIN_SKIPLOOP && variant->origin != SL_ORIGIN_TUNED;
}

const char *sl_marked_label(const sl_variant_info *variant) {
    return keep(g_strconcat(variant->label, variant->notes->len > 0 ? "†" : "",
                            sl_is_outside_code(variant) ? "‡" : "", NULL));
}
