/* The table builders, against published examples and against their definitions. A shift that is
 * too short gives right answers, so no check of answers can stand in for these. */
#include "testing.h"

#include <glib.h>

#include "parts/borders.h"
#include "parts/scan_order.h"

#include "boyer-moore/reverse-colussi.c"

/* Each kernel has its own tables under these names. */
#undef K_EXTRA_BYTES
#define k_tables ssm_tables
#define k_prepare ssm_prepare
#include "parts/ssm_tables.h"

enum { LONGEST = 16 };

#define P(string) (const k_sym *)(string), sizeof(string) - 1

static void expect(const size_t *values, size_t count, const char *expected) {
    g_autoptr(GString) text = g_string_new("");
    for (size_t i = 0; i < count; i++)
        g_string_append_printf(text, "%s%td", i ? " " : "", (ptrdiff_t)values[i]);
    assert_string_equal(text->str, expected);
}

static void expect_shifts(const k_shifts *table, const char *expected) {
    const size_t shifts[] = {k_shift_of(table, 'a'), k_shift_of(table, 'c'), k_shift_of(table, 'g'),
                             k_shift_of(table, 't')};
    expect(shifts, G_N_ELEMENTS(shifts), expected);
}

TEST(bad_symbol_shifts) {
    k_shifts table;
    k_horspool_shifts(&table, P("gcagagag"));
    expect_shifts(&table, "1 6 2 8");
    k_sunday_shifts(&table, P("gcagagag"));
    expect_shifts(&table, "2 7 1 9");
}

TEST(pair_shifts) {
    static k_pair_shifts table;
    k_berry_ravindran_shifts(&table, (const k_sym *)"gcagagag", 1, 8);
    const char *const pairs[] = {"gt", "ag", "ca", "tg", "tt"};
    size_t shifts[G_N_ELEMENTS(pairs)];
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++)
        shifts[i] = k_pair_shift(&table, k_load_pair((const k_sym *)pairs[i]));
    expect(shifts, G_N_ELEMENTS(shifts), "1 2 7 9 10");
}

TEST(borders) {
    ptrdiff_t border[LONGEST];
    k_borders(border, P("gcagagag"));
    expect((size_t *)border, 9, "-1 0 0 0 1 0 1 0 1");
    k_strict_borders(border, P("gcagagag"));
    expect((size_t *)border, 9, "-1 0 0 -1 1 -1 1 -1 1");
}

TEST(good_suffixes) {
    size_t good[2 * LONGEST];
    k_good_suffixes(good, P("contention"));
    expect(good + 1, 10, "10 10 10 10 10 10 10 7 4 1");
    k_good_suffixes(good, P("gcagagag"));
    expect(good + 1, 8, "7 7 7 2 7 4 7 1");
}

static void expect_maximal_shift(const k_sym *p, size_t m, const char *order, const char *shifts) {
    size_t found_order[LONGEST], found_shifts[LONGEST];
    k_maximal_shift_order(found_order, found_shifts, p, m);
    k_order_shifts(found_shifts, found_order, p, m);
    expect(found_order, m, order);
    expect(found_shifts, m, shifts);
}

TEST(scan_orders) {
    expect_maximal_shift(P("contention"), "7 8 4 9 3 6 5 2 1 0", "1 8 9 9 10 10 10 10 10 10");
    expect_maximal_shift(P("gcagagag"), "3 2 7 6 5 4 1 0", "1 3 3 7 4 7 7 7");
    const sl_hints hints = {.frequency = {['a'] = 0.2f, ['c'] = 0.5f, ['g'] = 0.3f}};
    size_t order[LONGEST], scratch[LONGEST];
    k_optimal_mismatch_order(order, scratch, P("gcagagag"), &hints);
    expect(order, 8, "6 4 2 7 5 3 0 1");
}

TEST(reverse_colussi_order) {
    k_test tests[8];
    size_t scratch[2 * LONGEST], order[8], shifts[8];
    k_prepare_tests(tests, scratch, P("gcagagag"));
    for (size_t i = 0; i < 8; i++) {
        order[i] = tests[i].index;
        shifts[i] = tests[i].shift;
    }
    expect(order, 7, "3 5 6 0 1 2 4");
    expect(shifts, 8, "2 4 7 7 7 7 7 7");
}

TEST(ssm_table_1) {
    g_autofree ssm_tables *tables = g_malloc(sizeof *tables + K_EXTRA_BYTES(6));
    ssm_prepare(tables, P("abbbbf"), &(sl_hints){0});
    assert_int_equal(tables->pivot, 1);
    expect(K_EXTRA(size_t, tables) + 1, 6, "5 2 2 3 4 2");
}

/* The least move that keeps the first `rank` symbols of the order matched and changes the next. */
static size_t defined_shift(const k_sym *p, size_t m, const size_t *order, size_t rank) {
    for (size_t d = 1;; d++) {
        int suits = 1;
        for (size_t r = 0; r <= rank && r < m; r++)
            suits &= order[r] < d || (p[order[r] - d] == p[order[r]]) == (r < rank);
        if (suits)
            return d;
    }
}

static void expect_definitions(const k_sym *p, size_t m) {
    size_t forward[LONGEST], backward[LONGEST], maximal[LONGEST];
    size_t good[2 * LONGEST], shifts[LONGEST];
    ptrdiff_t border[LONGEST];
    for (size_t i = 0; i < m; i++)
        forward[i] = i, backward[i] = m - 1 - i;
    k_strict_borders(border, p, m);
    k_good_suffixes(good, p, m);
    k_maximal_shift_order(maximal, shifts, p, m);
    k_order_shifts(shifts, maximal, p, m);
    for (size_t rank = 0; rank <= m; rank++) {
        assert_int_equal(k_border_shift(border, rank), defined_shift(p, m, forward, rank));
        assert_int_equal(good[m - rank], defined_shift(p, m, backward, rank));
        assert_int_equal(shifts[rank], defined_shift(p, m, maximal, rank));
    }
}

TEST(every_short_pattern_gets_the_defined_shifts) {
    k_sym p[LONGEST];
    for (size_t m = 1, patterns = 3; m <= 8; m++, patterns *= 3)
        for (size_t number = 0; number < patterns; number++) {
            for (size_t i = 0, rest = number; i < m; i++, rest /= 3)
                p[i] = (k_sym)(rest % 3);
            expect_definitions(p, m);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_symbol_shifts),
        cmocka_unit_test(pair_shifts),
        cmocka_unit_test(borders),
        cmocka_unit_test(good_suffixes),
        cmocka_unit_test(scan_orders),
        cmocka_unit_test(reverse_colussi_order),
        cmocka_unit_test(ssm_table_1),
        cmocka_unit_test(every_short_pattern_gets_the_defined_shifts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
