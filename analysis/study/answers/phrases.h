/* Figures in words. Each takes the least and the greatest of some, and returns text to be freed. */
#ifndef SL_ANALYSIS_STUDY_ANSWERS_PHRASES_H
#define SL_ANALYSIS_STUDY_ANSWERS_PHRASES_H

#include <glib.h>

/* "0.61", "1.23 to 1.37" */
char *sl_say_numbers(double least, double most);

/* Of shares: "88 to 92%" */
char *sl_say_percent(double least, double most);

/* Of ratios of times: "2 to 8% less time than", "2.7 times as long as" */
char *sl_say_time(double least, double most);

/* Of ratios of counts: "2 to 8% fewer NOUN than", "2.7 times as many NOUN as" */
char *sl_say_count(double least, double most, const char *noun);

/* Roughly: "64 bytes", "240 bytes", "4 KiB" */
char *sl_say_bytes(double bytes);

/* "a", "a and b", "a, b, c and 4 others" */
char *sl_say_list(const GPtrArray *names);

/* Rounded up, as --budget takes it: "40s", "12m" */
char *sl_say_budget(double seconds);

#endif
