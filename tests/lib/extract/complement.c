/* Schur complements against dense LAPACK, and whole solves through them. */
#include "tests/support/problems.h"

#include <lapacke.h>

/* A11 with a border of m variables, which are spread among the others. */
struct bordered {
    struct sparse a;
    int32_t m;
    int32_t *kept;
    double *complement;
};

static double *complement_of(const double *a11, const double *a12, const double *a22, int32_t n1,
                             int32_t m)
{
    double *lu = test_memory((int64_t)n1 * (n1 + m), sizeof *lu), *x = lu + (int64_t)n1 * n1;
    double *c = test_memory((int64_t)m * m, sizeof *c);
    lapack_int *pivots = test_memory(n1, sizeof *pivots);
    memcpy(lu, a11, sizeof *lu * n1 * n1);
    memcpy(x, a12, sizeof *x * n1 * m);
    assert_int_equal(
        LAPACKE_dgesv(LAPACK_COL_MAJOR, n1, m, lu, max32(1, n1), pivots, x, max32(1, n1)), 0);
    for (int64_t e = 0; e < (int64_t)m * m; e++) {
        c[e] = a22[e];
        for (int64_t k = 0; k < n1; k++)
            c[e] -= a12[e % m * n1 + k] * x[e / m * n1 + k];
    }
    free(lu);
    free(pivots);
    return c;
}

/* The border's entries are about `size`, and a few of its variables have none. */
static struct bordered add_border(uint64_t *seed, const struct sparse *inner, int32_t m,
                                  double size)
{
    const int64_t n1 = inner->n, n = n1 + m;
    double *a11 = dense_of(inner), *a12 = test_memory(n1 * m, sizeof *a12);
    double *a22 = test_memory((int64_t)m * m, sizeof *a22),
           *whole = test_memory(n * n, sizeof *whole);
    int32_t *at = test_memory(n, sizeof *at);
    for (int64_t j = 0; j < m; j++) {
        for (int k = 0; k < 4 && n1 > 0 && j % 7 != 3; k++)
            a12[j * n1 + random_below(seed, (int32_t)n1)] = size * random_real(seed);
        a22[j * m + j] = -size * size * 5;
        a22[j * m + j / 2] = a22[j / 2 * m + j] += size * size;
    }
    for (int32_t i = 0; i < n; i++) {
        const int32_t other = random_below(seed, i + 1);
        at[i] = at[other];
        at[other] = i;
    }
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i <= j; i++)
            whole[at[j] * n + at[i]] = whole[at[i] * n + at[j]] = j < n1 ? a11[j * n1 + i]
                                                                  : i < n1
                                                                      ? a12[(j - n1) * n1 + i]
                                                                      : a22[(j - n1) * m + i - n1];
    struct bordered b = {sparse_of(whole, (int32_t)n), m, memmove(at, at + n1, m * sizeof *at),
                         complement_of(a11, a12, a22, (int32_t)n1, m)};
    free(a11);
    free(a12);
    free(a22);
    free(whole);
    return b;
}

static void free_bordered(struct bordered *b)
{
    sparse_free(&b->a);
    free(b->kept);
    free(b->complement);
}

static spica_status factor_around(const struct sparse *a, int32_t m, const int32_t *kept,
                                  spica_options *options, spica_factor **factor)
{
    const spica_matrix view = sparse_view(a);
    spica_analysis *analysis = NULL;
    *factor = NULL;
    spica_status status = spica_options_set_schur(options, m, kept);
    if (status >= 0)
        status = spica_analyse(&view, options, &analysis);
    if (status >= 0)
        status = spica_factor_create(analysis, NULL, factor);
    spica_analysis_free(analysis);
    return status < 0 ? status : spica_factorize(*factor, &view);
}

static void check_solve(const spica_factor *factor, const struct bordered *p, double *c)
{
    enum { COUNT = 2 };
    uint64_t seed = 3;
    const int32_t n = p->a.n, m = p->m, ld = m + 1;
    double *b = random_vector(&seed, COUNT * (int64_t)n),
           *g = test_memory(COUNT * (int64_t)ld, sizeof *g);
    double *x = memcpy(test_memory(COUNT * (int64_t)n, sizeof *x), b, COUNT * sizeof *x * n);
    lapack_int *pivots = test_memory(m, sizeof *pivots);
    assert_ok(spica_schur_condense(factor, COUNT, b, n, g, ld));
    assert_int_equal(LAPACKE_dgesv(LAPACK_COL_MAJOR, m, COUNT, c, ld, pivots, g, ld), 0);
    assert_ok(spica_schur_expand(factor, COUNT, x, n, g, ld, x, n));
    for (int64_t k = 0; k < COUNT; k++)
        assert_at_most(error_of(&p->a, b + k * n, x + k * n), 1e-12);
    free(b);
    free(g);
    free(x);
    free(pivots);
}

