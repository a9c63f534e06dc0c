/* A factor that is spread over the ranks gives what one process gives. */
#include "base/machine.h"
#include "lib/api/phases.h"
#include "lib/cholesky/forecast.h"
#include "tests/lib/distribute/ranks.h"
#include "tests/support/applications.h"

static double forecast_sent_mb(const struct sparse *a, const char *settings)
{
    const spica_matrix view = sparse_view(a);
    struct cluster cluster = imagined_cluster(ranks);
    struct cluster_forecast forecast;
    spica_options *options = options_of(settings);
    spica_analysis *analysis;
    assert_ok(analyse_on(&cluster, &view, options, &analysis));
    assert_ok(forecast_cluster(analysis, &forecast));
    spica_analysis_free(analysis);
    spica_options_free(options);
    return forecast.sent / 1e6;
}

static void assert_same_determinant(const spica_factor *spread, const spica_factor *whole)
{
    assert_true(statistic(spread, "determinant_sign") == statistic(whole, "determinant_sign"));
    if (statistic(whole, "determinant_sign") != 0)
        assert_at_most(
            fabs(statistic(spread, "log_determinant") - statistic(whole, "log_determinant")), 1e-8);
}

TEST(cholesky_holds_each_tile_once_and_sends_what_was_forecast)
{
    static const char *const plans[] = {"workers=1 tile=24 prune=60", "workers=2 tile=40 prune=80",
                                        "workers=1 tile=32 prune=100 reproducible=ordered"};
    struct sparse a = model_problem("solid", 6);
    spica_factor *whole = factor_of(&a, "runtime=inline");
    for (int p = 0; p < COUNT_OF(plans); p++) {
        spica_factor *factor = factor_on(MPI_COMM_WORLD, &a, plans[p]);
        assert_ok(refactor_on(MPI_COMM_WORLD, factor, &a));
        digests_on(MPI_COMM_WORLD, factor, &a);
        assert_statistic_is(factor, "kind", "spd");
        assert_int_equal(statistic(factor, "ranks"), ranks);
        assert_same_determinant(factor, whole);
        const double held = statistic(factor, "factor_mb");
        assert_at_most(fabs(sum_of_ranks(held) - 8e-6 * (double)factor->analysis->plan.l_size),
                       1e-9);
        assert_at_most(most_of_ranks(held), 1.5 * sum_of_ranks(held) / ranks);
        assert_true((statistic(factor, "sent_mb") > 0) == (ranks > 1));
        assert_true(statistic(factor, "sent_mb") == forecast_sent_mb(&a, plans[p]));
        assert_int_equal(factor->cholesky.temporaries.used, 0);
        spica_factor_free(factor);
    }
    spica_factor_free(whole);
    sparse_free(&a);
}

static void assert_same_pieces(const spica_factor *spread, const spica_factor *whole, int32_t n)
{
    enum { COUNT = 3 };
    uint64_t seed = 3;
    const size_t size = (size_t)COUNT * n;
    double *b = random_vector(&seed, COUNT * (int64_t)n);
    double *x = test_memory(2 * (int64_t)size, sizeof *x), *y = x + size;
    for (spica_part part = SPICA_FORWARD; part <= SPICA_BACKWARD; part++) {
        assert_ok(spica_solve_part(spread, part, COUNT, rank == 0 ? b : NULL, n, x, n));
        assert_ok(spica_solve_part(whole, part, COUNT, b, n, y, n));
        assert_memory_equal(x, y, size * sizeof *x);
    }
    assert_ok(spica_factor_pivots(spread, x, x + n));
    assert_ok(spica_factor_pivots(whole, y, y + n));
    assert_memory_equal(x, y, 2 * sizeof *x * n);
    assert_ok(spica_factor_order(spread, (int32_t *)x));
    assert_ok(spica_factor_order(whole, (int32_t *)y));
    assert_memory_equal(x, y, n * sizeof(int32_t));
    free(b);
    free(x);
}

