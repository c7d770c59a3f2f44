#include "counters/tracer/x86/classify.h"

#include "counters/core/operations.h"

#include <glib.h>
#include <string.h>

/* The first row with a word that begins the mnemonic gives the class. A vector instruction's "v"
 * is left out. */
typedef struct {
    sl_operation operation;
    const char *words;
} named_class;

static const named_class scalar_classes[] = {
    {SL_OP_NONE, "nop endbr vzero"},
    {SL_OP_SELECT, "cmov set adc sbb"},
    {SL_OP_SHIFT, "sh sa ro rc bt bextr bzhi"},
    {SL_OP_MULTIPLY, "imul mul pext pdep"},
    {SL_OP_DIVIDE, "div idiv"},
    {SL_OP_COUNT_BITS, "popcnt lzcnt"},
    {SL_OP_COUNT_ZEROS, "tzcnt bls"},
    {SL_OP_SCAN_BITS, "bsf bsr"},
    {SL_OP_CRC, "crc32"},
    {SL_OP_INTEGER, NULL},
};

static const named_class vector_classes[] = {
    {SL_OP_SLIDING_SAD, "mpsadbw"},
    {SL_OP_VECTOR_MULTIPLY, "pmul pmadd psad dbpsad gf2p8 pclmul"},
    {SL_OP_VECTOR_COMPARE, "pcmpeq pcmpgt pmin pmax"},
    {SL_OP_VECTOR_AVERAGE, "pavg padds paddus psubs psubus pabs psign"},
    {SL_OP_VECTOR_SHIFT, "psllw pslld psllq psllv psrlw psrld psrlq psrlv psra pro pshld pshrd"},
    {SL_OP_VECTOR_SHUFFLE, "pshuf shufp palignr punpck unpck pack pinsr movhl movlh movddup"},
    {SL_OP_VECTOR_PERMUTE,
     "perm pbroadcast broadcast insert extract align shuf pmovzx pmovsx pcompress pexpand"},
    {SL_OP_FLOAT_DIVIDE, "div sqrt"},
    {SL_OP_FLOAT, "add sub mul fm fnm cvt round"},
    {SL_OP_VECTOR, NULL},
};

static bool begins_with_any(const char *name, const char *words) {
    for (const char *word = words; *word; word += strspn(word, " ")) {
        const size_t length = strcspn(word, " ");
        if (strncmp(name, word, length) == 0)
            return true;
        word += length;
    }
    return false;
}

static sl_operation class_named(const named_class *classes, const char *name) {
    while (classes->words && !begins_with_any(name, classes->words))
        classes++;
    return classes->operation;
}

enum { GENERAL = 1, VECTOR = 2, MASK = 4 }; /* the flags count as general */

static unsigned files_of(const uint8_t *registers, size_t count) {
    unsigned files = 0;
    for (size_t i = 0; i < count; i++)
        files |= registers[i] < SL_FIRST_VECTOR_REGISTER || registers[i] == SL_FLAGS_REGISTER
                     ? GENERAL
                 : registers[i] < SL_FIRST_MASK_REGISTER ? VECTOR
                                                         : MASK;
    return files;
}

static sl_operation class_of_lea(const ZydisDecodedOperand *address) {
    if (address->mem.base && address->mem.index && address->mem.disp.value)
        return SL_OP_THREE_LEA;
    return address->mem.scale > 1 ? SL_OP_SCALED_LEA : SL_OP_INTEGER;
}

/* Both sources are one register, so the result is zero whatever that holds. */
static bool is_zeroing_idiom(const char *name, const ZydisDecodedInstruction *zydis,
                             const ZydisDecodedOperand *operands, const sl_instruction *described) {
    if (!begins_with_any(name, "xor sub pxor psub kxor") || described->source_count != 1 ||
        described->access_count > 0 || described->width < 4)
        return false;
    return operands[zydis->operand_count_visible - 1].type == ZYDIS_OPERAND_TYPE_REGISTER &&
           !begins_with_any(name, "subs subp");
}

static sl_operation class_of_vector(const char *name, const sl_instruction *described) {
    const unsigned from = files_of(described->sources, described->source_count);
    const unsigned to = files_of(described->results, described->result_count);
    if (begins_with_any(name, "pcmpestr pcmpistr"))
        return SL_OP_STRING_COMPARE;
    if (to & GENERAL)
        return from & VECTOR ? SL_OP_FROM_VECTOR : SL_OP_FROM_MASK;
    if (from & GENERAL)
        return SL_OP_TO_VECTOR;
    if (to & MASK)
        return from & VECTOR ? SL_OP_TO_MASK : SL_OP_MASK;
    if (begins_with_any(name, "pslldq psrldq"))
        return SL_OP_VECTOR_SHUFFLE;
    return class_named(vector_classes, name);
}

static sl_operation class_of(const char *name, const ZydisDecodedInstruction *zydis,
                             const ZydisDecodedOperand *operands, const sl_instruction *described) {
    const ZydisInstructionCategory category = zydis->meta.category;
    if (zydis->meta.branch_type != ZYDIS_BRANCH_TYPE_NONE)
        return SL_OP_BRANCH;
    if (zydis->mnemonic == ZYDIS_MNEMONIC_LEA)
        return class_of_lea(&operands[1]);
    if (described->access_count > 0 && begins_with_any(name, "movsx"))
        return SL_OP_SIGN_EXTEND;
    if (described->access_count > 0 &&
        (category == ZYDIS_CATEGORY_PUSH || category == ZYDIS_CATEGORY_POP ||
         begins_with_any(name, "mov kmov lddqu prefetch leave")))
        return SL_OP_NONE;
    const unsigned from = files_of(described->sources, described->source_count);
    const unsigned to = files_of(described->results, described->result_count);
    if (begins_with_any(name, "mov") && from == to && described->source_count == 1 &&
        operands[0].size == operands[1].size && operands[0].size >= 32)
        return SL_OP_MOVE;
    if ((from | to) & (VECTOR | MASK))
        return class_of_vector(name, described);
    return class_named(scalar_classes, ZydisMnemonicGetString(zydis->mnemonic));
}

void sl_classify(const ZydisDecodedInstruction *zydis, const ZydisDecodedOperand *operands,
                 sl_instruction *described) {
    const char *mnemonic = ZydisMnemonicGetString(zydis->mnemonic);
    const char *name = mnemonic + (*mnemonic == 'v');
    if (is_zeroing_idiom(name, zydis, operands, described)) {
        described->source_count = 0;
        described->operation = SL_OP_NONE;
    } else {
        described->operation = (uint8_t)class_of(name, zydis, operands, described);
    }
}

/* As on Intel's cores since Sandy Bridge and AMD's since Zen 3. Earlier ones fuse only compares. */
bool sl_can_fuse(const ZydisDecodedInstruction *zydis) {
    const bool memory = zydis->attributes & ZYDIS_ATTRIB_HAS_MODRM && zydis->raw.modrm.mod != 3;
    switch (zydis->mnemonic) {
    case ZYDIS_MNEMONIC_CMP:
    case ZYDIS_MNEMONIC_TEST:
        return !(memory && zydis->raw.imm[0].size > 0);
    case ZYDIS_MNEMONIC_ADD:
    case ZYDIS_MNEMONIC_SUB:
    case ZYDIS_MNEMONIC_AND:
    case ZYDIS_MNEMONIC_INC:
    case ZYDIS_MNEMONIC_DEC:
        return !memory;
    default:
        return false;
    }
}
