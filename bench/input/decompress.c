#include "bench/input/decompress.h"

#include "bench/input/codecs.h"
#include "bench/input/limits.h"
#include "bench/input/note.h"

#include <inttypes.h>

/* A download is sometimes compressed twice; a file can also be made to unpack to itself. */
enum { MOST_LAYERS = 3 };

typedef struct {
    sl_input input;
    sl_input *source;
    bool owns_source;
    const char *remedy;
    const sl_codec *codec; /* of the current or the last member */
    void *state;           /* NULL between members */
    bool member_has_bytes;
} decoder;

static bool fail_cut_short(const decoder *self, const char *detail, GError **error) {
    return sl_fail(error, SL_EXIT_BAD_INPUT,
                   "%s is cut short: its %s data stops at byte %" PRIu64 "%s", self->input.name,
                   self->codec->name, self->source->taken, detail);
}

static bool fail_memory(const decoder *self, GError **error) {
    return sl_fail(error, SL_EXIT_BAD_INPUT,
                   "%s needs more memory to decompress than there is, or than the limit of %" PRIu64
                   " MiB; pipe it through '%s'",
                   self->input.name, SL_MOST_DECODER_BYTES / SL_MIB, self->codec->unpacker);
}

/* xz and tapes pad with zeros. */
static bool skip_padding(sl_input *source, GError **error) {
    while (sl_input_fill(source, SL_MAGIC_BYTES, error)) {
        if (source->size == 0 || *source->bytes != 0)
            return true;
        sl_input_take(source, 1);
    }
    return false;
}

/* Leaves no state if the archive has ended. */
static bool start_member(decoder *self, GError **error) {
    sl_input *source = self->source;
    if (!skip_padding(source, error))
        return false;
    if (source->size == 0)
        return !(self->codec->ends_empty && self->member_has_bytes) ||
               fail_cut_short(self, ", without the block that marks the end", error);
    const sl_codec *codec = sl_codec_of(source->bytes, source->size);
    if (!codec)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "%s is damaged or cut short: what follows its %s data, at byte %" PRIu64
                       ", is not compressed; %s",
                       self->input.name, self->codec->name, source->taken, self->remedy);
    self->codec = codec;
    self->member_has_bytes = false;
    self->state = codec->open();
    return self->state || fail_memory(self, error);
}

static void end_member(decoder *self) {
    if (self->state)
        self->codec->close(self->state);
    self->state = NULL;
}

static bool step(decoder *self, sl_flow *flow, GError **error) {
    sl_input *source = self->source;
    if (!sl_input_fill(source, 1, error))
        return false;
    const size_t room = flow->out_left;
    flow->in = source->bytes;
    flow->in_left = source->size;
    const sl_decoding result = self->codec->step(self->state, flow);
    const bool stalled = flow->in_left == source->size && flow->out_left == room;
    sl_input_take(source, source->size - flow->in_left);
    self->member_has_bytes |= flow->out_left < room;
    if (result == SL_MEMBER_ENDED) {
        end_member(self);
        return true;
    }
    if (result == SL_NEEDS_MEMORY)
        return fail_memory(self, error);
    if (result == SL_DAMAGED || (stalled && source->size > 0))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "%s is damaged near byte %" PRIu64 ", or only starts like %s; %s",
                       self->input.name, source->taken, self->codec->name, self->remedy);
    return !stalled || fail_cut_short(self, "", error);
}

static ssize_t decode(sl_input *input, uint8_t *into, size_t room, GError **error) {
    decoder *self = (decoder *)input;
    sl_flow flow = {.out = into, .out_left = room};
    while (flow.out_left == room) {
        if (!self->state && !start_member(self, error))
            return -1;
        if (!self->state)
            break;
        if (!step(self, &flow, error))
            return -1;
    }
    return (ssize_t)(room - flow.out_left);
}

static void release(sl_input *input) {
    decoder *self = (decoder *)input;
    end_member(self);
    if (self->owns_source)
        sl_input_free(self->source);
}

bool sl_decompress(sl_input *source, const char *remedy, sl_input **decoded, char **note,
                   GError **error) {
    for (int layers = 0; sl_input_fill(source, SL_MAGIC_BYTES, error); layers++) {
        const sl_codec *codec = sl_codec_of(source->bytes, source->size);
        if (!codec)
            return true;
        if (layers == MOST_LAYERS)
            return sl_fail(error, SL_EXIT_BAD_INPUT,
                           "%s is compressed more than the limit of %d times over", source->name,
                           MOST_LAYERS);
        decoder *self = sl_input_new(source->name, sizeof *self);
        self->input.produce = decode;
        self->input.release = release;
        self->source = source;
        self->owns_source = layers > 0;
        self->remedy = remedy;
        self->codec = codec;
        sl_note_add(note, "%s", codec->name);
        *decoded = source = &self->input;
    }
    return false;
}
