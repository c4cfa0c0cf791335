#include "help.h"

enum { INDENT = 26 };

static void print_options(FILE *stream, unsigned taken, unsigned lists) {
    fputs("\nOptions:\n", stream);
    for (int id = 0; id < OPTION_COUNT; id++) {
        const option *o = &options[id];
        if (!(taken & BIT(id)))
            continue;
        const int width = fprintf(stream, "  --%s %s%s", o->name, o->value ? o->value : "",
                                  lists & BIT(id) && id != OPTION_VARY ? ",..." : "");
        fprintf(stream, "%*s%s%s\n", INDENT - width, "", o->summary, o->repeats ? "; repeats" : "");
    }
}

void help_print(FILE *stream, const command *c) {
    if (c) {
        fprintf(stream, "Usage: ife %s %s [OPTION]...\n%s\n", c->name, c->operands, c->summary);
        print_options(stream, c->options, c->lists);
        fprintf(stream, "\n%s", c->details);
        return;
    }
    fputs("Usage: ife COMMAND [OPTION]...\n"
          "Solves -div(beta grad u) = f, where beta jumps across curves, on a Cartesian grid.\n"
          "\nCommands:\n",
          stream);
    for (int k = 0; k < COMMAND_COUNT; k++) {
        const int width = fprintf(stream, "  %s %s", commands[k]->name, commands[k]->operands);
        fprintf(stream, "%*s%s\n", INDENT - width, "", commands[k]->summary);
    }
    print_options(stream, ~0U, 0);
    fputs("\nOptions win over the problem file. See also 'ife COMMAND --help' and 'man ife'.\n"
          "Exit status: 0 success, 1 the computation or a check failed, 2 bad input or usage.\n",
          stream);
}
