/* What a command is, and the flags that several share. */
#ifndef SL_CLI_COMMAND_H
#define SL_CLI_COMMAND_H

#include "bench/session/session.h"
#include "bench/workload/request.h"
#include "toolchain/catalog/matrix.h"

#include <popt.h>

typedef struct {
    const char *const *argv;     /* from the command's name on */
    const char *const *operands; /* what is not a flag; ends in NULL */
    size_t operand_count;
    bool json;
} sl_arguments;

typedef struct {
    const char *name;
    const char *summary;  /* one line */
    const char *operands; /* for the usage line: "DB..." */
    const char *examples; /* whole lines */
    size_t least_operands, most_operands;
    bool runs_operands; /* they are a command line, so flags after the first are not ours */
    const struct poptOption *options; /* --json and --help are added */
    /* Sets *error, or returns the exit status. */
    sl_exit (*run)(const sl_arguments *arguments, GError **error);
} sl_command;

/* Takes the reference. */
static inline void sl_print_json(json_t *result) {
    sl_json_print(result, stdout);
    json_decref(result);
}

/* Each table fills the request beside it. */
extern const struct poptOption sl_kernel_options[], sl_matrix_options[];
extern sl_matrix_request sl_matrix_flags;
extern const struct poptOption sl_workload_options[], sl_text_options[];
extern sl_workload_request sl_workload_flags;
extern const struct poptOption sl_measure_options[];
extern sl_measure_request sl_measure_flags;

#define SL_INCLUDE_OPTIONS(table, title)                                                           \
    {NULL, 0, POPT_ARG_INCLUDE_TABLE, (void *)(table), 0, title, NULL}

#endif
