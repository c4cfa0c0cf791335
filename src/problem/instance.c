#include "problem/instance.h"

#include "problem/coefficient.h"
#include "problem/value.h"

#include <string.h>
#include <unistd.h>

typedef struct instance {
    ife_host host; /* first, so that a host is its instance */
    struct instance *older;
    const ife_plugin *plugin;
    void *self;
    /* These are for create alone. */
    builder *b;
    const section *s;
    bool refused, out_of_memory;
    void **shared, *first_shared; /* the plugin's first instance keeps what they all share */
    ife_status (*finish)(ife_host *host, void *self);
} instance;

ife_status plugin_choose(const builder *b, const entry *e, ife_plugin_kind kind,
                         const ife_plugin **plugin) {
    span name = {0};
    TRY(entry_text(b, e, &name));
    const ife_context *context = b->problem->context;
    for (int64_t k = 0; (*plugin = ife_context_plugin(context, k)); k++)
        if ((*plugin)->kind == kind && span_equals_any_case(name, (*plugin)->name))
            return IFE_OK;
    spelling guess = {.word = name};
    for (int64_t k = 0; k < ife_context_plugin_count(context); k++)
        if (ife_context_plugin(context, k)->kind == kind)
            spelling_offer(&guess, ife_context_plugin(context, k)->name);
    return FAIL(b->error, IFE_BAD_PLUGIN, "%s: no %s plugin is named '%.*s'%s",
                entry_place(b->problem, e).text, kind == IFE_PLUGIN_CURVE ? "curve" : "element",
                SPAN_ARGUMENTS(name),
                guess.choices[0] ? spelling_choices(&guess)
                                 : ", and none is loaded; IFE_PLUGIN_PATH adds plugin folders");
}

bool plugin_declares(const ife_plugin *plugin, const char *key) {
    for (const ife_parameter *p = plugin ? plugin->parameters : NULL; p && p->name; p++)
        if (strcmp(p->name, key) == 0)
            return true;
    return false;
}

static void *host_allocate(ife_host *host, size_t count, size_t size) {
    instance *in = (instance *)host;
    void *memory = count <= INT64_MAX ? arena_new(in->b->pool, (int64_t)count, size) : NULL;
    in->out_of_memory |= !memory;
    return memory;
}

static place parameter_place(const instance *in, const char *parameter) {
    const entry *e = parameter ? section_find(in->s, parameter) : NULL;
    return e ? entry_place(in->b->problem, e) : section_place(in->b->problem, in->s);
}

__attribute__((format(printf, 3, 4))) static ife_status
host_refuse(ife_host *host, const char *parameter, const char *format, ...) {
    instance *in = (instance *)host;
    char cause[sizeof in->b->error->message];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(cause, sizeof cause, format, arguments);
    va_end(arguments);
    in->refused = true;
    return FAIL(in->b->error, IFE_BAD_INPUT, "%s: %s", parameter_place(in, parameter).text, cause);
}

__attribute__((format(printf, 3, 4))) static void host_warn(ife_host *host, const char *parameter,
                                                            const char *format, ...) {
    instance *in = (instance *)host;
    va_list arguments;
    va_start(arguments, format);
    in->out_of_memory |=
        builder_vwarn(in->b, parameter_place(in, parameter).text, format, arguments) != IFE_OK;
    va_end(arguments);
}

static void **host_shared(ife_host *host) {
    instance *in = (instance *)host;
    for (const instance *other = in->older; other && !in->shared; other = other->older)
        if (other->plugin == in->plugin)
            in->shared = other->shared;
    if (!in->shared)
        in->shared = &in->first_shared;
    return in->shared;
}

static void host_defer(ife_host *host, ife_status (*finish)(ife_host *host, void *self)) {
    ((instance *)host)->finish = finish;
}

static double host_coefficient(ife_host *host, double x, double y) {
    return coefficient_at(((instance *)host)->b->m, x, y);
}

static ife_status numbers_read(const builder *b, const entry *e, int64_t count,
                               ife_argument *argument) {
    span list = {0};
    TRY(entry_text(b, e, &list));
    argument->count = count ? count : list_count(list);
    double *numbers = ARENA_NEW(b->pool, double, argument->count);
    argument->numbers = numbers;
    return numbers ? entry_numbers(b, e, argument->count, numbers) : FAIL_MEMORY(b->error);
}

