/* The base-2 logarithm of 32 bits, rounded down; 0 for 0. */
#ifndef SL_SMART_LOG2_H
#define SL_SMART_LOG2_H

#define LOG2(x) (31 - __builtin_clz((unsigned)(x) | 1U))

#endif
