/* The simulator's parts, each against a plain reference or a count that is known beforehand. */
#include "counters/simulator/footprint.h"
#include "counters/simulator/predictor.h"
#include "counters/simulator/simulator.h"
#include "system/random.h"
#include "testing.h"

#include <math.h>
#include <string.h>

#define BASE UINT64_C(0x10000000)

static sl_hierarchy_setup small_memory(bool prefetch) {
    return (sl_hierarchy_setup){.caches = {{1 << 10, 2, 32}, {6 << 10, 3, 64}, {32 << 10, 4, 128}},
                                .tlb_entries = 5,
                                .page_bytes = 4096,
                                .prefetch = prefetch};
}

/* Each set is a list, the latest line first. */
typedef struct {
    sl_geometry shape;
    uint64_t lines[256], misses;
} plain_cache;

static uint64_t *set_of(plain_cache *cache, uint64_t line) {
    const uint64_t ways = cache->shape.ways;
    return &cache->lines[line % (cache->shape.bytes / cache->shape.line_bytes / ways) * ways];
}

static bool plain_touch(plain_cache *cache, uint64_t address) {
    const uint64_t line = address / cache->shape.line_bytes, ways = cache->shape.ways;
    uint64_t *set = set_of(cache, line);
    size_t depth = 0;
    while (depth < ways - 1 && set[depth] != line)
        depth++;
    const bool hit = set[depth] == line;
    memmove(set + 1, set, depth * sizeof *set);
    set[0] = line;
    cache->misses += !hit;
    return hit;
}

static void plain_flush(plain_cache *cache, uint64_t address) {
    const uint64_t line = address / cache->shape.line_bytes, ways = cache->shape.ways;
    uint64_t *set = set_of(cache, line);
    for (size_t depth = 0; depth < ways; depth++) {
        if (set[depth] == line) {
            memmove(set + depth, set + depth + 1, (ways - depth - 1) * sizeof *set);
            set[ways - 1] = 0;
        }
    }
}

/* Now and then, takes a line out of both kinds of cache, or every line. */
static void disturb(sl_hierarchy *memory, plain_cache caches[3], uint64_t address,
                    sl_random *random) {
    const uint64_t dice = sl_random_below(random, 1000);
    if (dice == 0)
        sl_hierarchy_empty(memory);
    else if (dice < 50)
        sl_hierarchy_flush(memory, address, 1);
    for (size_t level = 0; level < 3 && dice < 50; level++) {
        if (dice == 0)
            memset(caches[level].lines, 0, sizeof caches[level].lines);
        plain_flush(&caches[level], address);
    }
}

TEST(caches_and_tlb_are_lru) {
    const sl_hierarchy_setup setup = small_memory(false);
    plain_cache caches[] = {
        {.shape = setup.caches[0]}, {.shape = setup.caches[1]}, {.shape = setup.caches[2]}};
    plain_cache tlb = {.shape = {5 * 4096, 5, 4096}};
    sl_hierarchy memory;
    sl_hierarchy_init(&memory, &setup);
    sl_random random = {7};
    for (size_t i = 0; i < 200000; i++) {
        const uint64_t reach = UINT64_C(256) << sl_random_below(&random, 11);
        const uint64_t address = BASE + sl_random_below(&random, reach);
        const uint64_t bytes = UINT64_C(1) << sl_random_below(&random, 7);
        disturb(&memory, caches, address, &random);
        if (!sl_hierarchy_hit(&memory, address, bytes))
            sl_hierarchy_access(&memory, address, bytes, &(sl_access_outcome){0});
        for (uint64_t line = address / 32 * 32; line < address + bytes; line += 32) {
            plain_touch(&tlb, line);
            for (size_t level = 0; level < 3 && !plain_touch(&caches[level], line); level++)
                continue;
        }
    }
    for (size_t level = 0; level < 3; level++)
        assert_int_equal(memory.misses.fills[level], caches[level].misses);
    assert_in_range(caches[2].misses, 10000, caches[1].misses - 10000);
    assert_int_equal(memory.misses.demand_misses, caches[0].misses);
    assert_int_equal(memory.misses.tlb_misses, tlb.misses);
    assert_int_equal(memory.misses.page_walks, 65);
    sl_hierarchy_clear(&memory);
}

