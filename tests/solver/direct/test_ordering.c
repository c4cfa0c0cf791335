/* Where no grid line separates, the dissection must still find little fill and even tasks. */
#include "networks.h"
#include "solver/direct/factor.h"
#include "solver/direct/substructure.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(ordering, .timeout = 120);

typedef struct {
    double entries, amds_entries;
    double work, path; /* operations in all, and the most between a leaf and its root */
    int32_t roots;
} tree_figures;

static double operations(const substructure *s) {
    const double n = s->size, m = s->border;
    return n * n * n / 3 + n * n * m + n * m * m;
}

static double amds_entries(const grid_operator *a) {
    sparse_matrix m;
    double entries = 0, flops = 0;
    cr_assert_eq(operator_to_sparse(a, &m, NULL), IFE_OK);
    cr_assert_eq(factor_count(&m, NULL, &entries, &flops, NULL), IFE_OK);
    sparse_matrix_free(&m);
    return entries;
}

static tree_figures figures_of(network_shape shape) {
    grid_operator a = network_new(shape);
    dissection d;
    substructure_tree tree;
    cr_assert_eq(dissection_new(&a, &d, NULL), IFE_OK);
    cr_assert_eq(substructures_new(&d, 0, &tree, NULL), IFE_OK);
    tree_figures figures = {.amds_entries = amds_entries(&a)};
    int64_t unknowns = 0;
    for (const substructure *s = tree.nodes; s < tree.nodes + tree.count; s++) {
        double path = operations(s);
        for (const substructure *above = s->parent; above; above = above->parent)
            path += operations(above);
        unknowns += s->size;
        figures.entries += (double)s->entries;
        figures.work += operations(s);
        figures.path = fmax(figures.path, path);
        figures.roots += !s->parent;
    }
    cr_expect_eq(unknowns, a.free_count);
    substructures_free(&tree);
    dissection_free(&d);
    network_free(&a);
    return figures;
}

/* A band would take twice the entries, and be one path. */
Test(ordering, bodies_in_one_cell_fill_as_under_amd_and_branch) {
    const tree_figures f =
        figures_of((network_shape){.nx = 48, .ny = 48, .weight = 10, .diagonal = 2});
    cr_expect_lt(f.entries, 1.15 * f.amds_entries, "%g", f.entries / f.amds_entries);
    cr_expect_lt(f.path, 0.5 * f.work, "%g", f.path / f.work);
}

Test(ordering, a_floating_potential_costs_about_one_row) {
    network_shape shape = {.nx = 100, .ny = 9, .weight = 15};
    const tree_figures plain = figures_of(shape);
    shape.hub = true;
    const tree_figures floating = figures_of(shape);
    cr_expect_lt(floating.entries, 1.05 * plain.entries, "%g", floating.entries / plain.entries);
}

Test(ordering, parts_that_do_not_touch_need_no_separator) {
    cr_expect_eq(figures_of((network_shape){.nx = 20, .ny = 20, .weight = 4, .gap = 10}).roots, 2);
}
