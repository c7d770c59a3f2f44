#include "counters/core/contention.h"

#include <math.h>

float sl_contention_power(double slowdown) {
    return slowdown > 1 ? (float)(1 / log2(slowdown)) : 0;
}

float sl_contended_cycles(const float *busy, size_t count, float power) {
    float most = 0, sum = 0;
    for (size_t i = 0; i < count; i++)
        most = busy[i] > most ? busy[i] : most;
    if (most == 0 || power == 0)
        return 0;
    for (size_t i = 0; i < count; i++)
        if (busy[i] > 0)
            sum += powf(busy[i] / most, power);
    return most * (powf(sum, 1 / power) - 1);
}
