#include "bench/find/find.h"

#include "bench/input/note.h"
#include "bench/workload/empty_race.h"
#include "bench/workload/patterns.h"
#include "system/console.h"
#include "toolchain/build/build.h"
#include "toolchain/catalog/outside/adapter.h"
#include "toolchain/code/load.h"

#include <math.h>
#include <string.h>

#define WILDCARD_KERNEL "fjs"

static size_t count_of(char **words) {
    return words ? g_strv_length(words) : 0;
}

static bool check_request(const sl_find_request *request, GError **error) {
    if (count_of(request->patterns) + count_of(request->hex_patterns) != 1)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "find takes one pattern: -p PATTERN or --hex HEX");
    if (count_of(request->kernels) > 1)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "find takes one kernel");
    if (request->count && request->first)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "give --count or --first, not both");
    return !request->any || strlen(request->any) == 1 ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "--any: '%s' is not a single byte", request->any);
}

/* The code stays loaded. */
static const sl_kernel *load_kernel(const char *spec, bool ignore_case, GError **error) {
    g_autoptr(sl_variant) variant = sl_variant_new(spec, error);
    if (!variant)
        return NULL;
    if (ignore_case)
        sl_prefer_caseless_call(variant);
    variant->untimed = variant->named = true;
    if (!sl_build(&variant, 1, INFINITY, error))
        return NULL;
    if (variant->code.state != SL_BUILT) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s: %s", spec, variant->code.reason);
        return NULL;
    }
    const sl_kernel *kernel = sl_load_kernel(variant->code.objects[0], variant->code.symbol, error);
    if (!kernel)
        g_prefix_error(error, "cannot load %s: ", spec);
    return kernel;
}

static bool check_kernel(const sl_scan_settings *settings, GError **error) {
    const sl_kernel *kernel = settings->kernel;
    const size_t m = g_bytes_get_size(settings->pattern);
    const bool too_short = m < kernel->min_length;
    if (!sl_kernel_takes_length(kernel, m))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s takes patterns of at %s %zu bytes, not %zu",
                       kernel->name, too_short ? "least" : "most",
                       too_short ? kernel->min_length : kernel->max_length, m);
    if (settings->wildcard >= 0 && !kernel->wildcards)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "%s has no wildcards; without -k, --any uses " WILDCARD_KERNEL,
                       kernel->name);
    const char *objection = sl_case_objection(kernel, settings->ignore_case);
    if (objection && !(settings->ignore_case && settings->wildcard >= 0))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: %s", kernel->name, objection);
    if (kernel->terminated && memchr(g_bytes_get_data(settings->pattern, NULL), 0, m))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s takes C strings, and the pattern holds a NUL",
                       kernel->name);
    return kernel->all || kernel->first || (kernel->count && settings->mode == SL_COUNT) ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "%s gives no offsets; add --count", kernel->name);
}

static bool choose_kernel(const sl_find_request *request, sl_scan_settings *settings,
                          GError **error) {
    if (!request->kernels && !request->any)
        return true;
    settings->kernel = load_kernel(request->kernels ? *request->kernels : WILDCARD_KERNEL,
                                   request->ignore_case, error);
    return settings->kernel && check_kernel(settings, error);
}

/* No match is an ordinary answer, so `find` speaks only where the input looks mistaken. */
static char *likely_mistake(const sl_scan_settings *settings, const sl_scan_totals *totals) {
    g_autoptr(GBytes) start = g_bytes_new_static(settings->start->data, settings->start->len);
    g_autoptr(sl_text) text = sl_text_new("", start, NULL);
    text->sampled = totals->bytes > text->size;
    text->sequences = totals->sequences;
    char *cause = sl_unreadable_form(text);
    if (cause || settings->wildcard >= 0 || !sl_text_is_nucleotides(text))
        return cause;
    g_autoptr(GPtrArray) patterns = g_ptr_array_new();
    g_ptr_array_add(patterns, settings->pattern);
    return sl_lacking_bytes(text, patterns, settings->ignore_case);
}

static bool scan_text(const sl_scan_settings *settings, const sl_reader *reader, const char *text,
                      uint64_t *matches, GError **error) {
    g_autofree char *found = NULL;
    sl_sink *sink = sl_scan_new(settings);
    const bool read = sl_read_text(text, reader, sink, &found, error);
    const sl_scan_totals totals = sl_scan_end(sink);
    const size_t m = g_bytes_get_size(settings->pattern);
    if (!read)
        return false;
    if (totals.declined)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s declines this pattern of %zu bytes",
                       settings->kernel->name, m);
    if (totals.longest < m)
        sl_note_add(&found, totals.longest ? "the pattern is longer than the text" : "it is empty");
    g_autofree char *mistake =
        totals.matches == 0 && totals.longest >= m && reader->format != SL_FORMAT_RAW
            ? likely_mistake(settings, &totals)
            : NULL;
    if (mistake)
        sl_note_add(&found, "no match: %s", mistake);
    if (found)
        sl_say("%s: %s", text, found);
    *matches = totals.matches;
    return true;
}

bool sl_find(const sl_find_request *request, const char *text, sl_match_handler *on_match,
             void *context, uint64_t *matches, GError **error) {
    g_autoptr(GPtrArray) patterns = sl_patterns_new();
    sl_reader reader = {.seed = 1};
    if (!check_request(request, error) ||
        !sl_patterns_add_typed(patterns, request->patterns, request->hex_patterns, error) ||
        !sl_parse_text_format(request->text_format, &reader.format, error))
        return false;
    g_autoptr(GByteArray) start = g_byte_array_new();
    sl_scan_settings settings = {
        .pattern = patterns->pdata[0],
        .wildcard = request->any ? (uint8_t)*request->any : -1,
        .ignore_case = request->ignore_case,
        .mode = request->count   ? SL_COUNT
                : request->first ? SL_FIRST
                                 : SL_ALL,
        .on_match = on_match,
        .context = context,
        .start = start,
    };
    return choose_kernel(request, &settings, error) &&
           scan_text(&settings, &reader, text, matches, error);
}
