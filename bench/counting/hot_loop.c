#include "bench/counting/hot_loop.h"

#include "bench/session/live_cells.h"
#include "toolchain/code/listing.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { WINDOW_BYTES = 8192, LINES_AROUND = 8, LEAST_SAMPLES = 30, READABLE_LINES = 40 };
static const double least_share = 1.0 / 3, least_added_share = 0.1;

typedef struct {
    uint64_t address;
    uint64_t target;  /* of a jump; else 0 */
    const char *text; /* without the target */
    double share;
} instruction;

typedef struct {
    size_t first, last;
} stretch;

/* Its texts are those of `listed`. */
static instruction *with_shares(const GArray *listed, const json_t *addresses, double samples) {
    instruction *code = g_new(instruction, listed->len);
    for (guint at = 0; at < listed->len; at++) {
        const sl_listed_instruction line = g_array_index(listed, sl_listed_instruction, at);
        code[at] = (instruction){line.address, line.target, line.text, 0};
        for (size_t i = 0; i < json_array_size(addresses); i++)
            if ((uint64_t)json_integer_value(json_array_get(addresses, i)) == line.address)
                code[at].share += 1 / samples;
    }
    return code;
}

static double share_of(const instruction *code, stretch lines) {
    double share = 0;
    for (size_t i = lines.first; i <= lines.last; i++)
        share += code[i].share;
    return share;
}

/* A jump back to a function's exit is no loop. */
static bool returns_at_once(const instruction *line) {
    while (!line->target && !g_str_has_prefix(line->text, "ret"))
        line++;
    return !line->target;
}

/* Whether line `last` jumps back, and to where. */
static bool closes_loop(const instruction *code, size_t last, stretch *loop) {
    *loop = (stretch){last, last};
    while (code[last].target && loop->first > 0 && code[loop->first].address > code[last].target)
        loop->first--;
    return code[last].target && code[loop->first].address == code[last].target &&
           !returns_at_once(&code[loop->first]);
}

static bool find_loop(const instruction *code, size_t count, stretch *best) {
    bool found = false;
    stretch loop;
    for (size_t last = 0; last < count; last++) {
        if (closes_loop(code, last, &loop) && share_of(code, loop) >= least_share &&
            (!found || loop.last - loop.first < best->last - best->first)) {
            *best = loop;
            found = true;
        }
    }
    return found;
}

/* A misprediction's time lands where the branch went, so an inner loop can look hotter than the
 * loop that feeds it. False once no loop that overlaps it is worth adding. */
static bool widen(const instruction *code, size_t count, stretch *hot) {
    stretch loop;
    for (size_t last = hot->first; last < count; last++) {
        if (!closes_loop(code, last, &loop) || loop.first > hot->last)
            continue;
        const stretch both = {MIN(loop.first, hot->first), MAX(loop.last, hot->last)};
        if (both.last - both.first < READABLE_LINES &&
            share_of(code, both) >= share_of(code, *hot) + least_added_share) {
            *hot = both;
            return true;
        }
    }
    return false;
}

static stretch around_hottest(const instruction *code, size_t count) {
    size_t hottest = 0;
    for (size_t i = 0; i < count; i++)
        hottest = code[i].share > code[hottest].share ? i : hottest;
    return (stretch){hottest - MIN(hottest, LINES_AROUND), MIN(hottest + LINES_AROUND, count - 1)};
}

static json_t *describe(const instruction *code, stretch lines) {
    const uint64_t start = code[lines.first].address, end = code[lines.last].address;
    json_t *described = json_array();
    for (const instruction *line = code + lines.first; line <= code + lines.last; line++) {
        g_autofree char *text =
            line->target >= start && line->target <= end
                ? g_strdup_printf("%s+%" PRIu64, line->text, line->target - start)
                : g_strconcat(line->text, line->target ? "out" : "", NULL);
        json_array_append_new(described,
                              json_pack("{sI so sf}", "offset", (json_int_t)(line->address - start),
                                        "text", sl_json_text(text), "share", line->share));
    }
    return described;
}

