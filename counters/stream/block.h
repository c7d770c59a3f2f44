/* Machine code as the models see it: basic blocks of described instructions, with no encodings. */
#ifndef SL_COUNTERS_STREAM_BLOCK_H
#define SL_COUNTERS_STREAM_BLOCK_H

#include <stdbool.h>
#include <stdint.h>

/* Registers are numbered from these. Parts of a register share its number. */
enum {
    SL_FIRST_GENERAL_REGISTER = 0,
    SL_FIRST_VECTOR_REGISTER = 16,
    SL_FIRST_MASK_REGISTER = 48,
    SL_FLAGS_REGISTER = 56,
    SL_REGISTERS = 57,
};

enum { SL_MOST_SOURCES = 6, SL_MOST_RESULTS = 4, SL_MOST_BLOCK_INSTRUCTIONS = 64 };
enum { SL_MOST_BLOCK_ACCESSES = 2 * SL_MOST_BLOCK_INSTRUCTIONS };

/* How a block ends. One that is cut short has no branch, and falls into the next. */
typedef enum {
    SL_NO_BRANCH,
    SL_CONDITIONAL,
    SL_JUMP,
    SL_CALL,
    SL_RETURN,
    SL_INDIRECT_JUMP,
    SL_INDIRECT_CALL,
} sl_branch_kind;

/* Which bytes a memory operand touches, and so which words the stream holds for it. */
typedef enum {
    SL_SHAPE_PLAIN,  /* all: its address */
    SL_SHAPE_MASKED, /* the elements whose bits are set: its address, and the mask */
    SL_SHAPE_PACKED, /* as many elements as bits are set (compress, expand): likewise */
    SL_SHAPE_STRING, /* a `rep`: its address before, and after */
    SL_SHAPE_GATHER, /* the address without the index, the mask, and 64 bytes of indexes */
} sl_access_shape;

/* A memory operand. Those of push, pop, call and return are among them. */
typedef struct {
    uint16_t bytes;      /* in all; for a string or a gather, of one element */
    uint8_t shape;       /* an sl_access_shape */
    uint8_t elements;    /* unless it is plain or a string */
    uint8_t index_bytes; /* of a gather */
    uint8_t scale;       /* of the index; 0 without one */
    bool displaced;      /* the address has a constant term */
    bool loads, stores;  /* both, for a read-modify-write; neither, for the next two */
    bool prefetch, flush;
    bool second;            /* of its instruction's two */
    uint8_t register_count; /* that form the address */
    uint8_t registers[2];
} sl_access;

/* Its registers are those of the dataflow. So the stack pointer of push, pop, call and return is
 * left out, and a zeroing idiom reads nothing. A write that keeps part of a register also reads it,
 * and the flags are read only where they are tested. */
typedef struct {
    uint8_t length;    /* in bytes */
    uint8_t operation; /* an sl_operation */
    uint8_t width;     /* of its widest operand, in bytes */
    bool fused;        /* a compare or test that is followed by the block's conditional branch */
    uint8_t source_count, result_count;
    uint8_t access_count; /* it has the block's next so many */
    uint8_t sources[SL_MOST_SOURCES], results[SL_MOST_RESULTS];
} sl_instruction;

/* What one run of a block counts as, with each access taken once: a vector, to add in one step. */
typedef uint32_t sl_block_tally __attribute__((vector_size(16)));
enum { SL_TALLY_INSTRUCTIONS, SL_TALLY_LOADS, SL_TALLY_STORES, SL_TALLY_BRANCHES };

/* Blocks may overlap, where one is entered in the middle of another. */
typedef struct {
    sl_block_tally tally;
    const sl_access *accesses;
    const sl_instruction *instructions;
    uintptr_t start, last, end; /* of the block, of its last instruction, and just after that */
    uintptr_t target;           /* of a direct branch */
    uint32_t words;             /* of its record in the stream */
    uint16_t instruction_count, access_count;
    uint8_t branch; /* an sl_branch_kind */
    bool plain;     /* each access is plain, and either a load or a store */
} sl_block;

#endif
