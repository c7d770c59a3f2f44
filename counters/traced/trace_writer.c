#include "counters/traced/trace_writer.h"

#include "counters/traced/champsim.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

const char *const sl_trace_format_words[] = {"dinero", "champsim", "libcachesim", NULL};

enum { BUFFER_BYTES = 1 << 16, LONGEST_RECORD = 64 };
/* A cold call's number goes above every address, and below the sign. */
enum { CALL_SHIFT = 48, CALL_NUMBERS = 1 << 15 };

struct sl_trace_writer {
    sl_observer observer;
    sl_trace_writer_setup setup;
    uint64_t calls, offset, records;
    int failure;
    sl_footprint footprints[SL_MOST_BLOCK_ACCESSES]; /* of the block that is running */
    size_t used;
    char buffer[BUFFER_BYTES];
};

/* Not through stdio, which locks and allocates. */
static void flush(sl_trace_writer *writer) {
    for (size_t done = 0; done < writer->used && !writer->failure;) {
        const ssize_t count = TEMP_FAILURE_RETRY(
            write(writer->setup.output, writer->buffer + done, writer->used - done));
        writer->failure = count < 0 ? errno : 0;
        done += (size_t)MAX(count, 0);
    }
    writer->used = 0;
}

static void end_record(sl_trace_writer *writer) {
    writer->records++;
    if (writer->used > BUFFER_BYTES - LONGEST_RECORD)
        flush(writer);
}

static void put_bytes(sl_trace_writer *writer, const void *bytes, size_t count) {
    memcpy(writer->buffer + writer->used, bytes, count);
    writer->used += count;
}

static inline void put_number(sl_trace_writer *writer, uint64_t number, unsigned base, char after) {
    char text[24];
    char *const end = text + sizeof text, *at = end;
    *--at = after;
    do
        *--at = "0123456789abcdef"[number % base];
    while ((number /= base) > 0);
    put_bytes(writer, at, (size_t)(end - at));
}

/* Dinero IV's extended form: the type, the address and the size. */
static void put_dinero(sl_trace_writer *writer, const char *type, sl_extent bytes) {
    put_bytes(writer, type, strlen("r "));
    put_number(writer, bytes.address, 16, ' ');
    put_number(writer, bytes.bytes, 16, '\n');
    end_record(writer);
}

/* A request for each line. Some releases of libCacheSim take only times of 32 bits. */
static void put_requests(sl_trace_writer *writer, sl_extent bytes) {
    const uint64_t line_bytes = writer->setup.line_bytes;
    const int shift = __builtin_ctzll(line_bytes);
    for (uint64_t line = bytes.address >> shift; line << shift < bytes.address + bytes.bytes;
         line++) {
        put_number(writer, MIN(writer->records, UINT32_MAX - 1), 10, ',');
        put_number(writer, line, 10, ',');
        put_number(writer, line_bytes, 10, '\n');
        end_record(writer);
    }
}

static void put_transfer(sl_trace_writer *writer, const char *type, sl_extent bytes) {
    bytes.address += writer->offset;
    if (writer->setup.format == SL_DINERO)
        put_dinero(writer, type, bytes);
    else
        put_requests(writer, bytes);
}

static void put_access(void *context, const sl_seen_access *seen) {
    const sl_access *access = &seen->block->accesses[seen->index];
    for (uint64_t i = 0; i < sl_footprint_pieces(access, &seen->footprint); i++) {
        const sl_extent piece = sl_footprint_piece(access, &seen->footprint, i);
        if (access->loads)
            put_transfer(context, "r ", piece);
        if (access->stores)
            put_transfer(context, "w ", piece);
    }
}

static void keep_access(void *context, const sl_seen_access *seen) {
    sl_trace_writer *writer = context;
    memcpy(&writer->footprints[seen->index], &seen->footprint,
           offsetof(sl_footprint, extents) + seen->footprint.count * sizeof(sl_extent));
}

static void put_instruction(void *context, const sl_champsim_record *record) {
    put_bytes(context, record, sizeof *record);
    end_record(context);
}

static void put_block(void *context, const sl_block_run *run, const float *cycles) {
    (void)cycles;
    sl_trace_writer *writer = context;
    sl_champsim_records(run, writer->footprints, writer->offset, put_instruction, writer);
}

static void begin_call(void *context) {
    sl_trace_writer *writer = context;
    if (writer->setup.cold)
        writer->offset = writer->calls++ % CALL_NUMBERS << CALL_SHIFT;
}

static bool has_failed(const void *writer) {
    return ((const sl_trace_writer *)writer)->failure != 0;
}

sl_trace_writer *sl_trace_writer_new(sl_trace_writer_setup setup) {
    static const char heading[] = "time,line,bytes\n";
    const bool by_instruction = setup.format == SL_CHAMPSIM;
    sl_trace_writer *writer = g_new0(sl_trace_writer, 1);
    writer->setup = setup;
    writer->observer = (sl_observer){.begin_call = begin_call,
                                     .access = by_instruction ? keep_access : put_access,
                                     .block = by_instruction ? put_block : NULL,
                                     .has_enough = has_failed,
                                     .context = writer};
    if (setup.format == SL_LIBCACHESIM)
        put_bytes(writer, heading, strlen(heading));
    return writer;
}

void sl_trace_writer_free(sl_trace_writer *writer) {
    g_free(writer);
}

const sl_observer *sl_trace_writer_observer(sl_trace_writer *writer) {
    return &writer->observer;
}

int sl_trace_writer_finish(sl_trace_writer *writer, uint64_t *records) {
    flush(writer);
    *records = writer->records;
    return writer->failure;
}
