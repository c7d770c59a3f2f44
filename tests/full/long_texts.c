/* Checks the one kernel that it is linked with, on as many seeds as its argument says. */
#include "../kernels/long_texts.h"

extern const sl_kernel sl_entry;

int main(int argc, char **argv) {
    return argc == 2 && passes_long_texts(&sl_entry, strtoul(argv[1], NULL, 10)) ? 0 : 1;
}
