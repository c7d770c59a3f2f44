#include "analysis/study/answers/plain.h"

#include "analysis/results/sentences.h"
#include "analysis/study/answers/phrases.h"

#include <math.h>

static const char *const truth[SL_VERDICTS] = {[SL_INCONCLUSIVE] = "Undecided here",
                                               [SL_HOLDS] = "True here",
                                               [SL_FAILS] = "False here",
                                               [SL_MIXED] = "Only partly true here"};

size_t sl_count_words(const char *text) {
    size_t words = 0;
    for (const char *at = text; at && *at; at++)
        words += !g_ascii_isspace(*at) && (at == text || g_ascii_isspace(at[-1]));
    return words;
}

char *sl_fit_answer(const GPtrArray *sentences, const char *ending) {
    g_autoptr(GString) text = g_string_new(NULL);
    size_t words = sl_count_words(ending);
    for (guint i = 0; i < sentences->len; i++) {
        words += sl_count_words(sentences->pdata[i]);
        if (words <= SL_MOST_ANSWER_WORDS)
            g_string_append_printf(text, "%s ", (const char *)sentences->pdata[i]);
    }
    return text->len > 0 ? g_strchomp(g_strconcat(text->str, ending, NULL)) : NULL;
}

static void quote_claim(GPtrArray *sentences, const sl_claim *claim) {
    const bool stops = *claim->claim && strchr(".?!", claim->claim[strlen(claim->claim) - 1]);
    sl_add_sentence(sentences, "%s: \"%s%s\"", truth[claim->verdict], claim->claim,
                    stops ? "" : ".");
}

static void add_figures(GPtrArray *sentences, const sl_claim_check *check) {
    if (check->aside || isnan(check->least))
        return;
    g_autofree char *figures =
        (check->shares ? sl_say_percent : sl_say_numbers)(check->least, check->most);
    sl_add_sentence(sentences, check->shares ? "%s agrees in %s of cases." : "%s: %s.", check->what,
                    figures);
}

char *sl_plain_answer(const sl_claim *claim, const char *ending) {
    g_autoptr(GPtrArray) sentences = sl_sentences_new();
    quote_claim(sentences, claim);
    if (sl_count_words(sentences->pdata[0]) + sl_count_words(ending) > SL_MOST_ANSWER_WORDS) {
        g_ptr_array_set_size(sentences, 0);
        sl_add_sentence(sentences, "%s.", truth[claim->verdict]);
    }
    for (guint i = 0; i < claim->checks->len; i++)
        add_figures(sentences, &g_array_index(claim->checks, sl_claim_check, i));
    if (*claim->published && !g_str_equal(claim->published, "none"))
        sl_add_sentence(sentences, "Published: %s%s", claim->published,
                        g_str_has_suffix(claim->published, ".") ? "" : ".");
    return sl_fit_answer(sentences, ending);
}

static void add_tally(GPtrArray *sentences, const GPtrArray *claims) {
    static const sl_verdict order[] = {SL_HOLDS, SL_MIXED, SL_FAILS, SL_INCONCLUSIVE};
    static const char *const words[] = {"true", "partly true", "false", "undecided"};
    g_autoptr(GPtrArray) parts = sl_sentences_new();
    for (size_t v = 0; v < G_N_ELEMENTS(order); v++) {
        guint count = 0;
        for (guint i = 0; i < claims->len; i++)
            count += ((const sl_claim *)claims->pdata[i])->verdict == order[v];
        if (count == claims->len) {
            sl_add_sentence(sentences, "On this CPU, %s %s.",
                            count == 1   ? "the study's claim is"
                            : count == 2 ? "both of the study's claims are"
                                         : "all of the study's claims are",
                            words[v]);
            return;
        }
        if (count > 0)
            sl_add_sentence(parts, "%u %s %s", count, count == 1 ? "is" : "are", words[v]);
    }
    g_autofree char *list = sl_say_list(parts);
    sl_add_sentence(sentences, "The study has %u claims: on this CPU, %s.", claims->len, list);
}

/* A claim that fails is news, so it goes before one that holds. */
void sl_add_plain_summary(GPtrArray *sentences, const GPtrArray *claims) {
    static const sl_verdict order[] = {SL_FAILS, SL_MIXED, SL_HOLDS, SL_INCONCLUSIVE};
    add_tally(sentences, claims);
    for (size_t v = 0; v < G_N_ELEMENTS(order); v++) {
        for (guint i = 0; i < claims->len; i++) {
            if (((const sl_claim *)claims->pdata[i])->verdict == order[v]) {
                quote_claim(sentences, claims->pdata[i]);
                return;
            }
        }
    }
}
