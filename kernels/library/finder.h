/* The front's calls for a prepared pattern. */
#include <stdlib.h>

enum { SL_MODES = 3 };

/* The choice also depends on the text, so a finder keeps every choice that its pattern can reach.
 * Their tables and the pattern follow it, in the same allocation. */
struct sl_finder {
    sl_near_step *find;
    const uint8_t *pattern;
    size_t m;
    sl_choice choices[SL_MODES][SL_MOST_CHOICES]; /* by mode; the unused ones are zero */
};

static size_t sl_room_for(const sl_choice *choice, size_t m) {
    const size_t bytes = choice->prepare(NULL, NULL, m);
    return (bytes + SL_TABLE_ALIGNMENT - 1) / SL_TABLE_ALIGNMENT * SL_TABLE_ALIGNMENT;
}

static void sl_keep_reachable(sl_choice *kept, const sl_choice *choice, size_t m) {
    for (;; choice++) {
        if (m > choice->max_length || choice->prepare(NULL, NULL, m) == SL_DECLINED)
            continue;
        *kept++ = *choice;
        if (choice->max_text == SL_ANY && choice->max_letters == SL_ANY)
            return;
    }
}

/* The first of the finder's choices with this kernel. The others share its tables. */
static const sl_choice *sl_owner(const sl_finder *finder, sl_preparer *prepare) {
    size_t i = 0;
    while (finder->choices[i % SL_MODES][i / SL_MODES].prepare != prepare)
        i++;
    return &finder->choices[i % SL_MODES][i / SL_MODES];
}

/* Gives the size of all the finder's tables; and prepares them in `memory`, unless that is NULL. */
static size_t sl_prepare_all(sl_finder *finder, uint8_t *memory) {
    size_t bytes = 0;
    for (size_t i = 0; i < SL_MODES * SL_MOST_CHOICES; i++) {
        sl_choice *choice = &finder->choices[i % SL_MODES][i / SL_MODES];
        if (!choice->prepare)
            continue;
        const sl_choice *owner = sl_owner(finder, choice->prepare);
        choice->tables = owner->tables;
        if (owner != choice)
            continue;
        if (memory) {
            choice->prepare(memory + bytes, finder->pattern, finder->m);
            choice->tables = memory + bytes;
        }
        bytes += sl_room_for(choice, finder->m);
    }
    return bytes;
}

static void *sl_find_byte(const uint8_t *t, size_t n, const uint8_t *p, size_t m,
                          const sl_choice *choice) {
    (void)m, (void)choice;
    return sl_first_byte(t, n, p);
}

/* `tables` is by mode, with NULL for a call that this file lacks. */
static sl_finder *sl_make_finder(const sl_choice *const *tables, int caseless, const void *pattern,
                                 size_t m) {
    sl_finder draft;
    memset(&draft, 0, sizeof draft);
    draft.m = m;
    for (size_t mode = 0; mode < SL_MODES; mode++)
        if (m > 0 && tables[mode])
            sl_keep_reachable(draft.choices[mode], tables[mode], m);
    sl_near_step *const near = draft.choices[SL_FIRST][0].near;
    draft.find = m == 1 && !caseless ? sl_find_byte : near ? near : sl_first_from;
    const size_t table_bytes = sl_prepare_all(&draft, NULL);
    const size_t bytes = sizeof draft + SL_TABLE_ALIGNMENT + table_bytes;
    sl_finder *finder = m < SIZE_MAX / 2 - bytes ? (sl_finder *)malloc(bytes + m) : NULL;
    if (!finder)
        return NULL;
    *finder = draft;
    if (m > 0) {
        uint8_t *memory = (uint8_t *)(finder + 1);
        memory += SL_TABLE_ALIGNMENT - (uintptr_t)memory % SL_TABLE_ALIGNMENT;
        finder->pattern = (const uint8_t *)memcpy(memory + table_bytes, pattern, m);
        sl_prepare_all(finder, memory);
    }
    return finder;
}

/* Each gives this CPU's table, or NULL if this file lacks the call that it is for. */
#ifdef SL_HAS_FINDER_COUNT
#define SL_FOR_COUNTS(name) SL_ON_THIS_CPU(SL_ITSELF, name)
#else
#define SL_FOR_COUNTS(name) NULL
#endif
#ifdef SL_HAS_FINDER_FIND
#define SL_FOR_FINDS(name) SL_ON_THIS_CPU(SL_ITSELF, name)
#else
#define SL_FOR_FINDS(name) NULL
#endif
#ifdef SL_HAS_FINDER_LIST
#define SL_FOR_LISTS(name) SL_ON_THIS_CPU(SL_ITSELF, name)
#else
#define SL_FOR_LISTS(name) NULL
#endif

#ifdef SL_HAS_FINDER_NEW
sl_finder *sl_finder_new(const void *pattern, size_t m) {
    const sl_choice *const tables[SL_MODES] = {SL_FOR_COUNTS(sl_count_on), SL_FOR_FINDS(sl_find_on),
                                               SL_FOR_LISTS(sl_list_on)};
    return sl_make_finder(tables, 0, pattern, m);
}
#endif

#ifdef SL_HAS_FINDER_NEW_CASELESS
sl_finder *sl_finder_new_caseless(const void *pattern, size_t m) {
    const sl_choice *const tables[SL_MODES] = {SL_FOR_COUNTS(sl_caseless_count_on),
                                               SL_FOR_FINDS(sl_caseless_find_on),
                                               SL_FOR_LISTS(sl_caseless_list_on)};
    return sl_make_finder(tables, 1, pattern, m);
}
#endif

#ifdef SL_HAS_FINDER_FIND
void *sl_finder_find(const sl_finder *finder, const void *text, size_t n) {
    return finder->find((const uint8_t *)text, n, finder->pattern, finder->m,
                        finder->choices[SL_FIRST]);
}
#endif

#ifdef SL_HAS_FINDER_COUNT
size_t sl_finder_count(const sl_finder *finder, const void *text, size_t n) {
    return sl_search(SL_COUNT, finder->choices[SL_COUNT], text, n, finder->pattern, finder->m);
}
#endif

#ifdef SL_HAS_FINDER_LIST
size_t sl_finder_list(const sl_finder *finder, const void *text, size_t n, size_t *from,
                      size_t *offsets, size_t capacity) {
    const size_t start = *from, m = finder->m;
    if (start > n || n - start < m || capacity == 0)
        return 0;
    size_t count = n - start < capacity ? n - start + 1 : capacity;
    if (m > 0) {
        sl_hits list = sl_no_hits(SL_ALL, SL_NONE);
        list.offsets = offsets, list.capacity = capacity;
        count = sl_follow((const uint8_t *)text + start, n - start, finder->pattern, m,
                          finder->choices[SL_ALL], &list);
        sl_move_offsets(offsets, count, start);
    }
    for (size_t i = 0; m == 0 && i < count; i++)
        offsets[i] = start + i;
    *from = count == capacity ? offsets[count - 1] + 1 : n + 1;
    return count;
}
#endif

void sl_finder_free(sl_finder *finder) {
    free(finder);
}
