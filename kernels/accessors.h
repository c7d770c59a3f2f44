/* How a kernel touches memory and moves. Plain C in a timed build; counted under SL_MODEL.
 *
 *   SL_READ(a[i])        one lookup            SL_SAME(a[i], b[j])  two lookups, one comparison
 *   SL_WRITE(a[i], v)    one lookup            SL_EQUAL(x, y)       one comparison of two values
 *   SL_TOUCH(at, bytes)  one wide lookup       SL_COMPARED(x)       x, as one wide comparison
 *   SL_SHIFT(d)          d, as one shift       SL_HEAVY(x)          x, as one multiply or divide
 */
#ifndef SL_ACCESSORS_H
#define SL_ACCESSORS_H

#include <stddef.h>

#ifdef SL_MODEL

/* The program that loads a model build defines these. */
void *sl_model_lookup(const void *address, size_t bytes);
int sl_model_same(const void *left, const void *right, size_t bytes);
void sl_model_comparison(void);
void sl_model_shift(void);
void sl_model_heavy(void);

#define SL_READ(place) (*(__typeof__(&(place)))sl_model_lookup(&(place), sizeof(place)))
#define SL_TOUCH(address, bytes) ((const void *)sl_model_lookup(address, bytes))
#define SL_WRITE(place, value)                                                                     \
    do {                                                                                           \
        const __typeof__(place) sl_written = (value);                                              \
        SL_READ(place) = sl_written;                                                               \
    } while (0)
#define SL_SAME(left, right) sl_model_same(&(left), &(right), sizeof(left))
#define SL_COMPARED(result) (sl_model_comparison(), (result))
#define SL_SHIFT(distance) (sl_model_shift(), (size_t)(distance))
#define SL_HEAVY(result) (sl_model_heavy(), (result))

#else

#define SL_READ(place) (place)
#define SL_TOUCH(address, bytes) ((const void *)(address))
#define SL_WRITE(place, value) ((void)((place) = (value)))
#define SL_SAME(left, right) ((left) == (right))
#define SL_COMPARED(result) (result)
#define SL_SHIFT(distance) ((size_t)(distance))
#define SL_HEAVY(result) (result)

#endif

/* These tell the optimiser what must be true, and what seldom is. */
#if defined(__GNUC__)
#define SL_ASSUME(condition) ((condition) ? (void)0 : __builtin_unreachable())
#define SL_SELDOM(condition) __builtin_expect((condition) != 0, 0)
#else
#define SL_ASSUME(condition) ((void)0)
#define SL_SELDOM(condition) (condition)
#endif

#define SL_EQUAL(left, right) SL_COMPARED((left) == (right))

/* Unrolls by hand, up to six times: the copies survive every optimisation level. */
#define SL_REPEAT(times, expression)                                                               \
    do {                                                                                           \
        if ((times) > 0)                                                                           \
            (expression);                                                                          \
        if ((times) > 1)                                                                           \
            (expression);                                                                          \
        if ((times) > 2)                                                                           \
            (expression);                                                                          \
        if ((times) > 3)                                                                           \
            (expression);                                                                          \
        if ((times) > 4)                                                                           \
            (expression);                                                                          \
        if ((times) > 5)                                                                           \
            (expression);                                                                          \
    } while (0)

#endif
