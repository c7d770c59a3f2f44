#include "testing.h"

#include "system/disk/files.h"
#include "toolchain/build/eviction.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#define DAY (24 * 60 * 60)

static char *folder;

static void age(const char *name, time_t seconds) {
    const struct timespec then = {.tv_sec = time(NULL) - seconds};
    assert_int_equal(utimensat(AT_FDCWD, name, (struct timespec[]){then, then}, 0), 0);
}

/* Returns what it takes on disk. */
static uint64_t add_file(const char *name, time_t seconds_old) {
    assert_true(g_file_set_contents(name, "some code", -1, NULL));
    age(name, seconds_old);
    struct stat status;
    assert_int_equal(stat(name, &status), 0);
    if (status.st_blocks == 0) /* this file system keeps small files in their inodes */
        skip();
    return (uint64_t)status.st_blocks * 512;
}

static void assert_left(const char *expected) {
    g_autoptr(GString) left = g_string_new(NULL);
    for (char name[] = "a"; *name <= 'z'; ++*name)
        if (access(name, F_OK) == 0)
            g_string_append(left, name);
    assert_string_equal(left->str, expected);
}

static int enter_new_folder(void **state) {
    (void)state;
    folder = g_dir_make_tmp("skiploop-XXXXXX", NULL);
    return chdir(folder);
}

static int remove_folder(void **state) {
    (void)state;
    sl_remove_folder(folder);
    g_free(folder);
    return 0;
}

TEST(what_was_used_longest_ago_goes_first) {
    const uint64_t each = add_file("a", 400);
    add_file("b", 300);
    add_file("c", 100);
    add_file("d", 200);
    sl_mark_used("a");
    sl_trim_cache(folder, 4 * each);
    assert_left("abcd");
    sl_trim_cache(folder, 3 * each - 1);
    assert_left("ac");
}

TEST(what_a_live_run_has_used_stays) {
    add_file("a", 300);
    add_file("b", 200);
    sl_lease *lease = sl_lease_take(folder);
    sl_mark_used("a");
    sl_trim_cache(folder, 0);
    assert_left("a");
    sl_lease_end(lease);
    sl_trim_cache(folder, 0);
    assert_left("");
}

TEST(a_killed_run_protects_nothing) {
    sl_lease *lease = sl_lease_take(folder);
    g_autoptr(GPtrArray) leases = sl_list_folder("leases", "", NULL);
    sl_lease_end(lease);
    add_file(leases->pdata[0], 500);
    add_file("a", 100);
    sl_trim_cache(folder, 0);
    assert_left("");
    assert_int_not_equal(access(leases->pdata[0], F_OK), 0);
}

TEST(another_hosts_lease_lasts_a_week_without_a_lock) {
    sl_lease_end(sl_lease_take(folder));
    add_file("leases/elsewhere", 6 * DAY);
    add_file("a", 7 * DAY);
    add_file("b", 5 * DAY);
    sl_trim_cache(folder, 0);
    assert_left("b");
    age("leases/elsewhere", 8 * DAY);
    sl_trim_cache(folder, 0);
    assert_left("");
}

#define IN_NEW_FOLDER(test) cmocka_unit_test_setup_teardown(test, enter_new_folder, remove_folder)

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_NEW_FOLDER(what_was_used_longest_ago_goes_first),
        IN_NEW_FOLDER(what_a_live_run_has_used_stays),
        IN_NEW_FOLDER(a_killed_run_protects_nothing),
        IN_NEW_FOLDER(another_hosts_lease_lasts_a_week_without_a_lock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
