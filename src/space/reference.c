#include "space/reference.h"

#include "base/dense.h"
#include "base/status.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Shape functions are kept about the cell's centre, where their coefficients are smallest. */
static const ife_frame centred = {{0.5, 0.5}, {{2, 0}, {0, 2}}};

/* In cell coordinates. Unknowns nearer than the first are at one place, as two triangles state it
 * with different round-off. The second is round-off in a number of size 1. */
static const double same_place = 1e-9, round_off = 1e-12;

typedef struct {
    const char *name;
    gauss_rules gauss;
    ife_reference stated;
    basis_values values;
} builder;

int32_t functional_points(const gauss_rules *gauss, const ife_unknown *unknown, double *s,
                          double *t, double *weight) {
    const bool point = unknown->from[0] == unknown->to[0] && unknown->from[1] == unknown->to[1];
    const int32_t n = point ? 1 : FUNCTIONAL_POINTS;
    for (int32_t k = 0; k < n; k++) {
        s[k] = unknown->from[0] + gauss->at[n][k] * (unknown->to[0] - unknown->from[0]);
        t[k] = unknown->from[1] + gauss->at[n][k] * (unknown->to[1] - unknown->from[1]);
        weight[k] = gauss->weight[n][k];
    }
    return n;
}

/* The bilinear hat of corner (corner % 2, corner / 2). */
static double corner_hat(int32_t corner, const double at[2]) {
    const double across = corner % 2 ? at[0] : 1 - at[0], up = corner / 2 ? at[1] : 1 - at[1];
    return across * up;
}

/* result[row * stride] is the unknown of each row. */
static void apply(builder *b, const basis *functions, const ife_unknown *unknown, double *result,
                  int32_t stride) {
    double s[FUNCTIONAL_POINTS], t[FUNCTIONAL_POINTS], weight[FUNCTIONAL_POINTS];
    const int32_t n = functional_points(&b->gauss, unknown, s, t, weight);
    basis_evaluate(functions, (const double[]){1, 1}, n, s, t, &b->values);
    for (int32_t row = 0; row < functions->rows; row++) {
        result[row * stride] = 0;
        for (int32_t k = 0; k < n; k++)
            result[row * stride] += weight[k] * b->values.value[row][k];
    }
}

static ife_status check_stated(const builder *b, ife_error *error) {
    const ife_reference *r = &b->stated;
    if (r->shape != IFE_RECTANGLE && r->shape != IFE_TRIANGLE)
        return FAIL(error, IFE_BAD_PLUGIN, "element %s: its shape is neither kind", b->name);
    if (r->degree < 1 || r->degree > IFE_MAX_POWER)
        return FAIL(error, IFE_BAD_PLUGIN, "element %s: its degree must be from 1 to %d", b->name,
                    IFE_MAX_POWER);
    if (r->count < 3 || r->count > IFE_MAX_TERMS)
        return FAIL(error, IFE_BAD_PLUGIN, "element %s: it must have from 3 to %d unknowns",
                    b->name, IFE_MAX_TERMS);
    for (int32_t k = 0; k < 2 * r->count; k++) {
        const double *p = k % 2 ? r->unknowns[k / 2].to : r->unknowns[k / 2].from;
        const double top = r->shape == IFE_TRIANGLE ? p[0] + round_off : 1;
        if (!(p[0] >= 0 && p[0] <= 1 && p[1] >= 0 && p[1] <= top))
            return FAIL(error, IFE_BAD_PLUGIN, "element %s: unknown %d lies outside its cell",
                        b->name, k / 2);
    }
    return IFE_OK;
}

/* The shape functions are dual to the unknowns: with V[j][k] = unknown_k(p_j), they are V^-1 p
 * (Ciarlet, The Finite Element Method for Elliptic Problems, 1978, section 2.3). A second round
 * removes the round-off of the first, whose polynomials may be ill conditioned. */
