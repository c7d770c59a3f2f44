#include "bench/workload/reader.h"

#include "bench/workload/builtin.h"
#include "bench/workload/choice.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

bool sl_read_text(const char *name, const sl_reader *reader, sl_sink *sink, char **found,
                  GError **error) {
    *found = NULL;
    sink->record(sink, &(sl_record){0});
    if (sl_is_builtin(name))
        return sl_read_builtin(name, reader, sink, found, error);
    const int descriptor = strcmp(name, "-") == 0 ? dup(0) : open(name, O_RDONLY | O_CLOEXEC);
    uint8_t block[65536];
    ssize_t size = descriptor < 0 ? -1 : 0;
    while (descriptor >= 0 && !sink->satisfied &&
           (size = read(descriptor, block, sizeof block)) > 0)
        sink->bytes(sink, block, (size_t)size);
    if (size < 0)
        sl_fail(error, SL_EXIT_BAD_INPUT, "cannot read %s: %s", name, g_strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return size >= 0;
}

bool sl_parse_text_format(const char *word, sl_text_format *format, GError **error) {
    const int index = sl_parse_choice(
        "--text-format", word, (const char *[]){"auto", "raw", "fasta", "fastq", NULL}, error);
    *format = (sl_text_format)MAX(index, 0);
    return index >= 0;
}
