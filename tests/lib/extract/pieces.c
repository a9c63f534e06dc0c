/* The exported pieces multiply back to A. */
#include "tests/support/applications.h"

#include <lapacke.h>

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

/* The order, the pivots and the forward solve are those of the pieces. */
static void check_other_views(const spica_factor *factor, const double *p, const double *d,
                              const double *l, int64_t n)
{
    uint64_t seed = 1;
    double *b = random_vector(&seed, 5 * n), *y = b + n, *scale = y + n, *pivots = scale + n;
    int32_t *order = test_memory(n, sizeof *order);
    assert_ok(spica_factor_order(factor, order));
    assert_ok(spica_factor_scaling(factor, scale));
    assert_ok(spica_factor_pivots(factor, pivots, pivots + n));
    assert_ok(spica_solve_part(factor, SPICA_FORWARD, 1, b, n, y, n));
    for (int64_t k = 0; k < n; k++) {
        double row = 0, terms = 0;
        for (int64_t j = 0; j <= k; j++) {
            row += l[j * n + k] * y[j];
            terms += fabs(l[j * n + k] * y[j]);
        }
        assert_true(p[order[k] * n + k] == 1 && pivots[k] == d[k * n + k]);
        assert_at_most(fabs(row - scale[order[k]] * b[order[k]]), 1e-12 * terms);
    }
    free(order);
    free(b);
}

/* Returns the columns that were delayed. */
static double check_product(const struct sparse *a, const char *settings, bool is_reordered)
{
    const int64_t n = a->n;
    int64_t entries;
    spica_factor *factor = factor_of(a, settings);
    double *p = dense_piece(factor, SPICA_PIECE_P, n, &entries);
    double *m = dense_piece(factor, SPICA_PIECE_D, n, &entries);
    assert_int_equal(entries, n + 2 * statistic(factor, "two_by_two"));
    double *l = dense_piece(factor, SPICA_PIECE_L, n, &entries);
    assert_true(is_reordered || entries == statistic(factor, "actual_entries"));
    check_other_views(factor, p, m, l, n);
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
            delayed += check_product(&a, settings[s], false);
        check_product(&a, "ordering=natural postorder=off tile=8 prune=10", true);
        sparse_free(&a);
    }
    assert_true(delayed > 100);
}

TEST(redundant_columns_have_their_rows_of_l)
{
    struct known known = leaves_on_hubs(4, 5, 90, 2);
    assert_at_most(check_product(&known.a, "", true), 20);
    check_product(&known.a, "ordering=natural postorder=off tile=8 prune=off", true);
    sparse_free(&known.a);
}

TEST(without_a_postorder_l_is_the_dense_cholesky_factor)
{
    enum { N = 120 };
    uint64_t seed = 4;
    for (int round = 0; round < 6; round++) {
        struct sparse a = random_definite(&seed, N, 2 + round);
        double *dense = dense_of(&a), expected[N * N];
        int32_t order[N];
        for (int32_t k = 0; k < N; k++)
            order[k] = round % 2 ? k * 7 % N : k;
        for (int32_t e = 0; e < N * N; e++)
            expected[e] = e % N < e / N ? 0 : dense[order[e / N] * N + order[e % N]];
        assert_int_equal(LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', N, expected, N), 0);

        const spica_matrix view = sparse_view(&a);
        spica_options *options = options_of("ordering=natural postorder=off tile=16 prune=20");
        spica_analysis *analysis;
        spica_factor *factor;
        int64_t entries;
        assert_ok(spica_options_set_order(options, N, round % 2 ? order : NULL));
        assert_ok(spica_analyse(&view, options, &analysis));
        assert_ok(spica_factor_create(analysis, NULL, &factor));
        assert_ok(spica_factorize(factor, &view));
        double *l = dense_piece(factor, SPICA_PIECE_L, N, &entries);
        for (int32_t e = 0; e < N * N; e++)
            assert_at_most(fabs(l[e] - expected[e]), 1e-13);
        free(l);
        free(dense);
        spica_factor_free(factor);
        spica_analysis_free(analysis);
        spica_options_free(options);
        sparse_free(&a);
    }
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
        cmocka_unit_test(redundant_columns_have_their_rows_of_l),
        cmocka_unit_test(without_a_postorder_l_is_the_dense_cholesky_factor),
        cmocka_unit_test(indices_follow_the_base_and_mistakes_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
