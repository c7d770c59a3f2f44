#include "analysis/study/answers/template.h"

#include "analysis/results/sentences.h"

enum { DEEPEST = 8 };

typedef struct {
    GString *text;
    bool lacking; /* it cites a figure that is missing */
} draft;

static bool fill_text(const sl_evidence *evidence, const char *text, draft *sentence,
                      GError **error) {
    for (const char *open = NULL; (open = strchr(text, '{'));) {
        const char *close = strchr(open, '}');
        if (!close)
            return sl_fail(error, SL_EXIT_BAD_INPUT, "'%s' has no closing brace", open);
        g_autofree char *citation = g_strndup(open + 1, (size_t)(close - open - 1));
        g_autofree char *phrase = NULL;
        if (!sl_cite_figures(evidence, citation, &phrase, error)) {
            g_prefix_error(error, "{%s}: ", citation);
            return false;
        }
        sentence->lacking |= !phrase;
        g_string_append_len(sentence->text, text, open - text);
        g_string_append(sentence->text, phrase ? phrase : "");
        text = close + 1;
    }
    g_string_append(sentence->text, text);
    return true;
}

static bool fill(const sl_evidence *evidence, const json_t *wording, int depth, draft *sentence,
                 GError **error);

/* Every branch is filled, so that a fault in one is found before anything is measured. */
static bool fill_choice(const sl_evidence *evidence, const json_t *choice, int depth,
                        draft *sentence, GError **error) {
    const char *subject = "";
    json_t *branches[SL_VERDICTS + 1] = {NULL};
    if (!sl_unpack(choice, "a choice of wordings", error, "{s?s s?o s?o s?o s?o s?o}", "of",
                   &subject, "holds", &branches[SL_HOLDS], "fails", &branches[SL_FAILS], "mixed",
                   &branches[SL_MIXED], "inconclusive", &branches[SL_INCONCLUSIVE], "else",
                   &branches[SL_VERDICTS]))
        return false;
    sl_verdict verdict = SL_INCONCLUSIVE;
    if (!sl_cite_verdict(evidence, subject, &verdict, error))
        return false;
    const size_t chosen = branches[verdict] ? verdict : SL_VERDICTS;
    g_autoptr(GString) unused = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(branches); i++)
        if (branches[i] && !fill(evidence, branches[i], depth + 1,
                                 i == chosen ? sentence : &(draft){unused, false}, error))
            return false;
    return true;
}

static bool fill(const sl_evidence *evidence, const json_t *wording, int depth, draft *sentence,
                 GError **error) {
    if (depth > DEEPEST)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "a wording is nested too deeply");
    if (json_is_string(wording))
        return fill_text(evidence, json_string_value(wording), sentence, error);
    if (json_is_object(wording))
        return fill_choice(evidence, wording, depth, sentence, error);
    if (!json_is_array(wording))
        return sl_fail(error, SL_EXIT_BAD_INPUT, "a wording is text, a choice or a list");
    for (size_t i = 0; i < json_array_size(wording); i++)
        if (!fill(evidence, json_array_get(wording, i), depth + 1, sentence, error))
            return false;
    return true;
}

bool sl_fill_wording(const sl_evidence *evidence, const json_t *wording, GPtrArray *sentences,
                     GError **error) {
    bool headless = false;
    for (size_t i = 0; i < sl_list_size(wording); i++) {
        g_autoptr(GString) text = g_string_new(NULL);
        draft sentence = {text, false};
        if (!fill(evidence, sl_list_item(wording, i), 0, &sentence, error))
            return false;
        headless |= evidence->own && sentence.lacking && sentences->len == 0;
        if (!headless && !sentence.lacking && text->len > 0)
            sl_add_sentence(sentences, "%s", text->str);
    }
    return true;
}