/* Returns the factor. */
static spica_factor *check_complement(const struct bordered *p, const char *settings)
{
    const int64_t m = p->m, ld = m + 1;
    spica_options *options = options_of(settings);
    spica_factor *factor;
    assert_ok(factor_around(&p->a, p->m, p->kept, options, &factor));
    assert_ok(refactor(factor, &p->a));
    double *c = test_memory(m * ld, sizeof *c), largest = 0;
    assert_ok(spica_schur_complement(factor, c, ld));
    for (int64_t e = 0; e < m * m; e++)
        largest = fmax(largest, fabs(p->complement[e]));
    for (int64_t j = 0; j < m; j++) {
        for (int64_t i = 0; i < m; i++) {
            if (!(fabs(c[j * ld + i] - p->complement[j * m + i]) <= 1e-11 * largest))
                STOP_TEST("with \"%s\": %.17g is not %.17g", settings, c[j * ld + i],
                          p->complement[j * m + i]);
            assert_true(c[j * ld + i] == c[i * ld + j]);
        }
    }
    check_solve(factor, p, c);
    free(c);
    spica_options_free(options);
    return factor;
}

TEST(a_definite_block_is_factored_by_cholesky_whatever_the_border)
{
    static const char *const settings[] = {
        "", "kind=spd tile=9 prune=12",
        "tile=16 prune=off runtime=starpu workers=2 scaling=equilibrate",
        "tile=8 prune=20 reproducible=extended ordering=natural"};
    static const int32_t sizes[] = {0, 1, 30};
    uint64_t seed = 1;
    struct sparse inners[] = {model_problem("lap3d", 5), random_definite(&seed, 80, 1),
                              sparse_of(NULL, 0)};
    for (struct sparse *inner = inners; inner < inners + COUNT_OF(inners); inner++) {
        spica_factor *alone = factor_of(inner, "");
        for (int k = 0; k < COUNT_OF(sizes) * COUNT_OF(settings); k++) {
            struct bordered p = add_border(&seed, inner, sizes[k % COUNT_OF(sizes)], 1);
            spica_factor *factor = check_complement(&p, settings[k / COUNT_OF(sizes)]);
            assert_statistic_is(factor, "kind", "spd");
            assert_inertia(factor, (int[]){inner->n, 0, 0}, "");
            assert_at_most(
                fabs(statistic(factor, "log_determinant") - statistic(alone, "log_determinant")),
                1e-9);
            spica_factor_free(factor);
            free_bordered(&p);
        }
        spica_factor_free(alone);
        sparse_free(inner);
    }
}

TEST(an_indefinite_block_keeps_its_inertia_however_large_the_border)
{
    static const char *const settings[] = {
        "", "ordering=amd scaling=none tile=8 prune=10",
        "ordering=matching tile=12 prune=off pivoting=tpp",
        "ordering=amd pivoting=restricted tile=16 prune=15 runtime=starpu workers=2",
        "ordering=natural pivoting=strict reproducible=ordered"};
    uint64_t seed = 2;
    for (enum hardship hardship = 0; hardship < DEPENDENT_ROWS; hardship++) {
        int inertia[3];
        struct sparse inner = random_indefinite(&seed, 100, hardship, inertia);
        for (int s = 0; s < COUNT_OF(settings); s++) {
            if (s == 3 && hardship >= ZERO_DIAGONAL) /* on which that method is not stable */
                continue;
            struct bordered p = add_border(&seed, &inner, 25, s % 2 ? 1e30 : 1);
            spica_factor *factor = check_complement(&p, settings[s]);
            assert_inertia(factor, inertia, settings[s]);
            int32_t order[125];
            assert_ok(spica_factor_order(factor, order));
            for (int k = 0, found = 0; k < 25; k++, found = 0) {
                for (int i = 100; i < 125; i++)
                    found += order[i] == p.kept[k];
                assert_int_equal(found, 1);
            }
            spica_factor_free(factor);
            free_bordered(&p);
        }
        sparse_free(&inner);
    }
}

