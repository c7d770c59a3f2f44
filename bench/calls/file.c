/* The calls file: little-endian 64-bit words and counted bytes, between a signature and a hash. */
#include "bench/calls/calls.h"

#include "system/disk/files.h"
#include "system/disk/output.h"

#include <string.h>
#include <xxhash.h>

enum { FORMAT = 1, WORD = sizeof(uint64_t) };

/* No real total comes near it, and sums of them stay finite. */
#define LARGEST_REAL 1e30

static void put_word(GByteArray *file, uint64_t word) {
    word = GUINT64_TO_LE(word);
    g_byte_array_append(file, (const uint8_t *)&word, WORD);
}

static void put_real(GByteArray *file, double real) {
    uint64_t word;
    memcpy(&word, &real, WORD);
    put_word(file, word);
}

static void put_bytes(GByteArray *file, const void *bytes, size_t size) {
    put_word(file, size);
    g_byte_array_append(file, bytes, (guint)size);
}

static void put_needle(GByteArray *file, const sl_needle *needle) {
    put_word(file, needle->function);
    put_bytes(file, g_bytes_get_data(needle->pattern, NULL), g_bytes_get_size(needle->pattern));
    put_word(file, needle->calls);
    put_word(file, needle->hits);
    put_word(file, needle->searched);
    put_word(file, needle->longest);
    put_word(file, needle->estimated);
    put_real(file, needle->libc_ns);
    put_real(file, needle->weight);
    put_word(file, needle->sample->len);
    for (guint i = 0; i < needle->sample->len; i++) {
        const sl_sampled_call *call = &g_array_index(needle->sample, sl_sampled_call, i);
        put_word(file, call->text.at);
        put_word(file, call->text.bytes);
        put_word(file, call->searched);
        put_word(file, call->given);
        put_word(file, call->found);
    }
}

GBytes *sl_recording_encode(const sl_recording *recording) {
    GByteArray *file = g_byte_array_sized_new((guint)(2 * g_bytes_get_size(recording->texts)));
    g_byte_array_append(file, (const uint8_t *)SL_CALLS_SIGNATURE, sizeof SL_CALLS_SIGNATURE);
    put_word(file, FORMAT);
    put_bytes(file, recording->program, strlen(recording->program));
    put_real(file, recording->wall_ns);
    put_real(file, recording->cpu_ns);
    put_bytes(file, g_bytes_get_data(recording->texts, NULL), g_bytes_get_size(recording->texts));
    put_word(file, recording->needles->len);
    for (guint i = 0; i < recording->needles->len; i++)
        put_needle(file, &g_array_index(recording->needles, sl_needle, i));
    put_word(file, XXH3_64bits(file->data, file->len));
    return g_byte_array_free_to_bytes(file);
}

/* After the first fault it gives only zeros, so a caller may check once, at the end. */
typedef struct {
    GBytes *file;
    size_t at, end;
    const char *fault;
} reader;

static void require(reader *in, bool condition, const char *fault) {
    if (!condition && !in->fault)
        in->fault = fault;
}

static uint64_t take_word(reader *in) {
    uint64_t word = 0;
    require(in, in->end - in->at >= WORD, "it ends too soon");
    if (in->fault)
        return 0;
    memcpy(&word, (const char *)g_bytes_get_data(in->file, NULL) + in->at, WORD);
    in->at += WORD;
    return GUINT64_FROM_LE(word);
}

static uint64_t take_up_to(reader *in, uint64_t most, const char *fault) {
    const uint64_t word = take_word(in);
    require(in, word <= most, fault);
    return in->fault ? 0 : word;
}

static double take_real(reader *in) {
    const uint64_t word = take_word(in);
    double real;
    memcpy(&real, &word, WORD);
    require(in, real >= 0 && real <= LARGEST_REAL, "a time or a weight is out of range");
    return in->fault ? 0 : real;
}

static GBytes *take_bytes(reader *in) {
    const uint64_t size = take_word(in);
    require(in, size <= in->end - in->at, "it ends too soon");
    if (in->fault)
        return g_bytes_new(NULL, 0);
    in->at += size;
    return g_bytes_new_from_bytes(in->file, in->at - size, size);
}

static bool holds_nul(GBytes *bytes) {
    size_t size = 0;
    const void *data = g_bytes_get_data(bytes, &size);
    return size > 0 && memchr(data, '\0', size);
}

