/* The sample that the recorder keeps is even, in order, and true to the calls. */
#include "bench/preload/sampler.h"
#include "bench/record/collect.h"
#include "system/random.h"
#include "testing.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#define MIB ((size_t)1 << 20)

static sl_call_log *new_log(void) {
    return mmap(NULL, sizeof(sl_call_log), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1,
                0);
}

static const char *search(sl_call_log *log, const char *text, size_t n, const char *pattern) {
    sl_answered_call call = {SL_MEMMEM, text, pattern, .n = n, .m = strlen(pattern)};
    call.match = memmem(text, n, pattern, call.m);
    call.searched = call.match ? (size_t)(call.match - text) + call.m : n;
    sl_tally *tally = sl_tally_of(log, SL_MEMMEM, pattern, call.m);
    sl_count_call(log, tally, tally->stripes, call);
    return call.match;
}

/* By way of the file, so that the reader checks it too. Frees the log. */
static sl_recording *collected(sl_call_log *log, size_t room) {
    uint64_t calls = 0;
    g_autoptr(sl_recording) recording = sl_collect(log, "test", room, &calls);
    munmap(log, sizeof *log);
    recording->wall_ns = 1;
    g_autoptr(GBytes) file = sl_recording_encode(recording);
    assert_in_range(g_bytes_get_size(file), 1, room);
    sl_recording *read = sl_recording_decode("file", file, NULL);
    assert_non_null(read);
    return read;
}

static const sl_sampled_call *call_at(const sl_needle *needle, size_t index) {
    return &g_array_index(needle->sample, sl_sampled_call, index);
}

static const char *text_of(const sl_recording *recording, const sl_sampled_call *call) {
    return (const char *)g_bytes_get_data(recording->texts, NULL) + call->text.at;
}

TEST(lines_are_sampled_evenly_in_runs) {
    enum { LINES = 400000, PARTS = 4 };
    sl_call_log *log = new_log();
    char line[100];
    memset(line, '.', sizeof line);
    for (uint32_t number = 0; number < LINES; number++) {
        memcpy(line, &number, sizeof number);
        search(log, line, sizeof line, "absent");
    }
    g_autoptr(sl_recording) recording = collected(log, 24 * MIB);
    const sl_needle *needle = &g_array_index(recording->needles, sl_needle, 0);
    const size_t sampled = needle->sample->len;
    size_t in_part[PARTS] = {0}, runs = 1;
    for (uint32_t i = 0, last = 0, number = 0; i < sampled; i++, last = number) {
        memcpy(&number, text_of(recording, call_at(needle, i)), sizeof number);
        assert_true(i == 0 || number > last);
        runs += i > 0 && number != last + 1;
        in_part[number / (LINES / PARTS)]++;
    }
    assert_in_range(sampled, 8000, 11000);
    assert_in_range(sampled / runs, 150, 300);
    for (size_t part = 0; part < PARTS; part++)
        assert_in_range(in_part[part], sampled / PARTS * 85 / 100, sampled / PARTS * 115 / 100);
    assert_int_equal(llround(needle->weight * (double)sampled), LINES);
}

/* Matches lie across every place where a long call could be cut. */
TEST(pieces_hold_their_matches_whole) {
    const size_t size = 2 * MIB;
    g_autofree char *memory = g_malloc0(size + SL_PIECE_BYTES);
    char *text = memory + -(uintptr_t)memory % SL_PIECE_BYTES;
    for (size_t before_cut = 0; before_cut <= 6; before_cut++) {
        sl_call_log *log = new_log();
        memset(text, '.', size);
        memcpy(text + MIB - before_cut, "needle", sizeof "needle");
        search(log, text + 5, size - 5, "needle");
        g_autoptr(sl_recording) recording = collected(log, 24 * MIB);
        const sl_needle *needle = &g_array_index(recording->needles, sl_needle, 0);
        uint64_t searched = 0;
        for (size_t i = 0; i < needle->sample->len; i++) {
            const sl_sampled_call *call = call_at(needle, i);
            const char *piece = text_of(recording, call);
            assert_int_equal(call->found, i + 1 == needle->sample->len);
            assert_ptr_equal(memmem(piece, call->text.bytes, "needle", 6),
                             call->found ? piece + call->searched - 6 : NULL);
            assert_int_equal(call->given, call->found ? size - 5 - searched : call->searched);
            searched += call->searched;
        }
        assert_int_equal(searched, MIB - before_cut + 1);
        assert_true(needle->weight == 1);
    }
}

TEST(long_and_short_calls_keep_their_shares) {
    sl_call_log *log = new_log();
    g_autofree char *text = g_malloc0(MIB);
    for (size_t round = 0; round < 40; round++) {
        search(log, text, MIB, "absent");
        for (size_t i = 0; i < 1000; i++)
            search(log, text, 1000, "absent");
    }
    g_autoptr(sl_recording) recording = collected(log, 24 * MIB);
    const sl_needle *needle = &g_array_index(recording->needles, sl_needle, 0);
    size_t short_calls = 0;
    for (size_t i = 0; i < needle->sample->len; i++)
        short_calls += call_at(needle, i)->searched == 1000;
    assert_in_range(llround(needle->weight * (double)short_calls), 28000, 52000);
}

TEST(a_log_that_the_program_overwrote_is_survived) {
    sl_random random = {1};
    for (size_t trial = 0; trial < 50; trial++) {
        sl_call_log *log = new_log();
        for (size_t i = 0; i < 100; i++)
            search(log, "some text", 9, i % 2 ? "text" : "other");
        for (size_t i = 0; i < 100; i++)
            log->records[sl_random_below(&random, log->used)] = (char)sl_random_next(&random);
        uint64_t calls = 0;
        g_autoptr(sl_recording) recording = sl_collect(log, "test", MIB, &calls);
        g_autoptr(GBytes) file = sl_recording_encode(recording);
        assert_in_range(g_bytes_get_size(file), 1, MIB);
        munmap(log, sizeof *log);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_are_sampled_evenly_in_runs),
        cmocka_unit_test(pieces_hold_their_matches_whole),
        cmocka_unit_test(long_and_short_calls_keep_their_shares),
        cmocka_unit_test(a_log_that_the_program_overwrote_is_survived),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
