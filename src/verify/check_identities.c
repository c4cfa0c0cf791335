/* The properties that the paper proves of its shape functions, on the functions as built. */
#include "verify/check.h"

#include "base/dense.h"
#include "base/status.h"
#include "space/immerse.h"

#include <ife/kit.h>
#include <math.h>
#include <string.h>

const char *const identity_names[IDENTITY_CHECKS] = {
    "Kronecker property", "partition of unity", "continuity along the chord",
    "flux continuity at F", "identities of Theorem 5.3"};

typedef struct {
    const grid *grid;
    const ife_cut *cut;
    const basis *pieces[2];
    int32_t n;
    /* Shape function i is sum_k nodal[i][k] f_k. For shared unknowns that is f_i itself. */
    double nodal[DENSE_MOST * DENSE_MOST];
    basis_values *values;
    double misses[IDENTITY_CHECKS];
} trial;

/* A shape function's value and gradient in cell coordinates, and the size of the terms in them. */
typedef struct {
    double value[3], size;
} jet;

static void evaluate(const trial *t, int32_t piece, const double at[2], jet *out) {
    const basis *f = t->pieces[piece];
    basis_evaluate(f, (const double[]){t->cut->hx, t->cut->hy}, 1, &at[0], &at[1], t->values);
    for (int32_t i = 0; i < t->n; i++) {
        out[i] = (jet){{0}, 0};
        for (int32_t k = 0; k < t->n; k++) {
            const double weight = t->nodal[i * t->n + k];
            const double parts[3] = {t->values->value[k][0], t->values->dx[k][0] * t->cut->hx,
                                     t->values->dy[k][0] * t->cut->hy};
            for (int32_t d = 0; d < 3; d++) {
                out[i].value[d] += weight * parts[d];
                out[i].size += fabs(weight * parts[d]);
            }
        }
    }
}

static void note(trial *t, identity_check which, double miss, double size) {
    const double relative = fabs(miss) / size;
    if (isnan(relative) || relative > t->misses[which])
        t->misses[which] = relative;
}

/* unknowns[i][j] is unknown j of shape function i. */
static void apply_unknowns(const trial *t, double *unknowns, double *sizes) {
    memset(unknowns, 0, (size_t)(t->n * t->n) * sizeof *unknowns);
    memset(sizes, 0, (size_t)t->n * sizeof *sizes);
    for (int32_t k = 0; k < 2 * t->n; k++) {
        const struct ife_share *share = &t->cut->share[k / 2][k % 2];
        double s[FUNCTIONAL_POINTS], u[FUNCTIONAL_POINTS], weight[FUNCTIONAL_POINTS];
        const int32_t points = functional_points(&t->grid->gauss, &share->part, s, u, weight);
        for (int32_t q = 0; q < points && share->fraction > 0; q++) {
            jet f[IFE_MAX_FUNCTIONS];
            evaluate(t, k % 2, (const double[]){s[q], u[q]}, f);
            for (int32_t i = 0; i < t->n; i++) {
                unknowns[i * t->n + k / 2] += share->fraction * weight[q] * f[i].value[0];
                sizes[i] = fmax(sizes[i], f[i].size);
            }
        }
    }
}

/* An owned basis is first turned into the nodal one of the same space. */
static bool check_kronecker(trial *t, bool owned) {
    double unknowns[DENSE_MOST * DENSE_MOST], sizes[IFE_MAX_FUNCTIONS];
    for (int32_t k = 0; k < t->n * t->n; k++)
        t->nodal[k] = k / t->n == k % t->n;
    apply_unknowns(t, unknowns, sizes);
    if (owned && !dense_solve(t->n, unknowns, t->n, t->nodal))
        return false;
    apply_unknowns(t, unknowns, sizes);
    for (int32_t k = 0; k < t->n * t->n; k++)
        note(t, CHECK_KRONECKER, unknowns[k] - (k / t->n == k % t->n), 1 + sizes[k / t->n]);
    return true;
}

static void check_continuity(trial *t) {
    const ife_cut *cut = t->cut;
    for (int32_t k = 0; k <= 2; k++) {
        const double at[2] = {cut->ends[0][0] + 0.5 * k * (cut->ends[1][0] - cut->ends[0][0]),
                              cut->ends[0][1] + 0.5 * k * (cut->ends[1][1] - cut->ends[0][1])};
        jet f[2][IFE_MAX_FUNCTIONS];
        evaluate(t, 0, at, f[0]);
        evaluate(t, 1, at, f[1]);
        for (int32_t i = 0; i < t->n; i++)
            note(t, CHECK_VALUE_JUMP, f[0][i].value[0] - f[1][i].value[0],
                 1 + f[0][i].size + f[1][i].size);
    }
}

