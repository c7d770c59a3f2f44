/* What a search may use: no heap, a finder only to read, and the stack that this prints, in KiB.
 * Link it with -pthread -Wl,--wrap=malloc. */
#include "calls.h"

#include <pthread.h>

enum { TEXT_BYTES = 300000, STACK_BYTES = 1 << 21, THREADS = 4, PAINT = 0xa5, KINDS = 3 };

static const size_t lengths[] = {1, 3, 8, 12, 24, 64, 200, 5000};
enum { LENGTHS = sizeof lengths / sizeof *lengths };

static uint8_t texts[KINDS][TEXT_BYTES + 1]; /* with a NUL */
static sl_finder *finders[KINDS][LENGTHS];

static size_t allocations, last_size;
static int no_memory;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker gives these names. */
void *__real_malloc(size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_malloc(size_t size) {
    allocations++;
    last_size = size;
    return no_memory ? NULL : __real_malloc(size);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static const uint8_t *pattern_of(size_t kind) {
    return texts[kind] + TEXT_BYTES - 6000;
}

static void *search_all(void *lowest_local) {
    *(uintptr_t *)lowest_local = (uintptr_t)__builtin_frame_address(0);
    for (size_t kind = 0; kind < KINDS; kind++) {
        for (size_t i = 0; i < LENGTHS; i++) {
            for (size_t n = TEXT_BYTES; n > 0; n /= 8) {
                const uint8_t *t = texts[kind] + TEXT_BYTES - n, *p = pattern_of(kind);
                const sl_finder *finder = finders[kind][i];
                REQUIRE(sl_finder_count(finder, t, n) == sl_count(t, n, p, lengths[i]));
                REQUIRE(sl_finder_find(finder, t, n) == sl_memmem(t, n, p, lengths[i]));
#ifndef USUAL_CALLS
                size_t from = 0, offset = 0;
                REQUIRE(sl_finder_list(finder, t, n, &from, &offset, 1) ==
                        (sl_finder_find(finder, t, n) != NULL));
                REQUIRE(!sl_finder_find(finder, t, n) || sl_memcasemem(t, n, p, lengths[i]));
                const char *end = (const char *)texts[kind] + TEXT_BYTES - lengths[i];
                REQUIRE(n < lengths[i] ||
                        (sl_strstr((const char *)t, end) && sl_strcasestr((const char *)t, end)));
#endif
            }
        }
    }
    return NULL;
}

/* Runs the threads at once, on painted stacks. Gives the most that one used. */
static size_t run_threads(void) {
    static _Alignas(65536) uint8_t stacks[THREADS][STACK_BYTES];
    pthread_t threads[THREADS];
    uintptr_t top[THREADS];
    memset(stacks, PAINT, sizeof stacks);
    for (size_t i = 0; i < THREADS; i++) {
        pthread_attr_t attributes;
        pthread_attr_init(&attributes);
        REQUIRE(pthread_attr_setstack(&attributes, stacks[i], STACK_BYTES) == 0);
        REQUIRE(pthread_create(&threads[i], &attributes, search_all, &top[i]) == 0);
        pthread_attr_destroy(&attributes);
    }
    size_t most = 0;
    for (size_t i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
        const uint8_t *deepest = stacks[i];
        while (*deepest == PAINT)
            deepest++;
        most = top[i] - (uintptr_t)deepest > most ? top[i] - (uintptr_t)deepest : most;
    }
    return most;
}

int main(void) {
    fibonacci(texts[0], TEXT_BYTES);
    for (uint32_t i = 0, state = 1; i < TEXT_BYTES; i++) {
        state = state * 1664525 + 1013904223;
        texts[1][i] = (uint8_t)"ACGT"[state >> 30];
        texts[2][i] = (uint8_t)(1 + (state >> 26));
    }
    void *copies[KINDS][LENGTHS];
    size_t sizes[KINDS][LENGTHS];
    for (size_t kind = 0; kind < KINDS; kind++) {
        for (size_t i = 0; i < LENGTHS; i++) {
            finders[kind][i] = sl_finder_new(pattern_of(kind), lengths[i]);
            sizes[kind][i] = last_size;
            copies[kind][i] = memcpy(malloc(sizes[kind][i]), finders[kind][i], sizes[kind][i]);
        }
    }
    const size_t before = allocations;
    REQUIRE(before >= KINDS * LENGTHS);
    printf("%zu\n", run_threads() / 1024 + 1);
    REQUIRE(allocations == before);
    for (size_t kind = 0; kind < KINDS; kind++) {
        for (size_t i = 0; i < LENGTHS; i++) {
            REQUIRE(memcmp(copies[kind][i], finders[kind][i], sizes[kind][i]) == 0);
            sl_finder_free(finders[kind][i]);
            free(copies[kind][i]);
        }
    }
    no_memory = 1;
    REQUIRE(sl_finder_new("abc", 3) == NULL);
    return 0;
}
