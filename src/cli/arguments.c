#include "arguments.h"

#include "spelling.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_THREADS = 1024 };

const option options[OPTION_COUNT] = {
    {"cells", "N|NXxNY", false, "domain", "cells a side"},
    {"element", "NAME", false, "method", "q1-robust (default), q2 to q6, q1, p1, cr, rq1, ..."},
    {"scheme", "NAME", false, "method", "symmetric (default), incomplete, nonsymmetric, galerkin"},
    {"penalty", "S", false, "method", "the penalty of the paper's schemes, over the largest beta"},
    {"solver", "NAME", false, "method", "auto (default), cholmod, umfpack, multigrid"},
    {"tolerance", "T", false, "method", "of the iterative solver (default 1e-10)"},
    {"threads", "N", false, NULL, "OpenMP threads (default: all)"},
    {"set", "NAME=VALUE", true, NULL, "replace an entry of [parameters]"},
    {"accuracy", "TOL", false, "method", "refine until every result is within this relative error"},
    {"vary", "NAME=A,B,C", false, NULL, "sweep an entry of [parameters]"},
    {"probe", "X,Y[,REGION]", true, NULL, "report u and its gradient at a point"},
    {"output", "FILE", true, NULL, "write a file, in the format of its extension"},
    {"view", "X0,X1,Y0,Y1", false, NULL, "the part of the domain that pictures show"},
    {"draw-cells", NULL, false, NULL, "draw the cells in pictures, refined ones too"},
    {"plugin", "PATH", true, NULL, "load a plugin, or a folder of them"},
    {"json", NULL, false, NULL, "print JSON instead of tables"},
    {"quiet", NULL, false, NULL, "no progress or warnings on standard error"},
    {"help", NULL, false, NULL, "print this help"},
    {"version", NULL, false, NULL, "print the version"},
};

static ife_status find_command(const char *word, arguments *a, ife_error *error) {
    suggestion near = {.word = word};
    for (int k = 0; k < COMMAND_COUNT; k++) {
        if (strcmp(word, commands[k]->name) == 0) {
            a->command = commands[k];
            return IFE_OK;
        }
        suggestion_offer(&near, commands[k]->name);
    }
    if (near.best)
        return REFUSE(error, "unknown command '%s'; did you mean '%s'?", word, near.best);
    return REFUSE(error, "unknown command '%s'; see 'ife --help'", word);
}

static ife_status find_option(const char *word, option_id *id, ife_error *error) {
    suggestion near = {.word = word + strspn(word, "-")};
    for (int k = 0; k < OPTION_COUNT; k++) {
        if (word[1] == '-' && strcmp(word + 2, options[k].name) == 0) {
            *id = (option_id)k;
            return IFE_OK;
        }
        suggestion_offer(&near, options[k].name);
    }
    if (near.best)
        return REFUSE(error, "unknown option '%s'; did you mean '--%s'?", word, near.best);
    return REFUSE(error, "unknown option '%s'; see 'ife --help'", word);
}

/* Reads the option at argv[*k], and moves on past its value. */
static ife_status read_option(int argc, char **argv, int *k, arguments *a, ife_error *error) {
    char *word = argv[*k], *value = strchr(word, '=');
    if (value)
        *value++ = '\0';
    option_id id = OPTION_HELP;
    if (strcmp(word, "-h") != 0)
        TRY(find_option(word, &id, error));
    const option *o = &options[id];
    if (!o->value && value)
        return REFUSE(error, "--%s takes no value", o->name);
    if (o->value && !value && *k + 1 < argc && strncmp(argv[*k + 1], "--", 2) != 0)
        value = argv[++*k];
    if (o->value && (!value || !*value))
        return REFUSE(error, "--%s needs a value, as in --%s %s", o->name, o->name, o->value);
    word_list *list = &a->values[id];
    if (id == OPTION_VARY && list->count > 0)
        return REFUSE(error, "--vary is given twice; a study varies one parameter");
    if (!o->repeats)
        list->count = 0;
    list->items[list->count++] = value;
    return IFE_OK;
}

static ife_status read_words(int argc, char **argv, arguments *a, ife_error *error) {
    bool only_operands = false;
    for (int k = 1; k < argc; k++) {
        char *word = argv[k];
        if (!only_operands && strcmp(word, "--") == 0)
            only_operands = true;
        else if (!only_operands && word[0] == '-' && word[1])
            TRY(read_option(argc, argv, &k, a, error));
        else if (a->command)
            a->operands.items[a->operands.count++] = word;
        else if (strcmp(word, "help") == 0)
            a->values[OPTION_HELP].count = 1;
        else
            TRY(find_command(word, a, error));
    }
    return IFE_OK;
}

/* Replaces a list's one item by its pieces between commas that are outside parentheses. */
static ife_status split_list(word_list *list, const char *name, ife_error *error) {
    int depth = 0;
    for (char *c = list->items[0]; *c; c++) {
        depth += (*c == '(') - (*c == ')');
        if (*c == ',' && depth == 0) {
            *c = '\0';
            list->items[list->count++] = c + 1;
        }
    }
    for (int k = 0; k < list->count; k++) {
        list->items[k] += strspn(list->items[k], " ");
        if (!*list->items[k])
            return REFUSE(error, "--%s has an empty entry in its list", name);
    }
    return IFE_OK;
}

