/* A factorisation as a tree of substructures, each of which is one task.
 *
 * A substructure eliminates its own unknowns I, and is coupled to those of its ancestors, its
 * border B. Its children's updates are added to the matrix's entries in the rows and columns of I:
 *     [ F_II  F_IB ]   [ L_II    ] [ U_II  U_IB ]
 *     [ F_BI  F_BB ] = [ L_BI  1 ] [       S    ],      S = F_BB - L_BI U_IB,
 * and S is its update to its parent. A subdomain is sparse, and has no children. A front is dense:
 * a separator, a cell's interior or a body. This is the multifrontal method of Duff and Reid
 * (1983). The tree and the order of every sum depend on the matrix alone, not on the threads. */
#ifndef SOLVER_DIRECT_SUBSTRUCTURE_H
#define SOLVER_DIRECT_SUBSTRUCTURE_H

#include "base/task_tree.h"
#include "solver/direct/dissection.h"

/* Its unknowns are numbered from 0: its own, and then its border, both in order of elimination. */
typedef struct substructure {
    bool sparse; /* a subdomain */
    int32_t size, border;
    int32_t *unknowns;  /* in the operator, of all of those */
    int32_t *in_parent; /* the number of each border unknown there */
    struct substructure *parent, *child, *sibling;
    int64_t entries; /* in its columns of L, if its supernodes are dense and no rows are swapped */

    void *factors;  /* as its elimination_method keeps them */
    double *update; /* S by columns, until the parent has it; under Cholesky its lower triangle */
    double *vector; /* its unknowns' values during a solve */
} substructure;

typedef struct {
    int32_t count;
    substructure *nodes; /* in postorder */
    task_tree tasks;
    arena pool;
} substructure_tree;

enum { WHOLE_SUBDOMAINS = INT32_MAX };

/* Finds all but the last three members of each. The subdomains are the sparse subtrees of up to
 * `limit` unknowns; or with WHOLE_SUBDOMAINS, the connected parts of the matrix. Call
 * substructures_free even after a failure. */
ife_status substructures_new(const dissection *d, int32_t limit, substructure_tree *tree,
                             ife_error *error);
void substructures_free(substructure_tree *tree);

#endif
