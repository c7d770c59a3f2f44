#include "bench/counting/annotation.h"

#include "bench/launch/launch.h"
#include "system/console.h"
#include "toolchain/build/build.h"
#include "toolchain/code/listing.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { LONGEST_INSTRUCTION = 15, LONGEST_GAP = 4096 };

/* Timed builds have no line tables. So it is built again with them, and that build is traced if
 * its machine code is the same. Otherwise this is NULL, and `lack` says why. */
static sl_variant *build_with_lines(const sl_variant *timed, char **lack) {
    if (timed->source->origin == SL_ORIGIN_PEER || sl_source_is_binary(timed->source)) {
        *lack = g_strdup("it came as a binary without them");
        return NULL;
    }
    g_autoptr(sl_variant) twin = sl_variant_copy(timed);
    g_autofree char *flags = twin->cflags;
    twin->cflags = g_strchug(g_strconcat(flags, " -g", NULL));
    twin->untimed = true;
    twin->named = false;
    g_autoptr(GError) error = NULL;
    if (!sl_build(&twin, 1, INFINITY, &error) || twin->code.state != SL_BUILT)
        *lack = g_strconcat(
            "it cannot be built with -g: ", error ? error->message : twin->code.reason, NULL);
    else if (strcmp(twin->code.hash, timed->code.hash) != 0)
        *lack = g_strdup("with -g the compiler gives other code than is timed");
    return *lack ? NULL : g_steal_pointer(&twin);
}

static void add_text(sl_annotated *code, size_t count, const sl_listed_instruction *listed) {
    for (sl_annotated *at = code; at < code + count; at++) {
        if (at->address != listed->address)
            continue;
        g_autofree char *text = listed->target
                                    ? g_strdup_printf("%s%" PRIx64, listed->text, listed->target)
                                    : g_strdup(listed->text);
        at->text = g_intern_string(text);
    }
}

/* A library may be large, so only the stretches that ran are listed. */
static bool add_assembly(const char *path, sl_annotated *code, size_t count, GError **error) {
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && code[end].address - code[end - 1].address < LONGEST_GAP)
            end++;
        g_autofree char *listing = sl_disassemble(
            path, code[first].address, code[end - 1].address + LONGEST_INSTRUCTION, error);
        if (!listing)
            return false;
        g_autoptr(GArray) listed = sl_parse_listing(listing);
        for (guint i = 0; i < listed->len; i++)
            add_text(code + first, end - first, &g_array_index(listed, sl_listed_instruction, i));
    }
    return true;
}

static bool add_source_lines(const char *path, sl_annotated *code, size_t count, GError **error) {
    g_autofree uint64_t *addresses = g_new(uint64_t, count);
    g_autofree sl_source_line *lines = g_new(sl_source_line, count);
    for (size_t i = 0; i < count; i++)
        addresses[i] = code[i].address;
    if (!sl_find_source_lines(path, addresses, count, lines, error))
        return false;
    for (size_t i = 0; i < count; i++)
        code[i].source = lines[i];
    return true;
}

/* `code` is all that ran of the object at `path`, which is "" for the worker. */
static bool describe_object(const char *path, const sl_variant *build, sl_annotated *code,
                            size_t count, GError **error) {
    g_autofree char *worker = sl_worker_path("annotate");
    g_autofree char *name = g_path_get_basename(path);
    const char *object =
        g_intern_string(!*path                                      ? SL_CALLER_OBJECT
                        : strcmp(path, build->code.objects[0]) == 0 ? SL_KERNEL_OBJECT
                                                                    : name);
    for (size_t i = 0; i < count; i++)
        code[i].object = object;
    return add_assembly(*path ? path : worker, code, count, error) &&
           (!*path || add_source_lines(path, code, count, error));
}

/* Until it is described, an instruction's object is its escaped path. */
static sl_annotated read_instruction(json_t *entry) {
    const char *path = "";
    json_int_t address = 0;
    json_t *counts = NULL;
    json_unpack(entry, "[sIo]", &path, &address, &counts);
    sl_annotated instruction = {.object = g_intern_string(path), .address = (uint64_t)address};
    for (size_t i = 0; i < SL_PROFILE_METRICS; i++)
        instruction.counts[i] = (uint64_t)json_integer_value(json_array_get(counts, i));
    return instruction;
}

static bool read_instructions(GArray *instructions, const json_t *entries, const sl_variant *build,
                              GError **error) {
    g_array_set_size(instructions, (guint)json_array_size(entries));
    sl_annotated *code = (sl_annotated *)instructions->data;
    for (guint i = 0; i < instructions->len; i++)
        code[i] = read_instruction(json_array_get(entries, i));
    for (size_t first = 0, end = 1; first < instructions->len; first = end++) {
        while (end < instructions->len && code[end].object == code[first].object)
            end++;
        g_autofree char *path = g_strcompress(code[first].object);
        if (!describe_object(path, build, code + first, end - first, error))
            return false;
    }
    return true;
}

