/* What a misprediction costs, how much the predictor can learn, and how far back it looks. */
#include "counters/calibration/probing_private.h"

#include <math.h>

#define TOSSES 8192
#define ALL_TRIPS 16384

enum { SHORTEST_PERIOD = 256, LONGEST_PERIOD = 1 << 16, LESSONS = 16 };

static const uint64_t knuth_multiplier = UINT64_C(6364136223846793005);
/* Increments, which must be odd for the generator's full period. */
static const uint64_t fair = UINT64_MAX / 2, one_in_five = UINT64_MAX / 5;

typedef struct {
    uint64_t state, multiplier, increment;
    size_t tosses;
    bool repeats; /* it starts from the same state each time */
} generator;

/* A branch on the carry out of a random number, so the increment sets the odds. The generator is
 * one chain, so a misprediction stops it for exactly its penalty. A compare would add a cycle. */
__attribute__((aligned(64), noinline)) static uint64_t toss(generator coins) {
    for (size_t i = 0; i < coins.tosses; i++) {
        if (__builtin_add_overflow(coins.state * coins.multiplier, coins.increment, &coins.state))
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
            toss_cycles(probing, (generator){1, knuth_multiplier, fair, period, true});
        const double lost = (cycles - easy) / (hard - easy);
        if (lost > 0.5)
            return (double)period * exp2((0.5 - lost) / (lost - before));
        before = lost;
    }
    return (double)LONGEST_PERIOD;
}

/* Loops of so many trips, one after another, all on the chain of their counter. */
__attribute__((aligned(64))) static void run_loops(void *context) {
    const uint64_t trips = *(const uint64_t *)context;
    uint64_t counter = 0, one = 1;
    __asm__("" : "+r"(one));
    for (uint64_t end = trips; end <= ALL_TRIPS; end += trips)
        do
            counter = counter * one + one;
        while (counter != end);
    __asm__ volatile("" : : "r"(counter));
}

/* The longest loop whose exit is foreseen. */
static double longest_foreseen_loop(sl_probing *probing, double penalty) {
    static const uint64_t lengths[] = {8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256};
    const double trip = sl_probe_cycles(probing, run_loops, &(uint64_t){ALL_TRIPS}) / ALL_TRIPS;
    size_t foreseen = 0;
    for (; foreseen + 1 < G_N_ELEMENTS(lengths); foreseen++) {
        uint64_t trips = lengths[foreseen + 1] - 2;
        const uint64_t loops = ALL_TRIPS / trips;
        const double each = sl_probe_cycles(probing, run_loops, &trips) / (double)loops;
        if (each - trip * (double)trips > penalty / 2)
            break;
    }
    return (double)lengths[foreseen];
}

/* A predictor that follows a pattern seen once finds some in chance, and misses more than the
 * heads. The simulated one misses at least 14% more if it does, and at most 7% more if not. */
static bool follows_chance(sl_probing *probing, double easy, double hard) {
    const double biased =
        toss_cycles(probing, (generator){1, knuth_multiplier, one_in_five, TOSSES, false});
    const double missed = 0.5 * (biased - easy) / (hard - easy);
    return missed > 1.11 / 5;
}

void sl_probe_mispredictions(sl_probing *probing, sl_core *core) {
    const double easy = toss_cycles(probing, (generator){1, 1, 0, TOSSES, false});
    const double hard = toss_cycles(probing, (generator){1, knuth_multiplier, fair, TOSSES, false});
    core->misprediction_penalty =
        sl_measured(2 * (hard - easy) - core->operations[SL_OP_BRANCH].latency.value);
    core->predictor_history =
        sl_measured(longest_foreseen_loop(probing, core->misprediction_penalty.value));
    core->predictor_trusts_new = sl_measured(follows_chance(probing, easy, hard));
    /* To half an octave, so that the simulated predictor is the same from one time to the next. */
    core->predictor_capacity =
        sl_measured_whole(exp2(round(2 * log2(half_learnt_period(probing, easy, hard))) / 2));
}
