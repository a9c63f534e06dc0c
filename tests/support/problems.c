#include "tests/support/problems.h"

#include "lib/io/generate.h"

void *test_memory(int64_t count, size_t size)
{
    void *block = calloc(count + 1, size);
    if (!block)
        STOP_TEST("the test itself is out of memory");
    return block;
}

double *random_vector(uint64_t *seed, int64_t count)
{
    double *x = test_memory(count, sizeof *x);
    for (int64_t i = 0; i < count; i++)
        x[i] = random_real(seed);
    return x;
}

double *dense_of(const struct sparse *a)
{
    const int64_t n = a->n;
    double *dense = test_memory(n * n, sizeof *dense);
    for (int64_t j = 0; j < n; j++)
        for (int64_t e = a->start[j]; e < a->start[j + 1]; e++)
            dense[j * n + a->row[e]] = dense[a->row[e] * n + j] = a->value[e];
    return dense;
}

struct sparse sparse_of(const double *dense, int32_t n)
{
    struct sparse a;
    assert_ok(sparse_create(n, triangle_size(n), &a));
    int64_t e = 0;
    for (int64_t j = 0; j < n; j++) {
        for (int32_t i = (int32_t)j; i < n; i++) {
            if (dense[j * n + i] != 0) {
                a.row[e] = i;
                a.value[e++] = dense[j * n + i];
            }
        }
        a.start[j + 1] = e;
    }
    return a;
}

struct sparse random_definite(uint64_t *seed, int32_t n, int32_t degree)
{
    double *dense = test_memory((int64_t)n * n, sizeof *dense);
    const int32_t far = 1 + random_below(seed, 30);
    for (int64_t j = 0; j < n; j++) {
        dense[j * n + j] += 0.1;
        for (int32_t k = random_below(seed, degree + 1); k > 0; k--) {
            const int64_t i = (j + random_below(seed, random_below(seed, far) ? 12 : n)) % n;
            const double value = i == j ? 0 : random_real(seed);
            dense[i * n + j] = dense[j * n + i] += value;
            dense[i * n + i] += fabs(value);
            dense[j * n + j] += fabs(value);
        }
    }
    const struct sparse a = sparse_of(dense, n);
    free(dense);
    return a;
}

struct sparse arrow_matrix(int32_t n)
{
    double *dense = test_memory((int64_t)n * n, sizeof *dense);
    for (int64_t i = 0; i < n; i++) {
        dense[i * n + n - 1] = dense[(n - 1) * (int64_t)n + i] = 0.1;
        dense[i * n + i] = i < n - 1 ? 0.3 : 0.1 * n;
    }
    const struct sparse a = sparse_of(dense, n);
    free(dense);
    return a;
}

struct sparse model_problem(const char *kind, int64_t size)
{
    struct sparse a;
    assert_ok(generate(kind, size, &a));
    return a;
}

spica_options *options_of(const char *settings)
{
    spica_options *options;
    assert_ok(spica_options_create(&options));
    char name[64], value[64];
    for (int used; sscanf(settings, " %63[^=]=%63s%n", name, value, &used) == 2; settings += used)
        assert_ok(spica_options_set(options, name, value));
    assert_int_equal(strspn(settings, " "), strlen(settings));
    return options;
}

spica_factor *empty_factor_of(const struct sparse *a, const char *settings)
{
    const spica_matrix view = sparse_view(a);
    spica_options *options = options_of(settings);
    spica_analysis *analysis;
    spica_factor *factor;
    assert_ok(spica_analyse(&view, options, &analysis));
    spica_options_free(options);
    assert_ok(spica_factor_create(analysis, NULL, &factor));
    spica_analysis_free(analysis);
    return factor;
}

spica_status refactor(spica_factor *factor, const struct sparse *a)
{
    const spica_matrix view = sparse_view(a);
    return spica_factorize(factor, &view);
}

spica_factor *factor_of(const struct sparse *a, const char *settings)
{
    spica_factor *factor = empty_factor_of(a, settings);
    if (refactor(factor, a) < 0)
        STOP_TEST("with \"%s\": %s", settings, spica_message());
    return factor;
}

double statistic(const spica_factor *factor, const char *name)
{
    double value;
    assert_ok(spica_factor_statistic(factor, name, &value));
    return value;
}

void assert_statistic_is(const spica_factor *factor, const char *name, const char *expected)
{
    char text[SPICA_TEXT_SIZE];
    assert_ok(spica_factor_statistic_text(factor, name, text, sizeof text));
    assert_string_equal(text, expected);
}

double error_of(const struct sparse *a, const double *b, const double *x)
{
    long double *product = test_memory(a->n, sizeof *product);
    long double *row_sum = test_memory(a->n, sizeof *row_sum);
    long double r_norm = 0, a_norm = 0, x_norm = 0, b_norm = 0;
    for (int32_t j = 0; j < a->n; j++) {
        for (int64_t e = a->start[j]; e < a->start[j + 1]; e++) {
            const int32_t i = a->row[e];
            product[j] += (long double)a->value[e] * x[i];
            row_sum[j] += fabs(a->value[e]);
            product[i] += i == j ? 0 : (long double)a->value[e] * x[j];
            row_sum[i] += i == j ? 0 : fabs(a->value[e]);
        }
        r_norm = isfinite(x[j]) ? fmaxl(r_norm, fabsl(b[j] - product[j])) : INFINITY;
        a_norm = fmaxl(a_norm, row_sum[j]);
        x_norm = fmaxl(x_norm, fabs(x[j]));
        b_norm = fmaxl(b_norm, fabs(b[j]));
    }
    free(product);
    free(row_sum);
    return r_norm == 0 ? 0 : (double)(r_norm / (a_norm * x_norm + b_norm));
}

static double solve_consistent(const spica_factor *factor, const struct sparse *a, bool gives_b,
                               struct digests *digests)
{
    uint64_t seed = 7;
    double *x = random_vector(&seed, a->n);
    double *b = test_memory(a->n, sizeof *b);
    sparse_multiply(a, x, b);
    memset(x, 0, a->n * sizeof *x);
    if (spica_solve(factor, 1, gives_b ? b : NULL, a->n, x, a->n) < 0)
        STOP_TEST("the solve failed: %s", spica_message());
    const double error = error_of(a, b, x);
    assert_ok(spica_digest(a->n, x, digests->solution, sizeof digests->solution));
    free(x);
    free(b);
    return error;
}

double solve_error(const spica_factor *factor, const struct sparse *a)
{
    return solve_consistent(factor, a, true, &(struct digests){0});
}

struct digests digests_given(const spica_factor *factor, const struct sparse *a, bool gives_b)
{
    struct digests digests;
    assert_at_most(solve_consistent(factor, a, gives_b, &digests), 1e-14);
    assert_ok(spica_factor_statistic_text(factor, "factor_digest", digests.factor,
                                          sizeof digests.factor));
    return digests;
}

struct digests digests_from(const spica_factor *factor, const struct sparse *a)
{
    return digests_given(factor, a, true);
}

struct digests digests_of(const struct sparse *a, const char *settings)
{
    spica_factor *factor = factor_of(a, settings);
    const struct digests digests = digests_from(factor, a);
    spica_factor_free(factor);
    return digests;
}

bool same_digests(const struct digests *a, const struct digests *b)
{
    return strcmp(a->factor, b->factor) == 0 && strcmp(a->solution, b->solution) == 0;
}
