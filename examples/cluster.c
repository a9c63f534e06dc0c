/* Implicit heat conduction in a cube, on a GPU cluster. Each rank assembles a slab of the grid, and
 * keeps only that slab's temperatures. Spica shares each node's cores and GPUs among its ranks.
 *
 *     mpicc cluster.c $(pkg-config --cflags --libs spica) -o cluster
 *     mpirun --map-by ppr:4:node --bind-to none ./cluster 200 [OPTION VALUE ...]
 */
#include <spica/mpi.h>

#include <stdio.h>
#include <stdlib.h>

/* The rows of I + K that this rank has, for the 7-point Laplacian K, as lower triplets. */
struct slab {
    int32_t rows;
    int32_t *variable;
    double *temperature;
    int32_t *i, *j;
    double *value;
    spica_matrix a;
};

static void *take(size_t count, size_t size)
{
    void *block = calloc(count + 1, size);
    if (!block) {
        MPI_Abort(MPI_COMM_WORLD, 3);
        exit(3);
    }
    return block;
}

static struct slab assemble(int32_t side, int rank, int ranks)
{
    const int32_t plane = side * side, first = plane * (side * rank / ranks);
    struct slab s = {.rows = plane * (side * (rank + 1) / ranks) - first};
    s.variable = take(s.rows, sizeof *s.variable);
    s.temperature = take(s.rows, sizeof *s.temperature);
    s.i = take(s.rows, 4 * sizeof *s.i);
    s.j = take(s.rows, 4 * sizeof *s.j);
    s.value = take(s.rows, 4 * sizeof *s.value);
    const int32_t strides[] = {0, 1, side, plane};
    int64_t entries = 0;
    for (int32_t k = 0; k < s.rows; k++) {
        const int32_t v = s.variable[k] = first + k;
        s.temperature[k] = 1;
        for (int d = 0; d < 4; d++) {
            s.i[entries] = v;
            s.j[entries] = v - strides[d];
            s.value[entries] = d == 0 ? 7 : -1;
            entries += d == 0 || v / strides[d] % side > 0;
        }
    }
    s.a = (spica_matrix){.n = (int64_t)plane * side,
                         .entries = entries,
                         .rows = s.i,
                         .columns = s.j,
                         .values = s.value,
                         .layout = SPICA_TRIPLETS};
    return s;
}

static void report(int step, const struct slab *s, const spica_factor *factor, int rank, int ranks)
{
    double own = 0, largest, error, gpus;
    for (int32_t k = 0; k < s->rows; k++)
        own = s->temperature[k] > own ? s->temperature[k] : own;
    MPI_Reduce(&own, &largest, 1, MPI_DOUBLE, MPI_MAX, 0, MPI_COMM_WORLD);
    if (rank == 0 && spica_factor_statistic(factor, "backward_error", &error) >= 0 &&
        spica_factor_statistic(factor, "cuda", &gpus) >= 0)
        printf("step %d on %d ranks: the largest temperature is %.6f, the residual is %s 1e-12, "
               "and rank 0 has %.0f GPUs\n",
               step, ranks, largest, error < 1e-12 ? "below" : "above", gpus);
}

int main(int argc, char **argv)
{
    int level, rank, ranks;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const long side = argc > 1 ? strtol(argv[1], NULL, 10) : 20;
    struct slab s = assemble(side < 1 || side > 1290 ? 20 : (int32_t)side, rank, ranks);

    /* Each collective call gives all ranks the same status, so they all take the same way. */
    spica_options *options = NULL;
    spica_analysis *analysis = NULL;
    spica_factor *factor = NULL;
    if (spica_options_create(&options) < 0)
        MPI_Abort(MPI_COMM_WORLD, 3);
    spica_status status = SPICA_OK;
    for (int k = 2; k + 1 < argc && status >= 0; k += 2)
        status = spica_options_set(options, argv[k], argv[k + 1]);
    if (status >= 0)
        status = spica_mpi_analyse(MPI_COMM_WORLD, &s.a, options, &analysis);
    if (status >= 0)
        status = spica_factor_create(analysis, NULL, &factor);
    if (status >= 0)
        status = spica_factorize(factor, &s.a);
    for (int step = 1; step <= 3 && status >= 0; step++) {
        status = spica_mpi_solve_rows(factor, s.rows, s.variable, 1, s.temperature, s.rows,
                                      s.temperature, s.rows);
        if (status >= 0)
            report(step, &s, factor, rank, ranks);
    }
    if (status < 0 && rank == 0)
        fprintf(stderr, "%s\n", spica_message());

    spica_factor_free(factor);
    spica_analysis_free(analysis);
    spica_options_free(options);
    free(s.variable);
    free(s.temperature);
    free(s.i);
    free(s.j);
    free(s.value);
    MPI_Finalize();
    return status < 0;
}