static void take_call(reader *in, GBytes *texts, sl_needle *needle) {
    static const char outside[] = "a call's text is out of bounds";
    size_t size = 0;
    const char *bytes = g_bytes_get_data(texts, &size);
    sl_sampled_call call;
    call.text.at = take_up_to(in, size, outside);
    call.text.bytes = take_up_to(in, MIN(size - call.text.at, SL_LONGEST_SAMPLED_TEXT), outside);
    call.searched = take_up_to(in, call.text.bytes, outside);
    call.given = take_word(in);
    call.found = take_up_to(in, 1, "a flag is neither 0 nor 1");
    require(in, call.given >= call.text.bytes, outside);
    require(in,
            call.found ? call.searched >= g_bytes_get_size(needle->pattern)
                       : call.searched == call.text.bytes && call.given == call.text.bytes,
            "a call's lengths disagree");
    const uint64_t end = call.text.at + call.text.bytes;
    if (needle->function != SL_MEMMEM)
        require(in, end < size && bytes[end] == '\0' && call.given == call.text.bytes,
                "a C string has no NUL");
    g_array_append_val(needle->sample, call);
}

static void take_needle(reader *in, sl_recording *recording) {
    const uint64_t function = take_up_to(in, SL_LIBC_FUNCTIONS - 1, "a function is unknown");
    sl_needle *needle = sl_recording_add(recording, (sl_libc_function)function, take_bytes(in));
    require(in, function == SL_MEMMEM || !holds_nul(needle->pattern), "a C string holds a NUL");
    needle->calls = take_up_to(in, INT64_MAX, "a count is out of range");
    require(in, needle->calls > 0, "a needle has no calls");
    needle->hits = take_up_to(in, needle->calls, "a needle has more hits than calls");
    needle->searched = take_up_to(in, INT64_MAX, "a count is out of range");
    needle->longest = take_up_to(in, needle->searched, "a count is out of range");
    needle->estimated = take_up_to(in, 1, "a flag is neither 0 nor 1");
    needle->libc_ns = take_real(in);
    needle->weight = take_real(in);
    const uint64_t sampled = take_word(in);
    require(in, sampled == 0 || (needle->weight > 0 && g_bytes_get_size(needle->pattern) > 0),
            "a sample has no weight or no needle");
    for (uint64_t i = 0; i < sampled && !in->fault; i++)
        take_call(in, recording->texts, needle);
}

static sl_recording *take_recording(reader *in) {
    g_autoptr(GBytes) name = take_bytes(in);
    g_autofree char *program = g_strndup(g_bytes_get_data(name, NULL), g_bytes_get_size(name));
    const double wall_ns = take_real(in), cpu_ns = take_real(in);
    require(in, wall_ns > 0, "the run took no time");
    sl_recording *recording = sl_recording_new(program ? program : "", take_bytes(in));
    recording->wall_ns = wall_ns;
    recording->cpu_ns = cpu_ns;
    const uint64_t needles = take_word(in);
    for (uint64_t i = 0; i < needles && !in->fault; i++)
        take_needle(in, recording);
    require(in, in->at == in->end, "bytes follow the last needle");
    sl_recording_sort(recording);
    return recording;
}

sl_recording *sl_recording_decode(const char *name, GBytes *file, GError **error) {
    size_t size = 0;
    const char *bytes = g_bytes_get_data(file, &size);
    if (size < sizeof SL_CALLS_SIGNATURE ||
        memcmp(bytes, SL_CALLS_SIGNATURE, sizeof SL_CALLS_SIGNATURE) != 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s is not a calls file; 'skiploop record' writes one",
                name);
        return NULL;
    }
    reader in = {file, sizeof SL_CALLS_SIGNATURE, size, NULL};
    const uint64_t format = take_word(&in);
    if (!in.fault && format != FORMAT) {
        sl_fail(error, SL_EXIT_BAD_INPUT,
                "%s is a calls file of format %" G_GUINT64_FORMAT
                ", and this skiploop reads format %d",
                name, format, FORMAT);
        return NULL;
    }
    require(&in, in.end - in.at >= WORD, "it ends too soon");
    reader last = {file, size - WORD, size, NULL};
    require(&in, take_word(&last) == XXH3_64bits(bytes, size - WORD),
            "it was cut short or changed after it was written");
    in.end = MAX(in.at, size - WORD);
    g_autoptr(sl_recording) recording = take_recording(&in);
    if (!in.fault)
        return g_steal_pointer(&recording);
    sl_fail(error, SL_EXIT_BAD_INPUT, "the calls file %s is damaged: %s", name, in.fault);
    return NULL;
}

sl_recording *sl_recording_read(const char *path, GError **error) {
    g_autoptr(GBytes) file = sl_read_file(path, error);
    sl_note_input(path);
    return file ? sl_recording_decode(path, file, error) : NULL;
}
