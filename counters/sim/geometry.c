#include "counters/sim/geometry.h"

#include "system/quantity.h"

#include <inttypes.h>
#include <string.h>

#define LARGEST_CACHE (UINT64_C(1) << 30) /* valgrind keeps a size in an int */
#define MOST_WAYS 4096

static const sl_geometry usual_l1 = {32 << 10, 8, 64}, usual_ll = {8 << 20, 16, 64};

sl_geometry sl_geometry_at(const json_t *caches, const char *level) {
    json_int_t bytes = 0, ways = 0, line_bytes = 0;
    json_unpack(json_object_get(caches, level), "{sI sI sI}", "bytes", &bytes, "ways", &ways,
                "line_bytes", &line_bytes);
    return (sl_geometry){(uint64_t)bytes, (uint64_t)ways, (uint64_t)line_bytes};
}

char *sl_geometry_text(sl_geometry cache) {
    g_autofree char *size = sl_format_size(cache.bytes);
    return g_strdup_printf("%s, %" PRIu64 " way%s", size, cache.ways, cache.ways == 1 ? "" : "s");
}

static json_t *describe(sl_geometry cache, const char *origin) {
    return json_pack("{sI sI sI ss}", "bytes", (json_int_t)cache.bytes, "ways",
                     (json_int_t)cache.ways, "line_bytes", (json_int_t)cache.line_bytes, "origin",
                     origin);
}

/* Rounds the sets down to a power of two, and raises the ways to keep the size near. */
static sl_geometry simulable(sl_geometry cache) {
    const uint64_t lines = MAX(MIN(cache.bytes, LARGEST_CACHE) / cache.line_bytes, 2);
    const uint64_t sets = UINT64_C(1) << (g_bit_storage(MAX(lines / cache.ways, 1)) - 1);
    const uint64_t ways = (lines + sets / 2) / sets;
    return (sl_geometry){sets * ways * cache.line_bytes, ways, cache.line_bytes};
}

static bool same(sl_geometry left, sl_geometry right) {
    return left.bytes == right.bytes && left.ways == right.ways;
}

static uint64_t known_or(const json_t *cache, const char *key, uint64_t usual) {
    const json_int_t value = json_integer_value(json_object_get(cache, key));
    return value > 0 ? (uint64_t)value : usual;
}

static json_t *from_machine(const json_t *cache, sl_geometry usual) {
    const sl_geometry found = {known_or(cache, "bytes", usual.bytes),
                               known_or(cache, "ways", usual.ways), usual.line_bytes};
    const sl_geometry fitted = simulable(found);
    const bool as_found = same(found, fitted) && known_or(cache, "ways", 0) != 0;
    return describe(fitted, known_or(cache, "bytes", 0) == 0 ? "assumed"
                            : as_found                       ? "machine"
                                                             : "adjusted");
}

static json_t *from_flag(const char *flag, const char *text, sl_geometry cache, GError **error) {
    g_auto(GStrv) parts = g_strsplit(text, ",", 2);
    if (!sl_parse_size(flag, parts[0] ? parts[0] : "", &cache.bytes, error) ||
        (parts[1] && !sl_parse_integer(flag, parts[1], 1, MOST_WAYS, &cache.ways, error)))
        return NULL;
    const sl_geometry fitted = simulable(cache);
    if (same(cache, fitted))
        return describe(cache, "given");
    sl_fail(error, SL_EXIT_BAD_INPUT,
            "%s %s: the simulator needs a power of two of sets, %" PRIu64
            "-byte lines and at most 1G; the nearest is %" PRIu64 ",%" PRIu64,
            flag, text, cache.line_bytes, fitted.bytes, fitted.ways);
    return NULL;
}

json_t *sl_geometry_choose(const json_t *machine, const char *l1, const char *ll, GError **error) {
    const json_t *caches = json_object_get(machine, "caches");
    const size_t levels = json_array_size(caches);
    sl_geometry first = usual_l1, last = usual_ll;
    first.line_bytes = last.line_bytes = known_or(json_array_get(caches, 0), "line_bytes", 64);

    g_autoptr(json_t) near =
        l1 ? from_flag("--l1", l1, first, error) : from_machine(json_array_get(caches, 0), first);
    if (!near)
        return NULL;
    g_autoptr(json_t) far =
        ll ? from_flag("--ll", ll, last, error)
           : from_machine(levels > 1 ? json_array_get(caches, levels - 1) : NULL, last);
    if (!far)
        return NULL;
    return json_pack("{sO so* sO}", "l1", near, "l2",
                     levels > 2 ? from_machine(json_array_get(caches, 1), last) : NULL, "ll", far);
}