static double flux_miss(const trial *t, const ife_arc_point *point) {
    jet f[2][IFE_MAX_FUNCTIONS];
    double worst = 0, scale[2];
    for (int32_t piece = 0; piece < 2; piece++) {
        evaluate(t, piece, point->at, f[piece]);
        scale[piece] =
            (point->beta[piece][0] + point->beta[piece][2]) / fmin(t->cut->hx, t->cut->hy);
    }
    for (int32_t i = 0; i < t->n; i++) {
        const double miss = ife_kit_flux(t->cut, point, 0, f[0][i].value + 1) -
                            ife_kit_flux(t->cut, point, 1, f[1][i].value + 1);
        worst = fmax(worst,
                     fabs(miss) / (scale[0] * (1 + f[0][i].size) + scale[1] * (1 + f[1][i].size)));
    }
    return worst;
}

/* Theorem 5.3 says that the shape functions reproduce a coordinate on one piece, and its
 * derivatives, when the unknowns on the other piece are those of its continuation by the paper's
 * matrix M-bar. Partition of unity is the same for the constant, which is `which` 2. */
static void check_reproduction(trial *t, const ife_arc_point *point, int32_t piece, int32_t which) {
    const ife_cut *cut = t->cut;
    const ife_kit_affine own = {which == 2, {which == 0, which == 1}}, across = ife_kit_across(cut);
    const double kink = (ife_kit_flux(cut, point, piece, own.slope) -
                         ife_kit_flux(cut, point, 1 - piece, own.slope)) /
                        ife_kit_flux(cut, point, 1 - piece, across.slope);
    const ife_rule *area = &cut->area[piece];
    const double at[2] = {area->s[area->count / 2], area->t[area->count / 2]};
    double miss[3] = {ife_kit_value(cut, own, at), own.slope[0], own.slope[1]}, size = 1;
    jet f[IFE_MAX_FUNCTIONS];
    evaluate(t, piece, at, f);
    for (int32_t k = 0; k < 2 * t->n; k++) {
        const struct ife_share *share = &cut->share[k / 2][k % 2];
        const double middle[2] = {0.5 * (share->part.from[0] + share->part.to[0]),
                                  0.5 * (share->part.from[1] + share->part.to[1])};
        const double unknown =
            share->fraction * (ife_kit_value(cut, own, middle) +
                               (k % 2 == piece ? 0 : kink * ife_kit_value(cut, across, middle)));
        for (int32_t d = 0; d < 3; d++)
            miss[d] -= unknown * f[k / 2].value[d];
        size += fabs(unknown) * (1 + f[k / 2].size);
    }
    for (int32_t d = 0; d < 3; d++)
        note(t, which == 2 ? CHECK_UNITY : CHECK_THEOREM, miss[d], size);
}

static void check_body(trial *t) {
    check_continuity(t);
    const double midway = flux_miss(t, &t->cut->midway), parallel = flux_miss(t, &t->cut->parallel);
    note(t, CHECK_FLUX_JUMP, fmin(midway, parallel), 1);
    /* The plugin chose one of the two points for F; where both fit, either may be the one. */
    double theorem[2];
    for (int32_t choice = 0; choice < 2; choice++) {
        t->misses[CHECK_THEOREM] = 0;
        for (int32_t k = 0; k < 6; k++)
            check_reproduction(t, choice ? &t->cut->parallel : &t->cut->midway, k % 2, k / 2);
        theorem[choice] = t->misses[CHECK_THEOREM];
    }
    t->misses[CHECK_THEOREM] = fmin(theorem[0], theorem[1]);
}

static ife_status check_cell(const ife_solution *s, space_work *work, int64_t index,
                             worst_case worst[IDENTITY_CHECKS], int64_t *count, ife_error *error) {
    const grid *g = &s->geo.grid;
    const band_cell *cell = &s->geo.cells[index];
    const cell_space *cs = &s->space.cells[index];
    for (const body *b = cs->bodies; b < cs->bodies + cs->body_count; b++) {
        if (b->piece_count != 2 || b->count != s->ref.part_count)
            continue;
        const cut_topology topology = topology_of(g, cell, b->part);
        cut_description d;
        TRY(cut_describe(&s->space, work, cell, b->part, &topology, &d, error));
        trial t = {g,
                   &d.cut,
                   {&cs->pieces[b->pieces[0]].functions, &cs->pieces[b->pieces[1]].functions},
                   b->count,
                   .values = &work->values};
        if (!check_kronecker(&t, b->owned))
            continue;
        check_body(&t);
        ++*count;
        for (int32_t k = 0; k < IDENTITY_CHECKS; k++)
            worst_note(&worst[k], t.misses[k], cell_position(g, cell, 0, 0.5),
                       cell_position(g, cell, 1, 0.5));
    }
    return IFE_OK;
}

ife_status check_identities(const ife_solution *s, worst_case worst[IDENTITY_CHECKS],
                            int64_t *count, ife_error *error) {
    space_work *work = NEW(space_work, 1);
    if (!work)
        return FAIL_MEMORY(error);
    ife_status status = IFE_OK;
    for (int64_t k = 0; s->ref.degree == 1 && k < s->geo.cell_count && status == IFE_OK; k++)
        status = check_cell(s, work, k, worst, count, error);
    space_work_free(work);
    free(work);
    return status;
}
