#include "toolchain/code/listing.h"

#include "system/process.h"

#include <inttypes.h>
#include <string.h>

char *sl_disassemble(const char *object, uint64_t from, uint64_t to, GError **error) {
    g_autofree char *start = g_strdup_printf("--start-address=%" PRIu64, from);
    g_autofree char *stop = g_strdup_printf("--stop-address=%" PRIu64, to);
    g_auto(sl_outcome) outcome = {0};
    return sl_run_program((const char *[]){"objdump", "-d", "--no-show-raw-insn", start, stop, "--",
                                           object, NULL},
                          &outcome, error)
               ? g_steal_pointer(&outcome.out)
               : NULL;
}

static void clear_instruction(void *line) {
    g_free(((sl_listed_instruction *)line)->text);
}

/* "jne    40a10 <k_count+0x20>" and "lea    0x0(%rip),%rax   # 40 <table>" lose their symbols. */
static sl_listed_instruction parse_instruction(uint64_t address, const char *text) {
    g_autoptr(GRegex) spaces = g_regex_new("\\s+", G_REGEX_RAW, 0, NULL);
    g_autoptr(GRegex) jump =
        g_regex_new("^((?:j\\w+|b|b\\.\\w+|[ct]bn?z) (?:.* )?)([0-9a-f]+) <", G_REGEX_RAW, 0, NULL);
    g_autofree char *plain = g_regex_replace_literal(spaces, text, -1, 0, " ", 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (g_regex_match(jump, plain, 0, &match)) {
        g_autofree char *target = g_match_info_fetch(match, 2);
        return (sl_listed_instruction){address, strtoull(target, NULL, 16),
                                       g_match_info_fetch(match, 1)};
    }
    const char *comment = strstr(plain, " # ");
    comment = comment ? comment : strstr(plain, " //");
    return (sl_listed_instruction){
        address, 0,
        g_strchomp(g_strndup(plain, comment ? (size_t)(comment - plain) : strlen(plain)))};
}

GArray *sl_parse_listing(const char *listing) {
    GArray *code = g_array_new(FALSE, FALSE, sizeof(sl_listed_instruction));
    g_array_set_clear_func(code, clear_instruction);
    g_auto(GStrv) lines = g_strsplit(listing, "\n", -1);
    for (char **line = lines; *line; line++) {
        char *end = NULL;
        const uint64_t address = strtoull(*line, &end, 16);
        if (end == *line || !g_str_has_prefix(end, ":\t"))
            continue;
        const sl_listed_instruction parsed = parse_instruction(address, end + 2);
        g_array_append_val(code, parsed);
    }
    return code;
}
