#include "bench/workload/choice.h"

#include <string.h>

int sl_parse_choice(const char *flag, const char *word, const char *const *words, GError **error) {
    for (int i = 0; words[i]; i++)
        if (!word || strcmp(word, words[i]) == 0)
            return i;
    g_autofree char *known = g_strjoinv(", ", (char **)words);
    sl_fail(error, SL_EXIT_BAD_INPUT, "%s: '%s' is not one of %s", flag, word, known);
    return -1;
}
