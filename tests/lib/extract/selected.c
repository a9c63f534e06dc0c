/* The selected inverse and the condition estimate, against dense LAPACK. */
#include "tests/support/problems.h"

#include <lapacke.h>

static double *dense_inverse(const struct sparse *a)
{
    double *z = dense_of(a);
    lapack_int *pivots = test_memory(a->n, sizeof *pivots);
    assert_int_equal(LAPACKE_dgetrf(LAPACK_COL_MAJOR, a->n, a->n, z, a->n, pivots), 0);
    assert_int_equal(LAPACKE_dgetri(LAPACK_COL_MAJOR, a->n, z, a->n, pivots), 0);
    free(pivots);
    return z;
}

/* Returns a digest of the entries. */
static struct digests check_inverse(const struct sparse *a, const double *z, const char *settings)
{
    const int64_t n = a->n;
    const spica_matrix view = sparse_view(a);
    spica_factor *factor = factor_of(a, settings);
    double *entries = test_memory(a->start[n], sizeof *entries);
    double *diagonal = test_memory(n, sizeof *diagonal);
    assert_ok(spica_factor_inverse_entries(factor, &view, entries));
    assert_ok(spica_factor_inverse_diagonal(factor, diagonal));
    for (int64_t j = 0; j < n; j++) {
        assert_at_most(fabs(diagonal[j] / z[j * n + j] - 1), 1e-12);
        for (int64_t e = a->start[j], i; e < a->start[j + 1] && (i = a->row[e], true); e++)
            assert_at_most(fabs(entries[e] - z[j * n + i]),
                           1e-12 * sqrt(z[j * n + j] * z[i * n + i]));
    }
    struct digests digests = {0};
    assert_ok(spica_digest(a->start[n], entries, digests.solution, sizeof digests.solution));
    free(entries);
    free(diagonal);
    spica_factor_free(factor);
    return digests;
}

TEST(the_entries_are_those_of_the_dense_inverse)
{
    static const char *const settings[] = {
        "",
        "prune=1000 nemin=200",
        "prune=off tile=7 runtime=inline",
        "tile=16 prune=30 scaling=equilibrate",
        "tile=24 prune=40 runtime=starpu workers=3 scheduler=random",
        "tile=120 prune=9 kernels=blas",
        "tile=12 prune=20 runtime=auto workers=2 ordering=natural kernels=portable"};
    uint64_t seed = 1;
    struct sparse problems[] = {model_problem("solid", 5), model_problem("lap2d", 17),
                                random_definite(&seed, 200, 1), random_definite(&seed, 1, 1)};
    for (struct sparse *a = problems; a < problems + COUNT_OF(problems); a++) {
        double *z = dense_inverse(a);
        for (int s = 0; s < COUNT_OF(settings); s++)
            check_inverse(a, z, settings[s]);
        const struct digests one =
            check_inverse(a, z, "reproducible=ordered tile=16 prune=20 kernels=portable");
        const struct digests many =
            check_inverse(a, z, "reproducible=ordered tile=16 prune=20 runtime=starpu workers=3");
        assert_true(same_digests(&one, &many));
        free(z);
        sparse_free(a);
    }
}

TEST(any_view_in_the_pattern_will_do_and_no_other)
{
    struct sparse a = model_problem("lap2d", 4), k = model_problem("helmholtz", 4);
    spica_factor *factor = factor_of(&a, ""), *pivoted = factor_of(&k, "");
    double *z = dense_inverse(&a), values[3];
    int32_t rows[] = {1, 6, 3}, columns[] = {2, 2, 3};
    const spica_matrix where = {16,           3,        rows, columns, NULL, SPICA_TRIPLETS,
                                SPICA_EITHER, .base = 1};
    assert_ok(spica_factor_inverse_entries(factor, &where, values));
    for (int e = 0; e < 3; e++)
        assert_at_most(fabs(values[e] - z[16 * (rows[e] - 1) + columns[e] - 1]), 1e-15);
    rows[1] = 16;
    assert_status(spica_factor_inverse_entries(factor, &where, values), SPICA_ERROR_PATTERN);
    assert_message_has("entry 2, in row 16 and column 2");
    assert_status(spica_factor_inverse_entries(factor, NULL, values), SPICA_ERROR_ARGUMENT);
    assert_status(spica_factor_inverse_diagonal(factor, NULL), SPICA_ERROR_ARGUMENT);
    assert_status(spica_factor_inverse_diagonal(pivoted, z), SPICA_ERROR_STATE);
    assert_message_has("needs a Cholesky factor");
    free(z);
    spica_factor_free(factor);
    spica_factor_free(pivoted);
    sparse_free(&a);
    sparse_free(&k);
}

static int cancel(void *context, const char *phase, double done)
{
    (void)context;
    (void)done;
    return strcmp(phase, "solve") == 0;
}

TEST(an_inversion_may_lack_memory_or_be_cancelled)
{
    struct sparse a = model_problem("lap3d", 5);
    spica_factor *factor = factor_of(&a, "tile=8 prune=12");
    double diagonal[125], estimate;
    for (int64_t k = 0, reached = true; reached; k++) {
        fail_allocation(k);
        spica_status status = spica_factor_inverse_diagonal(factor, diagonal);
        if (status == SPICA_OK)
            status = spica_factor_condition(factor, &estimate);
        reached = allocation_failed();
        assert_true(status == SPICA_OK || (reached && status == SPICA_ERROR_MEMORY));
    }
    assert_ok(spica_factor_set_progress(factor, cancel, NULL));
    assert_status(spica_factor_inverse_diagonal(factor, diagonal), SPICA_ERROR_CANCELLED);
    assert_status(spica_factor_condition(factor, &estimate), SPICA_ERROR_CANCELLED);
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(the_condition_estimate_is_a_close_lower_bound_at_any_scale)
{
    uint64_t seed = 4;
    for (int round = 0; round < 3 * HARDSHIPS; round++) {
        int inertia[3];
        struct sparse a = round % HARDSHIPS == DEPENDENT_ROWS && round > HARDSHIPS
                              ? model_problem("lap2d", round)
                              : random_indefinite(&seed, 90, round % HARDSHIPS, inertia);
        double expected = INFINITY, estimate;
        if (round != DEPENDENT_ROWS) {
            double *dense = dense_of(&a), *z = dense_inverse(&a);
            expected = LAPACKE_dlange(LAPACK_COL_MAJOR, '1', a.n, a.n, dense, a.n) *
                       LAPACKE_dlange(LAPACK_COL_MAJOR, '1', a.n, a.n, z, a.n);
            free(dense);
            free(z);
        }
        for (int64_t e = 0; e < a.start[a.n]; e++)
            a.value[e] = ldexp(a.value[e], 950 * (round % 3 - 1));
        spica_factor *factor = factor_of(&a, "");
        assert_ok(spica_factor_condition(factor, &estimate));
        assert_at_most(estimate, expected * (1 + 1e-9));
        assert_at_most(expected, 3 * estimate);
        spica_factor_free(factor);
        sparse_free(&a);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_entries_are_those_of_the_dense_inverse),
        cmocka_unit_test(any_view_in_the_pattern_will_do_and_no_other),
        cmocka_unit_test(an_inversion_may_lack_memory_or_be_cancelled),
        cmocka_unit_test(the_condition_estimate_is_a_close_lower_bound_at_any_scale),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
