#include "bench/input/input.h"

#include "system/aligned.h"
#include "system/disk/output.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CACHE_LINE = 64 };

typedef struct {
    sl_input input;
    int descriptor;
} file_input;

typedef struct {
    sl_input input;
    const uint8_t *rest;
    size_t left;
} memory_input;

void *sl_input_new(const char *name, size_t struct_size) {
    sl_input *input = g_malloc0(struct_size);
    input->name = name;
    input->bytes = input->buffer = sl_aligned_alloc(SL_INPUT_BYTES, CACHE_LINE);
    return input;
}

static ssize_t read_file(sl_input *input, uint8_t *into, size_t room, GError **error) {
    ssize_t size = 0;
    do
        size = read(((file_input *)input)->descriptor, into, room);
    while (size < 0 && errno == EINTR);
    if (size < 0)
        sl_fail(error, SL_EXIT_BAD_INPUT, "cannot read %s: %s", input->name, g_strerror(errno));
    return size;
}

static void close_file(sl_input *input) {
    close(((file_input *)input)->descriptor);
}

sl_input *sl_input_open(const char *path, GError **error) {
    const bool standard = strcmp(path, "-") == 0;
    const char *name = standard ? "standard input" : path;
    const int descriptor =
        standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "cannot read %s: %s", name, g_strerror(errno));
        return NULL;
    }
    sl_note_input(path);
    file_input *file = sl_input_new(name, sizeof *file);
    file->descriptor = descriptor;
    file->input.produce = read_file;
    file->input.release = close_file;
    struct stat status;
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode))
        file->input.length = (uint64_t)status.st_size;
    return &file->input;
}

static ssize_t read_memory(sl_input *input, uint8_t *into, size_t room,
                           GError **error G_GNUC_UNUSED) {
    memory_input *memory = (memory_input *)input;
    const size_t size = MIN(room, memory->left);
    if (size > 0) {
        memcpy(into, memory->rest, size);
        memory->rest += size;
        memory->left -= size;
    }
    return (ssize_t)size;
}

sl_input *sl_input_of_memory(const char *name, const void *bytes, size_t size) {
    memory_input *memory = sl_input_new(name, sizeof *memory);
    memory->rest = bytes;
    memory->left = size;
    memory->input.produce = read_memory;
    return &memory->input;
}

bool sl_input_fill(sl_input *input, size_t least, GError **error) {
    if (input->size >= least)
        return true;
    input->bytes = memmove(input->buffer, input->bytes, input->size);
    while (input->size < least && !input->ended) {
        const ssize_t size =
            input->produce(input, input->buffer + input->size, SL_INPUT_BYTES - input->size, error);
        if (size < 0)
            return false;
        input->ended = size == 0;
        input->size += (size_t)size;
    }
    return true;
}

void sl_input_take(sl_input *input, size_t bytes) {
    input->bytes += bytes;
    input->size -= bytes;
    input->taken += bytes;
}

void sl_input_free(sl_input *input) {
    if (!input)
        return;
    if (input->release)
        input->release(input);
    free(input->buffer);
    g_free(input);
}
