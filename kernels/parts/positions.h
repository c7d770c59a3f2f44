/* What makes one position of the pattern better to test than another. */
#ifndef K_POSITIONS_H
#define K_POSITIONS_H

#include "parts/sizes.h"

K_INLINE float k_frequency(const sl_hints *hints, k_sym c) {
    return SL_READ(hints->frequency[c & 255]);
}

/* The first index of the rarest symbol, leaving out `taken` (or SL_NONE) unless m is 1. */
K_INLINE size_t k_rarest(const k_sym *p, size_t m, const sl_hints *hints, size_t taken) {
    size_t rarest = taken == 0 && m > 1 ? 1 : 0;
    float least = k_frequency(hints, SL_READ(p[rarest]));
    for (size_t i = rarest + 1; i < m; i++) {
        const float frequency = k_frequency(hints, SL_READ(p[i]));
        if (frequency < least && i != taken) {
            least = frequency;
            rarest = i;
        }
    }
    return rarest;
}

/* How far left p[i] occurs again, or i + 1: a safe shift once p[i] has matched. */
K_INLINE size_t k_distance(const k_sym *p, size_t i) {
    const k_sym c = SL_READ(p[i]);
    size_t distance = 1;
    while (distance <= i && SL_READ(p[i - distance]) != c)
        distance++;
    return distance;
}

/* k_distance of every index of a pattern of bytes, in linear time. */
K_INLINE void k_distances(size_t *distance, const k_sym *p, size_t m) {
    size_t after_last[256];
    k_fill(after_last, 256, 0);
    for (size_t i = 0; i < m; i++) {
        const k_sym c = SL_READ(p[i]);
        SL_WRITE(distance[i], i + 1 - SL_READ(after_last[c]));
        SL_WRITE(after_last[c], i + 1);
    }
}

#endif
