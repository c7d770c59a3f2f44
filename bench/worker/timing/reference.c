/* Morris and Pratt's search (1970), since comparing at every start takes minutes where long
 * matches overlap. Only don't-care symbols are left to that. */
#include "bench/worker/timing/reference.h"

#include "bench/verify/symbols.h"

struct sl_reference {
    sl_string pattern;
    size_t width; /* bytes a symbol */
    sl_mode mode;
    int32_t wildcard;
    bool ignore_case;
    uint32_t border[]; /* [k]: the longest proper start of the first k symbols that ends them */
};

static uint32_t symbol_at(const sl_reference *self, sl_string string, size_t index) {
    return self->width == 1   ? ((const uint8_t *)string.symbols)[index]
           : self->width == 2 ? ((const uint16_t *)string.symbols)[index]
                              : ((const uint32_t *)string.symbols)[index];
}

static bool matches(const sl_reference *self, size_t j, uint32_t symbol) {
    return sl_symbols_match(symbol_at(self, self->pattern, j), symbol, self->ignore_case);
}

/* How much of the pattern is matched after `symbol`, if k symbols were before it. */
static size_t extend(const sl_reference *self, size_t k, uint32_t symbol) {
    while (k > 0 && (k == self->pattern.length || !matches(self, k, symbol)))
        k = self->border[k];
    return k + matches(self, k, symbol);
}

sl_reference *sl_reference_new(const sl_runner *runner, sl_string pattern) {
    const sl_fixture *fixture = runner->fixture;
    sl_reference *self = g_malloc0(sizeof *self + (pattern.length + 1) * sizeof *self->border);
    *self = (sl_reference){pattern, runner->layout->symbol_bytes, fixture->mode,
                           fixture->hints.wildcard, fixture->hints.ignore_case};
    for (size_t k = 1; k < pattern.length; k++)
        self->border[k + 1] = (uint32_t)extend(self, self->border[k], symbol_at(self, pattern, k));
    return self;
}

void sl_reference_free(sl_reference *self) {
    g_free(self);
}

/* Only to be quick: the next start at which the pattern's first and last bytes could match. */
static size_t next_candidate(const sl_reference *self, sl_string text, size_t start) {
    const uint8_t *pattern = self->pattern.symbols;
    const size_t width = self->width;
    const size_t last = (self->pattern.length - 1) * width;
    for (const uint8_t *window = (const uint8_t *)text.symbols + start * width;
         start + self->pattern.length <= text.length; start++, window += width)
        if ((((window[0] ^ pattern[0]) | (window[last] ^ pattern[last])) & ~(int)SL_CASE_BIT) == 0)
            return start;
    return text.length;
}

static bool wildcard_match_ends_at(const sl_reference *self, sl_string text, size_t end) {
    const size_t m = self->pattern.length;
    for (size_t j = 0; j < m && end + 1 >= m; j++)
        if (symbol_at(self, self->pattern, j) != (uint32_t)self->wildcard &&
            !matches(self, j, symbol_at(self, text, end + 1 - m + j)))
            return false;
    return end + 1 >= m;
}

size_t sl_reference_search(const sl_reference *self, sl_string text, uint64_t *digest) {
    const size_t m = self->pattern.length;
    size_t count = 0;
    for (size_t at = 0, k = 0; at < text.length; at++) {
        if (self->wildcard >= 0) {
            k = wildcard_match_ends_at(self, text, at) ? m : 0;
        } else {
            at = k == 0 ? next_candidate(self, text, at) : at;
            k = at < text.length ? extend(self, k, symbol_at(self, text, at)) : 0;
        }
        if (k < m)
            continue;
        if (self->mode == SL_FIRST)
            return at + 2 - m;
        if (self->mode == SL_ALL)
            *digest = sl_mix_in(*digest, at + 1 - m);
        count++;
    }
    return count;
}
