/* Conjugate gradients under BoomerAMG, to a relative residual of 1e-10. Prints one line of JSON.
 * usage: mpirun -n RANKS hypre SYSTEM COARSEN_TYPE RELAX_TYPE AGGRESSIVE_LEVELS THRESHOLD */
#include "system_file.h"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <mpi.h>

static HYPRE_ParCSRMatrix matrix_new(const system_file *s, int first, int last) {
    HYPRE_IJMatrix rows;
    HYPRE_IJMatrixCreate(MPI_COMM_WORLD, first, last, first, last, &rows);
    HYPRE_IJMatrixSetObjectType(rows, HYPRE_PARCSR);
    HYPRE_IJMatrixInitialize(rows);
    for (int row = first; row <= last; row++) {
        int columns[1024], count = (int)(s->start[row + 1] - s->start[row]);
        if (count > 1024)
            MPI_Abort(MPI_COMM_WORLD, 1);
        for (int k = 0; k < count; k++)
            columns[k] = (int)s->column[s->start[row] + k];
        HYPRE_IJMatrixSetValues(rows, 1, &count, &row, columns, s->value + s->start[row]);
    }
    HYPRE_IJMatrixAssemble(rows);
    void *matrix = NULL;
    HYPRE_IJMatrixGetObject(rows, &matrix);
    return matrix;
}

static HYPRE_ParVector vector_new(const double *values, int first, int last) {
    HYPRE_IJVector entries;
    HYPRE_IJVectorCreate(MPI_COMM_WORLD, first, last, &entries);
    HYPRE_IJVectorSetObjectType(entries, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(entries);
    for (int row = first; values && row <= last; row++)
        HYPRE_IJVectorSetValues(entries, 1, &row, values + row);
    HYPRE_IJVectorAssemble(entries);
    void *vector = NULL;
    HYPRE_IJVectorGetObject(entries, &vector);
    return vector;
}

static HYPRE_Solver solver_new(char **settings) {
    HYPRE_Solver cg, amg;
    HYPRE_BoomerAMGCreate(&amg);
    HYPRE_BoomerAMGSetMaxIter(amg, 1);
    HYPRE_BoomerAMGSetTol(amg, 0);
    HYPRE_BoomerAMGSetCoarsenType(amg, atoi(settings[0]));
    if (atoi(settings[1]) >= 0)
        HYPRE_BoomerAMGSetRelaxType(amg, atoi(settings[1]));
    HYPRE_BoomerAMGSetAggNumLevels(amg, atoi(settings[2]));
    HYPRE_BoomerAMGSetStrongThreshold(amg, atof(settings[3]));
    HYPRE_BoomerAMGSetKeepTranspose(amg, 1);
    HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &cg);
    HYPRE_ParCSRPCGSetMaxIter(cg, 300);
    HYPRE_ParCSRPCGSetTol(cg, 1e-10);
    HYPRE_ParCSRPCGSetTwoNorm(cg, 1);
    HYPRE_ParCSRPCGSetPrecond(cg, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, amg);
    return cg;
}

int main(int argc, char **argv) {
    if (argc != 6)
        return 2;
    MPI_Init(&argc, &argv);
    HYPRE_Init();
    int rank = 0, ranks = 0, iterations = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const system_file s = system_file_map(argv[1]);
    const int first = (int)(s.size * rank / ranks), last = (int)(s.size * (rank + 1) / ranks - 1);
    HYPRE_ParCSRMatrix matrix = matrix_new(&s, first, last);
    HYPRE_ParVector load = vector_new(s.load, first, last), u = vector_new(NULL, first, last);
    HYPRE_Solver cg = solver_new(argv + 2);

    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    HYPRE_ParCSRPCGSetup(cg, matrix, load, u);
    HYPRE_ParCSRPCGSolve(cg, matrix, load, u);
    const double seconds = MPI_Wtime() - start;

    double residual = 0;
    HYPRE_ParCSRPCGGetNumIterations(cg, &iterations);
    HYPRE_ParCSRPCGGetFinalRelativeResidualNorm(cg, &residual);
    if (rank == 0)
        printf("{\"seconds\": %g, \"iterations\": %d, \"converged\": %s}\n", seconds, iterations,
               residual <= 1e-10 ? "true" : "false");
    HYPRE_Finalize();
    MPI_Finalize();
    return 0;
}
