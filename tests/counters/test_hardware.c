#include "testing.h"

#include "counters/hardware/diagnosis.h"
#include "counters/hardware/events.h"
#include "counters/hardware/meter.h"
#include "counters/sim/geometry.h"
#include "system/process.h"

#include <errno.h>
#include <sched.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define assert_mentions(text, words) assert_non_null(strstr(text, words))

/* A counter that a read moves by 187, and piece i by 1000 + i. */
typedef struct {
    sl_pmu pmu;
    double total;
    size_t reads_left;
} fake_pmu;

static bool read_fake(sl_pmu *pmu, double *totals) {
    fake_pmu *fake = (fake_pmu *)pmu;
    totals[0] = fake->total += 187;
    return --fake->reads_left > 0;
}

static void run_fake(void *context, size_t first, size_t count) {
    for (size_t piece = first; piece < first + count; piece++)
        ((fake_pmu *)context)->total += 1000 + (double)piece;
}

static void settle_fake(void *context, size_t piece) {
    ((fake_pmu *)context)->total += 1e6 + (double)piece;
}

TEST(a_reading_is_the_mean_of_a_set_without_reads_or_settling) {
    fake_pmu fake = {{.read = read_fake}, 0, SIZE_MAX};
    sl_work work = {.pieces = 2, .sets = 3, .run = run_fake, .context = &fake};
    sl_event_reading reading;
    assert_true(sl_meter_read(&fake.pmu, 1, &work, &reading, NULL));
    assert_float_equal(reading.value, 2005, 1e-3);

    work.settle = settle_fake;
    assert_true(sl_meter_read(&fake.pmu, 1, &work, &reading, NULL));
    assert_in_range(reading.low, 2001, reading.value);
    assert_in_range(reading.high, reading.value, 2009);

    fake.reads_left = 7;
    assert_false(sl_meter_read(&fake.pmu, 1, &work, &reading, NULL));
}

static void touch_new_pages(void *context, size_t first, size_t count) {
    (void)context, (void)first;
    const size_t page = (size_t)getpagesize(), bytes = count * 10 * page;
    char *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    madvise(memory, bytes, MADV_NOHUGEPAGE);
    for (size_t at = 0; at < bytes; at += page)
        memory[at] = 1;
    munmap(memory, bytes);
}

TEST(the_kernel_counts_page_faults_exactly) {
    const int cpu = sched_getcpu();
    assert_true(sl_pin(cpu, NULL));
    sl_pmu *pmu = sl_perf_open((const char *[]){"task-clock", "page-faults", NULL}, cpu, NULL);
    if (!pmu) {
        skip();
        return;
    }
    const sl_work work = {.pieces = 5, .sets = 2, .run = touch_new_pages};
    sl_event_reading readings[2];
    assert_true(sl_meter_read(pmu, 2, &work, readings, NULL));
    pmu->close(pmu);
    assert_float_equal(readings[1].value, 50, 0.5);
}

