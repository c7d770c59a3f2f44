/* A branch on the sign of a random number: what a misprediction costs, and how long a sequence the
 * predictor can learn. */
#include "counters/calibration/probing_private.h"

#include <math.h>

#define TOSSES 8192

enum { SHORTEST_PERIOD = 256, LONGEST_PERIOD = 1 << 16, LESSONS = 16 };

static const uint64_t knuth_multiplier = UINT64_C(6364136223846793005);

typedef struct {
    uint64_t state, multiplier, increment;
    size_t tosses;
    bool repeats; /* it starts from the same state each time */
} generator;

/* The generator is one chain, so a misprediction stops it for exactly its penalty. */
__attribute__((aligned(64), noinline)) static uint64_t toss(generator coins) {
    for (size_t i = 0; i < coins.tosses; i++) {
        coins.state = coins.state * coins.multiplier + coins.increment;
        if (coins.state >> 63)
            __asm__ volatile("nop"); /* keeps it a branch */
    }
    return coins.state;
}

static void toss_coins(void *context) {
    generator *coins = context;
    for (size_t done = 0; done < TOSSES; done += coins->tosses) {
        const uint64_t last = toss(*coins);
        coins->state = coins->repeats ? coins->state : last;
    }
}

static double toss_cycles(sl_probing *probing, generator coins) {
    for (int i = 0; coins.repeats && i < LESSONS; i++)
        toss_coins(&coins);
    return sl_probe_cycles(probing, toss_coins, &coins) / (double)MAX(coins.tosses, TOSSES);
}

/* The period at which half of the lost time is back, between two powers of two. */
static double half_learnt_period(sl_probing *probing, double easy, double hard) {
    double before = 0;
    for (size_t period = SHORTEST_PERIOD; period <= LONGEST_PERIOD; period *= 2) {
        const double cycles =
            toss_cycles(probing, (generator){1, knuth_multiplier, 1, period, true});
        const double lost = (cycles - easy) / (hard - easy);
        if (lost > 0.5)
            return (double)period * exp2((0.5 - lost) / (lost - before));
        before = lost;
    }
    return (double)LONGEST_PERIOD;
}

void sl_probe_mispredictions(sl_probing *probing, sl_core *core) {
    const double easy = toss_cycles(probing, (generator){1, 1, 0, TOSSES, false});
    const double hard = toss_cycles(probing, (generator){1, knuth_multiplier, 1, TOSSES, false});
    core->misprediction_penalty =
        sl_measured(2 * (hard - easy) - core->operations[SL_OP_BRANCH].latency.value);
    /* To half an octave, so that the simulated predictor is the same from one time to the next. */
    core->predictor_capacity =
        sl_measured_whole(exp2(round(2 * log2(half_learnt_period(probing, easy, hard))) / 2));
}