/* Of 1,000 accesses, `stride` bytes apart; or at random, if that is 0. */
static sl_miss_counts misses_of_walk(int64_t stride) {
    sl_hierarchy_setup setup = small_memory(true);
    setup.caches[SL_FROM_L1] = (sl_geometry){32 << 10, 8, 64};
    sl_hierarchy memory;
    sl_hierarchy_init(&memory, &setup);
    sl_random random = {1};
    for (int64_t i = 0; i < 1000; i++)
        sl_hierarchy_access(
            &memory, BASE + (stride ? (uint64_t)(i * stride) : sl_random_below(&random, BASE)), 1,
            &(sl_access_outcome){0});
    sl_hierarchy_clear(&memory);
    return memory.misses;
}

TEST(the_prefetcher_covers_streams_alone) {
    const int64_t strides[] = {64, -64, 640};
    for (size_t i = 0; i < G_N_ELEMENTS(strides); i++) {
        const sl_miss_counts misses = misses_of_walk(strides[i]);
        assert_in_range(misses.demand_misses, 1, 4);
        assert_in_range(misses.fills[SL_FROM_L1], 1001, 1064);
    }
    assert_in_range(misses_of_walk(0).demand_misses, 995, 1000);
    assert_in_range(misses_of_walk(0).fills[SL_FROM_L1], 995, 1020);
}

/* Of 100,000 outcomes of a branch in a loop, which repeat after `period`. One in `odds` is taken.
 */
static unsigned mispredictions(size_t period, uint64_t odds, bool trusts_new) {
    const sl_block branch = {.branch = SL_CONDITIONAL, .last = 0x110},
                   loop = {.branch = SL_JUMP, .last = 0x160};
    sl_predictor *predictor = sl_predictor_new(40000, 150, trusts_new);
    sl_random random = {0};
    unsigned misses = 0;
    for (size_t i = 0; i < 100000; i++) {
        random.state = i % period ? random.state : 3;
        const bool taken = sl_random_below(&random, odds) == 0;
        misses += sl_predictor_misses(predictor, &branch, taken, taken ? 0x140 : 0x112);
        misses += sl_predictor_misses(predictor, &loop, true, 0x100);
    }
    sl_predictor_free(predictor);
    return misses;
}

TEST(the_predictor_learns_patterns_but_not_coins) {
    assert_in_range(mispredictions(64, 2, false), 1, 500);
    assert_in_range(mispredictions(100000, 2, false), 49000, 51000);
}

/* The probe of predictor_trusts_new draws its line at 22,200. */
TEST(a_predictor_that_trusts_new_patterns_follows_chance) {
    assert_in_range(mispredictions(100000, 5, false), 19700, 21600);
    assert_in_range(mispredictions(100000, 5, true), 22800, 26000);
}

static void expect_extents(sl_access access, const sl_stream_word *words, uint64_t transfers,
                           const char *expected) {
    sl_footprint footprint;
    sl_footprint_of(&access, words, &footprint);
    g_autoptr(GString) found = g_string_new("");
    for (size_t i = 0; i < footprint.count; i++)
        g_string_append_printf(found, "%d+%d ", (int)footprint.extents[i].address,
                               (int)footprint.extents[i].bytes);
    assert_string_equal(g_strchomp(found->str), expected);
    assert_int_equal(footprint.transfers, transfers);
}

TEST(masks_choose_the_bytes) {
    const sl_access bytes = {.shape = SL_SHAPE_MASKED, .bytes = 64, .elements = 64};
    const sl_access words = {.shape = SL_SHAPE_MASKED, .bytes = 32, .elements = 4};
    const sl_access packed = {.shape = SL_SHAPE_PACKED, .bytes = 64, .elements = 16};
    const sl_access gather = {
        .shape = SL_SHAPE_GATHER, .bytes = 4, .elements = 8, .index_bytes = 8, .scale = 2};
    expect_extents(bytes, (sl_stream_word[]){1000, 0}, 1, "");
    expect_extents(bytes, (sl_stream_word[]){1000, UINT64_MAX}, 1, "1000+64");
    expect_extents(bytes, (sl_stream_word[]){1000, 0xc0000000000000e1}, 1, "1000+1 1005+3 1062+2");
    expect_extents(words, (sl_stream_word[]){1000, 0xfff6}, 1, "1008+16");
    expect_extents(packed, (sl_stream_word[]){1000, 0xf8101}, 1, "1000+12");
    expect_extents(gather, (sl_stream_word[10]){1000, 0x181, 5, 0, 0, 0, 0, 0, 0, (uint64_t)-100},
                   2, "1010+4 800+4");
}

