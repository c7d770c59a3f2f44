/* The vector kernels on long texts, in each instruction set that this CPU runs. */
#include "kernels/registry.h"
#include "long_texts.h"
#include "testing.h"
#include "toolchain/catalog.h"

TEST(every_form_is_right_on_long_texts) {
    size_t forms = 0;
    for (size_t i = 0; i < sl_linked_kernel_count; i++) {
        const sl_linked_kernel *linked = &sl_linked_kernels[i];
        if (!g_str_has_prefix(linked->source, "vector/") || !sl_cpu_runs(linked->isa))
            continue;
        if (!passes_long_texts(linked->kernel, 400))
            fail_msg("in %s", linked->symbol);
        forms++;
    }
    assert_true(forms >= 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_form_is_right_on_long_texts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
