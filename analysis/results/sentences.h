/* Lists of sentences for a reader, which say nothing twice. */
#ifndef SL_RESULTS_SENTENCES_H
#define SL_RESULTS_SENTENCES_H

#include "system/json.h"

/* Of text, which it owns. */
GPtrArray *sl_sentences_new(void);

void sl_add_sentence(GPtrArray *sentences, const char *format, ...) G_GNUC_PRINTF(2, 3);

json_t *sl_sentences_json(const GPtrArray *sentences);

#endif