/* Returns the columns that were delayed. */
static double assert_same_bits(const struct sparse *a, const char *settings, bool in_pieces)
{
    static const char *const counts[] = {"positive", "negative",   "zero",
                                         "delayed",  "two_by_two", "actual_entries"};
    spica_factor *whole = factor_of(a, settings);
    spica_factor *spread = factor_on(MPI_COMM_WORLD, a, settings);
    const struct digests expected = digests_from(whole, a);
    const struct digests got = digests_on(MPI_COMM_WORLD, spread, a);
    if (!same_digests(&got, &expected))
        STOP_TEST("with \"%s\" the bits differ on %d ranks", settings, ranks);
    for (int c = 0; c < COUNT_OF(counts); c++)
        assert_int_equal(statistic(spread, counts[c]), statistic(whole, counts[c]));
    assert_same_determinant(spread, whole);
    if (in_pieces)
        assert_same_pieces(spread, whole, a->n);
    const double delayed = statistic(spread, "delayed");
    spica_factor_free(spread);
    spica_factor_free(whole);
    return delayed;
}

TEST(cholesky_has_the_bits_of_one_process)
{
    struct sparse a = model_problem("solid", 5);
    assert_same_bits(&a, "reproducible=ordered tile=32 prune=50", true);
    assert_same_bits(&a, "reproducible=ordered ordering=natural postorder=off tile=32", true);
    assert_same_bits(&a, "reproducible=extended tile=40 prune=off nemin=24", false);
    sparse_free(&a);
}

TEST(ldlt_has_the_bits_and_the_inertia_of_one_process)
{
    static const char *const plans[] = {
        "reproducible=ordered ordering=amd scaling=none tile=24 prune=20",
        "reproducible=ordered pivoting=tpp tile=32 prune=12"};
    uint64_t seed = 11;
    double delayed = 0;
    for (enum hardship hardship = 0; hardship < HARDSHIPS; hardship++) {
        int inertia[3];
        struct sparse a = random_indefinite(&seed, 160, hardship, inertia);
        delayed += assert_same_bits(&a, plans[hardship % 3 == 2], hardship >= TINY_DIAGONAL);
        spica_factor *factor = factor_on(MPI_COMM_WORLD, &a, "tile=32 prune=30");
        assert_inertia(factor, inertia, "");
        digests_on(MPI_COMM_WORLD, factor, &a);
        spica_factor_free(factor);
        sparse_free(&a);
    }
    assert_true(delayed > 100);
}

static void assert_same_null_space(const struct known *known, const char *settings)
{
    const int64_t n = known->a.n, zeros = known->inertia[2], size = n * (zeros + 1);
    uint64_t seed = 6;
    double *b = random_vector(&seed, n);
    double *x = test_memory(2 * size, sizeof *x), *y = x + size;
    spica_factor *whole = factor_of(&known->a, settings);
    spica_factor *spread = factor_on(MPI_COMM_WORLD, &known->a, settings);
    assert_inertia(spread, known->inertia, settings);
    assert_true(rank != ranks - 1 || statistic(spread, "inertia_sure") == 1);
    assert_ok(spica_apply_inverse(spread, 1, rank == 0 ? b : NULL, n, x, n));
    assert_ok(spica_apply_inverse(whole, 1, b, n, y, n));
    assert_ok(spica_factor_null_space(spread, zeros, x + n, n));
    assert_ok(spica_factor_null_space(whole, zeros, y + n, n));
    assert_memory_equal(x, y, size * sizeof *x);
    if (zeros > 0)
        assert_status(spica_solve(spread, 1, rank == 0 ? b : NULL, n, x, n),
                      SPICA_ERROR_INCONSISTENT);
    spica_factor_free(spread);
    spica_factor_free(whole);
    free(b);
    free(x);
}

TEST(singular_and_stiff_systems_have_the_results_of_one_process)
{
    static const char settings[] = "reproducible=ordered tile=32 prune=60";
    struct known all[] = {floating_truss(20), chain(100, 4), neumann_grids(40, 3, 3, 1),
                          stiff_ties(14, 10, 1e13), leaves_on_hubs(8, 3, 80, 2)};
    for (int k = 0; k < COUNT_OF(all); k++) {
        assert_same_bits(&all[k].a, settings, k == 4);
        assert_same_null_space(&all[k], settings);
        sparse_free(&all[k].a);
    }
}

