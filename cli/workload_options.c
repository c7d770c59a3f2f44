#include "cli/command.h"

sl_workload_request sl_workload_flags;

const struct poptOption sl_text_options[] = {
    {"text", 0, POPT_ARG_ARGV, &sl_workload_flags.texts, 0,
     "file, folder, -, @bible, @ecoli or @random:ALPHABET[:BYTES]; may be repeated", "TEXT"},
    {"save-patterns", 0, POPT_ARG_STRING, &sl_workload_flags.save_patterns, 0,
     "write the patterns, for --patterns to read", "FILE"},
    {"part", 0, POPT_ARG_STRING, &sl_workload_flags.part, 0,
     "take only the I-th of every N workloads", "I/N"},
    POPT_TABLEEND};

const struct poptOption sl_workload_options[] = {
    {"pattern", 'p', POPT_ARG_ARGV, &sl_workload_flags.patterns, 0, "a pattern", "PATTERN"},
    {"hex", 0, POPT_ARG_ARGV, &sl_workload_flags.hex_patterns, 0, "a pattern, in hex", "HEX"},
    {"patterns", 0, POPT_ARG_STRING, &sl_workload_flags.pattern_file, 0, "a file of patterns",
     "FILE"},
    {"pattern-format", 0, POPT_ARG_STRING, &sl_workload_flags.pattern_format, 0,
     "auto, lines, fasta or hex", "FORMAT"},
    {"lengths", 0, POPT_ARG_STRING, &sl_workload_flags.lengths, 0,
     "cut patterns of these lengths from the text", "2,4,8-16"},
    {"per-length", 0, POPT_ARG_STRING, &sl_workload_flags.per_length, 0, "how many of each", "N"},
    {"draw", 0, POPT_ARG_STRING, &sl_workload_flags.draw, 0,
     "patterns that are present (the default), absent, or a near-miss", "KIND"},
    {"text-bytes", 0, POPT_ARG_STRING, &sl_workload_flags.text_bytes, 0,
     "sizes to cut or repeat the text to", "64,4K,1M"},
    {"same-patterns", 0, POPT_ARG_NONE, &sl_workload_flags.same_patterns, 0,
     "cut patterns once, from the smallest of those sizes", NULL},
    {"lines", 0, POPT_ARG_NONE, &sl_workload_flags.lines, 0, "search each line alone", NULL},
    {"ignore-case", 'i', POPT_ARG_NONE, &sl_workload_flags.ignore_case, 0,
     "ASCII letters match in either case", NULL},
    {"text-format", 0, POPT_ARG_STRING, &sl_workload_flags.text_format, 0,
     "auto, raw, fasta or fastq", "FORMAT"},
    {"seed", 0, POPT_ARG_STRING, &sl_workload_flags.seed, 0, "for all that is drawn (1)", "N"},
    {"mode", 0, POPT_ARG_STRING, &sl_workload_flags.mode, 0, "count, first or all", "MODE"},
    {"prepare", 0, POPT_ARG_STRING, &sl_workload_flags.prepare, 0,
     "each (timed with every search) or once (not timed)", "WHEN"},
    {"cache", 0, POPT_ARG_STRING, &sl_workload_flags.cache, 0,
     "warm, cold, cold-text or cold-tables; or a list", "STATES"},
    {"between", 0, POPT_ARG_STRING, &sl_workload_flags.between, 0,
     "before each search, untimed, a caller reads this much of its own", "0,64K,4M"},
    {"pages", 0, POPT_ARG_STRING, &sl_workload_flags.pages, 0, "the text's pages", "4K,2M"},
    {"beside", 0, POPT_ARG_STRING, &sl_workload_flags.beside, 0, "what another core does meanwhile",
     "idle,stream"},
    {"repeat", 0, POPT_ARG_NONE, &sl_workload_flags.repeat, 0,
     "repeat a short search, where the default rotates over fresh ones", NULL},
    POPT_TABLEEND};
