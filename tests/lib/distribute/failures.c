/* A failure on one rank gives all the same status, and leaves every object usable. */
#include "tests/lib/distribute/ranks.h"

static const char PLAN[] = "workers=1 tile=16 prune=24";

static void assert_alike(double value)
{
    assert_true(most_of_ranks(value) == -most_of_ranks(-value));
}

static void assert_recovers(spica_factor *factor, const struct sparse *a)
{
    assert_ok(refactor_on(MPI_COMM_WORLD, factor, a));
    digests_on(MPI_COMM_WORLD, factor, a);
}

TEST(the_column_that_is_not_definite_is_named)
{
    struct sparse a = model_problem("lap3d", 7);
    for (int ordered = 0; ordered < 2; ordered++) {
        spica_factor *factor =
            empty_factor_on(MPI_COMM_WORLD, &a,
                            ordered ? "kind=spd tile=16 prune=24 reproducible=ordered"
                                    : "kind=spd tile=16 prune=24");
        for (int32_t j = ordered; j < a.n; j += 57) {
            int64_t column;
            a.value[a.start[j]] = -6;
            assert_status(refactor_on(MPI_COMM_WORLD, factor, &a), SPICA_ERROR_NOT_DEFINITE);
            assert_ok(spica_factor_failed_column(factor, &column));
            assert_int_equal(column, j);
            a.value[a.start[j]] = 6;
        }
        assert_status(spica_solve(factor, 0, NULL, 0, NULL, 0), SPICA_ERROR_STATE);
        assert_recovers(factor, &a);
        spica_factor_free(factor);
    }
    sparse_free(&a);
}

TEST(what_needs_one_rank_is_refused)
{
    struct sparse a = model_problem("lap2d", 3);
    const spica_matrix view = sparse_view(&a);
    double x[9] = {0};
    spica_analysis *analysis;
    spica_options *options = options_of(PLAN);
    assert_ok(spica_options_set_schur(options, 1, (int32_t[]){0}));
    assert_status(spica_mpi_analyse(MPI_COMM_WORLD, rank == 0 ? &view : NULL, options, &analysis),
                  SPICA_ERROR_ARGUMENT);
    assert_status(spica_mpi_analyse(MPI_COMM_NULL, &view, NULL, &analysis), SPICA_ERROR_ARGUMENT);
    spica_factor *factor = factor_on(MPI_COMM_WORLD, &a, PLAN);
    assert_status(spica_factor_inverse_diagonal(factor, x), SPICA_ERROR_STATE);
    assert_message_has("one rank");
    assert_status(spica_mpi_solve_rows(factor, rank - 1, (int32_t[]){0, 1}, 1, x, 9, x, 9),
                  SPICA_ERROR_ARGUMENT);
    assert_message_has("negative");
    spica_factor_free(factor);
    spica_options_free(options);
    sparse_free(&a);
}

