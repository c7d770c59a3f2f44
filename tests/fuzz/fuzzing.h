/* What the libFuzzer targets share. */
#ifndef SL_FUZZING_H
#define SL_FUZZING_H

#include "bench/input/input.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

typedef struct {
    sl_input input;
    const uint8_t *rest;
    size_t left, piece;
} trickle;

static inline ssize_t read_trickle(sl_input *input, uint8_t *into, size_t room,
                                   GError **error G_GNUC_UNUSED) {
    trickle *self = (trickle *)input;
    const size_t size = MIN(MIN(room, self->piece), self->left);
    for (size_t i = 0; i < size; i++)
        into[i] = *self->rest++;
    self->left -= size;
    return (ssize_t)size;
}

/* Gives at most `piece` bytes a read, as a pipe may. */
static inline sl_input *trickle_new(const uint8_t *bytes, size_t size, size_t piece) {
    trickle *self = sl_input_new("input", sizeof *self);
    self->input.produce = read_trickle;
    self->rest = bytes;
    self->left = size;
    self->piece = piece;
    return &self->input;
}

#endif