/* Cuts "NAME = VALUE" into two strings, of which the second follows the first. */
static ife_status split_assignment(option_id id, char **text, ife_error *error) {
    char *name = *text + strspn(*text, " "), *equals = strchr(name, '=');
    if (!equals || equals == name || !equals[1])
        return REFUSE(error, "--%s %s: expected %s", options[id].name, name, options[id].value);
    char *end = equals;
    while (end[-1] == ' ')
        end--;
    memset(end, ' ', (size_t)(equals - end) + 1);
    *end = '\0';
    *text = name;
    return IFE_OK;
}

/* Finite numbers with commas between them. Gives what follows them, or NULL. */
static const char *read_numbers(const char *text, int count, double *numbers) {
    for (int k = 0; k < count; k++) {
        if (k > 0 && *text++ != ',')
            return NULL;
        char *end;
        numbers[k] = strtod(text, &end);
        if (end == text || !isfinite(numbers[k]))
            return NULL;
        text = end + strspn(end, " ");
    }
    return text;
}

static ife_status read_probe(const char *text, double *x, double *y, const char **region,
                             ife_error *error) {
    double at[2];
    const char *rest = read_numbers(text, 2, at);
    /* Four numbers are two with decimal commas. */
    double more[2];
    if (!rest || (*rest && (*rest != ',' || !rest[1] || read_numbers(rest + 1, 2, more))))
        return REFUSE(error,
                      "--probe %s: expected two numbers, as in --probe 0.5,-0.25, and then "
                      "perhaps a region's name",
                      text);
    *x = at[0];
    *y = at[1];
    *region = *rest ? rest + 1 : NULL;
    return IFE_OK;
}

static ife_status read_view(arguments *a, ife_error *error) {
    a->view = (ife_view){.size = sizeof a->view, .cells = given(a, OPTION_DRAW_CELLS)};
    if (!given(a, OPTION_VIEW))
        return IFE_OK;
    double v[4];
    const char *text = a->values[OPTION_VIEW].items[0], *rest = read_numbers(text, 4, v);
    if (!rest || *rest || v[0] >= v[1] || v[2] >= v[3])
        return REFUSE(error, "--view %s: expected X0,X1,Y0,Y1 with X0 < X1 and Y0 < Y1", text);
    a->view.box = (ife_box){{v[0], v[1]}, {v[2], v[3]}};
    return IFE_OK;
}

static int32_t thread_count(const char *text) {
    char *end;
    const long count = strtol(text, &end, 10);
    return *end || count < 1 || count > MAX_THREADS ? 0 : (int32_t)count;
}

static ife_status read_values(arguments *a, option_id id, ife_error *error) {
    word_list *list = &a->values[id];
    const char *name = options[id].name;
    if (!(a->command->options & BIT(id)))
        return REFUSE(error, "'ife %s' has no option --%s; see 'ife %s --help'", a->command->name,
                      name, a->command->name);
    for (int k = 0; (id == OPTION_SET || id == OPTION_VARY) && k < list->count; k++)
        TRY(split_assignment(id, &list->items[k], error));
    if (id == OPTION_VARY) {
        a->varied = list->items[0];
        list->items[0] += strlen(a->varied) + 1;
    }
    if (study_command.lists & BIT(id))
        TRY(split_list(list, name, error));
    if (list->count > 1 && !options[id].repeats && !(a->command->lists & BIT(id)))
        return REFUSE(error, "--%s takes one value here, %s; lists are for 'ife study'", name,
                      options[id].value);
    for (int k = 0; id == OPTION_THREADS && k < list->count; k++)
        if (thread_count(list->items[k]) == 0)
            return REFUSE(error, "--threads %s: expected a whole number from 1 to %d",
                          list->items[k], MAX_THREADS);
    return IFE_OK;
}

ife_status arguments_parse(int argc, char **argv, arguments *a, ife_error *error) {
    size_t room = (size_t)argc + 1; /* for any one list */
    for (int k = 1; k < argc; k++)
        for (const char *c = argv[k]; *c; c++)
            room += *c == ',';
    char **words = calloc(room * (OPTION_COUNT + 2), sizeof *words);
    double *points = calloc(2 * room, sizeof *points);
    *a = (arguments){.operands.items = words, .storage = {words, points}};
    if (!words || !points)
        return FAIL(error, IFE_NO_MEMORY, "out of memory");
    for (int id = 0; id < OPTION_COUNT; id++)
        a->values[id].items = words + room * (size_t)(id + 1);
    TRY(read_words(argc, argv, a, error));
    if (!a->command || given(a, OPTION_HELP) || given(a, OPTION_VERSION))
        return IFE_OK;
    for (int id = 0; id < OPTION_COUNT; id++)
        if (given(a, (option_id)id))
            TRY(read_values(a, (option_id)id, error));
    const word_list *probes = &a->values[OPTION_PROBE];
    a->probe_regions = (const char **)words + room * (OPTION_COUNT + 1);
    a->probes = (ife_probes){probes->count, points, points + room};
    for (int k = 0; k < probes->count; k++)
        TRY(read_probe(probes->items[k], points + k, points + room + k, a->probe_regions + k,
                       error));
    return read_view(a, error);
}

void arguments_free(arguments *a) {
    for (int k = 0; k < COUNT(a->storage); k++)
        free(a->storage[k]);
}

ife_status option_apply(const arguments *a, option_id id, const char *value, ife_problem *problem,
                        ife_error *error) {
    if (options[id].section)
        return ife_problem_set(problem, options[id].section, options[id].name, value, error);
    if (id == OPTION_SET)
        return ife_problem_set_parameter(problem, value, value + strlen(value) + 1, error);
    if (id == OPTION_VARY)
        return ife_problem_set_parameter(problem, a->varied, value, error);
    if (id == OPTION_THREADS)
        ife_problem_set_threads(problem, thread_count(value));
    return IFE_OK;
}