/* A loop of 400,000 rounds, whose branch is a coin toss in the second half alone. */
static sl_simulated_counts simulate_loop(sl_sampling_plan plan, uint64_t expected) {
    enum { ROUNDS = 400000, IN_A_BUFFER = 1000 };
    const sl_access load = {.bytes = 1, .loads = true};
    const sl_instruction code[] = {{.access_count = 1}, {.operation = SL_OP_BRANCH}};
    const sl_block toss = {.tally = {2, 1, 0, 1},
                           .words = 2,
                           .instruction_count = 2,
                           .access_count = 1,
                           .plain = true,
                           .branch = SL_CONDITIONAL,
                           .accesses = &load,
                           .instructions = code,
                           .start = 0x100,
                           .last = 0x104,
                           .end = 0x106};
    const sl_block back = {.tally = {1, 0, 0, 1},
                           .words = 1,
                           .instruction_count = 1,
                           .plain = true,
                           .branch = SL_JUMP,
                           .instructions = code + 1,
                           .start = 0x106,
                           .last = 0x106,
                           .end = 0x108};
    const sl_core core = sl_core_assumed();
    g_autoptr(sl_simulator) simulator = sl_simulator_new(
        &(sl_simulator_setup){.memory = small_memory(false), .sampling = plan, .core = &core});
    sl_random random = {5};
    sl_simulator_expect(simulator, expected);
    sl_simulator_begin_call(simulator, true);
    for (size_t round = 0; round < ROUNDS;) {
        sl_stream_word buffer[3 * IN_A_BUFFER], *word = buffer;
        for (size_t i = 0; i < IN_A_BUFFER; i++, round++) {
            *word++ = (uintptr_t)&toss;
            *word++ = BASE + round % 65536;
            if (round < ROUNDS / 2 || sl_random_next(&random) >> 63)
                *word++ = (uintptr_t)&back;
        }
        sl_simulator_read(simulator, buffer, word);
    }
    sl_simulator_end_call(simulator);
    return sl_simulator_counts(simulator);
}

TEST(sampling_keeps_counts_exact_and_estimates_near) {
    const sl_simulated_counts whole = simulate_loop((sl_sampling_plan){0}, UINT32_MAX);
    assert_int_equal(whole.modelled_instructions, whole.instructions);
    assert_in_range(whole.branch_misses, 98000, 102000);
    const sl_sampling_plan plan = {
        .whole = 50000, .window = 1000, .training = 1000, .least_gap = 4000, .most_gap = 12000};
    for (uint64_t known = 0; known <= 1; known++) {
        const sl_simulated_counts sampled = simulate_loop(plan, known * whole.instructions);
        assert_in_range(sampled.modelled_instructions, 60000,
                        whole.instructions / (known ? 10 : 6));
        assert_int_equal(sampled.instructions, whole.instructions);
        assert_int_equal(sampled.loads, 400000);
        assert_int_equal(sampled.misses.fills[SL_FROM_L1], 400000 / 32);
        assert_true(fabs(sampled.branch_misses / whole.branch_misses - 1) < 0.05);
        assert_true(fabs(sl_total_cycles(sampled.cycles) / sl_total_cycles(whole.cycles) - 1) <
                    0.05);
    }
    const sl_simulated_counts brief = simulate_loop(sl_usual_sampling, whole.instructions);
    assert_int_equal(brief.modelled_instructions, brief.instructions);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(caches_and_tlb_are_lru),
        cmocka_unit_test(the_prefetcher_covers_streams_alone),
        cmocka_unit_test(the_predictor_learns_patterns_but_not_coins),
        cmocka_unit_test(a_predictor_that_trusts_new_patterns_follows_chance),
        cmocka_unit_test(masks_choose_the_bytes),
        cmocka_unit_test(sampling_keeps_counts_exact_and_estimates_near)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
