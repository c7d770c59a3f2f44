#include "analysis/run/findings.h"

#include "analysis/results/captions.h"
#include "analysis/results/sentences.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* On a longer text, the barriers around a search that is timed alone are lost in its time. */
enum { SHORT_TEXT_BYTES = 16 << 10, MOST_NAMED = 8 };

static const sl_contest *contest_at(const GPtrArray *contests, size_t index) {
    return contests->pdata[index];
}

static bool changes_patterns_with_size(const sl_workload_info *a, const sl_workload_info *b) {
    return a->text_bytes != b->text_bytes && a->patterns_hash && b->patterns_hash &&
           sl_same_search(a, b) && strcmp(a->patterns_hash, b->patterns_hash) != 0;
}

static bool mixes_ways_of_timing(const sl_workload_info *a, const sl_workload_info *b) {
    return a->cache != b->cache && a->text_bytes / a->spans < SHORT_TEXT_BYTES &&
           sl_is_timed_singly(a) != sl_is_timed_singly(b) && sl_same_work(a, b);
}

/* Other commands choose their own workloads, and take no advice on flags. */
static bool any_pair(const GPtrArray *contests,
                     bool (*test)(const sl_workload_info *a, const sl_workload_info *b)) {
    for (guint i = 0; i < contests->len; i++)
        for (guint j = 0; j < i && g_strcmp0(contest_at(contests, i)->run->command, "run") == 0;
             j++)
            if (test(contest_at(contests, i)->workload, contest_at(contests, j)->workload))
                return true;
    return false;
}

static bool has_huge_pages_of_a_guest(const sl_contest *contest) {
    json_t *is_virtual = NULL;
    json_int_t small = 0;
    return json_unpack(contest->run->machine, "{so sI}", "virtual", &is_virtual, "page_bytes",
                       &small) == 0 &&
           json_is_true(is_virtual) && sl_contest_winner(contest) &&
           contest->workload->environment.page_bytes > (uint64_t)small;
}

static bool same_needle(const sl_workload_info *a, const sl_workload_info *b) {
    return a->recorded.function == b->recorded.function && g_strcmp0(a->needle, b->needle) == 0;
}

static int longest_in_libc_first(const void *left, const void *right) {
    const double a = (*(const sl_contest *const *)left)->workload->recorded.libc_ns;
    const double b = (*(const sl_contest *const *)right)->workload->recorded.libc_ns;
    return (a < b) - (a > b);
}

/* The first contest of each needle of the first recording among them, in the recording's order. */
static GPtrArray *first_of_each_needle(const GPtrArray *contests) {
    GPtrArray *firsts = g_ptr_array_new();
    for (guint i = 0; i < contests->len; i++) {
        const sl_workload_info *workload = contest_at(contests, i)->workload;
        bool wanted = workload->needle != NULL;
        for (guint j = 0; wanted && j < firsts->len; j++) {
            const sl_workload_info *earlier = contest_at(firsts, j)->workload;
            wanted = !same_needle(workload, earlier) &&
                     !islessgreater(workload->recorded.run_ns, earlier->recorded.run_ns);
        }
        if (wanted)
            g_ptr_array_add(firsts, contests->pdata[i]);
    }
    g_ptr_array_sort(firsts, longest_in_libc_first);
    return firsts;
}

static void add_replay_cautions(GPtrArray *sentences, const GPtrArray *contests) {
    g_autoptr(GPtrArray) needles = first_of_each_needle(contests);
    if (needles->len == 0)
        return;
    const sl_recorded_calls *recorded = &contest_at(needles, 0)->workload->recorded;
    double libc_ns = 0;
    for (guint i = 0; i < needles->len; i++) {
        libc_ns += contest_at(needles, i)->workload->recorded.libc_ns;
        if (contest_at(needles, i)->workload->recorded.function != SL_MEMMEM)
            sl_add_sentence(sentences, "On C strings, the time of a search that needs lengths "
                                       "includes the calls of strlen that find them.");
    }
    if (needles->len < recorded->all_needles && recorded->all_libc_ns > 0)
        sl_add_sentence(sentences,
                        "Of the program's %" PRIu64 " needles, this covers %u, which took %.0f%% "
                        "of its time in these functions.",
                        recorded->all_needles, needles->len,
                        floor(100 * libc_ns / recorded->all_libc_ns));
    sl_add_sentence(sentences, "The results and their report name the needles. They hold none of "
                               "the text that the program searched.");
}

