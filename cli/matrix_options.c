#include "cli/command.h"

sl_matrix_request sl_matrix_flags;

const struct poptOption sl_kernel_options[] = {
    {"kernel", 'k', POPT_ARG_ARGV, &sl_matrix_flags.kernels, 0,
     "name[:axis=value,...], glob, family:NAME, file or folder; may be repeated", "SEL"},
    POPT_TABLEEND};

const struct poptOption sl_matrix_options[] = {
    {"cc", 0, POPT_ARG_STRING, &sl_matrix_flags.cc, 0, "compilers", "gcc,clang"},
    {"opt", 0, POPT_ARG_STRING, &sl_matrix_flags.opt, 0, "optimisation levels", "O0,O1,O2,O3,Os"},
    {"march", 0, POPT_ARG_STRING, &sl_matrix_flags.march, 0, "target CPUs", "base,native,NAME"},
    {"cflags", 0, POPT_ARG_STRING, &sl_matrix_flags.cflags, 0, "more compiler flags", "FLAGS"},
    {"unroll", 0, POPT_ARG_STRING, &sl_matrix_flags.unroll, 0, "unroll factors", "1-6"},
    {"table", 0, POPT_ARG_STRING, &sl_matrix_flags.table, 0, "table types", "char,int,unsigned"},
    {"axis", 0, POPT_ARG_ARGV, &sl_matrix_flags.axes, 0, "any other axis; may be repeated",
     "NAME=VALUES"},
    POPT_TABLEEND};
