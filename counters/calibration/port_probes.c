/* Which operations compete for a port, and what is lost when several ports are busy at once. */
#include "counters/calibration/assembly_private.h"
#include "counters/core/contention.h"

#include <math.h>

#if defined(__x86_64__)

/* COPIES of one instruction keep its port busy, and a few of another are spread among them. */
#define GUESTS 8
#define AMONG(host, guest) EACH_REGISTER(".rept 4\n" host "\n.endr\n" guest)
#define SHUFFLE "vpshufd ymm\\n, ymm0, 27"
SCALAR(branches_among_adds, AMONG("lea r\\n, [rbx + rsi]", "cmp eax, ebx; je 3f"))
VECTOR(shifts_among_shuffles, AMONG(SHUFFLE, "vpsllw ymm2, ymm0, 1"))
VECTOR(permutes_among_shuffles, AMONG(SHUFFLE, "vpbroadcastb ymm2, xmm0"))
VECTOR(masks_among_shuffles, AMONG(SHUFFLE, "vpcmpeqb k1, ymm0, ymm1"))
VECTOR(stores_among_moves, AMONG("vpmovmskb r\\n, ymm0", "vmovdqu [rsi], ymm2"))

/* They compete if a guest takes most of a turn from the host. */
static sl_parameter competes(sl_probing *probing, loop *mixed, double host, double guest) {
    const double added = (lap_cycles(probing, mixed) - COPIES * host) / GUESTS;
    return sl_measured(added > 0.7 * fmin(host, guest));
}

static void probe_shared_ports(sl_probing *probing, sl_core *core) {
    const double shuffle = interval_of(core, SL_OP_VECTOR_SHUFFLE);
    core->branch_uses_integer_port =
        competes(probing, branches_among_adds, interval_of(core, SL_OP_INTEGER),
                 interval_of(core, SL_OP_BRANCH));
    if (!supports(AVX2))
        return;
    core->shift_uses_shuffle_port =
        competes(probing, shifts_among_shuffles, shuffle, interval_of(core, SL_OP_VECTOR_SHIFT));
    core->permute_uses_shuffle_port = competes(probing, permutes_among_shuffles, shuffle,
                                               interval_of(core, SL_OP_VECTOR_PERMUTE));
    core->store_uses_from_vector_port =
        competes(probing, stores_among_moves, interval_of(core, SL_OP_FROM_VECTOR),
                 core->vector_store_interval.value);
    if (supports(AVX512))
        core->to_mask_uses_shuffle_port =
            competes(probing, masks_among_shuffles, shuffle, interval_of(core, SL_OP_TO_MASK));
}

/* Each keeps a different few ports about equally busy. */
SCALAR(loads_and_adds, APART("mov rcx, [rsi + 8 * \\n]; add r\\n, rcx"))
SCALAR(adds_and_shifts, APART("lea rcx, [rbx + rsi]; shl rcx, 2; mov r\\n, [rsi + 8 * \\n]"))
SCALAR(adds_and_branches, APART("lea rcx, [rbx + rsi]; add r\\n, rcx; cmp ecx, eax; je 3f"))
VECTOR(loads_and_vectors, APART("vmovdqu ymm2, [rsi + 32 * \\n]; vpaddb ymm2, ymm2, ymm1; "
                                "vpaddb ymm\\n, ymm2, ymm1"))
VECTOR(vectors_and_shuffles, APART("vpaddb ymm2, ymm0, ymm1; vpshufd ymm\\n, ymm2, 27"))

/* The instructions of one copy. Those of the narrow class count among their family's too. */
typedef struct {
    loop *run;
    sl_operation family, narrow;
    unsigned slots, loads, of_family, of_narrow;
} mixture;

static const mixture mixtures[] = {
    {loads_and_adds, SL_OP_INTEGER, SL_OP_NONE, 2, 1, 1, 0},
    {adds_and_shifts, SL_OP_INTEGER, SL_OP_SHIFT, 3, 1, 2, 1},
    {adds_and_branches, SL_OP_INTEGER, SL_OP_BRANCH, 3, 0, 2, 1},
    {loads_and_vectors, SL_OP_VECTOR, SL_OP_NONE, 3, 1, 2, 0},
    {vectors_and_shuffles, SL_OP_VECTOR, SL_OP_VECTOR_SHUFFLE, 2, 0, 2, 1},
};

static double modelled_copy(const mixture *mix, const sl_core *core, double contention) {
    const double dispatch = 1 / core->width.value;
    const double family = interval_of(core, mix->family), narrow = interval_of(core, mix->narrow);
    const sl_parameter load =
        mix->family == SL_OP_VECTOR ? core->vector_load_interval : core->load_interval;
    const bool branches_join =
        mix->narrow == SL_OP_BRANCH && core->branch_uses_integer_port.value > 0;
    const unsigned of_family = mix->of_family + (branches_join ? mix->of_narrow : 0);
    const float busy[] = {(float)((mix->slots + 1.0 / COPIES) * dispatch),
                          (float)(mix->loads * load.value),
                          sl_is_own_limit(family, dispatch) ? (float)(of_family * family) : 0,
                          sl_is_own_limit(narrow, family) ? (float)(mix->of_narrow * narrow) : 0};
    return fmaxf(fmaxf(busy[0], busy[1]), fmaxf(busy[2], busy[3])) +
           sl_contended_cycles(busy, G_N_ELEMENTS(busy), sl_contention_power(contention));
}

/* The least with which the model is not too quick for the mixtures, on average. */
static double port_contention(sl_probing *probing, const sl_core *core) {
    double timed[G_N_ELEMENTS(mixtures)];
    for (size_t i = 0; i < G_N_ELEMENTS(mixtures); i++)
        timed[i] = each(probing, mixtures[i].run);
    int percent = 100;
    for (; percent < 200; percent++) {
        double error = 0;
        for (size_t i = 0; i < G_N_ELEMENTS(mixtures); i++)
            error += log(modelled_copy(&mixtures[i], core, percent / 100.0) / timed[i]);
        if (error >= 0)
            break;
    }
    return percent / 100.0;
}

void sl_probe_ports(sl_probing *probing, sl_core *core) {
    probe_shared_ports(probing, core);
    if (supports(AVX2))
        core->port_contention = sl_measured(port_contention(probing, core));
}

#endif
