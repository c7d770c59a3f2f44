/* Looks through C source with regular expressions, before any compiler has. */
#ifndef SL_TOOLCHAIN_OUTSIDE_C_TEXT_H
#define SL_TOOLCHAIN_OUTSIDE_C_TEXT_H

#include <glib.h>

/* A parameter of each kind, in an expression. */
#define SL_C_POINTER "[^,()]*[*\\[][^,()]*"
#define SL_C_INTEGER "[^,()*]+"

/* A copy in which comments, and the backslashes that join lines, are blanks. */
char *sl_blank_comments(const char *source);

/* The first group of every match, without repeats. ^ and $ match at each line. */
GStrv sl_all_matches(const char *expression, const char *text);

#endif