TEST(auto_goes_on_to_ldlt_and_finds_an_inconsistent_system)
{
    struct sparse a = model_problem("helmholtz", 6);
    spica_factor *factor = factor_on(MPI_COMM_WORLD, &a, PLAN);
    assert_statistic_is(factor, "kind", "indefinite");
    spica_factor_free(factor);
    sparse_free(&a);

    uint64_t seed = 2;
    int inertia[3];
    a = random_indefinite(&seed, 60, DEPENDENT_ROWS, inertia);
    factor = empty_factor_on(MPI_COMM_WORLD, &a, "tile=32 prune=24 refine=4");
    assert_status(refactor_on(MPI_COMM_WORLD, factor, &a), SPICA_WARNING_SINGULAR);
    double *b = random_vector(&seed, a.n);
    assert_status(spica_solve(factor, 1, rank ? NULL : b, a.n, b, a.n), SPICA_ERROR_INCONSISTENT);
    free(b);
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(bad_input_on_the_last_rank_fails_all)
{
    struct sparse a = model_problem("lap3d", 5);
    spica_factor *factor = empty_factor_on(MPI_COMM_WORLD, &a, PLAN);
    const bool is_last = rank == ranks - 1;
    const struct {
        int32_t row;
        double value;
        spica_status status;
        const char *message;
    } cases[] = {{a.n, 1, SPICA_ERROR_INPUT, "outside the range"},
                 {1, NAN, SPICA_ERROR_INPUT, "in row 1 and column 0 (counting from 0), is NaN"},
                 {a.n - 1, 1, SPICA_ERROR_PATTERN, "not in the pattern"}};
    for (int c = 0; c < COUNT_OF(cases); c++) {
        const spica_matrix bad = {
            a.n, 1, &cases[c].row, &(int32_t){0}, &cases[c].value, .layout = SPICA_TRIPLETS};
        assert_status(spica_factorize(factor, is_last ? &bad : NULL), cases[c].status);
        assert_message_has(cases[c].message);
    }
    assert_status(spica_factorize(factor, NULL), SPICA_ERROR_ARGUMENT);
    assert_recovers(factor, &a);
    double *b = test_memory(a.n, sizeof *b);
    b[7] = is_last ? INFINITY : 0;
    assert_status(spica_solve(factor, 1, b, a.n, b, a.n), SPICA_ERROR_INPUT);
    assert_status(spica_solve(factor, 1, b, a.n - is_last, NULL, 0), SPICA_ERROR_ARGUMENT);
    assert_status(spica_factor_order(factor, is_last ? NULL : (int32_t *)b), SPICA_ERROR_ARGUMENT);
    free(b);
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(ranks_that_differ_are_refused)
{
    if (ranks == 1)
        SKIP_TEST("this case needs several ranks");
    struct sparse a = model_problem("lap3d", 5);
    spica_factor *factor = empty_factor_on(MPI_COMM_WORLD, &a, PLAN);
    assert_status(spica_factorize(factor, &(spica_matrix){.n = rank, .layout = SPICA_TRIPLETS}),
                  SPICA_ERROR_ARGUMENT);
    assert_message_has("ranks 0 and 1 differ in order");
    const char *const changes[][3] = {{"threshold", "0.1", "0.01"}, {"runtime", "inline", "auto"}};
    for (int c = 0; c < COUNT_OF(changes); c++) {
        assert_ok(spica_factor_set_option(factor, changes[c][0], changes[c][rank == 1 ? 1 : 2]));
        assert_status(refactor_on(MPI_COMM_WORLD, factor, &a), SPICA_ERROR_ARGUMENT);
        assert_message_has(c == 0 ? "the ranks differ" : "on rank 1: several ranks need");
        assert_ok(spica_factor_set_option(factor, changes[c][0], changes[c][2]));
    }
    assert_recovers(factor, &a);
    assert_status(spica_solve(factor, rank, NULL, 0, NULL, 0), SPICA_ERROR_ARGUMENT);
    assert_message_has("the ranks differ");
    spica_factor_free(factor);
    sparse_free(&a);
}

static int cancel_late(void *calls, const char *phase, double done)
{
    (void)phase;
    (void)done;
    return --*(int *)calls < 0;
}

TEST(one_rank_may_cancel_or_lack_memory)
{
    struct sparse a = model_problem("solid", 7);
    for (int pivoted = 0; pivoted < 2; pivoted++) {
        spica_factor *factor = empty_factor_on(MPI_COMM_WORLD, &a, "tile=64 prune=100");
        assert_ok(spica_factor_set_option(factor, "kind", pivoted ? "indefinite" : "spd"));
        for (int spared = 0; spared < 2; spared++) {
            int calls = spared;
            assert_ok(
                spica_factor_set_progress(factor, rank == ranks - 1 ? cancel_late : NULL, &calls));
            assert_status(refactor_on(MPI_COMM_WORLD, factor, &a), SPICA_ERROR_CANCELLED);
        }
        assert_ok(spica_factor_set_progress(factor, NULL, NULL));
        assert_ok(
            spica_factor_set_option(factor, "memory_limit", rank == ranks / 2 ? "1" : "auto"));
        assert_status(refactor_on(MPI_COMM_WORLD, factor, &a), SPICA_ERROR_MEMORY);
        assert_ok(spica_factor_set_option(factor, "memory_limit", "auto"));
        assert_recovers(factor, &a);
        spica_factor_free(factor);
    }
    sparse_free(&a);
}

/* The steps of a whole solve, up to the first that fails. */
static spica_status run_steps(const struct sparse *a, const spica_options *options, double *x)
{
    const spica_matrix view = sparse_view(a);
    const spica_matrix *own = rank == ranks - 1 ? &view : NULL;
    char digest[SPICA_TEXT_SIZE];
    spica_analysis *analysis;
    spica_factor *factor = NULL;
    spica_status status = spica_mpi_analyse(MPI_COMM_WORLD, own, options, &analysis);
    if (status >= 0)
        status = spica_factor_create(analysis, NULL, &factor);
    if (status >= 0)
        status = spica_factorize(factor, own);
    if (status >= 0)
        status = spica_solve(factor, 1, own ? a->value : NULL, a->n, x, a->n);
    if (status >= 0)
        status = spica_factor_statistic_text(factor, "factor_digest", digest, sizeof digest);
    spica_factor_free(factor);
    spica_analysis_free(analysis);
    return status;
}

/* SPICA_TEST_STRIDE=1 tries every allocation. */
TEST(any_allocation_may_fail_on_any_rank)
{
    static const char *const plans[] = {
        "ordering=amd workers=1 tile=12 prune=10 refine=0",
        "ordering=amd workers=1 tile=12 prune=10 refine=0 kind=indefinite"};
    const char *asked = getenv("SPICA_TEST_STRIDE");
    const long stride = asked ? strtol(asked, NULL, 10) : 3L * ranks * ranks + 2;
    struct sparse a = model_problem("lap3d", 4);
    double *x = test_memory(a.n, sizeof *x);
    for (int p = 0; p < COUNT_OF(plans); p++) {
        spica_options *options = options_of(plans[p]);
        for (int victim = 0; victim < ranks; victim++) {
            int failures = 0;
            for (int64_t k = victim, reached = true; reached; k += stride) {
                fail_allocation(rank == victim ? k : -1);
                const spica_status status = run_steps(&a, options, x);
                reached = most_of_ranks(allocation_failed()) > 0;
                assert_alike(status);
                assert_true(status == SPICA_OK || (reached && status == SPICA_ERROR_MEMORY));
                if (status == SPICA_OK)
                    assert_at_most(error_of(&a, a.value, x), 1e-14);
                failures += status < 0;
            }
            assert_true(failures > 0);
        }
        spica_options_free(options);
    }
    free(x);
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_column_that_is_not_definite_is_named),
        cmocka_unit_test(auto_goes_on_to_ldlt_and_finds_an_inconsistent_system),
        cmocka_unit_test(bad_input_on_the_last_rank_fails_all),
        cmocka_unit_test(ranks_that_differ_are_refused),
        cmocka_unit_test(what_needs_one_rank_is_refused),
        cmocka_unit_test(one_rank_may_cancel_or_lack_memory),
        cmocka_unit_test(any_allocation_may_fail_on_any_rank),
    };
    ranks_begin(MPI_THREAD_SERIALIZED);
    return ranks_end(cmocka_run_group_tests(tests, NULL, NULL));
}
