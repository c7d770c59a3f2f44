/* A program to record. Its argument names a way of searching that has caught recorders out. */
#include <errno.h>
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#define REQUIRE(condition) ((condition) ? (void)0 : _exit(99))
#define MIB ((size_t)1 << 20)

extern const char *found_early;
static const char *found_before_libc;
static char **arguments;

static void search_before_libc(int argc, char **argv, char **environment) {
    (void)environment;
    if (argc > 1 && strcmp(argv[1], "early") == 0)
        found_before_libc = strstr("the very first", "first");
}
__attribute__((section(".preinit_array"),
               used)) static void (*const first)(int, char **, char **) = search_before_libc;

static void early(void) {
    puts(found_before_libc);
    puts(found_early);
}

static void seek(const char *needle, int times) {
    for (int i = 0; i < times; i++)
        REQUIRE(!strstr("a line without it", needle));
}

/* One rare needle among many calls, each of which must leave errno alone. */
static void counted(void) {
    errno = EDOM;
    for (int i = 0; i < 200000; i++) {
        REQUIRE(!strstr(i % 4 ? "0123456789" : "0123error9", "error") == (i % 4 != 0));
        if (i % 50000 == 49999)
            REQUIRE(memmem("ab\0cd", 5, "\0c", 2) && strcasestr("One TWO", "two"));
    }
    REQUIRE(memmem("ab", 2, "", 0) && !memmem("", 0, "long", 4) && errno == EDOM);
    puts("done");
}

static void processes(void) {
    seek("parent", 100);
    for (int child = 0; child < 12; child++) {
        if (fork() != 0)
            continue;
        seek("child", 5000);
        if (child % 3 == 0)
            raise(SIGKILL);
        if (child % 3 == 1)
            execl(arguments[0], arguments[0], "once", (char *)NULL);
        _exit(0);
    }
    while (wait(NULL) > 0)
        seek("parent", 100);
}

static void once(void) {
    seek("once", 1);
}

static void killed(void) {
    seek("last words", 1000);
    raise(SIGKILL);
}

static void waiting(void) {
    seek("waiting", 10);
    puts("ready");
    fflush(stdout);
    pause();
}

static void *thread(void *unused) {
    seek("thread", 400);
    return unused;
}

static void threads(void) {
    for (int batch = 0; batch < 25; batch++) {
        pthread_t running[20];
        for (int i = 0; i < 20; i++)
            REQUIRE(pthread_create(&running[i], NULL, thread, NULL) == 0);
        for (int i = 0; i < 20; i++)
            pthread_join(running[i], NULL);
    }
}

static volatile sig_atomic_t handled;

static void search_in_handler(int number) {
    (void)number;
    if (handled < 200) {
        seek("shared", 1);
        handled++;
    }
}

/* Prints how many calls it made, some of which interrupt the recorder. */
static void signals(void) {
    signal(SIGALRM, search_in_handler);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 100}, {0, 100}}, NULL);
    long calls = 0;
    for (; handled < 200; calls++)
        seek("shared", 1);
    printf("%ld\n", calls + handled);
}

/* Letters, with no NUL before a page that cannot be read. */
static char *text_before_guard(size_t size) {
    char *text = mmap(NULL, size + MIB, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(text != MAP_FAILED && mprotect(text, size, PROT_READ | PROT_WRITE) == 0);
    for (size_t i = 0; i < size; i++)
        text[i] = (char)('a' + i * i % 23);
    return text;
}

/* Measuring or copying the whole haystack would reach the guard. */
static void early_matches(void) {
    char *text = text_before_guard(4 * MIB);
    const char *at = text;
    for (size_t i = 1; i <= 100; i++)
        memset(text + 1000 * i, 'Z', 3);
    for (int i = 0; i < 100; i++) {
        REQUIRE(memmem(at, 5 * MIB - (size_t)(at - text), "ZZZ", 3) == strstr(at, "ZZZ"));
        at = strstr(at, "ZZZ") + 3;
    }
}

static void seek_numbers(char *text, size_t size, int needles, int changing) {
    for (int i = 0; i < needles; i++) {
        char needle[32];
        const int m = snprintf(needle, sizeof needle, "needle %06d", i);
        if (changing)
            memset(text, 'A' + i % 26, size);
        REQUIRE(!memmem(text, size, needle, (size_t)m));
    }
}

static void one_buffer(void) {
    seek_numbers(text_before_guard(MIB), MIB, 200, 0);
}

static void many_buffers(void) {
    seek_numbers(text_before_guard(MIB), MIB, 100, 1);
}

static void one_large_call(void) {
    seek("small", 1000);
    seek_numbers(text_before_guard(16 * MIB), 16 * MIB, 1, 0);
}

static void many_needles(void) {
    char line[] = "a short line";
    seek_numbers(line, sizeof line, 6000, 0);
    seek("late", 100000);
}

/* A needle that grows and shrinks in one place, past the length that is compared by words. */
static void rewritten(void) {
    char needle[20] = "";
    for (size_t m = 1; m < sizeof needle; m++) {
        needle[m - 1] = 'x';
        seek(needle, 2);
    }
    for (size_t m = sizeof needle - 1; m > 0; m--) {
        needle[m] = '\0';
        seek(needle, 1);
    }
}

/* Needles in one place that differ in one byte, which may be any of them. */
static void altered(void) {
    char needle[20] = "";
    for (size_t m = 1; m < sizeof needle; m++) {
        needle[m - 1] = 'x';
        for (size_t i = 0; i < m; i++) {
            seek(needle, 1);
            needle[i] = 'y';
            seek(needle, 1);
            needle[i] = 'x';
        }
    }
}

/* A needle that lay across two pages, and now ends before the second, which is gone. */
static void shrunk(void) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *second = text_before_guard(2 * page) + page;
    second[6] = '\0';
    seek(second - 3, 1);
    second[-1] = '\0';
    REQUIRE(mprotect(second, page, PROT_NONE) == 0);
    seek(second - 3, 1);
}

/* Prints the lines of its input that hold the second argument, by the function that the third
 * names. */
static void filter(void) {
    setlocale(LC_ALL, "");
    const char *needle = arguments[2], *function = arguments[3];
    for (char line[256]; fgets(line, sizeof line, stdin);)
        if (strcmp(function, "memmem") == 0   ? memmem(line, strlen(line), needle, strlen(needle))
            : strcmp(function, "strstr") == 0 ? strstr(line, needle)
                                              : strcasestr(line, needle))
            fputs(line, stdout);
}

int main(int argc, char **argv) {
#define WAY(name) {#name, name}
    static const struct {
        const char *name;
        void (*run)(void);
    } ways[] = {WAY(early),      WAY(counted),      WAY(processes),      WAY(once),
                WAY(killed),     WAY(waiting),      WAY(threads),        WAY(signals),
                WAY(one_buffer), WAY(many_buffers), WAY(one_large_call), WAY(early_matches),
                WAY(filter),     WAY(many_needles), WAY(rewritten),      WAY(altered),
                WAY(shrunk)};
    arguments = argv;
    for (size_t i = 0; argc > 1 && i < sizeof ways / sizeof *ways; i++)
        if (strcmp(argv[1], ways[i].name) == 0) {
            ways[i].run();
            return 0;
        }
    return 98;
}
