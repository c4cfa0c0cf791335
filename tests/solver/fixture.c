#include "fixture.h"

#include "base/memory.h"
#include "solver/operator_row.h"

#include <math.h>
#include <string.h>

enum { REMOVED = -1, OUTSIDE = 0, INSIDE = 1 };

static void *checked(void *memory) {
    if (!memory)
        abort();
    return memory;
}

static int cell_material(const fixture_shape *s, int64_t i, int64_t j) {
    i = s->ends[0] == ENDS_PERIODIC ? (i + s->nx) % s->nx : i;
    j = s->ends[1] == ENDS_PERIODIC ? (j + s->ny) % s->ny : j;
    const double x = ((double)i + 0.5) / (double)s->nx, y = ((double)j + 0.5) / (double)s->ny;
    if (x < 0 || x > 1 || y < 0 || y > 1 || (s->hole && x > 0.83 && y > 0.3 && y < 0.6))
        return REMOVED;
    return s->contrast != 0 && (x - 0.47) * (x - 0.47) + (y - 0.52) * (y - 0.52) < 0.0625 ? INSIDE
                                                                                          : OUTSIDE;
}

static double cell_beta(const fixture_shape *s, int phase, int64_t i, int64_t j) {
    i = (i + s->nx) % s->nx;
    j = (j + s->ny) % s->ny;
    const double noise = sin(12.9898 * (double)(i * i) + 78.233 * (double)(j * j + i * j));
    const double grade = s->graded ? exp((double)i / (double)s->nx + (double)j / (double)s->ny) : 1;
    return (phase == INSIDE ? s->contrast : 1) * grade *
           (s->roughness > 0 ? pow(10, s->roughness * noise / 2) : 1);
}

static double cell_mass(const fixture_shape *s, int phase) {
    return phase == INSIDE ? 3 * s->mass : s->mass;
}

/* The integral of sigma times a node's hat. */
static double node_mass(const fixture_shape *s, int64_t i, int64_t j) {
    double sum = 0;
    for (int corner = 0; corner < 4; corner++) {
        const int phase = cell_material(s, i - corner % 2, j - corner / 2);
        sum += phase == REMOVED ? 0 : cell_mass(s, phase) / 4;
    }
    return sum;
}

/* Adds a cell's row for the given corner to that node's nine entries. */
static void cell_add(const fixture_shape *s, int phase, double beta, int corner, double row[9]) {
    const double xx = s->stretch > 0 ? s->stretch : 1, xy = s->shear * sqrt(xx);
    const double skew = phase == INSIDE ? s->skew : 0;
    const int x = corner % 2, y = corner / 2;
    for (int other = 0; other < 4; other++) {
        const int u = other % 2, v = other / 2;
        const double entry = xx * (x == u ? 1 : -1) * (y == v ? 2 : 1) / 6 +
                             (y == v ? 1.0 : -1.0) * (x == u ? 2 : 1) / 6 +
                             (xy + skew) * (x - 0.5) * (v - 0.5) +
                             (xy - skew) * (y - 0.5) * (u - 0.5);
        const double mass = (x == u ? 2.0 : 1.0) * (y == v ? 2 : 1) / 36;
        row[3 * (v - y + 1) + u - x + 1] += beta * entry + cell_mass(s, phase) * mass;
    }
}

/* Returns how many of the four cells are present, and their material if they share one. */
static int node_row(const fixture_shape *s, int64_t i, int64_t j, double row[9], int *shared) {
    int present = 0;
    *shared = cell_material(s, i, j);
    for (int corner = 0; corner < 4; corner++) {
        const int64_t x = i - corner % 2, y = j - corner / 2;
        const int phase = cell_material(s, x, y);
        *shared = phase == *shared ? phase : REMOVED;
        if (phase != REMOVED) {
            cell_add(s, phase, cell_beta(s, phase, x, y), corner, row);
            present++;
        }
    }
    return present;
}

static void states_set(fixture *f) {
    const fixture_shape *s = &f->shape;
    for (int64_t node = 0; node < f->a.size; node++) {
        const int64_t i = node % (s->nx + 1), j = node / (s->nx + 1);
        const double x = (double)i / (double)s->nx, y = (double)j / (double)s->ny;
        int present = 0;
        for (int corner = 0; corner < 4; corner++)
            present += cell_material(s, i - corner % 2, j - corner / 2) != REMOVED;
        if (!present || operator_site(&f->a, i, j) != node) {
            f->state[node] = UNKNOWN_UNUSED;
        } else if ((s->ends[0] == ENDS_FIXED && i % s->nx == 0) ||
                   (s->ends[1] == ENDS_FIXED && j % s->ny == 0) || (s->pin && node == s->pin)) {
            f->state[node] = UNKNOWN_FIXED;
            f->u[node] = 1 + x * y + x;
        } else {
            f->load[node] = (1 + x) * present / (double)(4 * s->nx * s->ny);
            f->a.free_count++;
        }
    }
}

static void row_store(grid_operator *a, int64_t i, int64_t j, const double row[9]) {
    int64_t end = a->row_start[a->row_count];
    for (int64_t previous = -1, column = 0; column != INT64_MAX; previous = column) {
        column = INT64_MAX;
        double value = 0;
        for (int k = 0; k < 9; k++) {
            const int64_t other = operator_site(a, i + k % 3 - 1, j + k / 3 - 1);
            if (row[k] == 0 || other <= previous || other > column)
                continue;
            value = other == column ? value + row[k] : row[k];
            column = other;
        }
        a->column[end] = column;
        a->value[end] = value;
        end += column != INT64_MAX;
    }
    a->row_unknown[a->row_count++] = operator_site(a, i, j);
    a->row_start[a->row_count] = end;
}

