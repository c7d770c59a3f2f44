/* The vector kernels on long texts, in each instruction set that this CPU runs. */
#include "kernels/registry.h"
#include "long_texts.h"
#include "testing.h"
#include "toolchain/catalog/catalog.h"
#include "toolchain/catalog/isa.h"

static bool is_ours(const sl_linked_kernel *linked) {
    return strcmp(linked->kernel->family, "vector") == 0 && sl_cpu_runs(linked->isa);
}

TEST(every_form_is_right_on_long_texts) {
    size_t forms = 0;
    for (size_t i = 0; i < sl_linked_kernel_count; i++) {
        const sl_linked_kernel *linked = &sl_linked_kernels[i];
        if (!is_ours(linked))
            continue;
        if (!passes_long_texts(linked->kernel, 400))
            fail_msg("in %s", linked->symbol);
        forms++;
    }
    assert_true(forms >= 4);
}

/* Every start passes the first filter, whose bytes miss the b. Verifying them all would cost over
 * 100 a byte. */
TEST(filters_learn_the_byte_that_differs) {
    enum { N = 1 << 20, M = 256 };
    static uint8_t text[N], pattern[M];
    memset(text, 'a', N);
    memset(pattern, 'a', M);
    pattern[131] = 'b';
    size_t forms = 0, offset;
    for (size_t i = 0; i < sl_linked_kernel_count; i++) {
        const sl_linked_kernel *linked = &sl_linked_kernels[i];
        const char *const filters[] = {"rare-bytes", "bit-sieve", NULL};
        if (!is_ours(linked) || !g_strv_contains(filters, linked->kernel->name))
            continue;
        sl_hits hits = sl_no_hits(SL_ALL, SL_NONE / 2);
        hits.offsets = &offset;
        hits.capacity = 1;
        linked->kernel->all(NULL, pattern, M, text, N, &hits);
        assert_int_equal(hits.count, 0);
        assert_in_range(hits.work, 1, 8 * N);
        forms++;
    }
    assert_true(forms >= 2);
}

/* Each record has one wrong bit, in turn each of a byte's eight, so any two planes pass most. They
 * are too far apart to spend the allowance, and a probe on that byte would reject them all. */
TEST(the_sieve_soon_leaves_what_no_plane_rejects) {
    enum { N = 1 << 20, RECORD = 64 };
    static uint8_t text[N];
    static const uint8_t pattern[] = "a field of records";
    for (size_t record = 0; record < N / RECORD; record++) {
        memcpy(text + record * RECORD, pattern, sizeof pattern);
        text[record * RECORD + 4] ^= (uint8_t)(1 << record % 8);
    }
    size_t forms = 0, offset;
    for (size_t i = 0; i < sl_linked_kernel_count; i++) {
        const sl_linked_kernel *linked = &sl_linked_kernels[i];
        if (!is_ours(linked) || strcmp(linked->kernel->name, "bit-sieve") != 0)
            continue;
        sl_hits hits = sl_no_hits(SL_ALL, 2048);
        hits.offsets = &offset;
        hits.capacity = 1;
        linked->kernel->all(NULL, pattern, sizeof pattern - 1, text, N, &hits);
        assert_int_equal(hits.count, 0);
        assert_in_range(hits.resume, 1, N / 16);
        forms++;
    }
    assert_true(forms >= 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_is_right_on_long_texts),
        cmocka_unit_test(filters_learn_the_byte_that_differs),
        cmocka_unit_test(the_sieve_soon_leaves_what_no_plane_rejects)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