ife_status entry_path(const builder *b, const entry *e, const char **result) {
    span name = {0};
    TRY(entry_text(b, e, &name));
    const char *file = b->problem->path ? b->problem->path : "", *slash = strrchr(file, '/');
    const size_t folder = slash && *name.begin != '/' ? (size_t)(slash + 1 - file) : 0;
    char *path = ARENA_NEW(b->pool, char, (int64_t)(folder + span_length(name) + 1));
    data_file *noted = ARENA_NEW(b->pool, data_file, 1);
    if (!path || !noted)
        return FAIL_MEMORY(b->error);
    *noted = (data_file){path, b->m->data_files};
    b->m->data_files = noted;
    memcpy(path, file, folder);
    memcpy(path + folder, name.begin, span_length(name));
    /* A problem that was written on Windows. */
    if (strchr(name.begin, '\\') && access(path, F_OK) != 0)
        for (char *c = path + folder; (c = strchr(c, '\\'));)
            *c = '/';
    *result = path;
    return IFE_OK;
}

static ife_status text_keep(const builder *b, const entry *e, ife_argument *argument) {
    span text = {0};
    TRY(entry_text(b, e, &text));
    char *copy = ARENA_NEW(b->pool, char, (int64_t)span_length(text) + 1);
    if (!copy)
        return FAIL_MEMORY(b->error);
    argument->text = memcpy(copy, text.begin, span_length(text));
    return IFE_OK;
}

static ife_status argument_read(const builder *b, const section *s, const ife_parameter *parameter,
                                ife_argument *argument) {
    const entry *e = section_find(s, parameter->name);
    const entry fallback = {s->title, parameter->name, .text = (char *)parameter->fallback};
    if (!e && fallback.text)
        e = &fallback;
    if (!e && !parameter->required)
        return IFE_OK;
    if (!e)
        return section_require(b, s, parameter->name,
                               parameter->summary ? parameter->summary : "the plugin needs it", &e);
    argument->given = true;
    if (parameter->type == IFE_PARAMETER_NUMBERS)
        return numbers_read(b, e, parameter->count, argument);
    if (parameter->type == IFE_PARAMETER_PATH)
        return entry_path(b, e, &argument->path);
    if (parameter->type == IFE_PARAMETER_TEXT)
        return text_keep(b, e, argument);
    ife_field *field = ARENA_NEW(b->pool, ife_field, 1);
    argument->field = field;
    return field ? entry_field(b, e, (field_use){.order = ORDER_GRADIENT, .geometric = true}, field)
                 : FAIL_MEMORY(b->error);
}

/* What create's status means, given what it told the host. */
static ife_status creation_status(const instance *in, ife_status status) {
    const builder *b = in->b;
    if (status == IFE_NO_MEMORY || in->out_of_memory)
        return FAIL_MEMORY(b->error);
    if (status == IFE_OK)
        return IFE_OK;
    if (in->refused)
        return IFE_BAD_INPUT;
    return FAIL(b->error, IFE_BAD_PLUGIN, "%s: the plugin '%s' failed without saying why",
                section_place(b->problem, in->s).text, in->plugin->name);
}

ife_status instance_create(builder *b, const section *s, const ife_plugin *plugin,
                           const void **self) {
    int64_t count = 0;
    while (plugin->parameters && plugin->parameters[count].name)
        count++;
    ife_argument *arguments = ARENA_NEW(b->pool, ife_argument, count);
    instance *in = ARENA_NEW(b->pool, instance, 1);
    if (!arguments || !in)
        return FAIL_MEMORY(b->error);
    for (int64_t k = 0; k < count; k++)
        TRY(argument_read(b, s, &plugin->parameters[k], &arguments[k]));
    *self = arguments;
    if (!plugin->create)
        return IFE_OK;
    *in = (instance){.host = {.size = sizeof(ife_host),
                              .domain = b->m->domain,
                              .periodic = {b->m->periodic[0], b->m->periodic[1]},
                              .allocate = host_allocate,
                              .refuse = host_refuse,
                              .warn = host_warn,
                              .evaluate = field_evaluate,
                              .enclose = field_enclose,
                              .shared = host_shared,
                              .defer = host_defer,
                              .coefficient = host_coefficient},
                     .older = b->m->storage->instances,
                     .plugin = plugin,
                     .b = b,
                     .s = s};
    locale_t previous = locale_enter();
    const ife_status status = plugin->create(&in->host, arguments, &in->self);
    locale_leave(previous);
    if (status == IFE_OK)
        b->m->storage->instances = in;
    *self = in->self;
    return creation_status(in, status);
}

ife_status instances_finish(const builder *b) {
    for (instance *in = b->m->storage->instances; in; in = in->older) {
        if (!in->finish)
            continue;
        locale_t previous = locale_enter();
        const ife_status status = in->finish(&in->host, in->self);
        locale_leave(previous);
        TRY(creation_status(in, status));
    }
    /* One instance may have warned through another's host. */
    for (const instance *in = b->m->storage->instances; in; in = in->older)
        TRY(creation_status(in, IFE_OK));
    return IFE_OK;
}

void instances_destroy(instance *newest) {
    for (instance *in = newest; in; in = in->older)
        if (in->plugin->destroy)
            in->plugin->destroy(in->self);
}
