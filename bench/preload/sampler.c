#include "bench/preload/sampler.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { KEPT_AFTER_MATCH = 128, LINE_BYTES = 64 };

static void *record_at(sl_call_log *log, sl_log_offset offset) {
    return log->records + offset;
}

/* Readies what lies a page beyond these records. Of the pages that `record` has made, Linux maps 16
 * on a read fault but only one on a write fault; and their lines are in another core's cache. */
static void warm(const sl_call_log *log, size_t from, size_t to) {
    const char *const ahead = log->records + SL_SMALLEST_PAGE;
    if (to + SL_SMALLEST_PAGE > SL_LOG_BYTES)
        return;
    for (size_t at = from + -from % SL_SMALLEST_PAGE; at < to; at += SL_SMALLEST_PAGE)
        (void)*(const volatile char *)&ahead[at];
    for (size_t at = from + -from % LINE_BYTES; at < to && at < from + SL_SMALLEST_PAGE;
         at += LINE_BYTES)
        __builtin_prefetch(&ahead[at], 1);
}

/* Zeroed space, or none. A large record is refused before it could starve the small ones. */
static sl_log_offset allocate(sl_call_log *log, size_t bytes, size_t alignment) {
    const size_t padded = (bytes + 7) / 8 * 8 + alignment - 8;
    if (log->used + 16 * padded > SL_LOG_BYTES)
        return 0;
    const uint64_t start = atomic_fetch_add(&log->used, padded) + alignment;
    const uint64_t aligned = start - start % alignment;
    if (aligned + bytes > SL_LOG_BYTES)
        return 0;
    warm(log, start, start + padded);
    return (sl_log_offset)aligned;
}

static sl_log_offset copy_text(sl_call_log *log, const char *bytes, size_t size) {
    const sl_log_offset offset = allocate(log, sizeof(sl_logged_text) + size + 1, 8);
    if (!offset)
        return 0;
    sl_logged_text *copy = record_at(log, offset);
    copy->address = (uintptr_t)bytes;
    copy->size = (uint32_t)size;
    if (size > 0)
        memcpy(copy->bytes, bytes, size);
    return offset;
}

static sl_log_offset new_tally(sl_call_log *log, uint64_t hash, sl_libc_function function,
                               const char *pattern, size_t m) {
    if (log->needles >= SL_MOST_NEEDLES || log->needle_bytes + m > SL_MOST_NEEDLE_BYTES)
        return 0;
    const sl_log_offset copy = copy_text(log, pattern, m);
    const sl_log_offset offset = copy ? allocate(log, sizeof(sl_tally), _Alignof(sl_tally)) : 0;
    if (!offset)
        return 0;
    log->needles++;
    log->needle_bytes += m;
    sl_tally *tally = record_at(log, offset);
    tally->hash = hash;
    tally->function = function;
    tally->pattern = copy;
    return offset;
}

sl_tally *sl_tally_of(sl_call_log *log, sl_libc_function function, const char *pattern, size_t m) {
    if (m > SL_LONGEST_NEEDLE)
        return &log->further[function];
    const uint64_t hash = XXH3_64bits(pattern, m) + function;
    for (uint64_t slot = hash; slot != hash + SL_NEEDLE_SLOTS; slot++) {
        _Atomic sl_log_offset *entry = &log->tallies[slot % SL_NEEDLE_SLOTS];
        sl_log_offset offset = *entry;
        if (!offset) {
            const sl_log_offset made = new_tally(log, hash, function, pattern, m);
            if (!made)
                break;
            if (atomic_compare_exchange_strong(entry, &offset, made))
                offset = made;
        }
        sl_tally *tally = record_at(log, offset);
        if (tally->hash == hash)
            return tally;
    }
    return &log->further[function];
}

/* Many needles are often sought in one buffer, which is then stored once. */
static bool store_text(sl_call_log *log, const char *text, bool c_string, sl_logged_call *logged) {
    const uintptr_t address = (uintptr_t)text, end = address + logged->bytes;
    _Atomic sl_log_offset *recent = &log->recent_texts[address / SL_PIECE_BYTES % SL_RECENT_TEXTS];
    logged->text = *recent;
    const sl_logged_text *known = record_at(log, logged->text);
    if (logged->text && known->address <= address && logged->bytes > 0 &&
        (c_string ? end == known->address + known->size : end <= known->address + known->size) &&
        memcmp(known->bytes + (address - known->address), text, logged->bytes) == 0) {
        logged->skipped = (uint32_t)(address - known->address);
        return true;
    }
    logged->text = copy_text(log, text, logged->bytes);
    atomic_store_explicit(recent, logged->text, memory_order_release);
    return logged->text != 0;
}

/* Only the match's own page is sure to be there: libc would have read no further. */
static size_t kept_after_match(const sl_answered_call *call) {
    const char *end = call->text + call->searched;
    const size_t in_page = -(uintptr_t)end % SL_SMALLEST_PAGE;
    const size_t most = in_page < KEPT_AFTER_MATCH ? in_page : KEPT_AFTER_MATCH;
    if (call->function != SL_MEMMEM)
        return strnlen(end, most);
    return call->n - call->searched < most ? call->n - call->searched : most;
}

