#include "counters/traced/profile.h"

#include <math.h>

const char *const sl_profile_metric_names[SL_PROFILE_METRICS] = {
    "instructions", "loads",      "stores",      "branches",   "l1d_misses",    "l1d_demand_misses",
    "l2_misses",    "llc_misses", "dtlb_misses", "page_walks", "branch_misses", "modelled_cycles"};

/* An observer cannot allocate, so the table has one size. Few of its pages are ever touched. */
enum { SLOTS = 1 << 19, MOST_INSTRUCTIONS = SLOTS / 4 };

typedef struct {
    sl_profile_entry entry;
    double cycles;
} slot;

struct sl_profile {
    sl_observer observer;
    size_t count;
    slot *used[MOST_INSTRUCTIONS];
    slot slots[SLOTS], overflow;
};

static bool is_full(const void *profile) {
    return ((const sl_profile *)profile)->count == MOST_INSTRUCTIONS;
}

static slot *slot_of(sl_profile *profile, uint64_t address) {
    size_t index = address % SLOTS;
    while (profile->slots[index].entry.address && profile->slots[index].entry.address != address)
        index = (index + 1) % SLOTS;
    slot *found = &profile->slots[index];
    if (found->entry.address)
        return found;
    if (is_full(profile))
        return &profile->overflow;
    found->entry.address = address;
    return profile->used[profile->count++] = found;
}

static uint64_t instruction_with(const sl_block *block, size_t access) {
    uint64_t address = block->start;
    for (const sl_instruction *at = block->instructions; access >= at->access_count; at++) {
        access -= at->access_count;
        address += at->length;
    }
    return address;
}

static void count_access(void *profile, const sl_seen_access *seen) {
    const sl_access *access = &seen->block->accesses[seen->index];
    uint64_t *counts = slot_of(profile, instruction_with(seen->block, seen->index))->entry.counts;
    counts[SL_PROFILE_LOADS] += access->loads ? seen->footprint.transfers : 0;
    counts[SL_PROFILE_STORES] += access->stores ? seen->footprint.transfers : 0;
    counts[SL_PROFILE_L1_MISSES] += seen->misses.fills[SL_FROM_L1];
    counts[SL_PROFILE_DEMAND_MISSES] += seen->misses.demand_misses;
    counts[SL_PROFILE_L2_MISSES] += seen->misses.fills[SL_FROM_L2];
    counts[SL_PROFILE_LL_MISSES] += seen->misses.fills[SL_FROM_LL];
    counts[SL_PROFILE_TLB_MISSES] += seen->misses.tlb_misses;
    counts[SL_PROFILE_PAGE_WALKS] += seen->misses.page_walks;
}

static void count_block(void *profile, const sl_block_run *run, const float *cycles) {
    const sl_block *block = run->block;
    uint64_t address = block->start;
    for (size_t i = 0; i < block->instruction_count; address += block->instructions[i++].length) {
        slot *instruction = slot_of(profile, address);
        instruction->entry.counts[SL_PROFILE_INSTRUCTIONS]++;
        instruction->cycles += cycles ? (double)cycles[i] : 0;
    }
    uint64_t *last = slot_of(profile, block->last)->entry.counts;
    last[SL_PROFILE_BRANCHES] += block->branch != SL_NO_BRANCH;
    last[SL_PROFILE_BRANCH_MISSES] += run->mispredicted;
}

sl_profile *sl_profile_new(void) {
    sl_profile *profile = g_new0(sl_profile, 1);
    profile->observer = (sl_observer){
        .access = count_access, .block = count_block, .has_enough = is_full, .context = profile};
    return profile;
}

void sl_profile_free(sl_profile *profile) {
    g_free(profile);
}

const sl_observer *sl_profile_observer(sl_profile *profile) {
    return &profile->observer;
}

static int by_address(const void *left, const void *right) {
    const uint64_t a = ((const sl_profile_entry *)left)->address;
    const uint64_t b = ((const sl_profile_entry *)right)->address;
    return (a > b) - (a < b);
}

GArray *sl_profile_entries(const sl_profile *profile, uint64_t cycles, GError **error) {
    if (is_full(profile)) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "it runs %d distinct instructions or more",
                MOST_INSTRUCTIONS);
        return NULL;
    }
    double all = 0, so_far = 0;
    for (size_t i = 0; i < profile->count; i++)
        all += profile->used[i]->cycles;
    GArray *entries = g_array_new(FALSE, FALSE, sizeof(sl_profile_entry));
    uint64_t given = 0;
    for (size_t i = 0; i < profile->count; i++) {
        sl_profile_entry entry = profile->used[i]->entry;
        so_far += profile->used[i]->cycles;
        const uint64_t due = all > 0 ? (uint64_t)round(so_far / all * (double)cycles) : 0;
        entry.counts[SL_PROFILE_CYCLES] = due - given;
        given = due;
        g_array_append_val(entries, entry);
    }
    g_array_sort(entries, by_address);
    return entries;
}
