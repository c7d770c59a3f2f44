/* The calls under test: the library's, or with -DTUNED those of an export.
 * With -DUSUAL_CALLS too, it has only the six that every export has by default. */
#ifndef SL_TESTS_CALLS_H
#define SL_TESTS_CALLS_H

#ifdef TUNED
#include "tuned.h"
#define sl_memmem sl_tuned_memmem
#define sl_count sl_tuned_count
#define sl_finder sl_tuned_finder
#define sl_finder_new sl_tuned_finder_new
#define sl_finder_find sl_tuned_finder_find
#define sl_finder_count sl_tuned_finder_count
#define sl_finder_free sl_tuned_finder_free
#define sl_finder_list sl_tuned_finder_list
#define sl_finder_new_caseless sl_tuned_finder_new_caseless
#define sl_memcasemem sl_tuned_memcasemem
#define sl_strstr sl_tuned_strstr
#define sl_strcasestr sl_tuned_strcasestr
#else
#include <skiploop.h>
#endif

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0                                                                         \
                 : (fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition), exit(1)))

/* `unit`, again and again, up to `size` bytes. Gives the end. */
static inline uint8_t *repeat(uint8_t *to, const void *unit, size_t period, size_t size) {
    for (size_t i = 0; i < size; i++)
        to[i] = ((const uint8_t *)unit)[i % period];
    return to + size;
}

/* Each Fibonacci word is the last one, followed by the one before. */
static inline void fibonacci(uint8_t *to, size_t size) {
    repeat(to, "ab", 2, size < 2 ? size : 2);
    for (size_t done = 2, before = 1; done < size;) {
        const size_t added = before < size - done ? before : size - done;
        memcpy(to + done, to, added);
        before = done;
        done += added;
    }
}

#endif
