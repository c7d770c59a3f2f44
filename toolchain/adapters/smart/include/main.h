/* Stands in for the header that gives a SMART file its program. Here skiploop times the whole call
 * of search(), so the marks around its phases do nothing. */
#ifndef SL_SMART_MAIN_H
#define SL_SMART_MAIN_H

#include "define.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Blocks, since files write them with no semicolon. */
// clang-format off
#define BEGIN_PREPROCESSING {}
#define END_PREPROCESSING {}
#define BEGIN_SEARCHING {}
#define END_SEARCHING {}
// clang-format on

int search(unsigned char *x, int m, unsigned char *y, int n);

#endif
