/* The cost of a misprediction: a branch on the sign of a random number, against a constant one. */
#include "counters/calibration/probing_private.h"

#define TOSSES 8192

typedef struct {
    uint64_t state, multiplier, increment;
} generator;

/* The generator is one chain, so a misprediction stops it for exactly its penalty. */
__attribute__((aligned(64))) static void toss_coins(void *context) {
    generator *coins = context;
    const generator start = *coins;
    uint64_t state = start.state;
    for (size_t i = 0; i < TOSSES; i++) {
        state = state * start.multiplier + start.increment;
        if (state >> 63)
            __asm__ volatile("nop"); /* keeps it a branch */
    }
    coins->state = state;
}

void sl_probe_mispredictions(sl_probing *probing, sl_core *core) {
    generator constant = {1, 1, 0}, knuth = {1, UINT64_C(6364136223846793005), 1};
    const double lost = sl_probe_cycles(probing, toss_coins, &knuth) -
                        sl_probe_cycles(probing, toss_coins, &constant);
    core->misprediction_penalty =
        sl_measured(lost / (TOSSES / 2.0) - core->operations[SL_OP_BRANCH].latency.value);
}
