/* What an instruction does besides loading and storing, in classes that each have one cost. The
 * examples are x86-64's; the first of each class is the one that is timed. */
#ifndef SL_COUNTERS_CORE_OPERATIONS_H
#define SL_COUNTERS_CORE_OPERATIONS_H

typedef enum {
    SL_OP_NONE,        /* nop, a zeroing idiom, a plain load or store (movzx, push and pop too) */
    SL_OP_MOVE,        /* mov from a whole register to another, which many cores only rename */
    SL_OP_SIGN_EXTEND, /* movsx from memory: what it adds to the load */
    SL_OP_BRANCH,

    SL_OP_INTEGER,     /* add, and, cmp, a simple lea, movzx or movsx of a register */
    SL_OP_SHIFT,       /* shl, ror, shrx, bt */
    SL_OP_SELECT,      /* cmov, setcc, adc */
    SL_OP_SCALED_LEA,  /* lea with a scaled index */
    SL_OP_THREE_LEA,   /* lea with a base, an index and a displacement */
    SL_OP_MULTIPLY,    /* imul, pext, pdep */
    SL_OP_DIVIDE,      /* div */
    SL_OP_COUNT_BITS,  /* popcnt, lzcnt */
    SL_OP_COUNT_ZEROS, /* tzcnt, blsr, blsi */
    SL_OP_SCAN_BITS,   /* bsr, bsf */
    SL_OP_CRC,         /* crc32 */

    SL_OP_VECTOR,          /* paddb, pand */
    SL_OP_VECTOR_COMPARE,  /* pcmpeqb, pminub */
    SL_OP_VECTOR_AVERAGE,  /* pavgb, paddusb, pabsb */
    SL_OP_VECTOR_SHIFT,    /* psllw */
    SL_OP_VECTOR_SHUFFLE,  /* pshufd, pshufb, palignr: within 16 bytes */
    SL_OP_VECTOR_PERMUTE,  /* vpermq, vpbroadcastb of a register, vinserti128: across them */
    SL_OP_VECTOR_MULTIPLY, /* pmullw, psadbw, gf2p8affineqb */
    SL_OP_SLIDING_SAD,     /* mpsadbw */
    SL_OP_STRING_COMPARE,  /* pcmpestrm, pcmpistri */
    SL_OP_FROM_VECTOR,     /* pmovmskb, movd, ptest, comisd: to a general register or the flags */
    SL_OP_TO_VECTOR,       /* movd, pinsrb, cvtsi2sd, kmov: from a general register */
    SL_OP_TO_MASK,         /* vpcmpeqb or vptestmb into a mask register */
    SL_OP_FROM_MASK,       /* kmov to a general register, kortest */
    SL_OP_MASK,            /* kand, kor */
    SL_OP_FLOAT,           /* mulsd, addsd */
    SL_OP_FLOAT_DIVIDE,    /* divsd, sqrtsd */

    SL_OPERATIONS
} sl_operation;

#endif
