/* A point's settings, read and checked: what its variant and its workload are made from. */
#ifndef SL_ANALYSIS_STUDY_EXPERIMENTS_SETUP_H
#define SL_ANALYSIS_STUDY_EXPERIMENTS_SETUP_H

#include "analysis/study/experiments/texts.h"
#include "bench/workload/workload.h"
#include "toolchain/catalog/variant.h"

#define SL_BEYOND_CACHE SIZE_MAX /* as a text's size: twice the machine's last cache */

typedef enum {
    SL_ROTATE_NONE,
    SL_ROTATE_COPIES,   /* the same search at other addresses */
    SL_ROTATE_SHUFFLED, /* with the words before the match in another order */
    SL_ROTATE_SHIFTED,  /* with the match up to half as deep again, or as shallow */
} sl_rotation;

/* It borrows from the settings. NULL and 0 stand for what is not given. */
typedef struct {
    const json_t *settings;
    sl_text_order text;
    const char *text_formula, *pattern_formula;
    const json_t *patterns;
    const char *words;    /* the text whose vocabulary gives the patterns */
    size_t length, count; /* of patterns to draw */
    size_t found;         /* how many of those words come from the searched text */
    size_t word;          /* keep only this one, from 1 */
    size_t cut_from;      /* patterns are cut from this many of the text's first bytes */
    size_t slice;         /* each search is of another piece of the text, this long */
    sl_rotation rotation;
    sl_mode mode;
    sl_prepare prepare;
    sl_cache_state cache;
    sl_environment environment;
    const char *frequencies; /* "inverted", or a text */
    double t_slow;
} sl_setup;

bool sl_setup_read(const json_t *settings, const char *folder, sl_setup *setup, GError **error);

/* Equal for points that share a workload. */
char *sl_workload_key(const json_t *settings);

/* Settings that are no part of the workload are the build's, or the kernel's axes. An axis that
 * the kernel lacks is passed over; `axes` gets each one's name, with true once a kernel has it. */
sl_variant *sl_setup_variant(const sl_setup *setup, json_t *axes, GError **error);

#endif
