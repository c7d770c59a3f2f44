/* faster A.so B.so < TEXT: prints the path of the build that counts faster, by the best of several
 * interleaved rounds. For a peer that needs no preparation. */
#include "interface.h"

#include <dlfcn.h>
#include <stdio.h>
#include <time.h>

static char text[1 << 20];

static double seconds_to_count(const sl_kernel *kernel, size_t n) {
    struct timespec start, end;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
    for (size_t i = 0; i < 40; i++)
        kernel->count(NULL, text + i * (n / 64), (size_t)2 << i % 5, text, n);
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);
    return (double)(end.tv_sec - start.tv_sec) + (double)(end.tv_nsec - start.tv_nsec) / 1e9;
}

int main(int argc, char **argv) {
    const size_t n = fread(text, 1, sizeof text, stdin);
    const char *winner = NULL;
    double best = 0;
    for (int round = 0; round < 30 && n >= 4096; round++) {
        for (int i = 1; i < argc; i++) {
            void *object = dlopen(argv[i], RTLD_NOW);
            const sl_kernel *kernel = object ? dlsym(object, "sl_entry") : NULL;
            const double seconds = kernel ? seconds_to_count(kernel, n) : 0;
            if (kernel && (!winner || seconds < best))
                winner = argv[i], best = seconds;
        }
    }
    return !winner || puts(winner) < 0;
}
