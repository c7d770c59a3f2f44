/* The texts of the papers' experiments, each made once. */
#ifndef SL_ANALYSIS_STUDY_EXPERIMENTS_TEXTS_H
#define SL_ANALYSIS_STUDY_EXPERIMENTS_TEXTS_H

#include "bench/text/text.h"

typedef enum {
    SL_FORM_PLAIN,
    SL_FORM_WORDS,        /* its words in lower case, drawn at random, one a line */
    SL_FORM_JOINED_WORDS, /* the same with nothing between them */
    SL_FORM_LETTERS,      /* its letters alone, in lower case */
    SL_FORM_BITS,         /* DNA at two bits a base, regrouped into `alphabet` letters */
} sl_text_form;

typedef struct {
    const char *name; /* a TEXT, or @kernels; a path starts from `folder` */
    const char *folder;
    sl_text_form form;
    size_t alphabet;
    size_t bytes; /* cuts or repeats it to this; 0: as it is */
} sl_text_order;

/* The path of a file that a study names: beside the study, or else from the current folder. */
char *sl_locate_file(const char *name, const char *folder);

typedef struct sl_text_cache sl_text_cache;

sl_text_cache *sl_text_cache_new(void);
void sl_text_cache_free(sl_text_cache *text_cache);

/* These belong to the cache. */
const sl_text *sl_text_cache_text(sl_text_cache *text_cache, const sl_text_order *order,
                                  GError **error);

/* Its distinct words in lower case, as strings. */
const GPtrArray *sl_text_cache_vocabulary(sl_text_cache *text_cache, const sl_text *text);

#endif