TEST(each_cause_has_its_own_remedy) {
    const struct {
        sl_pmu_facts facts;
        const char *finding, *remedy;
    } cases[] = {
        {{.refusal = EACCES, .paranoid = 3}, NULL, "sysctl kernel.perf_event_paranoid=2"},
        {{.paranoid = 3},
         "disabled by Linux with paranoid=3",
         "sysctl kernel.perf_event_paranoid=2"},
        {{.refusal = EPERM, .paranoid = 2, .container = true}, NULL, "--cap-add PERFMON"},
        {{.refusal = EPERM, .paranoid = 4, .container = true}, NULL, "on the container's host"},
        {{.refusal = ENOSYS}, NULL, "CONFIG_PERF_EVENTS"},
        {{.refusal = ENOENT, .virtual_machine = true}, NULL, "bare metal"},
        {{.refusal = ENOENT}, NULL, "newer kernel"},
        {{.virtual_machine = true}, "cycles is accepted but reads 0", "PMU is a dummy"},
        {{.virtual_machine = true}, "cycles never gets a counter", "other profiler"},
        {{.virtual_machine = true}, "cycles was refused", "doctor --json"},
        {{.cpu.efficiency_core = true}, "cycles do not count", "--counters perf"},
        {{0}, "Error libpfm4 no default PMU found", "--counters perf"},
        {{.virtual_machine = true}, "Error libpfm4 too many default PMUs found", "newer PAPI"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *diagnosis =
            cases[i].finding ? sl_self_test_diagnosis(&cases[i].facts, SL_PAPI, cases[i].finding)
                             : sl_pmu_diagnosis(&cases[i].facts);
        assert_mentions(diagnosis, cases[i].remedy);
    }
}

static const char *nearest(const char *vendor, int family, int model, bool efficiency_core) {
    return sl_nearest_pmu(&(sl_cpu_model){vendor, family, model, efficiency_core});
}

TEST(a_table_is_forced_only_on_a_core_of_the_same_line) {
    assert_string_equal(nearest("AuthenticAMD", 0x1a, 2, false), "amd64_fam19h_zen4");
    assert_string_equal(nearest("GenuineIntel", 6, 0xb7, false), "spr");
    assert_null(nearest("GenuineIntel", 6, 0xb7, true));
    assert_null(nearest("GenuineIntel", 6, 0xaf, false));
    assert_null(nearest("AuthenticAMD", 0x1b, 0, false));
}

static void check_perf_events(const char *metric, const char *vendor, const char *expected) {
    g_auto(GStrv) events = sl_event_candidates(sl_events_of(metric), SL_PERF, vendor);
    g_autofree char *all = g_strjoinv(" ", events);
    assert_string_equal(all, expected);
}

TEST(perf_prefers_the_architectural_events_on_arm) {
    check_perf_events("dtlb_misses", "0x41", "r34 dTLB-load-misses");
    check_perf_events("l2_misses", "0x41", "r17");
    check_perf_events("dtlb_misses", "0x61", "dTLB-load-misses");
    check_perf_events("l2_misses", "GenuineIntel", "");
    assert_null(sl_event_caveat("dtlb_misses", "r34", "0x41"));
    assert_mentions(sl_event_caveat("dtlb_misses", "dTLB-load-misses", "0x41"), "first-level");
    assert_null(sl_event_caveat("dtlb_misses", "dTLB-load-misses", "AuthenticAMD"));
}

TEST(the_events_of_newer_likwid_groups_are_known) {
    assert_ptr_equal(sl_likwid_metric("BR_MIS_PRED_RETIRED"), sl_events_of("branch_misses"));
    assert_ptr_equal(sl_likwid_metric("DTLB_LOAD_MISSES_WALK_COMPLETED"),
                     sl_events_of("dtlb_misses"));
}

static void check_last_level(json_int_t bytes, int ways, sl_geometry expected, const char *origin) {
    g_autoptr(json_t) machine = json_pack("{s[{si si} {sI si}]}", "caches", "bytes", 32768, "ways",
                                          8, "bytes", bytes, "ways", ways);
    g_autoptr(json_t) caches = sl_geometry_choose(machine, NULL, NULL, NULL);
    const sl_geometry found = sl_geometry_at(caches, "ll");
    assert_memory_equal(&found, &expected, sizeof found);
    assert_string_equal(sl_json_string_at(json_object_get(caches, "ll"), "origin"), origin);
}

TEST(a_cache_that_cannot_be_simulated_is_adjusted_and_says_so) {
    check_last_level(32 << 20, 16, (sl_geometry){32 << 20, 16, 64}, "machine");
    check_last_level(96 << 20, 16, (sl_geometry){96 << 20, 24, 64}, "adjusted");
    check_last_level(36608 << 10, 11, (sl_geometry){36 << 20, 18, 64}, "adjusted");
    check_last_level(8 << 20, 0, (sl_geometry){8 << 20, 16, 64}, "adjusted");
    check_last_level(0, 0, (sl_geometry){8 << 20, 16, 64}, "assumed");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reading_is_the_mean_of_a_set_without_reads_or_settling),
        cmocka_unit_test(the_kernel_counts_page_faults_exactly),
        cmocka_unit_test(each_cause_has_its_own_remedy),
        cmocka_unit_test(a_table_is_forced_only_on_a_core_of_the_same_line),
        cmocka_unit_test(perf_prefers_the_architectural_events_on_arm),
        cmocka_unit_test(the_events_of_newer_likwid_groups_are_known),
        cmocka_unit_test(a_cache_that_cannot_be_simulated_is_adjusted_and_says_so)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