/* The part of a call that may join the sample: all of it, or a piece of a long one. */
typedef struct {
    size_t from, to; /* in the text */
    float share;
    uint16_t within_block;
} candidate;

static void keep(sl_call_log *log, const sl_tally *tally, sl_stripe *stripe,
                 const sl_answered_call *call, candidate part) {
    sl_logged_call logged = {.searched = (uint32_t)(part.to - part.from),
                             .share = part.share,
                             .within_block = part.within_block,
                             .ends_call = part.to == call->searched};
    logged.found = logged.ends_call && call->match;
    logged.bytes = logged.searched + (uint32_t)(logged.found ? kept_after_match(call) : 0);
    logged.given = logged.found && call->function == SL_MEMMEM ? call->n - part.from : logged.bytes;
    logged.pattern = tally->pattern ? tally->pattern : copy_text(log, call->pattern, call->m);
    if (!logged.pattern ||
        !store_text(log, call->text + part.from, call->function != SL_MEMMEM, &logged))
        return;
    const sl_log_offset offset = allocate(log, sizeof logged, 8);
    if (!offset)
        return;
    sl_logged_call *record = record_at(log, offset);
    *record = logged;
    record->previous = stripe->last_sampled;
    do {
        const sl_logged_call *last = record_at(log, record->previous);
        const bool same_block = record->previous && last->share == part.share;
        record->previous_block = same_block ? last->previous_block : record->previous;
    } while (!atomic_compare_exchange_weak(&stripe->last_sampled, &record->previous, offset));
}

/* It falls as the log fills, so that a run of any length leaves room for its end. */
static float quota_allowed(const sl_call_log *log) {
    const float room = 1 - (float)log->used / SL_LOG_BYTES;
    return room > 0 ? room * room : 0;
}

/* False if it is too late in the run for that share. */
static bool offer(sl_call_log *log, sl_tally *tally, sl_stripe *stripe,
                  const sl_answered_call *call, candidate part, uint64_t work) {
    const uint64_t in_all_stripes = tally->blocks * SL_BLOCK_WORK;
    const float quota = quota_allowed(log);
    atomic_store_explicit(&tally->quota, quota, memory_order_relaxed);
    if (sl_quota_needed(part.share, part.within_block,
                        work > in_all_stripes ? work : in_all_stripes) >= quota)
        return false;
    keep(log, tally, stripe, call, part);
    return true;
}

/* Multiples of the golden ratio. Each stripe starts at another place in them. */
static float share_of(uint64_t block, const sl_tally *tally, const sl_stripe *stripe) {
    const uint64_t index = block + ((uint64_t)(stripe - tally->stripes) << 40);
    return (float)(int64_t)(index * UINT64_C(0x9e3779b97f4a7c15) >> 1) * 0x1p-63F;
}

/* Pieces end at round addresses, and are chosen by the work before them. Needles that scan one
 * buffer thus choose the same pieces. No cut falls inside the match. */
static void offer_pieces(sl_call_log *log, sl_tally *tally, sl_stripe *stripe,
                         const sl_answered_call *call, uint64_t before, uint64_t work) {
    const size_t last_cut = call->match ? call->searched - call->m : call->searched - 1;
    for (size_t from = 0, to = 0; from < call->searched; from = to) {
        const size_t cut = from + SL_PIECE_BYTES - (uintptr_t)(call->text + from) % SL_PIECE_BYTES;
        to = cut <= last_cut ? cut : call->searched;
        const float share = share_of((before + cut) / SL_PIECE_BYTES, tally, stripe);
        offer(log, tally, stripe, call, (candidate){from, to, share, 0}, work);
    }
}

void sl_sample_call(sl_call_log *log, sl_tally *tally, sl_stripe *stripe,
                    const sl_answered_call *call, uint64_t before) {
    for (uint64_t longest = stripe->longest; longest < call->searched;)
        if (atomic_compare_exchange_weak(&stripe->longest, &longest, call->searched))
            break;
    const uint64_t work = before + SL_CALL_WORK + call->searched, block = before / SL_BLOCK_WORK;
    if (work / SL_BLOCK_WORK != block)
        tally->blocks += work / SL_BLOCK_WORK - block;
    if (call->m == 0 || call->m > SL_LONGEST_NEEDLE)
        return;
    const candidate whole = {0, call->searched, share_of(block, tally, stripe),
                             before % SL_BLOCK_WORK};
    if (call->searched > SL_PIECE_BYTES)
        offer_pieces(log, tally, stripe, call, before, work);
    else if (!offer(log, tally, stripe, call, whole, work))
        atomic_store_explicit(&stripe->quiet_until, (block + 1) * SL_BLOCK_WORK,
                              memory_order_relaxed);
}