void sl_add_workload_cautions(GPtrArray *sentences, const GPtrArray *contests) {
    if (any_pair(contests, changes_patterns_with_size))
        sl_add_sentence(sentences, "Each text size has other patterns, which can look like an "
                                   "effect of size; --same-patterns keeps them the same.");
    if (any_pair(contests, mixes_ways_of_timing))
        sl_add_sentence(sentences,
                        "Warm searches were timed back to back and cold ones singly, which itself "
                        "slows a short search; --between 0 times both singly.");
    for (guint i = 0; i < contests->len; i++)
        if (has_huge_pages_of_a_guest(contest_at(contests, i)))
            sl_add_sentence(sentences,
                            "The text got its huge pages, but this is a virtual machine: if the "
                            "host maps them with small pages, the TLB reaches no further.");
    add_replay_cautions(sentences, contests);
}

/* The row of the function that the program called, if it was timed. */
static const sl_row *libc_row(const sl_contest *contest) {
    const char *kernel = sl_libc_kernel(contest->workload->recorded.function);
    for (guint i = 0; i < contest->rows->len; i++) {
        const sl_row *row = contest->rows->pdata[i];
        if (sl_row_timed(row) && row->variant->origin == SL_ORIGIN_SKIPLOOP &&
            strcmp(row->variant->kernel, kernel) == 0)
            return row;
    }
    return NULL;
}

static const sl_row *best_rival(const sl_contest *contest, const sl_row *libc) {
    for (guint i = 0; i < contest->rows->len; i++) {
        const sl_row *row = contest->rows->pdata[i];
        if (sl_row_timed(row) && strcmp(row->variant->kernel, libc->variant->kernel) != 0)
            return row;
    }
    return NULL;
}

static void name_calls(GPtrArray *sentences, const char *opening, const GPtrArray *contests) {
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < MIN(contests->len, MOST_NAMED); i++)
        g_string_append_printf(names, "%s%s", i > 0 ? ", " : "",
                               sl_caption_call(contest_at(contests, i)->workload));
    if (contests->len > MOST_NAMED)
        g_string_append_printf(names, " and %u more", contests->len - MOST_NAMED);
    if (contests->len > 0)
        sl_add_sentence(sentences, "%s %s.", opening, names->str);
}

void sl_add_replay_findings(GPtrArray *sentences, const GPtrArray *contests) {
    g_autoptr(GPtrArray) needles = first_of_each_needle(contests);
    g_autoptr(GPtrArray) libc_wins = g_ptr_array_new();
    g_autoptr(GPtrArray) libc_ties = g_ptr_array_new();
    double saved_ns = 0;
    for (guint i = 0; i < needles->len; i++) {
        const sl_contest *contest = needles->pdata[i];
        const sl_row *libc = libc_row(contest);
        if (libc && libc->rank > 1)
            saved_ns += contest->workload->recorded.weight *
                        (libc->time.value - sl_contest_winner(contest)->time.value);
        else if (libc && best_rival(contest, libc))
            g_ptr_array_add(best_rival(contest, libc)->rank > 1 ? libc_wins : libc_ties,
                            needles->pdata[i]);
    }
    if (saved_ns > 0) {
        const sl_workload_info *workload = contest_at(needles, 0)->workload;
        g_autofree char *saved = sl_format_ns(saved_ns);
        g_autofree char *whole = sl_format_ns(workload->recorded.run_ns);
        sl_add_sentence(sentences,
                        "By this replay, each needle's winner would save %s %s in all, of the %s "
                        "that it ran; skiploop try measures the real gain.",
                        workload->text, saved, whole);
    }
    name_calls(sentences, "libc is the fastest here for", libc_wins);
    name_calls(sentences, "libc ties with the fastest here for", libc_ties);
}

char *sl_replay_headline(const GPtrArray *contests) {
    g_autoptr(GPtrArray) needles = first_of_each_needle(contests);
    const sl_contest *contest = needles->len > 0 ? needles->pdata[0] : NULL;
    const sl_row *libc = contest ? libc_row(contest) : NULL;
    const sl_row *rival = libc ? best_rival(contest, libc) : NULL;
    if (!rival || libc->times->len < 2)
        return NULL;
    g_autofree char *call = g_strconcat(sl_caption_call(contest->workload),
                                        needles->len > 1 ? ", the costliest search of " : " in ",
                                        contest->workload->text, NULL);
    if (libc->rank == 1)
        return g_strdup_printf("libc %s the fastest at %s", rival->rank > 1 ? "is" : "ties with",
                               call);
    return g_strdup_printf("%s is %.3g× as fast as libc at %s", sl_marked_label(rival->variant),
                           sl_times_ratio(libc->times, rival->times, 1).value, call);
}
