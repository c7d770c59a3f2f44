/* The searches of libc that can be recorded, and taken over. Calls files hold these numbers. */
#ifndef SL_BENCH_CALLS_FUNCTIONS_H
#define SL_BENCH_CALLS_FUNCTIONS_H

typedef enum { SL_MEMMEM, SL_STRSTR, SL_STRCASESTR } sl_libc_function;
#define SL_LIBC_FUNCTIONS 3

static inline const char *sl_libc_function_name(sl_libc_function function) {
    return function == SL_MEMMEM ? "memmem" : function == SL_STRSTR ? "strstr" : "strcasestr";
}

#endif
