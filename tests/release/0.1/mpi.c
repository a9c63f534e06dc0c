/* A program written against Spica 0.1, which uses all of <spica/mpi.h>. */
#include <spica/mpi.h>

#include "expect.h"

static const spica_matrix A = {.n = 3, .rows = ROWS, .columns = OFFSETS, .values = VALUES};

int main(int argc, char **argv)
{
    int level, rank, ranks, all_failures = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const spica_matrix *a = rank == 0 ? &A : NULL;
    double x[3] = {0}, own[3] = {0}, used = 0;
    OK(spica_mpi_solve_system(MPI_COMM_WORLD, a, NULL, 1, rank == 0 ? B : NULL, x));
    EXPECT(near(3, x, X));

    /* Rank 0 has the first two variables, and rank 1 the last. */
    const int32_t variables[] = {0, 1, 2}, first = rank == 0 ? 0 : 2, rows = rank == 0 ? 2 : 1;
    spica_analysis *analysis = NULL;
    spica_factor *factor = NULL;
    OK(spica_mpi_analyse(MPI_COMM_WORLD, a, NULL, &analysis));
    OK(spica_factor_create(analysis, NULL, &factor));
    OK(spica_factorize(factor, a));
    OK(spica_mpi_solve_rows(factor, rows, variables + first, 1, B + first, rows, own, rows));
    OK(spica_factor_statistic(factor, "ranks", &used));
    EXPECT(near(rows, own, X + first) && used == 2 && ranks == 2);
    spica_factor_free(factor);
    spica_analysis_free(analysis);

    MPI_Allreduce(&failures, &all_failures, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    if (rank == 0)
        printf("1..1\n%s 1 - every call on two ranks\n", all_failures ? "not ok" : "ok");
    MPI_Finalize();
    return all_failures > 0;
}
