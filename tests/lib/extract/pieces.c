/* The exported pieces multiply back to A. */
#include "tests/support/problems.h"

static double *dense_piece(const spica_factor *factor, spica_piece piece, int64_t n,
                           int64_t *entries)
{
    int64_t *offsets = test_memory(n + 1, sizeof *offsets);
    assert_ok(spica_factor_export(factor, piece, offsets, NULL, NULL));
    *entries = offsets[n];
    int32_t *rows = test_memory(*entries, sizeof *rows);
    double *values = test_memory(*entries, sizeof *values),
           *dense = test_memory(n * n, sizeof *dense);
    assert_ok(spica_factor_export(factor, piece, offsets, rows, values));
    assert_int_equal(offsets[n], *entries);
    for (int64_t j = 0; j < n; j++) {
        assert_true(piece != SPICA_PIECE_L || rows[offsets[j]] == j);
        for (int64_t e = offsets[j]; e < offsets[j + 1]; e++) {
            assert_true(e == offsets[j] || rows[e] > rows[e - 1]);
            dense[j * n + rows[e]] = values[e];
        }
    }
    free(offsets);
    free(rows);
    free(values);
    return dense;
}

/* Replaces the symmetric m by f m f^T or, with `turned`, by f^T m f. */
static void congruence(const double *f, bool turned, double *m, int64_t n)
{
    double *half = test_memory(n * n, sizeof *half);
    for (int pass = 0; pass < 2; pass++) {
        for (int64_t k = 0; k < n; k++)
            for (int64_t i = 0; i < n; i++)
                for (int64_t j = 0; f[turned ? i * n + k : k * n + i] != 0 && j < n; j++)
                    half[i * n + j] += f[turned ? i * n + k : k * n + i] * m[j * n + k];
        memcpy(m, half, n * n * sizeof *m);
        memset(half, 0, n * n * sizeof *half);
    }
    free(half);
}

/* Returns the columns that were delayed. */
static double check_product(const struct sparse *a, const char *settings)
{
    const int64_t n = a->n;
    int64_t entries;
    spica_factor *factor = factor_of(a, settings);
    double *p = dense_piece(factor, SPICA_PIECE_P, n, &entries);
    double *m = dense_piece(factor, SPICA_PIECE_D, n, &entries);
    assert_int_equal(entries, n + 2 * statistic(factor, "two_by_two"));
    double *l = dense_piece(factor, SPICA_PIECE_L, n, &entries);
    assert_int_equal(entries, statistic(factor, "actual_entries"));
    double *dense = dense_of(a), *scale = test_memory(n, sizeof *scale);
    assert_ok(spica_factor_scaling(factor, scale));
    congruence(l, false, m, n);
    congruence(p, true, m, n);
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < n; i++)
            assert_at_most(fabs(m[j * n + i] - scale[i] * dense[j * n + i] * scale[j]), 1e-10);
    const double delayed = statistic(factor, "delayed");
    double *arrays[] = {p, m, l, dense, scale};
    for (int k = 0; k < COUNT_OF(arrays); k++)
        free(arrays[k]);
    spica_factor_free(factor);
    return delayed;
}

TEST(l_d_and_p_give_a_back)
{
    static const char *const settings[] = {
        "", "ordering=amd tile=8 prune=10 scaling=none",
        "ordering=amd tile=5 prune=off pivoting=tpp threshold=0.3"};
    uint64_t seed = 9;
    double delayed = 0;
    for (int kind = 0; kind <= HARDSHIPS; kind++) {
        int inertia[3];
        struct sparse a = kind == HARDSHIPS ? model_problem("lap3d", 5)
                                            : random_indefinite(&seed, 110, kind, inertia);
        for (int s = 0; s < COUNT_OF(settings); s++)
            delayed += check_product(&a, settings[s]);
        sparse_free(&a);
    }
    assert_true(delayed > 100);
}

TEST(indices_follow_the_base_and_mistakes_are_refused)
{
    const spica_matrix a = {2,        1, &(int32_t){2}, &(int32_t){1}, &(double){1}, SPICA_TRIPLETS,
                            .base = 1};
    spica_analysis *analysis;
    spica_factor *factor;
    int64_t offsets[3];
    int32_t rows[4];
    double values[4];
    assert_ok(spica_analyse(&a, NULL, &analysis));
    assert_ok(spica_factor_create(analysis, NULL, &factor));
    assert_status(spica_factor_export(factor, SPICA_PIECE_D, offsets, rows, values),
                  SPICA_ERROR_STATE);
    assert_ok(spica_factorize(factor, &a));
    assert_ok(spica_factor_export(factor, SPICA_PIECE_D, offsets, rows, values));
    assert_memory_equal(offsets, ((int64_t[]){1, 3, 5}), sizeof offsets);
    assert_memory_equal(rows, ((int32_t[]){1, 2, 1, 2}), sizeof rows);
    assert_status(spica_factor_export(factor, 3, offsets, rows, values), SPICA_ERROR_ARGUMENT);
    assert_status(spica_factor_export(factor, SPICA_PIECE_L, offsets, rows, NULL),
                  SPICA_ERROR_ARGUMENT);
    for (int64_t k = 0, reached = true; reached; k++) {
        fail_allocation(k);
        const spica_status status =
            spica_factor_export(factor, SPICA_PIECE_L, offsets, rows, values);
        reached = allocation_failed();
        assert_int_equal(status, reached ? SPICA_ERROR_MEMORY : SPICA_OK);
    }
    spica_factor_free(factor);
    spica_analysis_free(analysis);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(l_d_and_p_give_a_back),
        cmocka_unit_test(indices_follow_the_base_and_mistakes_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
