/* What every plugin has in common. Authors include ife/curve.h or ife/element.h.
 *
 * A plugin is a shared object that exports one symbol, `ife_plugin_entry`, through IFE_PLUGIN.
 * It does not link against libife: services come through ife_host.
 *
 * Compatibility: the slots of ife_curve, ife_element and ife_host are only ever appended. The
 * library reads `size` bytes of a vtable and takes later slots as NULL. The other structures here
 * are frozen. */
#ifndef IFE_PLUGIN_H
#define IFE_PLUGIN_H

#include <ife/types.h>

#ifdef __cplusplus
extern "C" {
#endif

#define IFE_ABI_VERSION 1

typedef enum ife_plugin_kind { IFE_PLUGIN_CURVE = 1, IFE_PLUGIN_ELEMENT = 2 } ife_plugin_kind;

typedef enum ife_parameter_type {
    IFE_PARAMETER_NUMBERS = 1, /* a comma list; each entry may be a formula of [parameters] */
    IFE_PARAMETER_FIELD = 2,   /* a formula of x, y, r and theta, or a program's callback */
    IFE_PARAMETER_PATH = 3,    /* a file name, resolved against the problem file's folder */
    IFE_PARAMETER_TEXT = 4     /* a word or a name, as the user wrote it */
} ife_parameter_type;

/* A key that the plugin reads from its section of the problem file. */
typedef struct ife_parameter {
    const char *name; /* lower case; NULL ends the list */
    const char *summary;
    ife_parameter_type type;
    int32_t count;        /* of numbers; 0 takes any count */
    bool required;        /* the library refuses a problem without it */
    const char *fallback; /* the value when the key is absent, as a user would type it; or NULL */
    const char *example;  /* for `ife plugins verify`, on (-1, 1)^2; NULL leaves the key out */
} ife_parameter;

typedef struct ife_field ife_field;

/* A parameter's value, checked against its declaration. It lives as long as the instance. */
typedef struct ife_argument {
    bool given; /* by the user or by the fallback */
    int64_t count;
    const double *numbers; /* all finite */
    const ife_field *field;
    union {
        const char *path;
        const char *text; /* in UTF-8; never empty */
    };
} ife_argument;

/* The library's services to one instance. It lives as long as the instance. */
typedef struct ife_host ife_host;
struct ife_host {
    uint32_t size; /* sizeof(ife_host) in the running library */
    ife_box domain;
    bool periodic[2];
    /* Zeroed memory, freed with the instance; NULL when there is none. [create only] */
    void *(*allocate)(ife_host *host, size_t count, size_t size);
    /* States why create fails and returns IFE_BAD_INPUT. `parameter` names the key at fault, so
     * that the message gets its file and line; it may be NULL. [create only] */
    ife_status (*refuse)(ife_host *host, const char *parameter, const char *format, ...)
        __attribute__((format(printf, 3, 4)));
    /* Adds a warning to the results. [create only] */
    void (*warn)(ife_host *host, const char *parameter, const char *format, ...)
        __attribute__((format(printf, 3, 4)));
    /* A field at n points; dx and dy are both NULL or receive its gradient. [thread-safe] */
    void (*evaluate)(const ife_field *field, int64_t n, const double *x, const double *y,
                     double *value, double *dx, double *dy);
    /* Bounds on a field, d/dx and d/dy over a box; false when none are known. [thread-safe] */
    bool (*enclose)(const ife_field *field, const ife_box *box, ife_interval range[3]);

    /* The slots below came after release 0.1.0; `size` tells whether the library has them. */

    /* One pointer, at first NULL, that all instances of this plugin in a problem share. They are
     * created one at a time, and none is destroyed while another is in use. [create only] */
    void **(*shared)(ife_host *host);
    /* Has `finish` called once every region of the problem has been created. It returns what create
     * may, and has the same services; a curve's `level` must work before it. [create only] */
    void (*defer)(ife_host *host, ife_status (*finish)(ife_host *host, void *self));
    /* The beta of the material at a point; of a tensor, half its trace. It is 0 where there is no
     * material, and is not checked. [finish only] */
    double (*coefficient)(ife_host *host, double x, double y);
};

/* The head of every vtable. */
typedef struct ife_plugin {
    uint32_t abi_version; /* IFE_ABI_VERSION */
    uint32_t size;        /* of the whole vtable: sizeof(ife_curve) or sizeof(ife_element) */
    ife_plugin_kind kind;
    const char *name; /* what users type: lower-case letters, digits, '-' and '_' */
    const char *summary;
    const ife_parameter *parameters; /* NULL when there are none */
    /* Makes an instance from one argument per declared parameter, in order. Optional: without
     * it, `self` is the argument array. Returns IFE_OK, IFE_NO_MEMORY or what host->refuse
     * returned. Runs in the "C" locale. [any thread, several instances at once] */
    ife_status (*create)(ife_host *host, const ife_argument *arguments, void **self);
    /* Frees what a successful create took outside host->allocate. Optional. */
    void (*destroy)(void *self);
} ife_plugin;

#define IFE_CURVE_HEAD                                                                             \
    .abi_version = IFE_ABI_VERSION, .size = sizeof(ife_curve), .kind = IFE_PLUGIN_CURVE
#define IFE_ELEMENT_HEAD                                                                           \
    .abi_version = IFE_ABI_VERSION, .size = sizeof(ife_element), .kind = IFE_PLUGIN_ELEMENT

IFE_EXPORT extern const ife_plugin *const ife_plugin_entry;

/* Exports a `static const` ife_curve or ife_element. */
#define IFE_PLUGIN(vtable) const ife_plugin *const ife_plugin_entry = &(vtable).head

#ifdef __cplusplus
}
#endif
#endif