TEST(excessive_delays_bring_a_new_analysis_to_all)
{
    struct sparse a = coupled_grids(60, 1e-6);
    spica_factor *factor = empty_factor_on(MPI_COMM_WORLD, &a, "kind=spd");
    assert_ok(spica_factor_set_option(factor, "kind", "indefinite"));
    assert_ok(refactor_on(MPI_COMM_WORLD, factor, &a));
    assert_statistic_is(factor, "ordering", "matching");
    assert_inertia(factor, (int[]){3600, 3600, 0}, "");
    digests_on(MPI_COMM_WORLD, factor, &a);
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(there_may_be_more_ranks_than_subtrees)
{
    static const double entries[] = {2, 1, 0, 1, 3, 0, 0, 0, 5};
    for (int32_t n = 0; n <= 3; n += n + 1) {
        struct sparse a = sparse_of(entries, n);
        for (int pivoted = 0; pivoted < 2; pivoted++) {
            spica_factor *factor = factor_on(MPI_COMM_WORLD, &a, pivoted ? "kind=indefinite" : "");
            assert_at_most(statistic(factor, "subtrees"), 2);
            assert_inertia(factor, (int[]){n, 0, 0}, "");
            digests_on(MPI_COMM_WORLD, factor, &a);
            spica_factor_free(factor);
        }
        sparse_free(&a);
    }
}

/* Two dense blocks that meet in a third, which is one tile of more than 8 MiB. */
TEST(long_data_goes_in_several_messages)
{
    enum { SIDE = 100, MIDDLE = 1100, N = 2 * SIDE + MIDDLE };
    double *dense = test_memory((int64_t)N * N, sizeof *dense);
    for (int64_t j = 0; j < N; j++)
        for (int64_t i = j; i < N; i++)
            if (i / SIDE == j / SIDE || (i >= 2 * (int64_t)SIDE && i % MIDDLE != j / SIDE))
                dense[j * N + i] = dense[i * N + j] = i == j ? N : (double)(i * j % 199 - 99) / 99;
    for (int64_t j = 0; j < N; j++)
        dense[j * N + j] = N;
    struct sparse a = sparse_of(dense, N);
    spica_factor *factor =
        factor_on(MPI_COMM_WORLD, &a, "ordering=natural nemin=1 tile=1200 prune=100");
    assert_true(ranks == 1 || statistic(factor, "sent_mb") > 9);
    digests_on(MPI_COMM_WORLD, factor, &a);
    spica_factor_free(factor);
    sparse_free(&a);
    free(dense);
}

TEST(ranks_on_a_node_share_its_cores)
{
    struct sparse a = model_problem("solid", 10);
    spica_factor *factor = factor_on(MPI_COMM_WORLD, &a, "runtime=starpu");
    const int cores = machine_cores();
    assert_at_most(sum_of_ranks(statistic(factor, "workers")), max32(cores, ranks));
    assert_true(sum_of_ranks(statistic(factor, "workers")) >= min32(cores, 4));
    spica_factor_free(factor);
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cholesky_holds_each_tile_once_and_sends_what_was_forecast),
        cmocka_unit_test(cholesky_has_the_bits_of_one_process),
        cmocka_unit_test(ldlt_has_the_bits_and_the_inertia_of_one_process),
        cmocka_unit_test(singular_and_stiff_systems_have_the_results_of_one_process),
        cmocka_unit_test(excessive_delays_bring_a_new_analysis_to_all),
        cmocka_unit_test(there_may_be_more_ranks_than_subtrees),
        cmocka_unit_test(long_data_goes_in_several_messages),
        cmocka_unit_test(ranks_on_a_node_share_its_cores),
    };
    ranks_begin(MPI_THREAD_SERIALIZED);
    return ranks_end(cmocka_run_group_tests(tests, NULL, NULL));
}