/* The interior is [1 1; 1 1], and the border lies in its range, so any solution gives C = 7 - 9. */
TEST(a_singular_block_is_a_warning_under_any_pivoting)
{
    struct sparse a = sparse_of((double[]){1, 1, 3, 1, 1, 3, 3, 3, 7}, 3);
    const char *const settings[] = {"", "pivoting=restricted", "pivoting=relaxed prune=off"};
    for (int s = 0; s < COUNT_OF(settings); s++) {
        spica_options *options = options_of(settings[s]);
        spica_factor *factor;
        double c, g, x[3];
        assert_status(factor_around(&a, 1, (int32_t[]){2}, options, &factor),
                      SPICA_WARNING_SINGULAR);
        assert_inertia(factor, (int[]){1, 0, 1}, settings[s]);
        assert_ok(spica_schur_complement(factor, &c, 1));
        assert_true(c == -2);
        assert_status(spica_schur_condense(factor, 1, (double[]){5, 5, 13}, 3, &g, 1),
                      SPICA_WARNING_SINGULAR);
        assert_true(g == -2);
        assert_status(spica_schur_expand(factor, 1, (double[]){5, 6, 13}, 3, &g, 1, x, 3),
                      SPICA_ERROR_INCONSISTENT);
        spica_factor_free(factor);
        spica_options_free(options);
    }
    sparse_free(&a);
}

TEST(mistakes_are_refused)
{
    struct sparse a = model_problem("lap2d", 2);
    spica_options *options = options_of("");
    spica_factor *factor = factor_of(&a, "");
    double x[4] = {0, NAN, 0, 0}, y[4] = {0};
    assert_status(spica_schur_complement(factor, x, 2), SPICA_ERROR_STATE);
    spica_factor_free(factor);
    assert_status(factor_around(&a, 2, (int32_t[]){1, 1}, options, &factor), SPICA_ERROR_INPUT);
    assert_message_has("item 1 of the Schur variables is 1, which is named twice");
    assert_status(factor_around(&a, 1, (int32_t[]){4}, options, &factor), SPICA_ERROR_INPUT);
    assert_status(factor_around(&a, -1, NULL, options, &factor), SPICA_ERROR_ARGUMENT);
    assert_ok(factor_around(&a, 2, (int32_t[]){3, 1}, options, &factor));
    assert_status(spica_solve(factor, 1, y, 4, y, 4), SPICA_ERROR_STATE);
    assert_message_has("spica_schur_condense");
    assert_status(spica_factor_inverse_diagonal(factor, y), SPICA_ERROR_STATE);
    assert_status(spica_factor_pivots(factor, y, y), SPICA_ERROR_STATE);
    assert_status(spica_schur_complement(factor, y, 1), SPICA_ERROR_ARGUMENT);
    assert_status(spica_schur_condense(factor, 1, x, 4, y, 2), SPICA_ERROR_INPUT);
    assert_status(spica_schur_expand(factor, 1, y, 4, x, 2, y, 4), SPICA_ERROR_INPUT);
    assert_status(spica_schur_expand(factor, 1, y, 4, NULL, 2, y, 4), SPICA_ERROR_ARGUMENT);
    spica_factor_free(factor);
    spica_options_free(options);
    sparse_free(&a);
}

TEST(any_allocation_may_fail)
{
    struct sparse a = model_problem("control", 2);
    spica_options *options = options_of("tile=4 prune=4 ordering=matching");
    double c[9], b[24] = {1}, g[3];
    for (int64_t k = 0, reached = true; reached; k++) {
        spica_factor *factor;
        fail_allocation(k);
        spica_status status = factor_around(&a, 3, (int32_t[]){20, 17, 23}, options, &factor);
        status = status < 0 ? status : spica_schur_complement(factor, c, 3);
        status = status < 0 ? status : spica_schur_condense(factor, 1, b, 24, g, 3);
        status = status < 0 ? status : spica_schur_expand(factor, 1, b, 24, g, 3, b, 24);
        reached = allocation_failed();
        assert_true(status == SPICA_OK || (reached && status == SPICA_ERROR_MEMORY));
        spica_factor_free(factor);
    }
    spica_options_free(options);
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_definite_block_is_factored_by_cholesky_whatever_the_border),
        cmocka_unit_test(an_indefinite_block_keeps_its_inertia_however_large_the_border),
        cmocka_unit_test(a_singular_block_is_a_warning_under_any_pivoting),
        cmocka_unit_test(mistakes_are_refused),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
