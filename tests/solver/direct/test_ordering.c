/* Where no grid line separates, the dissection must still find short separators and even tasks. */
#include "networks.h"
#include "solver/direct/substructure.h"

#include <criterion/criterion.h>

TestSuite(ordering, .timeout = 120);

typedef struct {
    int64_t entries;
    int32_t widest;  /* separator */
    int32_t deepest; /* the most unknowns on a path from a leaf to its root */
    int32_t roots;
} tree_figures;

static tree_figures figures_of(network_shape shape) {
    grid_operator a = network_new(shape);
    dissection d;
    substructure_tree tree;
    cr_assert_eq(dissection_new(&a, &d, NULL), IFE_OK);
    cr_assert_eq(substructures_new(&d, 0, &tree, NULL), IFE_OK);
    tree_figures figures = {0};
    int64_t unknowns = 0;
    for (const substructure *s = tree.nodes; s < tree.nodes + tree.count; s++) {
        int32_t depth = s->size;
        for (const substructure *above = s->parent; above; above = above->parent)
            depth += above->size;
        unknowns += s->size;
        figures.entries += s->entries;
        figures.widest = s->size > figures.widest ? s->size : figures.widest;
        figures.deepest = depth > figures.deepest ? depth : figures.deepest;
        figures.roots += !s->parent;
    }
    cr_expect_eq(unknowns, a.free_count);
    substructures_free(&tree);
    dissection_free(&d);
    network_free(&a);
    return figures;
}

/* On n by n bodies, George's order has separators of n, paths of 3 n, and 31/4 n^2 log2(n) blocks
 * less lower terms; a band has n^3. Coupling across faces alone allows half of George's fill. */
Test(ordering, bodies_in_one_cell_are_dissected_as_a_grid_would_be) {
    enum { SIDE = 64, WEIGHT = 15 };
    const tree_figures f = figures_of((network_shape){.nx = SIDE, .ny = SIDE, .weight = WEIGHT});
    cr_expect_leq(f.widest, SIDE * WEIGHT);
    cr_expect_leq(f.deepest, 3 * SIDE * WEIGHT);
    cr_expect_lt((double)f.entries, 0.5 * 7.75 * 6 * SIDE * SIDE * WEIGHT * WEIGHT);
}

Test(ordering, a_floating_potential_costs_one_row) {
    network_shape shape = {.nx = 100, .ny = 9, .weight = 15};
    const tree_figures plain = figures_of(shape);
    shape.hub = true;
    const tree_figures floating = figures_of(shape);
    cr_expect_leq(floating.widest, plain.widest + shape.weight + 1);
    cr_expect_lt((double)floating.entries, 1.05 * (double)plain.entries);
}

Test(ordering, parts_that_do_not_touch_need_no_separator) {
    cr_expect_eq(figures_of((network_shape){.nx = 20, .ny = 20, .weight = 4, .gap = 10}).roots, 2);
}
