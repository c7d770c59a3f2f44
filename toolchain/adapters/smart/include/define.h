/* The constants and macros that a file in the form of the SMART tool expects. */
#ifndef SL_SMART_DEFINE_H
#define SL_SMART_DEFINE_H

#define SIGMA 256  /* letters */
#define XSIZE 4200 /* room for a pattern */
#define WSIZE 256
#define WORD 32 /* bits */

#define FALSE 0
#define TRUE 1
#define UNDEFINED (-1)
#define HALFDEFINED (-2)

#define MIN(a, b) ((b) < (a) ? (b) : (a))
#define MAX(a, b) ((b) > (a) ? (b) : (a))

/* Some files pass an offset that would not compile, so it is never evaluated. */
#define OUTPUT(offset) count++

#endif
