/* A square with every slot, spoilt in the way that the variable FAULT names when it is loaded. */
#include <ife/curve.h>
#include <ife/element.h>

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static const char *fault = "";
static pthread_t loading_thread;

static bool has(const char *name) {
    return strcmp(fault, name) == 0;
}

static void level(const void *self, int64_t n, const double *x, const double *y, double *phi) {
    (void)self;
    const bool jump = has("jump"), nan = has("nan"), empty = has("empty");
    const bool nudged = (has("batch") && n == 7) ||
                        (has("thread") && !pthread_equal(pthread_self(), loading_thread));
    for (int64_t i = 0; i < n; i++) {
        const double value = fmax(fabs(x[i]), fabs(y[i])) - 0.5 + empty;
        phi[i] = jump ? copysign(1, value) : nudged ? nextafter(value, 9) : value;
        phi[i] = nan && x[i] > 0.9 ? NAN : phi[i];
    }
}

static void gradient(const void *self, int64_t n, const double *x, const double *y, double *dx,
                     double *dy) {
    (void)self;
    const double size = has("gradient") ? 1.001 : 1;
    for (int64_t i = 0; i < n; i++) {
        dx[i] = fabs(x[i]) > fabs(y[i]) ? copysign(size, x[i]) : 0;
        dy[i] = fabs(x[i]) > fabs(y[i]) ? 0 : copysign(size, y[i]);
    }
}

static bool bounds(const void *self, ife_box *box) {
    (void)self;
    *box = (ife_box){{-0.5, 0.5}, {-0.5, has("bounds") ? 0.499999 : 0.5}};
    return true;
}

static bool enclose(const void *self, const ife_box *box, ife_interval range[3]) {
    const double reach =
        fmax(box->x.high - box->x.low, box->y.high - box->y.low) * (has("enclose") ? 0.9 : 1);
    double phi = 0;
    level(self, 1, &box->x.low, &box->y.low, &phi);
    range[0] = (ife_interval){phi - reach, phi + reach};
    range[1] = range[2] = (ife_interval){has("enclose slope") ? 0 : -1, 1};
    return true;
}

static int64_t segment_count(const void *self) {
    (void)self;
    return has("missing side") ? 3 : has("doubled sides") ? 8 : 4;
}

static bool segment(const void *self, int64_t index, int64_t n, const double *t, double *x,
                    double *y) {
    (void)self;
    const double length = has("gap") ? 1 - 1e-7 : 1, bulge = has("bent")     ? 1e-10
                                                             : has("astray") ? 1e-7
                                                                             : 0;
    for (int64_t i = 0; i < n; i++) {
        (index & 1 ? x : y)[i] = length * (t[i] - 0.5);
        (index & 1 ? y : x)[i] = (index & 2 ? 0.5 : -0.5) + 4 * bulge * t[i] * (1 - t[i]);
    }
    return !has("astray");
}

static void describe(const void *self, ife_reference *reference) {
    (void)self;
    (void)reference;
}

static ife_parameter parameters[3];
static union {
    ife_plugin head;
    ife_curve curve;
    ife_element element;
    char longer[sizeof(ife_curve) + 64];
} vtable;
IFE_PLUGIN(vtable);

static void parameters_spoil(void) {
    ife_parameter *p = &parameters[1];
    parameters[0] = (ife_parameter){"first", "unused", IFE_PARAMETER_NUMBERS, .count = 1};
    *p = parameters[0];
    p->name = has("key case")    ? "Size"
              : has("key taken") ? "beta"
              : has("key twice") ? "first"
                                 : "size";
    p->type = has("key type") ? 0 : p->type;
    p->count = has("key count") ? -1 : p->count;
    p->required = has("no example") || has("key fallback");
    p->fallback = has("key fallback") ? "1" : NULL;
    p->example = has("bad example") ? "1, 2" : NULL;
}

static void head_spoil(ife_plugin *head) {
    head->abi_version += has("version");
    head->kind = has("kind") ? 7 : head->kind;
    head->name = has("no name") ? NULL
                 : has("name")  ? "My Curve"
                 : has("taken") ? "circle"
                                : "faulty";
    head->parameters = parameters;
    head->size = has("tiny")      ? 8
                 : has("small")   ? sizeof *head
                 : has("shorter") ? offsetof(ife_curve, gradient)
                 : has("longer")  ? sizeof vtable
                                  : head->size;
}

__attribute__((constructor)) static void spoil(void) {
    const char *chosen = getenv("FAULT");
    fault = chosen ? chosen : "";
    loading_thread = pthread_self();
    memset(&vtable, 0xFF, sizeof vtable);
    if (has("no describe") || has("coupling"))
        vtable.element = (ife_element){.head = {IFE_ELEMENT_HEAD},
                                       .describe = has("coupling") ? describe : NULL};
    else
        vtable.curve = (ife_curve){.head = {IFE_CURVE_HEAD},
                                   .level = has("no level") ? NULL : level,
                                   .gradient = gradient,
                                   .bounds = bounds,
                                   .enclose = enclose,
                                   .segment_count = has("no count") ? NULL : segment_count,
                                   .segment = has("no segment") ? NULL : segment};
    head_spoil(&vtable.head);
    parameters_spoil();
}
