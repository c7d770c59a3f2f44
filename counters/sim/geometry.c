#include "counters/sim/geometry.h"

#include "system/quantity.h"

#include <inttypes.h>
#include <string.h>

#define LARGEST_CACHE (UINT64_C(1) << 30) /* valgrind keeps a size in an int */
enum { MOST_WAYS = 4096, LEAST_LINE = 32, MOST_LINE = 1024 };

static const sl_geometry usual[] = {{32 << 10, 8, 64}, {1 << 20, 16, 64}, {8 << 20, 16, 64}};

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

static uint64_t known_or(const json_t *cache, const char *key, uint64_t otherwise) {
    const json_int_t value = json_integer_value(json_object_get(cache, key));
    return value > 0 ? (uint64_t)value : otherwise;
}

static json_t *from_machine(const json_t *cache, sl_geometry otherwise) {
    const sl_geometry found = {known_or(cache, "bytes", otherwise.bytes),
                               known_or(cache, "ways", otherwise.ways), otherwise.line_bytes};
    const sl_geometry fitted = simulable(found);
    const bool as_found = same(found, fitted) && known_or(cache, "ways", 0) != 0 &&
                          known_or(cache, "line_bytes", found.line_bytes) == found.line_bytes;
    return describe(fitted, known_or(cache, "bytes", 0) == 0 ? "assumed"
                            : as_found                       ? "machine"
                                                             : "adjusted");
}

static bool parse_cache(const char *flag, const char *text, sl_geometry *cache, GError **error) {
    g_auto(GStrv) parts = g_strsplit(text, ",", -1);
    const guint count = g_strv_length(parts);
    if (count > 3)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s %s: give SIZE,WAYS or SIZE,WAYS,LINE", flag,
                       text);
    if (!sl_parse_size(flag, count > 0 ? parts[0] : "", &cache->bytes, error) ||
        (count > 1 && !sl_parse_integer(flag, parts[1], 1, MOST_WAYS, &cache->ways, error)) ||
        (count > 2 &&
         !sl_parse_integer(flag, parts[2], LEAST_LINE, MOST_LINE, &cache->line_bytes, error)))
        return false;
    return (cache->line_bytes & (cache->line_bytes - 1)) == 0 ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "%s %s: a line's size must be a power of two", flag,
                   text);
}

static json_t *from_flag(const char *flag, const char *text, sl_geometry cache, uint64_t inner_line,
                         GError **error) {
    if (!parse_cache(flag, text, &cache, error))
        return NULL;
    const sl_geometry fitted = simulable(cache);
    if (cache.line_bytes < inner_line)
        sl_fail(error, SL_EXIT_BAD_INPUT,
                "%s %s: its lines cannot be shorter than the %" PRIu64
                " bytes of the level before it",
                flag, text, inner_line);
    else if (!same(cache, fitted))
        sl_fail(error, SL_EXIT_BAD_INPUT,
                "%s %s: the simulator needs a power of two of sets, %" PRIu64
                "-byte lines and at most 1G; the nearest is %" PRIu64 ",%" PRIu64,
                flag, text, cache.line_bytes, fitted.bytes, fitted.ways);
    else
        return describe(cache, "given");
    return NULL;
}

json_t *sl_geometry_choose_three(const json_t *machine, const char *const given[3],
                                 GError **error) {
    static const char *const flags[] = {"--l1", "--l2", "--ll"};
    const json_t *caches = json_object_get(machine, "caches");
    const size_t levels = json_array_size(caches);
    const json_t *own[] = {json_array_get(caches, 0), levels > 2 ? json_array_get(caches, 1) : NULL,
                           levels > 1 ? json_array_get(caches, levels - 1) : NULL};
    g_autoptr(json_t) chosen = json_object();
    uint64_t inner_line = 0;
    for (size_t level = 0; level < G_N_ELEMENTS(flags); level++) {
        const char *name = flags[level] + strlen("--");
        sl_geometry otherwise = usual[level];
        otherwise.line_bytes = MAX(known_or(own[0], "line_bytes", 64), inner_line);
        if (level == 1 && !given[level] && !own[level])
            continue;
        json_t *cache = given[level]
                            ? from_flag(flags[level], given[level], otherwise, inner_line, error)
                            : from_machine(own[level], otherwise);
        if (!cache)
            return NULL;
        json_object_set_new(chosen, name, cache);
        inner_line = sl_geometry_at(chosen, name).line_bytes;
    }
    return g_steal_pointer(&chosen);
}

json_t *sl_geometry_choose(const json_t *machine, const char *l1, const char *ll, GError **error) {
    return sl_geometry_choose_three(machine, (const char *[]){l1, NULL, ll}, error);
}
