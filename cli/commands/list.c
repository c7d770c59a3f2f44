#include "cli/command.h"
#include "system/console.h"
#include "toolchain/catalog/isa.h"
#include "toolchain/catalog/selection.h"

#include <string.h>

/* Leaves out the instruction sets that this CPU lacks. */
static json_t *describe_values(const sl_axis *axis) {
    json_t *values = json_array();
    for (char **value = axis->values; *value; value++)
        if (strcmp(axis->name, "isa") != 0 || sl_cpu_runs(*value))
            json_array_append_new(values, sl_axis_value(*value));
    return values;
}

static json_t *describe(const sl_kernel_source *source) {
    json_t *axes = json_object();
    json_t *defaults = json_object();
    for (guint i = 0; i < source->axes->len; i++) {
        const sl_axis *axis = source->axes->pdata[i];
        json_object_set_new(axes, axis->name, describe_values(axis));
        json_object_set_new(defaults, axis->name, sl_axis_value(axis->default_value));
    }
    return json_pack("{so so so ss so so sI so}", "name", sl_json_text(source->name), "family",
                     sl_json_text(source->family), "reference", sl_json_text(source->reference),
                     "origin", sl_origin_name(source->origin), "axes", axes, "defaults", defaults,
                     "min_length", (json_int_t)source->min_length, "max_length",
                     source->max_length ? json_integer((json_int_t)source->max_length)
                                        : json_null());
}

static void print_axis(const sl_axis *axis, int indent) {
    printf("%*s%s=%s", indent, "", axis->name, axis->default_value);
    for (char **value = axis->values; *value; value++)
        if (strcmp(*value, axis->default_value) != 0 &&
            (strcmp(axis->name, "isa") != 0 || sl_cpu_runs(*value)))
            printf(",%s", *value);
}

static void print_table(const GPtrArray *sources) {
    int name_width = (int)strlen("kernel");
    int family_width = (int)strlen("family");
    for (guint i = 0; i < sources->len; i++) {
        const sl_kernel_source *source = sources->pdata[i];
        name_width = MAX(name_width, (int)strlen(source->name));
        family_width = MAX(family_width, (int)strlen(source->family));
    }
    printf("%-*s  %-*s  %-8s  reference, then axes (the default first)\n", name_width, "kernel",
           family_width, "family", "lengths");
    for (guint i = 0; i < sources->len; i++) {
        const sl_kernel_source *source = sources->pdata[i];
        g_autofree char *lengths =
            source->max_length ? g_strdup_printf("%zu-%zu", source->min_length, source->max_length)
                               : g_strdup_printf("%zu+", source->min_length);
        g_autofree char *name = sl_printable(source->name);
        g_autofree char *reference = sl_printable(source->reference);
        printf("%-*s  %-*s  %-8s  %s\n", name_width, name, family_width, source->family, lengths,
               reference);
        for (guint j = 0; j < source->axes->len; j++)
            print_axis(source->axes->pdata[j], j == 0 ? name_width + family_width + 16 : 1);
        if (source->axes->len > 0)
            putchar('\n');
    }
}

static sl_exit list(const sl_arguments *arguments, GError **error) {
    g_autoptr(GArray) selection = sl_select(sl_matrix_flags.kernels, error);
    if (!selection)
        return SL_EXIT_BAD_INPUT;
    g_autoptr(GPtrArray) sources = g_ptr_array_new();
    g_autoptr(json_t) described = json_array();
    for (guint i = 0; i < selection->len; i++) {
        const sl_kernel_source *source = g_array_index(selection, sl_selected, i).source;
        if (g_ptr_array_find(sources, source, NULL))
            continue;
        g_ptr_array_add(sources, (void *)source);
        json_array_append_new(described, describe(source));
    }
    if (arguments->json)
        sl_json_print(described, stdout);
    else
        print_table(sources);
    return SL_EXIT_DONE;
}

const sl_command sl_command_list = {
    .name = "list",
    .summary = "Show the kernels, with their axes and the pattern lengths that they take",
    .examples = "  skiploop list\n"
                "  skiploop list -k 'scout*' --json\n",
    .options = sl_kernel_options,
    .run = list,
};
