/* The public entry points of spica/mpi.h. A communicator becomes a cluster, the set of ranks that
 * share a factorization (runtime/cluster.h), and phases.c does the rest. */
#include "spica/mpi.h"

#include "base/status.h"
#include "lib/api/phases.h"
#include "runtime/mpi/world.h"

spica_status spica_mpi_analyse(MPI_Comm communicator, const spica_matrix *a,
                               const spica_options *options, spica_analysis **analysis)
{
    struct cluster *cluster;
    if (analysis)
        *analysis = NULL;
    TRY(world_open(communicator, &cluster));
    return analyse_on(cluster, a, options, analysis);
}

spica_status spica_mpi_solve_rows(const spica_factor *factor, int64_t rows,
                                  const int32_t *variables, int64_t count, const double *b,
                                  int64_t ldb, double *x, int64_t ldx)
{
    return solve_on(factor, (struct operation){.kind = SOLVE_SYSTEM},
                    &(struct own_rows){rows, variables}, &(struct columns){count, b, ldb, x, ldx});
}

spica_status spica_mpi_solve_system(MPI_Comm communicator, const spica_matrix *a,
                                    const spica_options *options, int64_t count, const double *b,
                                    double *x)
{
    struct cluster *cluster;
    TRY(world_open(communicator, &cluster));
    return solve_system_on(cluster, a, options, count, b, x);
}
