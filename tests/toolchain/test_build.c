#include "testing.h"

#include "kernels/registry.h"
#include "system/disk/files.h"
#include "system/disk/output.h"
#include "toolchain/build/build.h"
#include "toolchain/build/refusals.h"
#include "toolchain/catalog/isa.h"
#include "toolchain/catalog/matrix.h"

#include <dlfcn.h>
#include <math.h>
#include <string.h>

static char *scratch;

static void replace(char **text, const char *value) {
    g_free(*text);
    *text = g_strdup(value);
}

static sl_variant *unbuilt(const char *spec, const char *cflags) {
    sl_variant *variant = sl_variant_new(spec, NULL);
    assert_non_null(variant);
    replace(&variant->cflags, cflags);
    return variant;
}

static sl_variant *built(const char *spec, const char *cflags) {
    sl_variant *variant = unbuilt(spec, cflags);
    assert_true(sl_build(&variant, 1, INFINITY, NULL));
    return variant;
}

static const sl_kernel *loaded(const sl_variant *variant, size_t offset) {
    assert_int_equal(variant->code.state, SL_BUILT);
    void *module = dlopen(variant->code.objects[offset], RTLD_NOW | RTLD_LOCAL);
    assert_non_null(module);
    return dlsym(module, variant->code.symbol);
}

static uintptr_t shift_at(const sl_variant *variant, size_t offset) {
    return ((uintptr_t)loaded(variant, offset)->count - (uintptr_t)loaded(variant, 0)->count) % 64;
}

/* gcc 14 aligns small loops to 32 or 64 bytes, and the linker rounds each offset up to that. */
static bool has_offsets(const sl_variant *variant, uintptr_t alignment) {
    for (size_t i = 1; i < SL_CODE_OFFSETS; i++) {
        const uintptr_t shift = (16 * i + alignment - 1) / alignment * alignment;
        if (shift_at(variant, i) != shift % 64)
            return false;
    }
    return true;
}

static void assert_four_offsets(const sl_variant *variant) {
    const bool may_align =
        strtol(variant->code.cc_version, NULL, 10) >= 14 && strcmp(variant->cc, "gcc") == 0;
    assert_true(has_offsets(variant, 16) ||
                (may_align && (has_offsets(variant, 32) || has_offsets(variant, 64))));
}

static char *written(const char *name, const char *text) {
    char *path = g_build_filename(scratch, name, NULL);
    assert_true(g_file_set_contents(path, text, -1, NULL));
    return path;
}

/* A kernel whose one constant, in a table of its own, comes from a header. */
static char *written_kernel(const char *name, const char *about) {
    g_autofree char *file = g_strconcat(name, ".c", NULL);
    g_autofree char *text = g_strdup_printf(
        "#include \"parts/no_tables.h\"\n#include \"%s.h\"\n"
        "#define K_ABOUT .name = \"%s\", %s\n"
        "static const size_t k_answers[] = {5, ANSWER, 7, 1};\n"
        "K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t,\n"
        "                       size_t n, sl_hits *hits) { hits->count = k_answers[m %% 4]; }\n",
        name, name, about);
    return written(file, text);
}

static void write_answer(const char *name, int answer) {
    g_autofree char *file = g_strconcat(name, ".h", NULL);
    g_autofree char *text = g_strdup_printf("#define ANSWER %d\n", answer);
    g_free(written(file, text));
}

static size_t answer_of(const sl_variant *variant) {
    return loaded(variant, 0)->count(NULL, "a", 1, "a", 1);
}

TEST(every_default_is_linked_at_four_offsets) {
    g_autoptr(GPtrArray) variants = sl_matrix_expand(&(sl_matrix_request){0}, NULL);
    assert_true(sl_build((sl_variant **)variants->pdata, variants->len, 0, NULL));
    for (guint i = 0; i < variants->len; i++) {
        const sl_variant *variant = variants->pdata[i];
        assert_true(variant->code.linked);
        assert_true(variant->code.bytes > 0);
        assert_string_equal(loaded(variant, 0)->name, variant->source->name);
        assert_four_offsets(variant);
    }
}

TEST(compiled_code_equals_linked_code) {
    static const char *const kernels[] = {"toolkit", "libc", "rare-bytes:isa=portable"};
    for (size_t i = 0; i < G_N_ELEMENTS(kernels); i++) {
        g_autoptr(sl_variant) linked = built(kernels[i], "");
        g_autoptr(sl_variant) compiled = built(kernels[i], "-DIDLE");
        assert_false(compiled->code.linked);
        assert_string_equal(compiled->code.hash, linked->code.hash);
        assert_int_equal(compiled->code.bytes, linked->code.bytes);
        assert_string_equal(compiled->code.cc_version, sl_linked_compiler_version);
        assert_four_offsets(compiled);
        for (size_t offset = 0; offset < SL_CODE_OFFSETS; offset++)
            assert_int_equal(shift_at(compiled, offset), shift_at(linked, offset));
    }
    g_autoptr(sl_variant) libc = built("libc", "");
    assert_true(g_strv_contains((const char *const *)libc->code.calls, "memmem"));
}

static char *hash_of(const char *name, const char *about, int answer) {
    write_answer(name, answer);
    g_autofree char *path = written_kernel(name, about);
    g_autoptr(sl_variant) variant = built(path, "");
    assert_int_equal(answer_of(variant), answer);
    return g_strdup(variant->code.hash);
}

