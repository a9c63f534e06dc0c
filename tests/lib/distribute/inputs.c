/* The ways in which ranks give a system, and the communicators that they give it on. */
#include "lib/factor/factor.h"
#include "runtime/mpi/world.h"
#include "tests/lib/distribute/ranks.h"

static const char PLAN[] = "reproducible=ordered tile=24 prune=40";

/* This rank's entries, counted from 1, in the upper triangle. Each is two halves, which are dealt
 * out in turn. */
struct own_entries {
    spica_matrix view;
    int64_t *rows, *columns;
    double *values;
};

static struct own_entries deal_entries(const struct sparse *a)
{
    const int64_t most = 2 * a->start[a->n];
    struct own_entries own = {.rows = test_memory(most, sizeof(int64_t)),
                              .columns = test_memory(most, sizeof(int64_t)),
                              .values = test_memory(most, sizeof(double))};
    int64_t count = 0;
    for (int32_t j = 0; j < a->n; j++) {
        for (int64_t half = 2 * a->start[j]; half < 2 * a->start[j + 1]; half++) {
            own.rows[count] = j + 1;
            own.columns[count] = a->row[half / 2] + 1;
            own.values[count] = a->value[half / 2] / 2;
            count += half % ranks == rank;
        }
    }
    own.view = (spica_matrix){a->n,           count,       own.rows,  own.columns,     own.values,
                              SPICA_TRIPLETS, SPICA_UPPER, .base = 1, .index_bits = 64};
    return own;
}

static void free_entries(struct own_entries *own)
{
    free(own->rows);
    free(own->columns);
    free(own->values);
}

/* Seeded right-hand sides, and after them their solutions by one process. */
static double *solved_alone(const struct sparse *a, int64_t count)
{
    uint64_t seed = 1;
    double *b = random_vector(&seed, 2 * count * a->n);
    spica_factor *whole = factor_of(a, PLAN);
    assert_ok(spica_solve(whole, count, b, a->n, b + count * a->n, a->n));
    spica_factor_free(whole);
    return b;
}

TEST(a_whole_system_may_come_from_any_rank)
{
    struct sparse a = model_problem("helmholtz", 6);
    const spica_matrix view = sparse_view(&a);
    double *b = solved_alone(&a, 2), *x = test_memory(2 * (int64_t)a.n, sizeof *x);
    spica_options *options = options_of(PLAN);
    const bool gives = rank == ranks - 1, takes = rank == ranks / 2;
    assert_ok(spica_mpi_solve_system(MPI_COMM_WORLD, gives ? &view : NULL, options, 2,
                                     gives ? b : NULL, takes ? x : NULL));
    if (takes)
        assert_memory_equal(x, b + 2 * (int64_t)a.n, 2 * sizeof *x * a.n);
    spica_options_free(options);
    free(b);
    free(x);
    sparse_free(&a);
}

TEST(the_ranks_own_entries_and_rows_are_summed)
{
    enum { COUNT = 35 };
    struct sparse a = model_problem("lap3d", 6);
    const int64_t n = a.n, ld = 2 * n + 1;
    struct own_entries own = deal_entries(&a);
    double *b = solved_alone(&a, COUNT), *x = test_memory(COUNT * ld, sizeof *x);
    const double *expected = b + COUNT * n;
    spica_options *options = options_of(PLAN);
    spica_analysis *analysis;
    spica_factor *factor;
    assert_ok(spica_mpi_analyse(MPI_COMM_WORLD, &own.view, options, &analysis));
    assert_ok(spica_factor_create(analysis, options, &factor));
    assert_ok(spica_factorize(factor, &own.view));

    int32_t *variables = test_memory(ld, sizeof *variables);
    int64_t rows = 0;
    for (int64_t half = 2 * n - 1 - rank; half >= 0; half -= ranks, rows++) {
        variables[rows] = (int32_t)(half / 2 + 1);
        for (int64_t c = 0; c < COUNT; c++)
            x[c * ld + rows] = b[c * n + half / 2] / 2;
    }
    assert_ok(spica_mpi_solve_rows(factor, rows, variables, COUNT, x, ld, x, ld));
    for (int64_t c = 0; c < COUNT; c++)
        for (int64_t k = 0; k < rows; k++)
            assert_true(x[c * ld + k] == expected[c * n + variables[k] - 1]);

    for (int64_t i = 0; i < n; i++)
        x[i] = i % ranks == rank ? b[i] : 0;
    assert_ok(spica_solve(factor, 1, x, n, x, n));
    assert_memory_equal(x, expected, n * sizeof *x);

    variables[0] = rank == ranks - 1 ? 0 : 1;
    assert_status(spica_mpi_solve_rows(factor, 1, variables, 1, x, ld, x, ld), SPICA_ERROR_INPUT);
    assert_message_has("item 1 of the rows is 0");
    assert_status(spica_solve(factor, 1, NULL, n, x, n), SPICA_ERROR_ARGUMENT);
    assert_message_has("b is null on all ranks");
    spica_factor_free(factor);
    spica_analysis_free(analysis);
    spica_options_free(options);
    free(variables);
    free(b);
    free(x);
    free_entries(&own);
    sparse_free(&a);
}

static void assert_errors_are_fatal(const spica_factor *factor)
{
    MPI_Errhandler handler;
    MPI_Comm_get_errhandler(world_communicator(factor->settings.cluster), &handler);
    assert_true(handler == MPI_ERRORS_ARE_FATAL);
    MPI_Errhandler_free(&handler);
}

/* The groups run in reverse order, and one of them does not use Spica in the first round. */
TEST(any_communicator_will_do_and_may_be_freed)
{
    struct sparse a = model_problem("lap3d", 6 + rank % 2);
    const struct digests expected = digests_of(&a, PLAN);
    for (int round = 0; round < 2; round++) {
        MPI_Comm group, copy;
        MPI_Comm_split(MPI_COMM_WORLD, rank % 2, -rank, &group);
        if (round == 1 || rank % 2 == 0) {
            MPI_Comm_dup(group, &copy);
            MPI_Comm_set_errhandler(copy, MPI_ERRORS_RETURN);
            spica_factor *factor = empty_factor_on(copy, &a, PLAN);
            MPI_Comm_free(&copy);
            assert_errors_are_fatal(factor);
            assert_ok(refactor_on(group, factor, &a));
            assert_errors_are_fatal(factor);
            const struct digests got = digests_on(group, factor, &a);
            assert_true(same_digests(&got, &expected));
            assert_int_equal(statistic(factor, "ranks"), (ranks + 1 - rank % 2) / 2);
            spica_factor_free(factor);
            spica_stop_workers();
        }
        MPI_Comm_free(&group);
    }
    spica_analysis *analysis;
    assert_status(spica_mpi_analyse(MPI_COMM_NULL, NULL, NULL, &analysis), SPICA_ERROR_ARGUMENT);
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_communicator_will_do_and_may_be_freed),
        cmocka_unit_test(a_whole_system_may_come_from_any_rank),
        cmocka_unit_test(the_ranks_own_entries_and_rows_are_summed),
    };
    setenv("STARPU_DISPLAY_BINDINGS", "1", 1); /* for which StarPU-MPI would await all ranks */
    ranks_begin(MPI_THREAD_SERIALIZED);
    return ranks_end(cmocka_run_group_tests(tests, NULL, NULL));
}
