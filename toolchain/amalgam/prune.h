/* Takes from pasted source what no reader or compiler needs. */
#ifndef SL_TOOLCHAIN_AMALGAM_PRUNE_H
#define SL_TOOLCHAIN_AMALGAM_PRUNE_H

/* `source` without the kernels' functions that nothing calls. It knows one by its layout: a
 * paragraph of its own, which begins with a macro in _INLINE or _OUTLINE, or a comment and that. */
char *sl_without_unused_functions(const char *source);

/* `source` without the comments that have lines to themselves. */
char *sl_without_comment_lines(const char *source);

#endif
