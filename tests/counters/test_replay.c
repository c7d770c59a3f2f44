/* What does not depend on the clock. benchmarks/core_model checks the counts. */
#include "counters/replay/skeleton_private.h"
#include "testing.h"

enum { SITES = 40, STEPS = 100000 };

/* A random walk through a random program, with a gap now and then. */
static sl_branch_log *random_log(sl_random *random) {
    sl_block blocks[SITES];
    size_t successors[SITES][2];
    for (size_t i = 0; i < SITES; i++) {
        blocks[i] = (sl_block){.last = 1 + i * 0x8000 * (i % 2 ? 1 : 7),
                               .branch = i % 2   ? SL_CONDITIONAL
                                         : i % 4 ? SL_JUMP
                                                 : SL_RETURN};
        successors[i][0] = i % 8 == 1 ? sl_random_below(random, SITES) : (i + 1) % SITES;
        successors[i][1] = i % 2 ? sl_random_below(random, SITES) : (i + 3) % SITES;
    }
    sl_branch_log *log = sl_branch_log_new(STEPS);
    for (size_t step = 0, at = 0; step < STEPS; step++) {
        const bool taken = blocks[at].branch != SL_CONDITIONAL || sl_random_below(random, 2);
        assert_true(sl_branch_log_add(log, &(sl_block_run){.block = &blocks[at], .taken = taken}));
        const bool gap = step % 40000 == 100;
        if (gap)
            sl_branch_log_break(log, step > 100);
        at = gap || blocks[at].branch == SL_RETURN ? sl_random_below(random, SITES)
                                                   : successors[at][taken];
    }
    assert_false(sl_branch_log_add(log, &(sl_block_run){.block = blocks}));
    return log;
}

TEST(the_skeleton_follows_any_log) {
#if !defined(__x86_64__)
    skip();
#endif
    sl_random random = {1};
    for (int program = 0; program < 20; program++) {
        g_autoptr(sl_branch_log) log = random_log(&random);
        assert_int_equal(sl_branch_log_branches(log), STEPS - 40000);
        assert_int_equal(log->chunk_count, 6);
        g_autoptr(sl_skeleton) skeleton = sl_skeleton_new(log);
        assert_true(sl_skeleton_move(skeleton, &random, NULL));
        for (size_t chunk = 0; chunk < log->chunk_count; chunk++) {
            sl_skeleton_cue(skeleton, chunk);
            sl_skeleton_play(skeleton);
        }
        assert_false(sl_skeleton_strayed(skeleton));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_skeleton_follows_any_log)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
