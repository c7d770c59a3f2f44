/* Tells sequences from other texts that start with > or @, such as mail and diffs. */
#include "bench/input/lines.h"
#include "bench/text/sequences.h"

#include <string.h>

enum {
    LONGER_THAN_A_WORD = 30,
    ENOUGH_BASES = 12, /* to take a FASTQ record that stops before its + line for one */
};

/* Of the lines that would be sequence. Blanks are not counted. */
typedef struct {
    size_t bytes;
    size_t bases, capitals;
    size_t in_clean_lines; /* which are residues alone */
    size_t longest_clean_line;
} census;

static bool next_trimmed(sl_lines *lines) {
    while (sl_lines_next(lines)) {
        for (; lines->size > 0 && g_ascii_isspace(*lines->line); lines->size--)
            lines->line++;
        while (lines->size > 0 && g_ascii_isspace(lines->line[lines->size - 1]))
            lines->size--;
        if (lines->size > 0)
            return true;
    }
    return false;
}

static void count_line(census *counts, const sl_lines *lines) {
    size_t residues = 0;
    size_t gaps = 0;
    for (size_t i = 0; i < lines->size; i++) {
        const char byte = lines->line[i];
        gaps += byte == '-';
        residues += sl_is_residue((uint8_t)byte);
        counts->bytes += !g_ascii_isspace(byte);
        counts->bases += byte != 0 && strchr("ACGTUNacgtun", byte);
        counts->capitals += g_ascii_isupper(byte);
    }
    if (residues == lines->size) {
        counts->bytes -= gaps; /* an alignment may be mostly gaps */
        counts->in_clean_lines += residues - gaps;
        counts->longest_clean_line = MAX(counts->longest_clean_line, residues - gaps);
    }
}

/* Not all, so that a damaged line is reported and does not turn the file into plain bytes. */
static bool is_most(size_t part, const census *counts) {
    return part > 0 && 4 * part >= 3 * counts->bytes;
}

static bool is_sequence(const census *counts) {
    return is_most(counts->bases, counts) || (is_most(counts->in_clean_lines, counts) &&
                                              (is_most(counts->capitals, counts) ||
                                               counts->longest_clean_line >= LONGER_THAN_A_WORD));
}

static bool is_fasta(sl_lines *lines) {
    census counts = {0};
    while (next_trimmed(lines))
        if (*lines->line != '>' && *lines->line != ';')
            count_line(&counts, lines);
    return is_sequence(&counts);
}

static bool is_fastq(sl_lines *lines, bool whole, bool *doubtful) {
    const sl_lines header = *lines;
    census counts = {0};
    while (next_trimmed(lines) && *lines->line != '+')
        count_line(&counts, lines);
    const bool sequence = is_sequence(&counts);
    if (lines->size > 0 && lines->size <= header.size &&
        memcmp(lines->line + 1, header.line + 1, lines->size - 1) == 0) {
        *doubtful = true;
        return sequence || counts.bytes == counts.in_clean_lines;
    }
    *doubtful = sequence || (counts.bytes == 0 && !whole); /* a header that fills the start */
    return is_most(counts.bases, &counts) && (counts.bases >= ENOUGH_BASES || !whole);
}

sl_text_format sl_sniff_format(const uint8_t *start, size_t size, bool whole, bool *doubtful) {
    sl_lines lines = sl_lines_of(start, size);
    *doubtful = false;
    while (next_trimmed(&lines) && *lines.line == ';') {
    }
    if (lines.size > 0 && *lines.line == '@')
        return is_fastq(&lines, whole, doubtful) ? SL_FORMAT_FASTQ : SL_FORMAT_RAW;
    if (lines.size > 0 && *lines.line == '>') {
        *doubtful = true;
        return is_fasta(&lines) ? SL_FORMAT_FASTA : SL_FORMAT_RAW;
    }
    /* A title above the first record. */
    for (int above = 0; above < 8 && !*doubtful && next_trimmed(&lines); above++) {
        sl_lines rest = lines;
        bool unused = false;
        *doubtful = (*lines.line == '>' && is_fasta(&rest)) ||
                    (*lines.line == '@' && is_fastq(&rest, whole, &unused));
    }
    return SL_FORMAT_RAW;
}
