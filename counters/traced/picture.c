#include "counters/traced/picture.h"

#include "counters/model/locality.h"

#include <string.h>

enum { MOST_ACCESSES = 1 << 16, MOST_COLUMNS = 96, MOST_ROWS = 32, LINE_BYTES = 64 };
enum { OTHER = SL_REGIONS };

/* A square of the grid shows the greatest of its accesses. */
typedef enum { UNTOUCHED, HIT, PREFETCHED, MISSED } mark;
static const char mark_characters[] = " .ox";

typedef struct {
    uint64_t address;
    uint32_t bytes;
    mark mark;
} point;

struct sl_picture {
    sl_observer observer;
    size_t count;
    bool overflowed;
    point points[MOST_ACCESSES];
};

static void keep_access(void *context, const sl_seen_access *access) {
    sl_picture *picture = context;
    const mark found = access->misses.demand_misses > 0 ? MISSED
                       : access->outcome.prefetched     ? PREFETCHED
                                                        : HIT;
    for (size_t i = 0; i < access->footprint.count; i++) {
        const sl_extent part = access->footprint.extents[i];
        if (picture->count == MOST_ACCESSES)
            picture->overflowed = true;
        else
            picture->points[picture->count++] =
                (point){part.address, (uint32_t)MIN(part.bytes, UINT32_MAX), found};
    }
}

static bool is_full(const void *picture) {
    return ((const sl_picture *)picture)->overflowed;
}

sl_picture *sl_picture_new(void) {
    sl_picture *picture = g_new0(sl_picture, 1);
    picture->observer =
        (sl_observer){.access = keep_access, .has_enough = is_full, .context = picture};
    return picture;
}

void sl_picture_free(sl_picture *picture) {
    g_free(picture);
}

const sl_observer *sl_picture_observer(sl_picture *picture) {
    return &picture->observer;
}

/* The points of one region, with offsets into it for addresses. The rest are untouched. */
static point *points_in(const sl_picture *picture, const sl_range regions[SL_REGIONS],
                        size_t region) {
    point *points = g_new0(point, picture->count);
    for (size_t i = 0; i < picture->count; i++) {
        const point seen = picture->points[i];
        size_t home = 0;
        while (home < OTHER && seen.address - (uintptr_t)regions[home].start >= regions[home].bytes)
            home++;
        if (home != region)
            continue;
        points[i] = seen;
        if (home == OTHER)
            continue;
        points[i].address -= (uintptr_t)regions[home].start;
        points[i].bytes = (uint32_t)MIN(seen.bytes, regions[home].bytes - points[i].address);
    }
    return points;
}

static int by_value(const void *left, const void *right) {
    const uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* The stack, constants and the heap lie far apart, so each line gives way to its rank. */
static void close_gaps(point *points, size_t count) {
    g_autofree uint64_t *lines = g_new(uint64_t, count);
    size_t touched = 0, distinct = 0;
    for (size_t i = 0; i < count; i++)
        if (points[i].mark != UNTOUCHED)
            lines[touched++] = points[i].address / LINE_BYTES;
    qsort(lines, touched, sizeof *lines, by_value);
    for (size_t i = 0; i < touched; i++)
        if (distinct == 0 || lines[i] != lines[distinct - 1])
            lines[distinct++] = lines[i];
    for (size_t i = 0; i < count; i++) {
        const uint64_t line = points[i].address / LINE_BYTES;
        const uint64_t *found = bsearch(&line, lines, distinct, sizeof *lines, by_value);
        points[i] = (point){found ? (uint64_t)(found - lines) : 0, 1, points[i].mark};
    }
}

static json_t *rows_json(uint8_t grid[MOST_ROWS][MOST_COLUMNS], size_t rows) {
    json_t *list = json_array();
    for (size_t row = 0; row < rows; row++) {
        char text[MOST_COLUMNS + 1] = {0};
        for (size_t column = 0; column < MOST_COLUMNS; column++)
            text[column] = mark_characters[grid[row][column]];
        json_array_append_new(list, json_string(g_strchomp(text)));
    }
    return list;
}

/* NULL if nothing touched it. */
static json_t *region_json(const point *points, size_t count, size_t columns, size_t region) {
    uint64_t from = UINT64_MAX, to = 0;
    for (const point *at = points; at < points + count; at++) {
        from = at->mark == UNTOUCHED ? from : MIN(from, at->address);
        to = at->mark == UNTOUCHED ? to : MAX(to, at->address + at->bytes);
    }
    if (to <= from)
        return NULL;
    const uint64_t row_bytes = (to - from - 1) / MOST_ROWS + 1;
    uint8_t grid[MOST_ROWS][MOST_COLUMNS] = {0};
    for (size_t i = 0; i < count; i++) {
        const point at = points[i];
        const size_t column = i * columns / count;
        for (uint64_t row = (at.address - from) / row_bytes;
             at.mark != UNTOUCHED && row * row_bytes < at.address + at.bytes - from; row++)
            grid[row][column] = (uint8_t)MAX(grid[row][column], at.mark);
    }
    return json_pack("{ss sI sI so}", "name",
                     region == OTHER ? "other" : sl_region_name((sl_region)region), "from",
                     (json_int_t)from, "row_bytes", (json_int_t)(region == OTHER ? 0 : row_bytes),
                     "rows", rows_json(grid, (to - from - 1) / row_bytes + 1));
}

json_t *sl_picture_json(const sl_picture *picture, const sl_range regions[SL_REGIONS]) {
    const size_t columns = MIN(picture->count, MOST_COLUMNS);
    json_t *drawn = json_array();
    for (size_t region = 0; picture->count > 0 && region <= OTHER; region++) {
        g_autofree point *points = points_in(picture, regions, region);
        if (region == OTHER)
            close_gaps(points, picture->count);
        json_t *one = region_json(points, picture->count, columns, region);
        if (one)
            json_array_append_new(drawn, one);
    }
    return json_pack("{sI sb sI so}", "count", (json_int_t)picture->count, "complete",
                     !picture->overflowed, "columns", (json_int_t)columns, "regions", drawn);
}
