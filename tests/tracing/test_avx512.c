/* What the translator makes of AVX-512, read back as text. Nothing here is run, so any x86-64 CPU
 * can check it. */
#ifdef SL_WITH_TRANSLATOR

#include "counters/tracer/x86/instrument.h"
#include "counters/tracer/x86/translate.h"
#include "kernels/registry.h"
#include "testing.h"

#include <glib.h>
#include <string.h>
#include <sys/mman.h>

/* The address of these instructions, assembled among the constants. */
#define CODE(text)                                                                                 \
    ({                                                                                             \
        uintptr_t address;                                                                         \
        __asm__(".pushsection .rodata\n.intel_syntax noprefix\n1: " text                           \
                "\n.att_syntax\n.popsection\nlea 1b(%%rip), %0"                                    \
                : "=r"(address));                                                                  \
        address;                                                                                   \
    })

/* The instrumented copy, which logs at r14 by way of r15. */
static char *copy_of(uintptr_t address, sl_decoded *decoded) {
    static uint8_t code[512];
    static uint64_t spill;
    sl_emitter out = {.at = code};
    assert_null(sl_decode(address, decoded));
    sl_instrument(&(sl_instrumenter){&out, ZYDIS_REGISTER_R14, ZYDIS_REGISTER_R15, &spill, 0, 1},
                  decoded);
    assert_false(out.failed);
    GString *text = g_string_new("");
    ZydisDisassembledInstruction read;
    for (const uint8_t *at = code; at < out.at; at += read.info.length) {
        assert_true(ZYAN_SUCCESS(
            ZydisDisassembleIntel(ZYDIS_MACHINE_MODE_LONG_64, (uintptr_t)at, at, 15, &read)));
        g_string_append_printf(text, "%s; ", read.text);
    }
    return g_string_free(text, FALSE);
}

/* `logging` is all that comes before the instruction itself. */
static void expect(uintptr_t address, sl_access_shape shape, unsigned bytes, unsigned elements,
                   const char *logging) {
    sl_decoded decoded;
    ZydisDisassembledInstruction original;
    g_autofree char *copy = copy_of(address, &decoded);
    ZydisDisassembleIntel(ZYDIS_MACHINE_MODE_LONG_64, address, (const void *)address, 15,
                          &original);
    g_autofree char *expected = g_strconcat(logging, original.text, "; ", NULL);
    assert_string_equal(copy, expected);
    assert_int_equal(decoded.accesses[0].shape, shape);
    assert_int_equal(decoded.accesses[0].bytes, bytes);
    assert_int_equal(decoded.accesses[0].elements, elements);
}

#define ADDRESS(operand) "lea r15, [" operand "]; mov [r14+0x08], r15; "
#define MASK(move) move "; mov [r14+0x10], r15; "

TEST(logs_addresses_and_masks) {
    /* This displacement is encoded as one byte, to be multiplied by 64. */
    expect(CODE("vmovdqu8 zmm1, [rdi + rsi + 128]"), SL_SHAPE_PLAIN, 64, 0,
           ADDRESS("rdi+rsi*1+0x80"));
    expect(CODE("vmovdqu8 zmm1%{k3%}%{z%}, [r13 - 64]"), SL_SHAPE_MASKED, 64, 64,
           ADDRESS("r13-0x40") MASK("kmovq r15, k3"));
    expect(CODE("vmovdqu8 [r12]%{k2%}, ymm17"), SL_SHAPE_MASKED, 32, 32,
           ADDRESS("r12") MASK("kmovq r15, k2"));
    expect(CODE("vpcmpeqb k1%{k2%}, xmm16, [rsi]"), SL_SHAPE_MASKED, 16, 16,
           ADDRESS("rsi") MASK("kmovw r15d, k2"));
    expect(CODE("vpmovzxbw zmm1%{k1%}, [rdi]"), SL_SHAPE_MASKED, 32, 32,
           ADDRESS("rdi") MASK("kmovq r15, k1"));
    expect(CODE("vpandq zmm1%{k1%}, zmm2, [rdi]"), SL_SHAPE_MASKED, 64, 8,
           ADDRESS("rdi") MASK("kmovw r15d, k1"));
    expect(CODE("vpcompressd [rdi]%{k1%}, zmm1"), SL_SHAPE_PACKED, 64, 16,
           ADDRESS("rdi") MASK("kmovw r15d, k1"));
}

