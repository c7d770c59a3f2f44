#include "testing.h"

#include "counters/model/locality.h"
#include "system/random.h"

#include <string.h>

enum { LINE = 64, MOST_LINES = 1500 };

/* The plain way: a stack, with the line used last on top. */
typedef struct {
    size_t stack[MOST_LINES + 1], depth;
    uint64_t reuses[SL_REGIONS][MOST_LINES + 1], first_touches[SL_REGIONS];
} oracle;

static sl_region region_of(size_t line) {
    return (sl_region)(line % SL_REGIONS);
}

static void use(oracle *lru, size_t line, bool counted) {
    size_t distance = 0;
    while (distance < lru->depth && lru->stack[distance] != line)
        distance++;
    if (distance < lru->depth) {
        lru->reuses[region_of(line)][distance] += counted;
    } else {
        lru->first_touches[region_of(line)] += counted;
        lru->depth++;
    }
    memmove(lru->stack + 1, lru->stack, distance * sizeof *lru->stack);
    lru->stack[0] = line;
}

static void evict(oracle *lru, sl_region region) {
    size_t kept = 0;
    for (size_t i = 0; i < lru->depth; i++)
        if (region_of(lru->stack[i]) != region)
            lru->stack[kept++] = lru->stack[i];
    lru->depth = kept;
}

static void follow_both(sl_locality *locality, oracle *lru, sl_random *random, size_t lines) {
    bool paused = false;
    for (size_t step = 0, line = 0; step < 12000; step++) {
        const size_t choice = sl_random_below(random, 2000);
        if (choice < SL_REGIONS) {
            sl_locality_evict(locality, (sl_region)choice);
            evict(lru, (sl_region)choice);
        }
        if (choice == SL_REGIONS)
            sl_locality_pause(locality, paused = !paused);
        line = (line + sl_random_below(random, choice % 2 ? lines : 3)) % lines;
        sl_locality_observe(locality, region_of(line), (line + 1) * LINE + choice % LINE, 1);
        use(lru, line, !paused);
    }
}

TEST(distances_are_those_of_a_plain_stack) {
    for (uint64_t seed = 1; seed <= 24; seed++) {
        sl_random random = {seed};
        g_autoptr(sl_locality) locality = sl_locality_new(LINE);
        g_autofree oracle *lru = g_new0(oracle, 1);
        follow_both(locality, lru, &random,
                    1 + sl_random_below(&random, seed % 2 ? MOST_LINES : 40));
        for (sl_region region = 0; region < SL_REGIONS; region++) {
            assert_int_equal(sl_locality_first_touches(locality, region),
                             lru->first_touches[region]);
            for (size_t distance = 0; distance <= MOST_LINES; distance++)
                assert_int_equal(sl_locality_reuses(locality, region, distance),
                                 lru->reuses[region][distance]);
        }
    }
}

TEST(a_lookup_across_two_lines_touches_both_in_every_piece) {
    g_autoptr(sl_locality) locality = sl_locality_new(LINE);
    for (size_t piece = 0; piece < 3; piece++) {
        sl_locality_observe(locality, SL_REGION_TEXT, 10 * LINE - 1, 2);
        sl_locality_observe(locality, SL_REGION_TEXT, 10 * LINE, LINE);
        sl_locality_next_piece(locality);
    }
    assert_int_equal(sl_locality_accesses(locality, SL_REGION_TEXT), 9);
    assert_int_equal(sl_locality_lines(locality, SL_REGION_TEXT), 6);
    assert_int_equal(sl_locality_first_touches(locality, SL_REGION_TEXT), 2);
}

static json_int_t text_entry(const json_t *summary, const char *key, size_t index) {
    return json_integer_value(
        json_array_get(json_object_get(json_object_get(summary, key), "text"), index));
}

TEST(laps_miss_until_the_cache_holds_them) {
    g_autoptr(sl_locality) locality = sl_locality_new(LINE);
    for (size_t step = 0; step < 10 * 16; step++)
        sl_locality_observe(locality, SL_REGION_TEXT, step % 16 * LINE, 1);
    g_autoptr(json_t) curve = sl_locality_curve(locality);
    const json_t *sizes = json_object_get(curve, "cache_bytes");
    assert_int_equal(json_integer_value(json_array_get(sizes, 4)), 16 * LINE);
    assert_int_equal(json_integer_value(json_array_get(sizes, json_array_size(sizes) - 1)),
                     64 << 20);
    assert_int_equal(text_entry(curve, "misses", 3), 160);
    assert_int_equal(text_entry(curve, "misses", 4), 16);
    assert_true(json_number_value(json_array_get(json_object_get(curve, "miss_ratio"), 4)) == 0.1);

    g_autoptr(json_t) reuse = sl_locality_reuse(locality);
    assert_int_equal(json_integer_value(json_array_get(json_object_get(reuse, "from"), 4)), 8);
    assert_int_equal(text_entry(reuse, "reuses", 4), 144);
    assert_true(sl_json_number_at(json_object_get(reuse, "median"), "text") == 15);
    assert_true(json_is_null(json_object_get(json_object_get(reuse, "mean"), "tables")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distances_are_those_of_a_plain_stack),
        cmocka_unit_test(a_lookup_across_two_lines_touches_both_in_every_piece),
        cmocka_unit_test(laps_miss_until_the_cache_holds_them)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
