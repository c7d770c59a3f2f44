/* Tries Natrajan and Anand's Scout on every short pair of strings over two letters.
 *
 * The printed algorithm is wrong, so it cannot be a kernel: no wrong kernel is ever measured. */
#include "analysis/study/rules/rules.h"

enum { LONGEST_TEXT = 12 };

/* The first match, or n. A twin is a matched pattern character that equals the last scout, well
 * before where that scout stopped. The paper slides it there; else it counts as a mismatch. */
static size_t scout(const char *p, size_t m, const char *t, size_t n, bool slides) {
    char sought = '\0';
    size_t stop = 0;
    for (size_t start = 0; start + m <= n;) {
        size_t j = 0;
        while (j < m && p[j] == t[start + j] && !(start + j + 1 < stop && p[j] == sought))
            j++;
        if (j == m)
            return start;
        if (!slides || p[j] != t[start + j]) {
            sought = p[j];
            stop = start + j + 1;
            while (stop < n && t[stop] != sought)
                stop++;
        }
        start = stop - j;
    }
    return n;
}

static void spell(char *word, size_t length, size_t bits) {
    for (size_t i = 0; i < length; i++)
        word[i] = "ab"[bits >> (length - 1 - i) & 1];
    word[length] = '\0';
}

/* Counts the pairs that it gets wrong, and keeps the first. */
static size_t count_wrong(size_t m, size_t n, bool slides, char **example) {
    char p[LONGEST_TEXT + 1];
    char t[LONGEST_TEXT + 1];
    size_t wrong = 0;
    for (size_t pair = 0; pair < (size_t)1 << (m + n); pair++) {
        spell(p, m, pair >> n);
        spell(t, n, pair);
        const char *match = strstr(t, p);
        if (scout(p, m, t, n, slides) == (match ? (size_t)(match - t) : n))
            continue;
        wrong++;
        if (!*example)
            *example = g_strdup_printf("%s in %s", p, t);
    }
    return wrong;
}

bool sl_rule_scout_finds(const json_t *rule, const GPtrArray *figures G_GNUC_UNUSED,
                         sl_rule_result *result, GError **error) {
    const char *name = NULL;
    int slides = 0;
    int longest_pattern = 0;
    int longest_text = 0;
    if (!sl_unpack(rule, "the rule", error, "{ss sb si si}", "name", &name, "twin_slides", &slides,
                   "m", &longest_pattern, "n", &longest_text))
        return false;
    if (longest_pattern < 1 || longest_pattern > longest_text || longest_text > LONGEST_TEXT)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "the rule needs 1 <= m <= n <= %d", LONGEST_TEXT);
    g_autofree char *example = NULL;
    double wrong = 0;
    for (size_t n = 1; n <= (size_t)longest_text; n++)
        for (size_t m = 1; m <= MIN(n, (size_t)longest_pattern); m++)
            wrong += (double)count_wrong(m, n, slides, &example);
    g_autoptr(json_t) at = json_pack("{ss*}", "counterexample", example);
    sl_figure *lost = sl_figures_add(result->cases, at);
    lost->source = "model";
    lost->estimate = (sl_estimate){wrong, wrong, wrong};
    lost->answer = example ? SL_NO : SL_YES;
    result->high = 0;
    g_string_printf(result->rule, "is 0, over two letters up to m = %d and n = %d", longest_pattern,
                    longest_text);
    return true;
}