static ife_status invert(builder *b, ife_polynomial *shapes, arena *pool, ife_error *error) {
    const int32_t n = b->stated.count;
    for (int32_t k = 0; k < n; k++)
        shapes[k] = polynomial_rescale(&b->stated.polynomials[k], 0.5, 0.5);
    for (int32_t round = 0; round < 2; round++) {
        basis functions;
        if (!basis_pack(&functions, &centred, n, shapes, 1, pool))
            return FAIL_MEMORY(error);
        double matrix[IFE_MAX_FUNCTIONS * IFE_MAX_FUNCTIONS];
        for (int32_t k = 0; k < n; k++)
            apply(b, &functions, &b->stated.unknowns[k], matrix + k, n);
        if (!dense_solve(n, matrix, IFE_MAX_TERMS, (double *)shapes))
            return FAIL(error, IFE_BAD_PLUGIN,
                        "element %s: its unknowns do not determine its polynomials", b->name);
    }
    return IFE_OK;
}

static bool near(const double p[2], const double q[2]) {
    return fabs(p[0] - q[0]) < same_place && fabs(p[1] - q[1]) < same_place;
}

/* The slot at a place in [0, 1)^2, which is added if it is new. */
static int32_t slot_for(reference_cell *ref, const double within[2]) {
    for (int32_t slot = 0; slot < ref->slots; slot++)
        if (near(ref->slot_at[slot], within))
            return slot;
    const int32_t added = ref->slots;
    if (added < IFE_MAX_FUNCTIONS) {
        memcpy(ref->slot_at[added], within, sizeof ref->slot_at[added]);
        ref->slots++;
    }
    return added;
}

/* Part 1 is part 0, turned half a turn about the cell's centre. An unknown on the right or the top
 * side belongs to the next site. */
static cell_unknown place_unknown(reference_cell *ref, ife_unknown functional, int32_t part) {
    cell_unknown u = {.functional = functional};
    double within[2];
    for (int32_t axis = 0; axis < 2; axis++) {
        if (part == 1) {
            u.functional.from[axis] = 1 - functional.from[axis];
            u.functional.to[axis] = 1 - functional.to[axis];
        }
        u.at[axis] = 0.5 * (u.functional.from[axis] + u.functional.to[axis]);
        within[axis] = u.at[axis] == 1 ? 0 : u.at[axis];
        for (int32_t end = 0; end < 2; end++)
            if (u.at[axis] == end)
                u.edges |= (uint8_t)(1 << (2 * axis + end));
    }
    u.di = u.at[0] == 1;
    u.dj = u.at[1] == 1;
    u.slot = slot_for(ref, within);
    return u;
}

/* Ascends with the unknown's global number. */
static int32_t global_order(const cell_unknown *u) {
    return (2 * u->dj + u->di) * (IFE_MAX_FUNCTIONS + 1) + u->slot;
}

static int32_t position_of(const reference_cell *ref, const cell_unknown *u) {
    int32_t k = 0;
    while (k < ref->count && global_order(&ref->unknowns[k]) < global_order(u))
        k++;
    return k;
}

/* Keeps the list in order. False if the part has that unknown already, or there is no room. */
static bool insert_unknown(reference_cell *ref, const cell_unknown *u, int32_t part) {
    cell_unknown *place = &ref->unknowns[position_of(ref, u)];
    const cell_unknown *end = ref->unknowns + ref->count;
    if (place == end || global_order(place) != global_order(u)) {
        if (ref->count == IFE_MAX_FUNCTIONS)
            return false;
        memmove(place + 1, place, (size_t)(end - place) * sizeof *place);
        *place = *u;
        ref->count++;
    }
    if (place->parts >> part & 1)
        return false;
    place->parts |= (uint8_t)(1 << part);
    return true;
}

static ife_status place_unknowns(builder *b, reference_cell *ref, ife_error *error) {
    for (int32_t part = 0; part < ref->parts; part++)
        for (int32_t k = 0; k < ref->part_count; k++) {
            const cell_unknown u = place_unknown(ref, b->stated.unknowns[k], part);
            if (!insert_unknown(ref, &u, part))
                return FAIL(error, IFE_BAD_PLUGIN,
                            "element %s: two unknowns have one middle, or a cell has more than %d",
                            b->name, IFE_MAX_FUNCTIONS);
        }
    /* Only now are the positions final. */
    for (int32_t part = 0; part < ref->parts; part++)
        for (int32_t k = 0; k < ref->part_count; k++) {
            const cell_unknown u = place_unknown(ref, b->stated.unknowns[k], part);
            ref->part_unknown[part][k] = position_of(ref, &u);
            assert(ref->part_unknown[part][k] < ref->count);
        }
    for (int32_t slot = 0; slot < ref->slots; slot++)
        for (int32_t corner = 0; corner < 4; corner++)
            ref->slot_hat[slot][corner] = corner_hat(corner, ref->slot_at[slot]);
    return IFE_OK;
}

