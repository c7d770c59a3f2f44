/* Finds the command, parses its flags, and turns its error into one line and an exit status. */
#include "cli/command.h"
#include "system/console.h"
#include "system/process.h"

#include <errno.h>
#include <string.h>

#define SL_COMMAND(name) extern const sl_command sl_command_##name;
#include "commands.inc"
#undef SL_COMMAND

#define SL_COMMAND(name) &sl_command_##name,
static const sl_command *const commands[] = {
#include "commands.inc"
    NULL};

static void print_overview(FILE *stream) {
    fputs("skiploop finds the fastest exact string search for this CPU and your data.\n\n"
          "Usage: skiploop COMMAND [OPTION...]\n\nCommands:\n",
          stream);
    for (const sl_command *const *command = commands; *command; command++)
        fprintf(stream, "  %-9s %s\n", (*command)->name, (*command)->summary);
    fputs("\nExamples:\n"
          "  skiploop tune server.log\n"
          "  skiploop record -- ./filter server.log\n"
          "  skiploop run -k horspool -k libc --text @bible --lengths 4,16\n"
          "  skiploop study locality\n\n"
          "'skiploop COMMAND --help' lists a command's options.\n",
          stream);
}

static void print_help(const sl_command *command, poptContext context) {
    g_autofree char *usage =
        g_strdup_printf("%s [OPTION...] %s\n\n%s\n", command->name,
                        command->operands ? command->operands : "", command->summary);
    poptSetOtherOptionHelp(context, usage);
    poptPrintHelp(context, stdout, 0);
    printf("\nExamples:\n%s", command->examples);
}

static bool check_operands(const sl_command *command, const sl_arguments *arguments,
                           GError **error) {
    if (arguments->operand_count < command->least_operands)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s needs %s; see 'skiploop %s --help'",
                       command->name, command->operands, command->name);
    if (arguments->operand_count > command->most_operands)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s does not take '%s'; see 'skiploop %s --help'",
                       command->name, arguments->operands[command->most_operands], command->name);
    return true;
}

static sl_exit run_command(const sl_command *command, int argc, const char **argv, GError **error) {
    static const char *const no_operands[] = {NULL};
    static const struct poptOption no_options[] = {POPT_TABLEEND};
    int json = 0;
    int help = 0;
    const struct poptOption options[] = {
        {"json", 0, POPT_ARG_NONE, &json, 0, "print results as JSON", NULL},
        {"help", 'h', POPT_ARG_NONE, &help, 0, "show this help", NULL},
        SL_INCLUDE_OPTIONS(command->options ? command->options : no_options, NULL),
        POPT_TABLEEND};
    /* popt takes the first word as the program's name. */
    g_autofree const char **words = g_memdup2(argv, ((size_t)argc + 1) * sizeof *argv);
    words[0] = "skiploop";
    const unsigned parsing = command->runs_operands ? POPT_CONTEXT_POSIXMEHARDER : 0;
    poptContext context =
        poptGetContext(NULL, argc, words, options, POPT_CONTEXT_NO_EXEC | parsing);
    const int parsed = poptGetNextOpt(context);
    const char *const *operands = poptGetArgs(context);
    const sl_arguments arguments = {
        .argv = argv,
        .operands = operands ? operands : no_operands,
        .operand_count = operands ? g_strv_length((char **)operands) : 0,
        .json = json,
    };

    sl_exit status = SL_EXIT_DONE;
    if (parsed < -1)
        sl_fail(error, SL_EXIT_BAD_INPUT, "%s: %s; see 'skiploop %s --help'",
                poptBadOption(context, 0), poptStrerror(parsed), command->name);
    else if (help)
        print_help(command, context);
    else if (check_operands(command, &arguments, error))
        status = command->run(&arguments, error);
    poptFreeContext(context);
    return status;
}

static sl_exit dispatch(int argc, const char **argv, GError **error) {
    if (argc == 0) {
        print_overview(stderr);
        return SL_EXIT_BAD_INPUT;
    }
    if (g_strv_contains((const char *[]){"--help", "-h", "help", NULL}, argv[0])) {
        if (argc > 1 && argv[1][0] != '-')
            return dispatch(2, (const char *[]){argv[1], "--help", NULL}, error);
        print_overview(stdout);
        return SL_EXIT_DONE;
    }
    if (strcmp(argv[0], "--version") == 0) {
        puts("skiploop " SL_VERSION);
        return SL_EXIT_DONE;
    }
    for (const sl_command *const *command = commands; *command; command++)
        if (strcmp(argv[0], (*command)->name) == 0)
            return run_command(*command, argc, argv, error);
    sl_fail(error, SL_EXIT_BAD_INPUT, "there is no command '%s'; see 'skiploop --help'", argv[0]);
    return SL_EXIT_BAD_INPUT;
}

int main(int argc, char **argv) {
    g_autoptr(GError) error = NULL;
    const sl_exit status = sl_reset_inherited_state(&error)
                               ? dispatch(argc - 1, (const char **)argv + 1, &error)
                               : SL_EXIT_UNAVAILABLE;
    sl_progress_end();
    if ((fflush(stdout) != 0 || ferror(stdout)) && !error)
        sl_fail(&error, SL_EXIT_BAD_INPUT, "cannot write the results: %s", g_strerror(errno));
    if (!error)
        return (int)status;
    sl_say("%s", error->message);
    return (int)sl_error_status(error);
}
