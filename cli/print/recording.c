#include "cli/print/recording.h"

#include "cli/print/table.h"
#include "system/console.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_ROWS = 25, MOST_NEEDLE_BYTES = 40 };

/* Outside these shares of the run, the estimate is too coarse to give a bound, or to need one. */
#define NEARLY_ALL 0.95
#define NEXT_TO_NONE 0.02
/* Below this share of the time on a CPU, a run that is long enough to tell was kept waiting. */
#define MOSTLY_RUNNING 0.8
#define SHORTEST_TELLING_NS 2e7

static const sl_needle *needle_at(const sl_recording *recording, size_t index) {
    return &g_array_index(recording->needles, sl_needle, index);
}

/* Of the run's time, in the needles from `first` on. */
static double share_from(const sl_recording *recording, size_t first) {
    double libc_ns = 0;
    for (size_t i = first; i < recording->needles->len; i++)
        libc_ns += needle_at(recording, i)->libc_ns;
    return fmin(libc_ns / sl_recording_run_ns(recording), 1);
}

static char *percent(double share) {
    if (share > 0 && share < 0.001)
        return g_strdup("<0.1%");
    if (share > 0.999 && share < 1)
        return g_strdup(">99.9%");
    return g_strdup_printf("%.1f%%", 100 * share);
}

static void add_text(sl_table *table, char *text) {
    sl_table_add(table, "%s", text);
    g_free(text);
}

static char *quoted(GBytes *pattern) {
    size_t m = 0;
    const void *bytes = g_bytes_get_data(pattern, &m);
    g_autofree char *start = sl_escape_bytes(m ? bytes : "", MIN(m, MOST_NEEDLE_BYTES));
    return m > MOST_NEEDLE_BYTES ? g_strdup_printf("\"%s\"... (%zu bytes)", start, m)
                                 : g_strdup_printf("\"%s\"", start);
}

static void print_needles(const sl_recording *recording) {
    static const char *const headings[] = {"function", "needle", "calls",       "mean text",
                                           "longest",  "hits",   "time a call", "of the run"};
    sl_table *table = sl_table_new("llrrrrrr");
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        sl_table_add(table, "%s", headings[i]);
    for (size_t i = 0; i < MIN(recording->needles->len, MOST_ROWS); i++) {
        const sl_needle *needle = needle_at(recording, i);
        const double calls = (double)needle->calls;
        sl_table_add(table, "%s", sl_libc_function_name(needle->function));
        add_text(table, quoted(needle->pattern));
        sl_table_add(table, "%s%" PRIu64, needle->estimated ? "~" : "", needle->calls);
        add_text(table, sl_format_size((uint64_t)round((double)needle->searched / calls)));
        add_text(table, sl_format_size(needle->longest));
        add_text(table, percent((double)needle->hits / calls));
        /* The clock cannot tell a very quick call from none. */
        const bool timed = needle->libc_ns > 0;
        add_text(table, timed ? sl_format_ns(needle->libc_ns / calls) : g_strdup("-"));
        add_text(table, timed ? percent(fmin(needle->libc_ns / sl_recording_run_ns(recording), 1))
                              : g_strdup("-"));
    }
    sl_table_print_to(table, stderr);
    g_autofree char *rest = percent(share_from(recording, MOST_ROWS));
    if (recording->needles->len > MOST_ROWS)
        fprintf(stderr, "  and %u more, with %s of the run; --json lists them all\n",
                recording->needles->len - MOST_ROWS, rest);
    fputs("  A text counts up to the end of its match. Times are estimates, from timing some "
          "calls.\n",
          stderr);
}

static void say_most_gain(const sl_recording *recording) {
    const double share = share_from(recording, 0);
    const bool side_by_side = recording->cpu_ns > 1.05 * recording->wall_ns;
    g_autofree char *run = sl_format_ns(sl_recording_run_ns(recording));
    g_autofree char *whole =
        g_strdup_printf("the run's %s%s", run, side_by_side ? " of CPU time" : "");
    if (share > NEARLY_ALL)
        sl_say("Searching took nearly all of %s, so the program would gain about as much as its "
               "search does.",
               whole);
    else if (share < NEXT_TO_NONE)
        sl_say("Searching took under %.0f%% of %s, so tuning can gain next to nothing.",
               100 * NEXT_TO_NONE, whole);
    else
        sl_say("Searching took about %.0f%% of %s, so tuning could make the program at most about "
               "%.*fx as fast.",
               100 * share, whole, share < 0.5 ? 2 : 1, 1 / (1 - share));
}

