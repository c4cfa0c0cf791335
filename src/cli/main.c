/* The `ife` command: reads the command line, loads what a command needs, and runs it. */
#include "arguments.h"
#include "help.h"
#include "runtime.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>

enum { EXIT_FAILED = 1, EXIT_BAD_INPUT = 2 };

const command *const commands[COMMAND_COUNT] = {&solve_command,       &study_command,
                                                &check_command,       &homogenize_command,
                                                &conductance_command, &plugins_command};

void complain(ife_error *error, ife_status status, const char *format, ...) {
    va_list values;
    va_start(values, format);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): started just above
    vsnprintf(error->message, sizeof error->message, format, values);
    va_end(values);
    error->status = status;
}

/* Of a list, the first value. */
static ife_status apply_options(const arguments *a, ife_problem *problem, ife_error *error) {
    for (int id = 0; id < OPTION_COUNT; id++)
        for (int k = 0; k < a->values[id].count && (k == 0 || options[id].repeats); k++)
            TRY(option_apply(a, (option_id)id, a->values[id].items[k], problem, error));
    TRY(ife_problem_set_probes(problem, &a->probes, a->probe_regions, error));
    const ife_output_kind kind =
        a->command == &study_command ? IFE_OUTPUT_STUDY : IFE_OUTPUT_SOLUTION;
    for (int k = 0; k < a->values[OPTION_OUTPUT].count; k++)
        TRY(ife_output_validate(problem, kind, a->values[OPTION_OUTPUT].items[k], error));
    return IFE_OK;
}

static ife_status run_in_context(const arguments *a, ife_context *context, ife_error *error) {
    for (int k = 0; k < a->values[OPTION_PLUGIN].count; k++)
        TRY(ife_context_load(context, a->values[OPTION_PLUGIN].items[k], error));
    if (a->command->run_context)
        return a->command->run_context(a, context, error);
    if (a->operands.count == 0)
        return REFUSE(error, "a problem file is needed: ife %s FILE", a->command->name);
    if (a->operands.count > 1)
        return REFUSE(error, "unexpected '%s': 'ife %s' takes one problem file",
                      a->operands.items[1], a->command->name);
    ife_problem *problem;
    TRY(ife_problem_load(context, a->operands.items[0], &problem, error));
    ife_status status = apply_options(a, problem, error);
    if (status == IFE_OK)
        status = a->command->run_problem(a, problem, error);
    ife_problem_free(problem);
    return status;
}

static ife_status run(const arguments *a, ife_error *error) {
    if (given(a, OPTION_VERSION)) {
        printf("ife %s\n", ife_version());
        return IFE_OK;
    }
    if (given(a, OPTION_HELP)) {
        help_print(stdout, a->command);
        return IFE_OK;
    }
    if (!a->command) {
        help_print(stderr, NULL);
        return REFUSE(error, "a command is needed");
    }
    ife_context *context;
    TRY(runtime_context_new(&context, error));
    const ife_status status = run_in_context(a, context, error);
    ife_context_free(context);
    return status;
}

int main(int argc, char **argv) {
    /* A write past the file size limit then fails with a message, like one to a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    arguments a;
    ife_error error = {0};
    ife_status status = arguments_parse(argc, argv, &a, &error);
    if (status == IFE_OK)
        status = run(&a, &error);
    arguments_free(&a);
    errno = EIO;
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == IFE_OK)
        status =
            FAIL(&error, IFE_WRITE_FAILED, "cannot write to standard output: %s", strerror(errno));
    if (status == IFE_OK)
        return 0;
    fprintf(stderr, "ife: error: %s\n", error.message);
    return status == IFE_BAD_INPUT || status == IFE_BAD_PLUGIN || status == IFE_TOO_LARGE
               ? EXIT_BAD_INPUT
               : EXIT_FAILED;
}
