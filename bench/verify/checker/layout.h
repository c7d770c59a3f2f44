/* Puts a trial's pattern, tables and text where an overrun faults or changes the answer. */
#ifndef SL_BENCH_VERIFY_CHECKER_LAYOUT_H
#define SL_BENCH_VERIFY_CHECKER_LAYOUT_H

#include "bench/verify/checker/trial.h"

const void *sl_place_pattern(const sl_subject *subject);
const void *sl_place_text(const sl_subject *subject);
size_t *sl_place_offsets(size_t capacity);

/* Full of rubbish. */
void *sl_place_tables(const sl_subject *subject, size_t bytes);

/* Makes the tables read-only. False if the bytes just after them were written to. */
bool sl_seal_tables(void);
void sl_unseal_tables(void);

/* Whether the text that a padded kernel may write to is as it was. */
bool sl_text_intact(const sl_subject *subject, const void *text);

/* If a fault at `address` is an overrun, says of what. Safe in a signal handler. */
bool sl_explain_address(const void *address, char *what, size_t room);

#endif