TEST(the_hash_covers_constants_and_flags_but_no_names) {
    g_autofree char *plain = hash_of("plain", ".family = \"a\"", 2);
    g_autofree char *renamed = hash_of("renamed", ".family = \"another\"", 2);
    g_autofree char *constant = hash_of("constant", ".family = \"a\"", 3);
    g_autofree char *flagged = hash_of("flagged", ".family = \"a\", .wildcards = 1", 2);
    assert_string_equal(plain, renamed);
    assert_string_not_equal(plain, constant);
    assert_string_not_equal(plain, flagged);
}

TEST(the_cache_notices_a_changed_header_and_damage) {
    write_answer("cached", 2);
    g_autofree char *path = written_kernel("cached", ".min_length = 1");
    g_autoptr(sl_variant) asked = unbuilt(path, "");
    assert_true(sl_needs_compiling(asked));
    sl_variant_free(built(path, ""));
    assert_false(sl_needs_compiling(asked));

    write_answer("cached", 9);
    assert_true(sl_needs_compiling(asked));
    g_autoptr(sl_variant) changed = built(path, "");
    assert_false(sl_needs_compiling(asked));

    assert_true(g_file_set_contents(changed->code.objects[3], "cut short", -1, NULL));
    assert_true(sl_needs_compiling(asked));
    g_autoptr(sl_variant) mended = built(path, "");
    assert_int_equal(answer_of(mended), 9);
    assert_four_offsets(mended);
}

TEST(a_header_is_an_input_whether_compiled_or_cached) {
    write_answer("kept", 2);
    g_autofree char *path = written_kernel("kept", ".min_length = 1");
    g_autofree char *header = g_build_filename(scratch, "kept.h", NULL);
    sl_variant_free(built(path, ""));
    assert_false(sl_check_not_input(header, NULL));

    write_answer("kept", 2); /* the same text in a new file */
    g_autoptr(sl_variant) cached = unbuilt(path, "");
    assert_false(sl_needs_compiling(cached));
    assert_false(sl_check_not_input(header, NULL));
}

TEST(one_offset_does_not_pass_for_four) {
    g_autoptr(sl_variant) variant = unbuilt("brute-force:width=16", "");
    g_autoptr(sl_variant) timed = sl_variant_copy(variant);
    variant->untimed = true;
    assert_true(sl_build(&variant, 1, INFINITY, NULL));
    assert_int_equal(loaded(variant, 3)->symbol_bytes, 2);
    assert_true(sl_needs_compiling(timed));
    assert_true(sl_build(&timed, 1, 0, NULL));
    assert_int_equal(timed->code.state, SL_UNBUILT);
}

TEST(the_sieve_agrees_with_the_compiler) {
    char *kernels[] = {"toolkit:skip=none,fast,shift=md2,d2,table=int,char", NULL};
    g_autoptr(GPtrArray) variants =
        sl_matrix_expand(&(sl_matrix_request){.kernels = kernels}, NULL);
    sl_find_refusals((sl_variant **)variants->pdata, variants->len, scratch);
    size_t valid = 0;
    for (guint i = 0; i < variants->len; i++) {
        const sl_variant *sieved = variants->pdata[i];
        g_autoptr(sl_variant) compiled = sl_variant_copy(sieved);
        assert_true(sl_build(&compiled, 1, INFINITY, NULL));
        assert_int_equal(g_strcmp0(sieved->code.reason, compiled->code.reason), 0);
        valid += compiled->code.state == SL_BUILT;
    }
    assert_in_range(valid, 1, variants->len - 1);
}

TEST(avx512_is_found_in_the_code) {
    if (!sl_cpu_runs("sse2"))
        skip();
    static const char *const bodies[] = {"", "__asm__(\"vpxorq %zmm17, %zmm17, %zmm17\");"};
    for (size_t i = 0; i < G_N_ELEMENTS(bodies); i++) {
        g_autofree char *name = g_strdup_printf("vectors%zu.c", i);
        g_autofree char *text = g_strdup_printf(
            "void *find(const void *t, long n, const void *p, long m) { %s return 0; }", bodies[i]);
        g_autofree char *path = written(name, text);
        g_autoptr(sl_variant) variant = built(path, "");
        assert_int_equal(variant->code.uses_avx512, i == 1);
    }
}

TEST(many_relocations_leave_room_for_the_code) {
    g_autofree char *path = written(
        "large.c", "static char cell; char *cells[20000] = {[0 ... 19999] = &cell};\n"
                   "void *find(const void *t, long n, const void *p, long m) { return cells[n]; }");
    g_autoptr(sl_variant) variant = built(path, "");
    assert_four_offsets(variant);
}

int main(void) {
    scratch = g_dir_make_tmp("skiploop test $ XXXXXX", NULL);
    g_setenv("XDG_CACHE_HOME", scratch, TRUE);
    g_unsetenv("SKIPLOOP_PEERS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_default_is_linked_at_four_offsets),
        cmocka_unit_test(compiled_code_equals_linked_code),
        cmocka_unit_test(the_hash_covers_constants_and_flags_but_no_names),
        cmocka_unit_test(the_cache_notices_a_changed_header_and_damage),
        cmocka_unit_test(a_header_is_an_input_whether_compiled_or_cached),
        cmocka_unit_test(one_offset_does_not_pass_for_four),
        cmocka_unit_test(the_sieve_agrees_with_the_compiler),
        cmocka_unit_test(many_relocations_leave_room_for_the_code),
        cmocka_unit_test(avx512_is_found_in_the_code),
    };
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    sl_remove_folder(scratch);
    return failed;
}