/* Of sentences: what the recording leaves out, or cannot be used for. */
static GPtrArray *caveats(const sl_recorded *recorded) {
    size_t estimated = 0, unsampled = 0;
    uint64_t listed_calls = 0;
    for (size_t i = 0; i < recorded->recording->needles->len; i++) {
        const sl_needle *needle = needle_at(recorded->recording, i);
        estimated += needle->estimated;
        unsampled += needle->sample->len == 0 && g_bytes_get_size(needle->pattern) > 0;
        listed_calls += needle->estimated ? 0 : needle->calls;
    }
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    if (listed_calls < recorded->calls)
        g_ptr_array_add(
            lines, g_strdup_printf(
                       "Some needles were too many or too long to count one by one "
                       "(%" PRIu64 " of the calls).%s",
                       recorded->calls - listed_calls,
                       estimated ? " Those in the sample have estimated counts, marked ~." : ""));
    if (unsampled > 0)
        g_ptr_array_add(lines,
                        g_strdup_printf("There was no room for a sample of %zu of the needles, "
                                        "so those cannot be replayed.",
                                        unsampled));
    const sl_recording *recording = recorded->recording;
    if (share_from(recording, 0) * recording->wall_ns > NEXT_TO_NONE * recording->cpu_ns &&
        recording->cpu_ns < MOSTLY_RUNNING * recording->wall_ns &&
        recording->wall_ns > SHORTEST_TELLING_NS)
        g_ptr_array_add(
            lines, g_strdup_printf("The command had a CPU for only %.0f%% of its run. If it was "
                                   "waiting for one, searching counts for more on a quiet machine.",
                                   100 * recording->cpu_ns / recording->wall_ns));
    if (recorded->other_locale)
        g_ptr_array_add(lines, g_strdup("strcasestr ran in a locale whose cases are not ASCII's. "
                                        "There, a tuned search cannot take its place."));
    if (recorded->still_running > 0)
        g_ptr_array_add(lines, g_strdup("The command left a process running, whose later calls are "
                                        "not recorded. Keep a server in the foreground."));
    return lines;
}

void sl_print_recorded(const sl_recorded *recorded, const char *path) {
    const sl_recording *recording = recorded->recording;
    if (recorded->why_no_calls)
        sl_say("Saw no call of memmem, strstr or strcasestr. %s", recorded->why_no_calls);
    else
        sl_say("%s made %" PRIu64 " search%s.", recording->program, recorded->calls,
               recorded->calls == 1 ? "" : "es");
    if (recorded->file_bytes > 0) {
        print_needles(recording);
        say_most_gain(recording);
    }
    g_autoptr(GPtrArray) lines = caveats(recorded);
    for (guint i = 0; i < lines->len; i++)
        sl_say("%s", (const char *)lines->pdata[i]);
    if (recorded->file_bytes == 0) {
        sl_say("%s was not written.", path);
        return;
    }
    g_autofree char *size = sl_format_size(recorded->file_bytes);
    g_autofree char *word = sl_shell_word(path);
    sl_say("Wrote %s (%s). It holds some of the program's data, so only you can read it.", path,
           size);
    if (share_from(recording, 0) >= NEXT_TO_NONE)
        sl_say("Next: skiploop tune --calls %s", word);
}

static json_t *needle_json(const sl_recording *recording, const sl_needle *needle) {
    size_t m = 0;
    const void *bytes = g_bytes_get_data(needle->pattern, &m);
    g_autofree char *pattern = sl_escape_bytes(m ? bytes : "", m);
    const double libc_ns = needle->libc_ns > 0 ? round(needle->libc_ns) : NAN;
    return json_pack("{ss ss sI sI sI sI sb so so sI}", "function",
                     sl_libc_function_name(needle->function), "pattern", pattern, "calls",
                     (json_int_t)needle->calls, "hits", (json_int_t)needle->hits, "searched_bytes",
                     (json_int_t)needle->searched, "longest_bytes", (json_int_t)needle->longest,
                     "estimated", needle->estimated, "libc_ns", sl_json_number(libc_ns), "share",
                     sl_json_number(libc_ns / sl_recording_run_ns(recording)), "sampled_calls",
                     (json_int_t)needle->sample->len);
}

void sl_print_recorded_json(const sl_recorded *recorded, const char *path) {
    const sl_recording *recording = recorded->recording;
    json_t *needles = json_array();
    for (size_t i = 0; i < recording->needles->len; i++)
        json_array_append_new(needles, needle_json(recording, needle_at(recording, i)));
    g_autoptr(GPtrArray) notes = caveats(recorded);
    g_ptr_array_add(notes, NULL);
    const double share = recording->needles->len > 0 ? share_from(recording, 0) : NAN;
    g_autoptr(json_t) result = json_pack(
        "{so sI so so so so so so}", "file", sl_json_text(recorded->file_bytes ? path : NULL),
        "calls", (json_int_t)recorded->calls, "reason", sl_json_text(recorded->why_no_calls),
        "run_ns", sl_json_number(round(sl_recording_run_ns(recording))), "share",
        sl_json_number(share), "most_speedup",
        sl_json_number(share > NEARLY_ALL ? NAN : 1 / (1 - share)), "needles", needles, "notes",
        sl_json_texts((char *const *)notes->pdata));
    sl_json_print(result, stderr);
}
