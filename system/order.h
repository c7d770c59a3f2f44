/* Puts numbers in rising order. */
#ifndef SL_SYSTEM_ORDER_H
#define SL_SYSTEM_ORDER_H

#include <stddef.h>

/* For qsort: compares doubles, or structs that begin with one. */
int sl_by_number(const void *left, const void *right);

void sl_sort_numbers(double *values, size_t count);

#endif