static bool node_may_follow_stencil(const fixture *f, int64_t i, int64_t j) {
    const grid_operator *a = &f->a;
    const int64_t pin = f->shape.pin, x = pin % (a->nx + 1), y = pin / (a->nx + 1);
    const bool beside_inner_pin = x % a->nx && y % a->ny && llabs(x - i) < 2 && llabs(y - j) < 2;
    return i > 0 && j > 0 && i < a->nx - a->periodic[0] && j < a->ny - a->periodic[1] &&
           !beside_inner_pin;
}

static void line_fill(fixture *f, int64_t j) {
    grid_operator *a = &f->a;
    int64_t count = a->run_start[j];
    for (int64_t i = 0, node = j * (a->nx + 1); i <= a->nx; i++, node++) {
        if (f->state[node] != UNKNOWN_FREE)
            continue;
        double row[9] = {0};
        int phase = REMOVED;
        node_row(&f->shape, i, j, row, &phase);
        if (phase == REMOVED || !node_may_follow_stencil(f, i, j)) {
            a->row_sum[a->row_count] = node_mass(&f->shape, i, j);
            row_store(a, i, j, row);
            continue;
        }
        for (int k = 0; k < 9; k++)
            *(a->varying ? &a->varying[k * a->size + node] : &a->stencils[9 * phase + k]) = row[k];
        if (f->shape.mass != 0)
            *(a->varying ? &a->varying_sums[node] : &a->stencil_sums[phase]) =
                node_mass(&f->shape, i, j);
        if (count == a->run_start[j] || a->runs[count - 1].last != i)
            a->runs[count++] =
                (stencil_run){(int32_t)i, (int32_t)i, a->varying ? STENCIL_VARYING : phase};
        a->runs[count - 1].last++;
    }
    a->run_start[j + 1] = count;
}

fixture fixture_new(fixture_shape shape) {
    static const double node_at[1][2] = {{0, 0}};
    const int64_t size = (shape.nx + 1) * (shape.ny + 1), rows = 16 * (shape.nx + shape.ny) + 16;
    fixture f = {.shape = shape,
                 .state = checked(NEW(uint8_t, size)),
                 .load = checked(NEW(double, size)),
                 .u = checked(NEW(double, size))};
    f.a = (grid_operator){
        .nx = shape.nx,
        .ny = shape.ny,
        .periodic = {shape.ends[0] == ENDS_PERIODIC, shape.ends[1] == ENDS_PERIODIC},
        .symmetric = shape.skew == 0,
        .degree = 1,
        .slots = 1,
        .nodal = true,
        .slot_at = node_at,
        .lattice = size,
        .size = size,
        .state = f.state,
        .pattern_start = checked(NEW(int32_t, 2)),
        .pattern = checked(NEW(stencil_entry, 9)),
        .stencil_count = 2,
        .stencils = checked(NEW(double, 18)),
        .varying = shape.graded || shape.roughness > 0 ? checked(NEW(double, 9 * size)) : NULL,
        .run_start = checked(NEW(int64_t, shape.ny + 2)),
        .runs = checked(NEW(stencil_run, rows)),
        .row_unknown = checked(NEW(int64_t, rows)),
        .row_start = checked(NEW(int64_t, rows + 1)),
        .column = checked(NEW(int64_t, 9 * rows)),
        .value = checked(NEW(double, 9 * rows)),
        .row_sum = checked(NEW(double, rows))};
    if (shape.mass != 0 && f.a.varying)
        f.a.varying_sums = checked(NEW(double, size));
    else if (shape.mass != 0)
        f.a.stencil_sums = checked(NEW(double, 2));
    f.a.pattern_start[1] = 9;
    for (int k = 0; k < 9; k++)
        f.a.pattern[k] = (stencil_entry){k % 3 - 1, k / 3 - 1, 0};
    states_set(&f);
    for (int64_t j = 0; j <= shape.ny; j++)
        line_fill(&f, j);
    return f;
}

ife_status fixture_solve(fixture *f, solver_id kind) {
    for (int64_t node = 0; node < f->a.size; node++)
        f->u[node] = f->state[node] == UNKNOWN_FIXED ? f->u[node] : 0;
    free(f->tail);
    f->tail = NULL;
    linear_solver *solver = NULL;
    const solver_options options = {.kind = kind, .tolerance = 1e-10};
    ife_status status = solver_new(&f->a, &options, &f->warnings, &solver, &f->error);
    if (status == IFE_OK)
        status = solver_solve(solver, f->load, f->u, &f->tail, &f->outcome, &f->error);
    solver_free(solver);
    return status;
}

void fixture_free(fixture *f) {
    operator_free(&f->a);
    free(f->state);
    free(f->load);
    free(f->u);
    free(f->tail);
    warning_list_free(&f->warnings);
}

double *noise_new(const grid_operator *a, double seed) {
    double *x = checked(NEW(double, a->size));
    for (int64_t i = 0; i < a->size; i++)
        x[i] = a->state[i] == UNKNOWN_FREE ? sin(seed * (double)(i * i + 1)) : 0;
    return x;
}

double *interpolant_new(const transfer *t, const grid_operator *coarse, const double *x) {
    double *fine = checked(NEW(double, t->fine->size));
    for (int64_t i = 0; i < t->fine->size; i++) {
        const parents p = transfer_parents(t, i);
        for (int corner = 0; corner < 4; corner++)
            if (t->fine->state[i] == UNKNOWN_FREE && p.weight[corner] != 0)
                fine[i] += p.weight[corner] * x[parents_node(coarse, &p, corner)];
    }
    return fine;
}
