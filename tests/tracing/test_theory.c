/* Traced scans and strided walks, whose misses follow from the geometry alone. */
#include "counters/simulator/simulation.h"
#include "counters/tracer/tracer.h"
#include "testing.h"

#include <sys/mman.h>

enum { LAPS = 10, PAGE = 4096, MEMORY_BYTES = 32 << 20, HUGE_PAGE = 2 << 20 };
/* The stack, and the walk's own description. */
enum { STRAY_MISSES = 4 };

typedef struct {
    const volatile char *start;
    size_t steps, stride;
} walk;

/* Its loop must keep to registers, whatever the build type. */
static void take_walk(void *context, size_t first, size_t count) {
    (void)first, (void)count;
    const walk path = *(const walk *)context;
#ifdef __x86_64__
    size_t laps = LAPS, steps = 0;
    const volatile char *at = NULL;
    __asm__ volatile("1: mov %[start], %[at]; mov %[all], %[steps]\n"
                     "2: cmpb $0, (%[at]); add %[stride], %[at]; dec %[steps]; jnz 2b\n"
                     "dec %[laps]; jnz 1b"
                     : [at] "=&r"(at), [steps] "=&r"(steps), [laps] "+&r"(laps)
                     : [start] "r"(path.start), [all] "r"(path.steps), [stride] "r"(path.stride)
                     : "cc", "memory");
#else
    (void)path;
#endif
}

static void warm_up(void *context) {
    take_walk(context, 0, 1);
}

static const char *memory(void) {
    static const char *mapped;
    if (!mapped)
        mapped =
            mmap(NULL, MEMORY_BYTES + HUGE_PAGE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return mapped + (-(uintptr_t)mapped & (HUGE_PAGE - 1));
}

static sl_hierarchy_setup machine(sl_geometry l1, uint64_t tlb_entries, uint64_t page_bytes) {
    return (sl_hierarchy_setup){.caches = {l1, {256 << 10, 4, 256}, {4 << 20, 16, 256}},
                                .tlb_entries = tlb_entries,
                                .page_bytes = page_bytes};
}

static sl_miss_counts misses(sl_hierarchy_setup setup, size_t steps, size_t stride) {
    if (sl_tracer_lack())
        skip();
    walk path = {memory(), steps, stride};
    const sl_work work = {
        .pieces = 1, .sets = 1, .run = take_walk, .context = &path, .warm = warm_up};
    sl_simulated_counts counts;
    assert_true(sl_simulate(&(sl_simulator_setup){.memory = setup, .sampling = sl_usual_sampling},
                            &work, &counts, NULL));
    return counts.misses;
}

/* What the strays miss, they may also push out of a full set or TLB, for one lap. */
static void expect_each_lap(uint64_t found, uint64_t expected, uint64_t ways) {
    assert_in_range(found, LAPS * expected,
                    LAPS * expected + STRAY_MISSES + (expected ? 0 : 2 * ways));
}

TEST(a_scan_misses_once_a_line_until_the_text_fits) {
    enum { TEXT = 64 << 10 };
    for (uint64_t line = 32; line <= 256; line *= 2) {
        const sl_miss_counts small =
            misses(machine((sl_geometry){TEXT / 2, 8, line}, 64, PAGE), TEXT / 16, 16);
        const sl_miss_counts large =
            misses(machine((sl_geometry){TEXT * 2, 8, line}, 64, PAGE), TEXT / 16, 16);
        expect_each_lap(small.fills[SL_FROM_L1], TEXT / line, 0);
        expect_each_lap(small.fills[SL_FROM_L2], 0, 0);
        expect_each_lap(large.fills[SL_FROM_L1], 0, 0);
    }
}

/* A stride of one way's size keeps to one set, however much room the others have. */
TEST(a_stride_conflicts_once_it_has_more_lines_than_ways) {
    for (uint64_t ways = 2; ways <= 16; ways *= 2) {
        const sl_hierarchy_setup setup = machine((sl_geometry){32 << 10, ways, 64}, 64, PAGE);
        const size_t way_bytes = (32 << 10) / ways;
        expect_each_lap(misses(setup, ways, way_bytes).fills[SL_FROM_L1], 0, ways);
        expect_each_lap(misses(setup, ways + 1, way_bytes).fills[SL_FROM_L1], ways + 1, ways);
        expect_each_lap(misses(setup, ways + 1, way_bytes + 64).fills[SL_FROM_L1], 0, 0);
    }
}

TEST(a_stride_misses_the_tlb_once_it_has_more_pages_than_entries) {
    const sl_geometry l1 = {32 << 10, 8, 64};
    expect_each_lap(misses(machine(l1, 16, PAGE), 12, PAGE).tlb_misses, 0, 0);
    expect_each_lap(misses(machine(l1, 16, PAGE), 17, PAGE).tlb_misses, 17, 0);
    expect_each_lap(misses(machine(l1, 16, PAGE), 17, PAGE).page_walks, 0, 0);
    expect_each_lap(misses(machine(l1, 16, 4 * PAGE), 17, PAGE).tlb_misses, 0, 0);
    expect_each_lap(misses(machine(l1, 16, 4 * PAGE), 80, PAGE).tlb_misses, 20, 0);
    expect_each_lap(misses(machine(l1, 16, PAGE), 2 * SL_SECOND_TLB_ENTRIES, PAGE).page_walks,
                    2 * SL_SECOND_TLB_ENTRIES, 0);
}

TEST(a_huge_page_takes_one_entry) {
    sl_hierarchy_setup setup = machine((sl_geometry){32 << 10, 8, 64}, 8, PAGE);
    setup.huge.start = (uintptr_t)memory();
    setup.huge.bytes = MEMORY_BYTES;
    setup.huge.page_bytes = HUGE_PAGE;
    const sl_miss_counts found = misses(setup, MEMORY_BYTES / (16 * PAGE), 16 * PAGE);
    expect_each_lap(found.tlb_misses, MEMORY_BYTES / HUGE_PAGE, 0);
    expect_each_lap(found.page_walks, 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scan_misses_once_a_line_until_the_text_fits),
        cmocka_unit_test(a_stride_conflicts_once_it_has_more_lines_than_ways),
        cmocka_unit_test(a_stride_misses_the_tlb_once_it_has_more_pages_than_entries),
        cmocka_unit_test(a_huge_page_takes_one_entry)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
