#include "toolchain/amalgam/source/conditions.h"

#include <math.h>
#include <string.h>

/* A value is NaN where it is not known. */
typedef struct {
    const char *at;
    sl_macro_finder *find;
    const void *context;
    bool lost;
} parser;

static bool accept(parser *p, const char *token) {
    p->at += strspn(p->at, " \t\n");
    const bool found = g_str_has_prefix(p->at, token);
    p->at += found ? strlen(token) : 0;
    return found;
}

static char *take_word(parser *p) {
    p->at += strspn(p->at, " \t\n");
    const size_t length = strspn(p->at, SL_NAME_LETTERS);
    p->lost |= length == 0;
    p->at += length;
    return g_strndup(p->at - length, length);
}

static double number_in(const char *word) {
    char *end;
    const gint64 number = g_ascii_strtoll(word, &end, 0);
    return g_ascii_isdigit(*word) && !*end && number <= G_MAXINT32 ? (double)number : (double)NAN;
}

static double is_defined(parser *p) {
    const bool bracketed = accept(p, "(");
    g_autofree char *macro = take_word(p);
    p->lost |= bracketed && !accept(p, ")");
    const char *value;
    const sl_truth defined = p->find(p->context, macro, &value);
    return defined == SL_MAYBE ? (double)NAN : defined == SL_TRUE;
}

static double negation(double value) {
    return isnan(value) ? value : value == 0;
}

static double disjunction(parser *p);

static double operand(parser *p) {
    if (accept(p, "!"))
        return negation(operand(p));
    if (accept(p, "(")) {
        const double value = disjunction(p);
        p->lost |= !accept(p, ")");
        return value;
    }
    g_autofree char *word = take_word(p);
    if (strcmp(word, "defined") == 0)
        return is_defined(p);
    const char *value = word;
    const sl_truth defined = g_ascii_isdigit(*word) ? SL_TRUE : p->find(p->context, word, &value);
    return defined == SL_TRUE ? number_in(value) : defined == SL_FALSE ? 0 : (double)NAN;
}

static double comparison(parser *p) {
    static const struct {
        const char *token;
        bool holds[3]; /* if the left is less, equal and greater */
    } relations[] = {{"==", {0, 1, 0}}, {"!=", {1, 0, 1}}, {"<=", {1, 1, 0}},
                     {">=", {0, 1, 1}}, {"<", {1, 0, 0}},  {">", {0, 0, 1}}};
    const double left = operand(p);
    for (size_t i = 0; i < G_N_ELEMENTS(relations); i++) {
        if (accept(p, relations[i].token)) {
            const double gap = left - operand(p);
            return isnan(gap) ? gap : relations[i].holds[1 + (gap > 0) - (gap < 0)];
        }
    }
    return left;
}

static double both(double left, double right) {
    return left == 0 || right == 0 ? 0 : negation(negation(left * right));
}

static double conjunction(parser *p) {
    double value = comparison(p);
    while (accept(p, "&&"))
        value = both(value, comparison(p));
    return value;
}

static double disjunction(parser *p) {
    double value = conjunction(p);
    while (accept(p, "||"))
        value = negation(both(negation(value), negation(conjunction(p))));
    return value;
}

sl_truth sl_settle_condition(const sl_logical_line *line, sl_macro_finder *find,
                             const void *context) {
    if (strcmp(line->directive, "else") == 0)
        return SL_TRUE;
    parser p = {line->operand, find, context, false};
    const double value = g_str_has_suffix(line->directive, "ndef")  ? negation(is_defined(&p))
                         : g_str_has_suffix(line->directive, "def") ? is_defined(&p)
                                                                    : disjunction(&p);
    return p.lost || *p.at || isnan(value) ? SL_MAYBE : value != 0 ? SL_TRUE : SL_FALSE;
}
