#include "counters/replay/branch_log_private.h"

sl_branch_log *sl_branch_log_new(size_t most_branches) {
    sl_branch_log *log = g_new0(sl_branch_log, 1);
    log->steps = g_new(branch_step, most_branches);
    log->most_steps = most_branches;
    sl_branch_log_break(log, true);
    return log;
}

void sl_branch_log_free(sl_branch_log *log) {
    g_free(log->steps);
    g_free(log);
}

void sl_branch_log_break(sl_branch_log *log, bool counted) {
    log->broken = true;
    log->counting = counted;
}

static uint16_t site_of(sl_branch_log *log, const sl_block *block) {
    const size_t places = G_N_ELEMENTS(log->site_table);
    size_t place = block->last % places;
    for (; log->site_table[place]; place = (place + 1) % places)
        if (log->sites[log->site_table[place] - 1].address == block->last)
            return (uint16_t)(log->site_table[place] - 1);
    log->sites[log->site_count] = (branch_site){.address = block->last,
                                                .successor = {NO_SITE, NO_SITE},
                                                .conditional = block->branch == SL_CONDITIONAL};
    log->site_table[place] = (uint16_t)++log->site_count;
    return (uint16_t)(log->site_count - 1);
}

/* False if the last step cannot have led to `site`. */
static bool link_to(sl_branch_log *log, uint16_t site) {
    const branch_step last = log->steps[log->step_count - 1];
    branch_site *from = &log->sites[last / 2];
    uint16_t *successor = &from->successor[last % 2];
    if (*successor == NO_SITE)
        *successor = site;
    from->indirect |= *successor != site && !from->conditional;
    return *successor == site || from->indirect;
}

bool sl_branch_log_add(sl_branch_log *log, const sl_block_run *run) {
    log->full |= log->step_count == log->most_steps || log->site_count == MOST_SITES ||
                 log->chunk_count == MOST_CHUNKS;
    if (log->full)
        return false;
    if (run->block->branch == SL_NO_BRANCH)
        return true;
    const uint16_t site = site_of(log, run->block);
    if (log->broken || !link_to(log, site) ||
        log->chunks[log->chunk_count - 1].steps == CHUNK_STEPS)
        log->chunks[log->chunk_count++] = (log_chunk){log->step_count, 0, log->counting};
    log->broken = false;
    log->chunks[log->chunk_count - 1].steps++;
    log->steps[log->step_count++] =
        (branch_step)(2 * site + (run->taken || !log->sites[site].conditional));
    log->branches += log->counting;
    log->modelled_misses += log->counting && run->mispredicted;
    return true;
}

uint64_t sl_branch_log_modelled_misses(const sl_branch_log *log) {
    return log->modelled_misses;
}

uint64_t sl_branch_log_branches(const sl_branch_log *log) {
    return log->branches;
}
