/* Dense fronts, by LAPACK. All but the factorisation of F_II is done in strips, whose width does
 * not depend on the threads that share them. */
#include "base/blas.h"
#include "base/status.h"
#include "solver/direct/elimination.h"
#include "solver/direct/panel.h"
#include "solver/operator_row.h"

#include <math.h>
#include <string.h>

/* Wide enough for BLAS to reach its speed. */
enum { STRIP = 128 };

typedef struct {
    dense_view left, right; /* L with U_II above it, and U_IB */
    int32_t *swaps;
} lu_factors;

typedef struct {
    const matrix_source *source;
    const substructure *s;
    bool symmetric;
    dense_view left;   /* F_II above F_BI */
    dense_view right;  /* F_IB, under LU */
    dense_view update; /* F_BB */
    const lu_factors *lu;
    bool unfit;
} front;

static int32_t strip_count(int32_t length) {
    return (length + STRIP - 1) / STRIP;
}

static int32_t strip_width(int32_t length, int32_t strip) {
    return length - strip * STRIP < STRIP ? length - strip * STRIP : STRIP;
}

static dense_view update_of(const substructure *s) {
    return (dense_view){s->update, s->border, s->border, s->border};
}

/* How many of a child's border unknowns have numbers below this one in its parent. */
static int32_t count_below(const substructure *child, int32_t number) {
    int32_t low = 0, high = child->border;
    while (low < high) {
        const int32_t middle = (low + high) / 2;
        if (child->in_parent[middle] < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Adds the children's updates to a block, whose first entry is (top, first) in the front. */
static void children_add(const front *f, dense_view block, int32_t top, int32_t first) {
    for (const substructure *child = f->s->child; child; child = child->sibling) {
        const int32_t *number = child->in_parent;
        const int32_t low = count_below(child, top), high = count_below(child, top + block.rows);
        const int32_t end = count_below(child, first + block.columns);
        for (int32_t j = count_below(child, first); j < end; j++) {
            const double *restrict from = child->update + (int64_t)j * child->border;
            double *restrict to = view_column(block, number[j] - first);
#pragma GCC unroll 4
            for (int32_t i = f->symmetric && j > low ? j : low; i < high; i++)
                to[number[i] - top] += from[i];
        }
    }
}

static void block_clear(dense_view block) {
    memset(block.at, 0, (size_t)block.rows * (size_t)block.columns * sizeof *block.at);
}

/* A row of the matrix is also its column. */
static void symmetric_entries_add(const front *f, int32_t j) {
    const grid_operator *a = f->source->a;
    const operator_row row = row_find(a, f->s->unknowns[j]);
    const int32_t *restrict number = f->source->number;
    double *restrict column = view_column(f->left, j);
    for (int64_t k = 0; k < row.count; k++) {
        const int32_t i = number[row_column(a, &row, k)] - 1;
        if (i >= j)
            column[i] += row_value(&row, k);
    }
}

static void unsymmetric_entries_add(const front *f, int32_t i) {
    const matrix_source *source = f->source;
    const int32_t size = f->s->size, unknown = f->s->unknowns[i];
    const operator_row row = row_find(source->a, unknown);
    for (int64_t k = 0; k < row.count; k++) {
        const int64_t column = row_column(source->a, &row, k);
        const int32_t j = source->number[column] - 1;
        if (j < 0 || (j >= size && i >= size))
            continue;
        double *to = j < size ? view_column(f->left, j) : view_column(f->right, j - size);
        to[i] += source->scale[unknown] * row_value(&row, k) * source->scale[column];
    }
}

static void left_assemble(void *user, int32_t strip) {
    const front *f = user;
    const int32_t first = strip * STRIP;
    const dense_view block = view_columns(f->left, first, strip_width(f->s->size, strip));
    block_clear(block);
    children_add(f, block, 0, first);
    for (int32_t j = first; f->symmetric && j < first + block.columns; j++)
        symmetric_entries_add(f, j);
}

static void right_assemble(void *user, int32_t strip) {
    const front *f = user;
    const dense_view block =
        view_columns(f->right, strip * STRIP, strip_width(f->s->border, strip));
    block_clear(block);
    children_add(f, block, 0, f->s->size + strip * STRIP);
}

/* L_BI = F_BI L_II'^-1 */
static void cholesky_border_solve(void *user, int32_t strip) {
    const front *f = user;
    const blas_settings callers = blas_confine();
    const int32_t width = strip_width(f->s->border, strip);
    lapack_triangle_solve("RLTN", f->left, view_rows(f->left, f->s->size + strip * STRIP, width));
    blas_unconfine(callers);
}

static void cholesky_update(void *user, int32_t strip) {
    const front *f = user;
    const blas_settings callers = blas_confine();
    const int32_t size = f->s->size, first = strip * STRIP;
    const int32_t width = strip_width(f->s->border, strip), rest = f->s->border - first - width;
    const dense_view l = view_rows(f->left, size + first, width);
    const dense_view block = view_columns(f->update, first, width);
    lapack_square(-1, l, view_rows(block, first, width));
    if (rest > 0)
        lapack_negated_product(view_rows(f->left, size + first + width, rest), l, "T",
                               view_rows(block, first + width, rest));
    children_add(f, block, size, size + first);
    blas_unconfine(callers);
}

static void swaps_apply(const lu_factors *lu, double *x) {
    for (int32_t i = 0; i < lu->left.columns; i++) {
        const double held = x[i];
        x[i] = x[lu->swaps[i] - 1];
        x[lu->swaps[i] - 1] = held;
    }
}

static bool multipliers_fit(dense_view l) {
    int32_t large = 0;
    for (int32_t j = 0; j < l.columns; j++)
        for (int32_t i = 0; i < l.rows; i++)
            large += fabs(view_column(l, j)[i]) > LARGEST_MULTIPLIER;
    return large == 0;
}

/* L_BI = F_BI U_II^-1, and U_IB = L_II^-1 P F_IB */
static void lu_border_solve(void *user, int32_t strip) {
    front *f = user;
    const blas_settings callers = blas_confine();
    const int32_t width = strip_width(f->s->border, strip);
    const dense_view l = view_rows(f->left, f->s->size + strip * STRIP, width);
    const dense_view u = view_columns(f->right, strip * STRIP, width);
    lapack_triangle_solve("RUNN", f->left, l);
    if (!multipliers_fit(l))
        __atomic_store_n(&f->unfit, true, __ATOMIC_RELAXED);
    for (int32_t j = 0; j < width; j++)
        swaps_apply(f->lu, view_column(u, j));
    lapack_triangle_solve("LLNU", f->left, u);
    blas_unconfine(callers);
}

static void lu_update(void *user, int32_t strip) {
    const front *f = user;
    const blas_settings callers = blas_confine();
    const int32_t size = f->s->size, first = strip * STRIP;
    const dense_view block = view_columns(f->update, first, strip_width(f->s->border, strip));
    lapack_negated_product(view_rows(f->left, size, f->s->border),
                           view_columns(f->right, first, block.columns), "N", block);
    children_add(f, block, size, size + first);
    blas_unconfine(callers);
}

static void cholesky_pack(void *user, int32_t strip) {
    const front *f = user;
    double *packed = f->s->factors;
    for (int32_t j = strip * STRIP; j < strip * STRIP + strip_width(f->s->size, strip); j++)
        memcpy(packed + packed_count(j, f->left.rows), view_column(f->left, j) + j,
               (size_t)(f->left.rows - j) * sizeof *packed);
}

static bool cholesky_run(front *f) {
    const substructure *s = f->s;
    task_tree_share(strip_count(s->size), left_assemble, f);
    if (!lapack_cholesky(view_rows(f->left, 0, s->size)))
        return false;
    task_tree_share(strip_count(s->border), cholesky_border_solve, f);
    task_tree_share(strip_count(s->border), cholesky_update, f);
    task_tree_share(strip_count(s->size), cholesky_pack, f);
    return true;
}

static ife_status cholesky_eliminate(const matrix_source *source, substructure *s, arena *pool,
                                     ife_error *error) {
    const int32_t length = s->size + s->border;
    s->factors = arena_unset(pool, s->entries, sizeof(double));
    double *left = s->factors ? memory_unset((int64_t)length * s->size, sizeof *left) : NULL;
    if (!left)
        return FAIL_MEMORY(error);
    front f = {.source = source,
               .s = s,
               .symmetric = true,
               .left = {left, length, s->size, length},
               .update = update_of(s)};
    const bool definite = cholesky_run(&f);
    free(left);
    return definite ? IFE_OK : FAIL_INDEFINITE(error);
}

static double cholesky_bytes(const substructure *s) {
    return 8 * (double)s->entries;
}

static void cholesky_forward(const substructure *s) {
    panel_forward(s->factors, s->size, s->size + s->border, s->vector);
}

static void cholesky_backward(const substructure *s) {
    panel_backward(s->factors, s->size, s->size + s->border, s->vector);
}

static lu_factors *lu_factors_new(const substructure *s, arena *pool) {
    const int32_t length = s->size + s->border;
    lu_factors *lu = ARENA_NEW(pool, lu_factors, 1);
    double *left = arena_unset(pool, (int64_t)length * s->size, sizeof *left);
    double *right = arena_unset(pool, (int64_t)s->size * s->border, sizeof *right);
    int32_t *swaps = ARENA_NEW(pool, int32_t, s->size);
    if (!lu || !left || !right || !swaps)
        return NULL;
    *lu =
        (lu_factors){{left, length, s->size, length}, {right, s->size, s->border, s->size}, swaps};
    return lu;
}

static ife_status lu_eliminate(const matrix_source *source, substructure *s, arena *pool,
                               ife_error *error) {
    const lu_factors *lu = s->factors = lu_factors_new(s, pool);
    if (!lu)
        return FAIL_MEMORY(error);
    front f = {.source = source,
               .s = s,
               .left = lu->left,
               .right = lu->right,
               .update = update_of(s),
               .lu = lu};
    task_tree_share(strip_count(s->size), left_assemble, &f);
    task_tree_share(strip_count(s->border), right_assemble, &f);
    for (int32_t i = 0; i < s->size + s->border; i++)
        unsymmetric_entries_add(&f, i);
    if (!lapack_lu(view_rows(f.left, 0, s->size), lu->swaps))
        return FAIL_SINGULAR(error);
    task_tree_share(strip_count(s->border), lu_border_solve, &f);
    if (f.unfit)
        return FAIL_SINGULAR(error);
    task_tree_share(strip_count(s->border), lu_update, &f);
    return IFE_OK;
}

static double lu_bytes(const substructure *s) {
    return 16 * (double)s->entries;
}

static void lu_forward(const substructure *s) {
    const lu_factors *lu = s->factors;
    swaps_apply(lu, s->vector);
    panel_lu_forward(lu->left, s->vector);
}

static void lu_backward(const substructure *s) {
    const lu_factors *lu = s->factors;
    panel_lu_backward(lu->left, lu->right, s->vector);
}

const elimination_method cholesky_front = {.eliminate = cholesky_eliminate,
                                           .kept_bytes = cholesky_bytes,
                                           .forward = cholesky_forward,
                                           .backward = cholesky_backward};

const elimination_method lu_front = {.eliminate = lu_eliminate,
                                     .kept_bytes = lu_bytes,
                                     .forward = lu_forward,
                                     .backward = lu_backward};
