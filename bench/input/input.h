/* A buffered stream of bytes: a file, memory, or another input that is being decoded. */
#ifndef SL_BENCH_INPUT_INPUT_H
#define SL_BENCH_INPUT_INPUT_H

#include "system/error.h"

#include <sys/types.h>

/* Small enough to stay in the L2 cache between a read and its search. */
#define SL_INPUT_BYTES ((size_t)128 * 1024)

typedef struct sl_input sl_input;

struct sl_input {
    const char *name; /* for messages; borrowed */
    const uint8_t *bytes;
    size_t size;     /* of `bytes`, which are yet to be taken */
    uint64_t taken;  /* before them */
    bool ended;      /* none follow them */
    uint64_t length; /* of a regular file; else 0 */

    /* Returns how many bytes it wrote, 0 at the end, or -1 after an error. */
    ssize_t (*produce)(sl_input *input, uint8_t *into, size_t room, GError **error);
    void (*release)(sl_input *input);
    uint8_t *buffer;
};

/* "-" is standard input. */
sl_input *sl_input_open(const char *path, GError **error);

/* Borrows the bytes. */
sl_input *sl_input_of_memory(const char *name, const void *bytes, size_t size);

/* For a decoder: a zeroed struct of `struct_size` that starts with an sl_input. */
void *sl_input_new(const char *name, size_t struct_size);

/* Reads until `least` bytes, at most SL_INPUT_BYTES, are at hand or the input has ended. */
bool sl_input_fill(sl_input *input, size_t least, GError **error);

void sl_input_take(sl_input *input, size_t bytes);

void sl_input_free(sl_input *input);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_input, sl_input_free)

#endif
