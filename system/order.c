#include "system/order.h"

#include <stdlib.h>

int sl_by_number(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

void sl_sort_numbers(double *values, size_t count) {
    qsort(values, count, sizeof *values, sl_by_number);
}
