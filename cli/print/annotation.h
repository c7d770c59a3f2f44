/* An annotation, in the terminal. */
#ifndef SL_CLI_PRINT_ANNOTATION_H
#define SL_CLI_PRINT_ANNOTATION_H

#include "bench/counting/annotation.h"

void sl_print_annotation(const sl_annotation *annotation);

#endif
