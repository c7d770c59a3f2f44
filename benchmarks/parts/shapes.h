/* The shapes of callers' work, as cells: a text, and patterns to seek in pieces of it. */
#ifndef SL_SHAPES_H
#define SL_SHAPES_H

#include "system/error.h"

#include <stdint.h>

enum { SL_CELL_PATTERNS = 16 }; /* so many that no predictor learns a cell's branches */

/* What the caller does with each piece. */
typedef enum {
    SL_CALLER_COUNTS,   /* overlapping matches, with nothing prepared */
    SL_CALLER_SEEKS,    /* the first match, with nothing prepared */
    SL_CALLER_FINDS,    /* the first match, with a finder */
    SL_CALLER_ITERATES, /* all matches that do not overlap, finding one at a time */
    SL_CALLER_LISTS,    /* the same; the library lists them */
    SL_CALLER_STRSTR,   /* each piece is a C string */
    SL_CALLER_STRCASESTR,
    SL_CALLER_SEEKS_CASELESS /* the library prepares each time, and Hyperscan beforehand */
} sl_caller;

typedef struct {
    const uint8_t *bytes;
    size_t size;
} sl_text_piece;

typedef struct {
    char *label;
    size_t m;
    uint8_t *patterns[SL_CELL_PATTERNS]; /* each with a NUL after it */
    GArray *pieces[SL_CELL_PATTERNS];    /* of sl_text_piece */
    uint8_t *own_text;
} sl_shape_cell;

typedef struct sl_shape_texts sl_shape_texts;

typedef struct {
    const char *name;
    sl_caller caller;
    /* Makes the cell with that index, or gives NULL after the last. */
    sl_shape_cell *(*cell)(const sl_shape_texts *texts, size_t index);
} sl_caller_shape;

extern const sl_caller_shape sl_caller_shapes[];
extern const size_t sl_caller_shape_count;

/* Reads FOLDER/NAME/text for each of the five texts. They last as long as the process. */
const sl_shape_texts *sl_read_shape_texts(const char *folder, GError **error);

void sl_shape_cell_free(sl_shape_cell *cell);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_shape_cell, sl_shape_cell_free)

#endif
