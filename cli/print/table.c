#include "cli/print/table.h"

#include "system/console.h"

#include <math.h>
#include <string.h>

struct sl_table {
    char *align;
    size_t columns;
    GPtrArray *fields; /* NULL where the field before runs on */
    int *widths;
};

sl_table *sl_table_new(const char *align) {
    sl_table *table = g_new(sl_table, 1);
    *table = (sl_table){g_strdup(align), strlen(align), g_ptr_array_new_with_free_func(g_free),
                        g_new0(int, strlen(align))};
    return table;
}

void sl_table_add(sl_table *table, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    char *field = sl_printable(text);
    int *width = &table->widths[table->fields->len % table->columns];
    *width = MAX(*width, (int)g_utf8_strlen(field, -1));
    g_ptr_array_add(table->fields, field);
}

static int decimals_for(double value) {
    return value == 0 ? 0 : (int)CLAMP(2 - floor(log10(fabs(value))), 0, 6);
}

char *sl_format_number(double value) {
    return isfinite(value) ? g_strdup_printf("%.*f", decimals_for(value), value) : g_strdup("-");
}

void sl_table_add_number(sl_table *table, double value) {
    g_autofree char *text = sl_format_number(value);
    sl_table_add(table, "%s", text);
}

char *sl_format_ratio(sl_estimate ratio) {
    const double value = ratio.value, low = ratio.low, high = ratio.high;
    if (isnan(value))
        return g_strdup("-");
    const int decimals = decimals_for(value);
    if (!(low < high))
        return g_strdup_printf("%.*fx", decimals, value);
    return g_strdup_printf("%.*fx (%.*f-%.*f)", decimals, value, decimals, low, decimals, high);
}

void sl_table_add_ratio(sl_table *table, sl_estimate ratio) {
    g_autofree char *text = sl_format_ratio(ratio);
    sl_table_add(table, "%s", text);
}

void sl_table_end_row(sl_table *table, const char *text) {
    g_ptr_array_add(table->fields, sl_printable(text));
    while (table->fields->len % table->columns != 0)
        g_ptr_array_add(table->fields, NULL);
}

static char *format_row(const sl_table *table, char *const *fields) {
    GString *line = g_string_new(NULL);
    for (size_t c = 0; c < table->columns && fields[c]; c++) {
        const bool runs_on = c + 1 < table->columns && !fields[c + 1];
        const int spare =
            runs_on ? 0 : MAX(table->widths[c] - (int)g_utf8_strlen(fields[c], -1), 0);
        const int before = table->align[c] == 'r' ? spare : 0;
        g_string_append_printf(line, "%*s%s%*s", before + 2, "", fields[c], spare - before, "");
    }
    return g_strchomp(g_string_free(line, FALSE));
}

void sl_table_print(sl_table *table) {
    sl_table_print_to(table, stdout);
}

void sl_table_print_to(sl_table *table, FILE *stream) {
    sl_progress_end();
    for (size_t first = 0; first + table->columns <= table->fields->len; first += table->columns) {
        g_autofree char *line = format_row(table, (char **)table->fields->pdata + first);
        const bool bold = first == 0 && sl_wants_colour(stream);
        fprintf(stream, "%s%s%s\n", bold ? "\033[1m" : "", line, bold ? "\033[0m" : "");
    }
    g_ptr_array_unref(table->fields);
    g_free(table->align);
    g_free(table->widths);
    g_free(table);
}

void sl_print_line(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *line = sl_printable(text);
    sl_progress_end();
    puts(line);
}

void sl_print_lines(const GPtrArray *lines) {
    for (guint i = 0; i < lines->len; i++)
        sl_print_line("%s", (const char *)lines->pdata[i]);
}
