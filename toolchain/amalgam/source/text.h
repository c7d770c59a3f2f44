/* C source as text: its lines, its names and its comments. */
#ifndef SL_TOOLCHAIN_AMALGAM_SOURCE_TEXT_H
#define SL_TOOLCHAIN_AMALGAM_SOURCE_TEXT_H

#include "system/error.h"

#define SL_NAME_LETTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_"

/* A line as the compiler takes it, which a backslash or a comment may carry over several. */
typedef struct {
    char *text;      /* with its line end */
    char *code;      /* without comments, or blanks at either end */
    char *directive; /* such as "ifdef"; or NULL */
    char *operand;   /* the code after that word */
} sl_logical_line;

/* Of sl_logical_line. */
GArray *sl_logical_lines(const char *source);

/* Whether it is an #if, #ifdef or #ifndef; and an #elif or #else. */
bool sl_opens_condition(const sl_logical_line *line);
bool sl_opens_branch(const sl_logical_line *line);

/* `text` without its comments. */
char *sl_code_of(const char *text);

/* Each match's first group, in order. ^ and $ match at every line. */
GStrv sl_captures(const char *regex, const char *text);

/* ^ and $ match at every line. */
char *sl_substitute(const char *regex, const char *text, const char *replacement);

/* Any bytes, as one line that is safe inside a comment. */
char *sl_comment_text(const char *text);

#endif
