#include "counters/simulator/predictor.h"

#include "system/random.h"

#include <glib.h>
#include <math.h>

enum {
    TABLES = 8,
    INDEX_BITS = 12,
    TAG_BITS = 12,
    ENTRIES = 1 << INDEX_BITS, /* of the tables without tags */
    MOST_ENTRIES = 8192,       /* of each with them */
    PATH_LENGTH = 512,         /* more than the longest history */
    TARGET_HISTORY = 2,        /* the table whose history also chooses an indirect target */
    /* Where a module is loaded changes from run to run, but not its place in a page. */
    ADDRESS_MASK = 4095,
};

/* The random outcomes that this design half learns, for each entry in one of its tables. */
static const double outcomes_per_entry = 14;

#define HASH_BASE UINT64_C(0xd6e8feb86659fd93)
#define HASH_MIXER UINT64_C(0x9fb21c651e98df25)

/* A counter predicts "taken" unless it is negative. */
typedef struct {
    uint16_t tag; /* 0 while it is empty */
    int8_t counter, useful;
} tagged_entry;

struct sl_predictor {
    /* As in real cores, history is the path of taken branches. The lengths rise geometrically. */
    unsigned lengths[TABLES];
    /* Each history is a rolling polynomial hash of the latest steps of the path. */
    uint64_t histories[TABLES], oldest_weights[TABLES];
    uint64_t path[PATH_LENGTH];
    unsigned steps;

    int8_t base[ENTRIES];
    tagged_entry tables[TABLES][MOST_ENTRIES];
    uint64_t entries;    /* in use, in each */
    int8_t distrust_new; /* whether the runner-up beats an entry that has only just been made */
    bool trusts_new;     /* if so, distrust_new is ignored */
    sl_random random;

    uintptr_t last_targets[ENTRIES], path_targets[ENTRIES];
};

sl_predictor *sl_predictor_new(double capacity, double history, bool trusts_new) {
    sl_predictor *predictor = g_new0(sl_predictor, 1);
    predictor->entries = (uint64_t)CLAMP(capacity / outcomes_per_entry, 1, (double)MOST_ENTRIES);
    predictor->trusts_new = trusts_new;
    for (size_t table = 0; table < TABLES; table++) {
        const double most = fmin(history, (double)PATH_LENGTH - 1);
        predictor->lengths[table] =
            (unsigned)lround(2 * pow(most / 2, (double)table / ((double)TABLES - 1)));
        predictor->oldest_weights[table] = 1;
        for (unsigned i = 0; i < predictor->lengths[table]; i++)
            predictor->oldest_weights[table] *= HASH_BASE;
    }
    return predictor;
}

void sl_predictor_free(sl_predictor *predictor) {
    g_free(predictor);
}

static void extend_path(sl_predictor *predictor, uint64_t from, uint64_t to) {
    const uint64_t spread = (from << 12 | to) * HASH_MIXER, step = spread ^ spread >> 31;
    predictor->path[++predictor->steps % PATH_LENGTH] = step;
#pragma GCC unroll 8
    for (size_t table = 0; table < TABLES; table++) {
        const uint64_t oldest =
            predictor->path[(predictor->steps - predictor->lengths[table]) % PATH_LENGTH];
        predictor->histories[table] = predictor->histories[table] * HASH_BASE + step -
                                      oldest * predictor->oldest_weights[table];
    }
}

/* The top bits are an index, and the next a tag. */
static uint64_t hash(const sl_predictor *predictor, size_t table, uint64_t address) {
    return (predictor->histories[table] ^ address * HASH_BASE) * HASH_MIXER;
}

static void nudge(int8_t *counter, bool up, int least, int most) {
    *counter = (int8_t)(*counter + (up & (*counter < most)) - (!up & (*counter > least)));
}

typedef struct {
    tagged_entry *entries[TABLES];
    uint16_t tags[TABLES];
    unsigned matches; /* a bit for each table whose entry has the tag */
} lookup;

static void look_up(sl_predictor *predictor, uint64_t address, lookup *found) {
    found->matches = 0;
#pragma GCC unroll 8
    for (size_t table = 0; table < TABLES; table++) {
        const uint64_t bits = hash(predictor, table, address);
        found->entries[table] = &predictor->tables[table][(bits >> 44) * predictor->entries >> 20];
        found->tags[table] = (uint16_t)((bits >> 32) % (1 << TAG_BITS) + 1);
        found->matches |= (unsigned)(found->entries[table]->tag == found->tags[table]) << table;
    }
}

/* The table with the longest history among these; -1 if there is none. */
static int longest(unsigned matches) {
    return matches ? 31 - __builtin_clz(matches) : -1;
}

/* Takes one entry with a longer history than the provider's, and ages those that are in the way. */
static void allocate(sl_predictor *predictor, const lookup *found, int provider, bool taken) {
    uint64_t dice = sl_random_next(&predictor->random);
    for (int table = provider + 1 + (dice % 4 == 0); table < TABLES; table++) {
        tagged_entry *entry = found->entries[table];
        if (entry->useful == 0) {
            *entry = (tagged_entry){found->tags[table], taken ? 0 : -1, 0};
            return;
        }
        dice /= 4;
        entry->useful = (int8_t)(entry->useful - (dice % 4 == 0));
    }
}

static bool misses_direction(sl_predictor *predictor, uint64_t address, bool taken) {
    lookup found;
    look_up(predictor, address, &found);
    const int provider = longest(found.matches);
    const int runner_up = provider < 0 ? -1 : longest(found.matches ^ 1U << provider);
    int8_t *base = &predictor->base[address % ENTRIES];
    int8_t *counter = provider < 0 ? base : &found.entries[provider]->counter;
    const bool first = *counter >= 0;
    const bool second = (runner_up < 0 ? *base : found.entries[runner_up]->counter) >= 0;
    const bool fresh = *counter == 0 || *counter == -1;
    const bool doubted = fresh && predictor->distrust_new >= 0 && !predictor->trusts_new;
    const bool prediction = doubted ? second : first;

    if (provider >= 0 && first != second) {
        nudge(&found.entries[provider]->useful, first == taken, 0, 3);
        if (fresh)
            nudge(&predictor->distrust_new, second == taken, -8, 7);
    }
    if (prediction != taken && first != taken)
        allocate(predictor, &found, provider, taken);
    nudge(counter, taken, -4, 3);
    return prediction != taken;
}

/* The target that followed this path before, or failing that this branch's last. */
static bool misses_target(sl_predictor *predictor, uint64_t address, uintptr_t target) {
    uintptr_t *last = &predictor->last_targets[address % ENTRIES];
    uintptr_t *by_path =
        &predictor->path_targets[hash(predictor, TARGET_HISTORY, address) >> (64 - INDEX_BITS)];
    const uintptr_t prediction = *by_path ? *by_path : *last;
    if (*by_path || *last != target)
        *by_path = target;
    *last = target;
    return prediction != target;
}

bool sl_predictor_misses(sl_predictor *predictor, const sl_block *block, bool taken,
                         uintptr_t next) {
    const uint64_t address = block->last & ADDRESS_MASK;
    bool missed = false;
    if (block->branch == SL_CONDITIONAL)
        missed = misses_direction(predictor, address, taken);
    else if (block->branch == SL_INDIRECT_JUMP || block->branch == SL_INDIRECT_CALL)
        missed = misses_target(predictor, address, next);
    if (taken)
        extend_path(predictor, address, next & ADDRESS_MASK);
    return missed;
}