/* The kernel comes first, and its caller last. */
static int by_object(const void *left, const void *right) {
    const char *a = ((const sl_annotated *)left)->object,
               *b = ((const sl_annotated *)right)->object;
    const int order = (strcmp(b, SL_KERNEL_OBJECT) == 0) - (strcmp(a, SL_KERNEL_OBJECT) == 0) +
                      (strcmp(a, SL_CALLER_OBJECT) == 0) - (strcmp(b, SL_CALLER_OBJECT) == 0);
    return order ? order : strcmp(a, b);
}

static int by_line(const void *left, const void *right) {
    const sl_source_line a = ((const sl_annotated *)left)->source;
    const sl_source_line b = ((const sl_annotated *)right)->source;
    const int orders[] = {by_object(left, right), !a.file - !b.file, g_strcmp0(a.file, b.file),
                          (a.line > b.line) - (a.line < b.line), g_strcmp0(a.function, b.function)};
    for (size_t i = 0; i < G_N_ELEMENTS(orders); i++)
        if (orders[i])
            return orders[i];
    return 0;
}

static GArray *sum_by_line(GArray *instructions) {
    GArray *lines = g_array_copy(instructions);
    g_array_sort(lines, by_line);
    sl_annotated *line = (sl_annotated *)lines->data;
    guint count = 0;
    for (guint i = 0; i < lines->len; i++) {
        const sl_annotated next = line[i];
        if (count == 0 || by_line(&line[count - 1], &next) != 0)
            line[count++] = (sl_annotated){.object = next.object, .source = next.source};
        for (size_t metric = 0; metric < SL_PROFILE_METRICS; metric++)
            line[count - 1].counts[metric] += next.counts[metric];
    }
    return g_array_set_size(lines, count);
}

static void add_source_text(GArray *lines) {
    const char *file = NULL;
    g_auto(GStrv) rows = NULL;
    for (guint i = 0; i < lines->len; i++) {
        sl_annotated *line = &g_array_index(lines, sl_annotated, i);
        if (line->source.file != file) {
            g_autofree char *text = NULL;
            file = line->source.file;
            g_strfreev(rows);
            const bool read = file && g_path_is_absolute(file) &&
                              g_file_test(file, G_FILE_TEST_IS_REGULAR) &&
                              g_file_get_contents(file, &text, NULL, NULL);
            rows = read ? g_regex_split_simple("\\r\\n?|\\n", text, G_REGEX_RAW, 0) : NULL;
        }
        if (rows && line->source.line <= g_strv_length(rows))
            line->text = g_intern_string(g_strstrip(rows[line->source.line - 1]));
    }
}

bool sl_annotate(const sl_traced_cell *traced, sl_annotation *annotation, GError **error) {
    *annotation = (sl_annotation){.traced = traced,
                                  .instructions = g_array_new(FALSE, FALSE, sizeof(sl_annotated))};
    g_autoptr(sl_variant) twin = build_with_lines(traced->variant, &annotation->lack);
    const sl_variant *build = twin ? twin : traced->variant;
    sl_progress("tracing every instruction");
    g_autoptr(json_t) reply =
        sl_traced_cell_follow(traced, build, json_pack("{ss}", "name", "annotate"), error);
    sl_progress_end();
    json_t *counts = NULL, *entries = NULL;
    json_unpack(reply, "{so so}", "counts", &counts, "instructions", &entries);
    if (!reply || !read_instructions(annotation->instructions, entries, build, error))
        return false;
    g_array_sort(annotation->instructions, by_object);
    annotation->totals = sl_counts_from_json(counts);
    annotation->lines = sum_by_line(annotation->instructions);
    add_source_text(annotation->lines);
    if (annotation->lines->len > 0 &&
        g_array_index(annotation->lines, sl_annotated, 0).source.file &&
        strcmp(g_array_index(annotation->lines, sl_annotated, 0).object, SL_KERNEL_OBJECT) == 0)
        g_clear_pointer(&annotation->lack, g_free); /* the timed code had its own */
    return true;
}

void sl_annotation_clear(sl_annotation *annotation) {
    g_clear_pointer(&annotation->totals, g_array_unref);
    g_clear_pointer(&annotation->instructions, g_array_unref);
    g_clear_pointer(&annotation->lines, g_array_unref);
    g_clear_pointer(&annotation->lack, g_free);
}

const sl_metric *sl_annotation_total(const sl_annotation *annotation, sl_profile_metric metric) {
    const sl_metric *total = sl_counts_find(annotation->totals, sl_profile_metric_names[metric]);
    return total && !isnan(total->value) ? total : NULL;
}
