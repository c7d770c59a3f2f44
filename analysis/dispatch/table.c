#include "analysis/dispatch/table.h"
#include "toolchain/catalog/isa.h"

#include <math.h>

uint64_t sl_switch_length(uint64_t low, uint64_t high) {
    return MAX(low, MIN(high - 1, (uint64_t)sqrt((double)low * (double)high)));
}

static bool same_choice(const sl_slot *a, const sl_slot *b) {
    return a->choice.variant == b->choice.variant && a->choice.at_widest == b->choice.at_widest;
}

static int widest_first(const void *left, const void *right) {
    const size_t a = sl_isa_rank((*(sl_variant_info *const *)left)->isa);
    const size_t b = sl_isa_rank((*(sl_variant_info *const *)right)->isa);
    return (a > b) - (a < b);
}

static gboolean same_variant(const void *left, const void *right) {
    return ((const sl_variant_info *)left)->key == ((const sl_variant_info *)right)->key;
}

/* Of sl_variant_info: the forms in which the machines ran the choice of `chosen`, widest first. */
static GPtrArray *forms_of(const GArray *slots, const sl_slot *chosen) {
    GPtrArray *forms = g_ptr_array_new();
    for (guint s = 0; s < slots->len; s++) {
        const sl_slot *slot = &g_array_index(slots, sl_slot, s);
        for (guint i = 0; same_choice(slot, chosen) && i < slot->cases->len; i++) {
            const sl_contest *race = g_array_index(slot->cases, sl_case, i).contest;
            const sl_variant_info *form = sl_place_candidate(race, chosen->choice).row->variant;
            if (!g_ptr_array_find_with_equal_func(forms, form, same_variant, NULL))
                g_ptr_array_add(forms, (void *)form);
        }
    }
    g_ptr_array_sort(forms, widest_first);
    return forms;
}

static json_t *bound_json(uint64_t bound) {
    return bound == SL_NO_BOUND ? NULL : json_integer((json_int_t)bound);
}

typedef struct {
    const sl_slot *first, *end;
    bool last_of_size; /* so it takes any letters */
} slot_class;

static slot_class class_at(const sl_slot *first, const sl_slot *table_end) {
    const sl_slot *end = first;
    while (end < table_end && sl_same_class(first, end))
        end++;
    return (slot_class){first, end,
                        end == table_end || !sl_same_table(end, first) ||
                            end->max_text != first->max_text};
}

static bool add_rows(json_t *rows, const GArray *slots, slot_class class,
                     const sl_switch_finder *finder, GError **error) {
    for (const sl_slot *slot = class.first; slot < class.end; slot++) {
        const sl_slot *longer = slot + 1 < class.end ? slot + 1 : NULL;
        if (!slot->choice.variant || (longer && same_choice(slot, longer)))
            continue;
        uint64_t low = slot->length;
        uint64_t high = longer ? longer->length : 0;
        if (finder && longer && longer->choice.variant &&
            !finder->narrow(finder->context, slot, longer, &low, &high, error))
            return false;
        g_autoptr(GPtrArray) forms = forms_of(slots, slot);
        for (guint i = 0; i < forms->len; i++)
            json_array_append_new(
                rows, json_pack("{ss so* ss so* so* so*}", "mode", sl_mode_words[slot->mode],
                                "ignore_case", slot->ignore_case ? json_true() : NULL, "kernel",
                                ((const sl_variant_info *)forms->pdata[i])->spec, "max_length",
                                bound_json(longer ? sl_switch_length(low, high) : SL_NO_BOUND),
                                "max_text", bound_json(slot->max_text), "max_letters",
                                bound_json(class.last_of_size ? SL_NO_BOUND : slot->max_letters)));
    }
    return true;
}

/* Whether what falls through to the next class would get the same there. */
static bool falls_through(slot_class own, slot_class next) {
    if (next.end - next.first != own.end - own.first || !sl_same_table(next.first, own.first) ||
        (own.last_of_size && !next.last_of_size))
        return false;
    for (ptrdiff_t i = 0; i < own.end - own.first; i++)
        if (own.first[i].length != next.first[i].length ||
            !same_choice(&own.first[i], &next.first[i]))
            return false;
    return true;
}

json_t *sl_choices_json(const GArray *slots, const sl_switch_finder *finder, GError **error) {
    g_autoptr(json_t) rows = json_array();
    const sl_slot *const end = (const sl_slot *)slots->data + slots->len;
    for (slot_class own = class_at((const sl_slot *)slots->data, end); own.first < end;
         own = class_at(own.end, end))
        if (!falls_through(own, class_at(own.end, end)) &&
            !add_rows(rows, slots, own, finder, error))
            return NULL;
    return g_steal_pointer(&rows);
}