TEST(knows_which_masks_spare_no_memory) {
    expect(CODE("vpermb zmm1%{k1%}, zmm2, [rdi]"), SL_SHAPE_PLAIN, 64, 0, ADDRESS("rdi"));
    expect(CODE("vpaddd zmm1%{k1%}, zmm2, [rdi + 8]%{1to16%}"), SL_SHAPE_PLAIN, 4, 0,
           ADDRESS("rdi+0x08"));
    expect(CODE("vpbroadcastb zmm1%{k1%}, [rdi]"), SL_SHAPE_PLAIN, 1, 0, ADDRESS("rdi"));
}

TEST(logs_the_indexes_of_gathers) {
    expect(CODE("vpgatherqd ymm1%{k1%}, [rdi + zmm18 * 4 + 8]"), SL_SHAPE_GATHER, 4, 8,
           ADDRESS("rdi+0x08") MASK("kmovw r15d, k1") "vmovdqu64 zmmword ptr [r14+0x18], zmm18; ");
    expect(CODE("vpscatterdq [rdi + ymm3 * 8]%{k7%}, zmm1"), SL_SHAPE_GATHER, 8, 8,
           ADDRESS("rdi") MASK("kmovw r15d, k7") "vmovdqu64 ymmword ptr [r14+0x18], ymm3; ");
}

TEST(moves_a_relative_operand_to_a_register) {
    sl_decoded decoded;
    const uintptr_t address = CODE("vpternlogd zmm20, zmm2, [rip + 0x1000], 0x96");
    g_autofree char *copy = copy_of(address, &decoded);
    g_autofree char *expected =
        g_strdup_printf("mov rax, 0x%" G_GINTPTR_MODIFIER
                        "X; vpternlogd zmm20, zmm2, [rax+0x1000], 0x96; mov rax, [",
                        address + decoded.zydis.length);
    assert_holds(copy, expected);
}

static void add_block(GArray *waiting, const sl_code_cache *cache, uintptr_t address) {
    if (!sl_translated(cache, address))
        g_array_append_val(waiting, address);
}

/* Translates all that direct branches reach from `entry`. Returns how many accesses are masked. */
static size_t translate_from(sl_code_cache *cache, uintptr_t entry) {
    size_t masked = 0;
    g_autoptr(GArray) waiting = g_array_new(FALSE, FALSE, sizeof(uintptr_t));
    add_block(waiting, cache, entry);
    for (guint i = 0; i < waiting->len; i++) {
        const uintptr_t address = g_array_index(waiting, uintptr_t, i);
        const char *reason = NULL;
        if (sl_translated(cache, address))
            continue;
        if (!sl_translate(cache, address, &reason)) {
            /* gcc 14 ends a path that cannot be taken with ud2. */
            assert_string_equal(reason, "it raises a trap");
            continue;
        }
        const sl_block *block = &cache->translations[cache->translation_count - 1].block;
        for (size_t j = 0; j < block->access_count; j++)
            masked += block->accesses[j].shape == SL_SHAPE_MASKED;
        if (block->target)
            add_block(waiting, cache, block->target);
        if (block->branch == SL_NO_BRANCH || block->branch == SL_CONDITIONAL ||
            block->branch == SL_CALL)
            add_block(waiting, cache, block->end);
    }
    return masked;
}

TEST(translates_every_block_of_the_avx512_kernels) {
    sl_code_cache *cache = mmap(NULL, sizeof *cache, PROT_READ | PROT_WRITE,
                                MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_32BIT, -1, 0);
    assert_ptr_not_equal(cache, MAP_FAILED);
    sl_code_cache_init(cache, 0);
    size_t masked = 0;
    for (size_t i = 0; i < sl_linked_kernel_count; i++) {
        const sl_kernel *kernel = sl_linked_kernels[i].kernel;
        if (g_strcmp0(sl_linked_kernels[i].isa, "avx512") == 0)
            masked += translate_from(cache, (uintptr_t)kernel->count) +
                      translate_from(cache, (uintptr_t)kernel->first);
    }
    assert_true(cache->translation_count > 200 && masked > 5);
    munmap(cache, sizeof *cache);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(logs_addresses_and_masks),
        cmocka_unit_test(knows_which_masks_spare_no_memory),
        cmocka_unit_test(logs_the_indexes_of_gathers),
        cmocka_unit_test(moves_a_relative_operand_to_a_register),
        cmocka_unit_test(translates_every_block_of_the_avx512_kernels)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#else
int main(void) {
    return 77;
}
#endif