/* A side with one unknown: each shape function's mean along it, less its value of that unknown.
 * That is not zero for the midpoint element of Rannacher and Turek (Numer. Methods Partial
 * Differential Equations 8, 1992). */
static void find_defects(builder *b, reference_cell *ref) {
    for (int32_t edge = 0; edge < 4; edge++) {
        int32_t on_edge = 0, last = -1;
        for (int32_t k = 0; k < ref->part_count; k++)
            if (ref->unknowns[ref->part_unknown[0][k]].edges >> edge & 1) {
                on_edge++;
                last = k;
            }
        ref->edge_unknown[edge] = -1;
        if (ref->parts > 1 || on_edge != 1)
            continue;
        ife_unknown mean;
        edge_point(edge, 0, mean.from);
        edge_point(edge, 1, mean.to);
        apply(b, &ref->shapes[0], &mean, ref->edge_defect[edge], 1);
        ref->edge_defect[edge][last] -= 1;
        if (fabs(ref->edge_defect[edge][last]) > round_off)
            ref->edge_unknown[edge] = last;
    }
}

static bool list_monomials(const ife_reference *stated, reference_cell *ref) {
    ife_polynomial *terms = ARENA_NEW(&ref->pool, ife_polynomial, IFE_MAX_TERMS);
    if (!terms)
        return false;
    int32_t count = 0;
    for (int32_t total = 0; total <= 2 * IFE_MAX_POWER; total++)
        for (int32_t j = 0; j <= total && j <= IFE_MAX_POWER; j++) {
            const int32_t i = total - j;
            if (i > IFE_MAX_POWER || (total > stated->degree && !stated->piece_terms[i][j]))
                continue;
            ref->piece_terms[count] = (monomial){i, j};
            terms[count].c[i][j] = 1;
            count++;
        }
    return basis_pack(&ref->monomials, &centred, count, terms, 1, &ref->pool);
}

static ife_status build(builder *b, const model *m, reference_cell *ref, ife_error *error) {
    b->stated.size = sizeof b->stated;
    m->element->describe(m->element_self, &b->stated);
    TRY(check_stated(b, error));
    ref->degree = b->stated.degree;
    ref->parts = b->stated.shape == IFE_TRIANGLE ? 2 : 1;
    ref->part_count = b->stated.count;
    const int32_t n = ref->part_count;
    /* In the centred frame; and then in cell coordinates, for each part. */
    ife_polynomial *shapes = ARENA_NEW(&ref->pool, ife_polynomial, 3 * n);
    if (!shapes || !list_monomials(&b->stated, ref))
        return FAIL_MEMORY(error);
    TRY(invert(b, shapes, &ref->pool, error));
    for (int32_t part = 0; part < ref->parts; part++) {
        const double turn = part ? -2 : 2;
        const ife_frame frame = {{0.5, 0.5}, {{turn, 0}, {0, turn}}};
        if (!basis_pack(&ref->shapes[part], &frame, n, shapes, 1, &ref->pool))
            return FAIL_MEMORY(error);
        /* A rectangle's rule follows its axes, along which the degree is the highest power. */
        if (ref->parts == 1)
            ref->shapes[part].degree = ref->shapes[part].power;
        ref->standard[part] = shapes + (1 + part) * n;
        for (int32_t k = 0; k < n; k++)
            ref->standard[part][k] = polynomial_rescale(&shapes[k], turn, -turn / 2);
    }
    TRY(place_unknowns(b, ref, error));
    find_defects(b, ref);
    return IFE_OK;
}

ife_status reference_build(const model *m, reference_cell *ref, ife_error *error) {
    builder *b = NEW(builder, 1);
    if (!b)
        return FAIL_MEMORY(error);
    b->name = m->element->head.name;
    gauss_rules_fill(&b->gauss);
    const ife_status status = build(b, m, ref, error);
    free(b);
    return status;
}
