#include "base/gauss.h"

#include <gsl/gsl_integration.h>

void gauss_rules_fill(gauss_rules *rules) {
    rules->at[1][0] = 0.5;
    rules->weight[1][0] = 1;
    for (size_t n = 2; n <= GAUSS_MOST; n++) {
        gsl_integration_glfixed_table *table = gsl_integration_glfixed_table_alloc(n);
        for (size_t k = 0; k < n; k++)
            gsl_integration_glfixed_point(0, 1, k, &rules->at[n][k], &rules->weight[n][k], table);
        gsl_integration_glfixed_table_free(table);
    }
}
