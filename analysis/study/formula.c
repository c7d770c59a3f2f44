#include "analysis/study/formula.h"

#include "analysis/study/levels.h"

#include <math.h>

enum { DEEPEST = 16 };

typedef struct {
    const char *next;
    const json_t *variables;
    int depth;
    const char *fault; /* the first one */
} parser;

static void reject(parser *from, const char *fault) {
    if (!from->fault)
        from->fault = fault;
}

static bool take(parser *from, char symbol) {
    if (from->fault || *from->next != symbol)
        return false;
    from->next++;
    return true;
}

static bool open_bracket(parser *from) {
    if (!take(from, '('))
        return false;
    if (++from->depth > DEEPEST)
        reject(from, "it is nested too deeply");
    return true;
}

static void close_bracket(parser *from) {
    from->depth--;
    if (!take(from, ')'))
        reject(from, "a ')' is missing");
}

static double sum(parser *from);

static double operand(parser *from) {
    double value = NAN;
    if (open_bracket(from)) {
        value = sum(from);
        close_bracket(from);
    } else if (g_ascii_isdigit(*from->next)) {
        value = g_ascii_strtod(from->next, (char **)&from->next);
    } else if (g_ascii_isalpha(*from->next)) {
        const char name[] = {*from->next++, '\0'};
        value = sl_label_number(sl_label(json_object_get(from->variables, name)));
    }
    if (isnan(value))
        reject(from, "it needs a number, or a variable that is set");
    return value;
}

static double product(parser *from) {
    for (double value = operand(from);;) {
        if (take(from, '*'))
            value *= operand(from);
        else if (take(from, '/'))
            value /= operand(from);
        else
            return value;
    }
}

static double sum(parser *from) {
    for (double value = product(from);;) {
        if (take(from, '+'))
            value += product(from);
        else if (take(from, '-'))
            value -= product(from);
        else
            return value;
    }
}

/* Makes what `text` holds from `start` on stand there `times` over. */
static void repeat(parser *from, GString *text, size_t start, double times) {
    const size_t unit = text->len - start;
    const double bytes = (double)unit * floor(times);
    if (!(bytes >= 0 && (double)start + bytes <= (double)SL_LONGEST_STUDY_TEXT))
        reject(from, "a count is negative, or makes more than 1 GiB");
    if (from->fault)
        return;
    g_string_set_size(text, start + (size_t)bytes);
    for (size_t i = start + unit; i < text->len; i++)
        text->str[i] = text->str[i - unit];
}

static void spell(parser *from, GString *text) {
    while (!from->fault && *from->next && !strchr("){}", *from->next)) {
        const size_t start = text->len;
        if (open_bracket(from)) {
            spell(from, text);
            close_bracket(from);
        } else {
            g_string_append_c(text, *from->next++);
        }
        if (!take(from, '{'))
            continue;
        const double times = sum(from);
        if (!take(from, '}'))
            reject(from, "a '}' is missing");
        repeat(from, text, start, times);
    }
}

static bool finish(parser *from, const char *formula, GError **error) {
    if (*from->next)
        reject(from, "a character is out of place");
    return !from->fault ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "formula '%s': %s", formula, from->fault);
}

bool sl_formula_number(const char *formula, const json_t *variables, double *value,
                       GError **error) {
    parser from = {.next = formula, .variables = variables};
    *value = sum(&from);
    return finish(&from, formula, error);
}

GBytes *sl_formula_string(const char *formula, const json_t *variables, GError **error) {
    parser from = {.next = formula, .variables = variables};
    g_autoptr(GString) text = g_string_new(NULL);
    spell(&from, text);
    return finish(&from, formula, error) ? g_string_free_to_bytes(g_steal_pointer(&text)) : NULL;
}
