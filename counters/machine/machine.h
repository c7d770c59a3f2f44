/* Describes the machine that measures. */
#ifndef SL_COUNTERS_MACHINE_MACHINE_H
#define SL_COUNTERS_MACHINE_MACHINE_H

#include "system/error.h"
#include "system/json.h"

/* Resolves --cpu (NULL: a performance core that this process may use). */
bool sl_choose_cpu(const char *requested, int *cpu, GError **error);

typedef enum { SL_ANSWER_UNKNOWN, SL_ANSWER_NO, SL_ANSWER_YES } sl_yes_or_no;

/* true, false or null */
json_t *sl_answer_to_json(sl_yes_or_no found);

enum { SL_MOST_CACHE_LEVELS = 5, SL_MOST_FEATURES = 16 };

typedef struct {
    unsigned level;
    uint64_t bytes, ways, line_bytes;
} sl_machine_cache;

/* What cannot be found out is NULL or 0; for `family` and `model`, -1. */
typedef struct {
    char *id; /* a hash of what does not change between runs, the host included */
    char *host, *architecture, *kernel;
    char *cpu, *vendor; /* `cpu` is the model's name */
    long family, model;
    const char *microarchitecture;
    const char *features[SL_MOST_FEATURES]; /* those that searches use; ends in NULL */
    const char *core_type; /* "performance", "efficiency", or "uniform" where all are alike */
    int pinned_cpu;
    uint64_t cores, threads_per_core, page_bytes, memory_bytes;
    sl_machine_cache caches[SL_MOST_CACHE_LEVELS]; /* the data caches, nearest first */
    size_t cache_count;
    sl_yes_or_no is_virtual, turbo;
    char *governor, *huge_pages;
} sl_machine_facts;

sl_machine_facts sl_machine_examine(int cpu);
void sl_machine_facts_clear(sl_machine_facts *machine);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sl_machine_facts, sl_machine_facts_clear)

/* Under the fields' names, but "virtual" for is_virtual. What is unknown is null. */
json_t *sl_machine_to_json(const sl_machine_facts *machine);

/* Both of those at once. */
json_t *sl_machine_describe(int cpu);

/* A file of /proc or /sys without its last newline, or NULL. */
char *sl_read_setting(const char *format, ...) G_GNUC_PRINTF(1, 2);

#endif