json_t *sl_find_hot_loop(const char *listing, const json_t *addresses, double samples) {
    g_autoptr(GArray) parsed = sl_parse_listing(listing);
    g_autofree instruction *code = with_shares(parsed, addresses, samples);
    if (parsed->len == 0)
        return NULL;
    stretch lines = around_hottest(code, parsed->len);
    const bool is_loop = find_loop(code, parsed->len, &lines);
    for (bool widened = is_loop; widened;)
        widened = widen(code, parsed->len, &lines);
    return json_pack("{sb sf so}", "is_loop", is_loop, "share", share_of(code, lines),
                     "instructions", describe(code, lines));
}

/* The sampled address with most others near it. */
static json_int_t centre_of(const json_t *addresses) {
    json_int_t centre = 0;
    for (size_t i = 0, most = 0; i < json_array_size(addresses); i++) {
        const json_int_t address = json_integer_value(json_array_get(addresses, i));
        size_t near = 0;
        for (size_t j = 0; j < json_array_size(addresses); j++)
            near += llabs(json_integer_value(json_array_get(addresses, j)) - address) <
                    WINDOW_BYTES / 16;
        centre = near > most ? address : centre;
        most = MAX(most, near);
    }
    return centre;
}

/* A library may be large, so only a window is listed; x86 falls into step within a few lines. */
static json_t *disassemble(const char *object, const json_t *profile, GError **error) {
    const json_t *addresses = json_object_get(profile, "at");
    const uint64_t start = (uint64_t)MAX(centre_of(addresses) - WINDOW_BYTES / 2, 0);
    g_autofree char *listing = sl_disassemble(object, start, start + WINDOW_BYTES, error);
    if (!listing)
        return NULL;
    json_t *loop = sl_find_hot_loop(listing, addresses, sl_json_number_at(profile, "samples"));
    if (!loop)
        sl_fail(error, SL_EXIT_UNAVAILABLE, "objdump cannot list %s", object);
    return loop;
}

static json_t *profile_cell(const sl_session *session, const sl_live_cell *live, GError **error) {
    g_autoptr(json_t) task =
        json_pack("{ss si}", "name", "profile", "cpu", sl_session_measure(session)->cpu);
    g_autoptr(sl_launch) launch =
        sl_launch_start(NULL, task, live, 1, sl_session_t_slow(session), error);
    if (!launch)
        return NULL;
    sl_launch_wait(launch, INFINITY, 1 + 10 * sl_session_measure(session)->timeout);
    const json_t *profile = json_array_get(launch->replies, 0);
    if (json_array_size(json_object_get(profile, "at")) < LEAST_SAMPLES) {
        sl_fail(error, SL_EXIT_UNAVAILABLE, "%s",
                launch->reason ? launch->reason : "too few samples fell in the kernel");
        return NULL;
    }
    g_autofree char *object = g_strcompress(sl_json_string_at(profile, "object"));
    g_autofree char *name = g_path_get_basename(object);
    json_t *loop = disassemble(object, profile, error);
    json_object_update_new(
        loop,
        json_pack("{ss sO so}", "source", "sampling", "samples",
                  json_object_get(profile, "samples"), "object",
                  sl_json_text(strcmp(object, live->variant->code.objects[0]) == 0 ? NULL : name)));
    return loop;
}

json_t *sl_session_hot_loop(const sl_session *session, sl_cell *cell) {
    g_autoptr(GArray) live_cells = sl_session_live_cells(session, &cell, 1, SL_OK);
    g_autoptr(GError) error = NULL;
    json_t *loop =
        live_cells->len ? profile_cell(session, (sl_live_cell *)live_cells->data, &error) : NULL;
    return loop ? loop
                : json_pack("{so}", "reason", sl_json_text(error ? error->message : cell->reason));
}
