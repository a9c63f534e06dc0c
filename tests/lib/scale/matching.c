/* The matching is the heaviest, its scaling undoes any other, and its cycles split into pairs. */
#include "lib/scale/logarithm.h"
#include "tests/lib/scale/samples.h"

#include <lapacke.h>

/* What an entry is worth. One entry more outweighs any difference in the others. */
static int64_t worth_of(double value)
{
    return value == 0 ? 0 : (INT64_C(1) << 24) + weight_of_value(value);
}

/* The best total over all permutations, by dynamic programming over the sets of columns. */
static int64_t best_worth(const double *dense, int32_t n)
{
    int64_t *best = test_memory(1 << n, sizeof(int64_t));
    for (unsigned set = 1; set < 1U << n; set++) {
        const int32_t i = __builtin_popcount(set) - 1;
        for (int32_t j = 0; j < n; j++)
            if (set >> j & 1)
                best[set] = max64(best[set], best[set ^ 1U << j] + worth_of(dense[i * n + j]));
    }
    const int64_t worth = best[(1 << n) - 1];
    free(best);
    return worth;
}

/* Returns the number of matched rows, which must be the matched columns too. If all else is as
 * check_scaling() demands, matched entries near 1 prove that the product is near the largest. */
static int32_t check_matching(const struct sample *sample)
{
    const struct symmetric *a = &sample->a;
    const int32_t *match = sample->s.match;
    bool *taken = test_memory(a->n, sizeof(bool));
    int32_t matched = 0;
    for (int32_t k = 0; k < a->n; k++) {
        const int32_t j = a->row[a->start[k]];
        for (int64_t p = a->start[k]; p < a->start[k + 1]; p++) {
            const int32_t i = a->row[p];
            matched += (match[i] == j && sample->s.anchor[i] == p) +
                       (i != j && match[j] == i && sample->s.anchor[j] == p);
        }
        if (match[j] >= 0) {
            assert_false(taken[match[j]]);
            taken[match[j]] = true;
        }
    }
    int32_t columns = 0;
    for (int32_t i = 0; i < a->n; i++) {
        assert_true(taken[i] == (match[i] >= 0));
        columns += taken[i];
    }
    assert_int_equal(matched, columns);
    free(taken);
    return matched;
}

static void check_pairs(const struct sample *sample)
{
    const int32_t *match = sample->s.match;
    assert_ok(matching_pairs(&sample->a, &sample->s, sample->partner));
    for (int32_t i = 0; i < sample->a.n; i++) {
        const int32_t j = sample->partner[i];
        assert_true(j == -1 || (j >= 0 && j != i && sample->partner[j] == i &&
                                (match[i] == j || match[j] == i)));
    }
}

TEST(no_permutation_is_heavier)
{
    for (uint64_t trial = 0; trial < 4000; trial++) {
        uint64_t seed = trial + 1;
        const int32_t n = 1 + random_below(&seed, 12);
        double *dense = random_saddle(&seed, n, 1 + random_below(&seed, n),
                                      1 + random_below(&seed, 8), (double)(trial % 4 * 3));
        struct sample sample = sample_of_dense(dense, n);
        check_scaling(&sample, scale_by_matching);
        check_matching(&sample);
        check_pairs(&sample);
        int64_t worth = 0;
        for (int32_t i = 0; i < n; i++)
            if (sample.s.match[i] >= 0)
                worth += worth_of(dense[i * n + sample.s.match[i]]);
        assert_int_equal(worth, best_worth(dense, n));
        sample_free(&sample);
        free(dense);
    }
}

TEST(the_duals_prove_larger_matchings)
{
    for (uint64_t trial = 1; trial <= 40; trial++) {
        uint64_t seed = trial;
        double *dense = random_saddle(&seed, 400, 10 * (int32_t)trial, 6, 5);
        struct sample sample = sample_of_dense(dense, 400);
        check_scaling(&sample, scale_by_matching);
        assert_in_range(check_matching(&sample), 1, 20 * trial);
        check_pairs(&sample);
        sample_free(&sample);
        free(dense);
    }
}

/* Each variable has a few neighbours anywhere, so that the last searches are long. */
TEST(a_scattered_saddle_point)
{
    enum { N = 6000, DEGREE = 4 };
    for (int32_t primal = N / 2 - 20; primal <= N / 2 + 20; primal += 20) {
        uint64_t seed = 1;
        struct sparse lower;
        assert_ok(sparse_create(N, (int64_t)DEGREE * primal, &lower));
        const int32_t stretch = (N - primal) / DEGREE;
        for (int32_t j = 0; j < N; j++)
            lower.start[j + 1] = (int64_t)DEGREE * min32(j + 1, primal);
        for (int32_t p = 0; p < DEGREE * primal; p++) {
            lower.row[p] = primal + p % DEGREE * stretch + random_below(&seed, stretch);
            lower.value[p] = exp2(4 * random_real(&seed));
        }
        struct sample sample = sample_of_sparse(&lower, false);
        check_scaling(&sample, scale_by_matching);
        assert_in_range(check_matching(&sample), 0.95 * N, N);
        check_pairs(&sample);
        sample_free(&sample);
        sparse_free(&lower);
    }
}

/* All couplings tie, and the heavy diagonal entries at one corner and at random leave the greedy
 * pass with free rows that are far from the free columns. */
TEST(a_grid_of_ties_with_defects)
{
    for (uint64_t trial = 0; trial < 6; trial++) {
        uint64_t seed = trial;
        struct sparse grid = model_problem("lap2d", 100 + (int32_t)trial);
        for (int32_t j = 0; j < grid.n; j++) {
            const bool is_defect = j < 20 || random_below(&seed, 1000) < 4 * (int32_t)trial;
            grid.value[grid.start[j]] = is_defect ? 100 : 0.3 * random_real(&seed);
        }
        struct sample sample = sample_of_sparse(&grid, false);
        check_scaling(&sample, scale_by_matching);
        assert_int_equal(check_matching(&sample), grid.n);
        check_pairs(&sample);
        sample_free(&sample);
        sparse_free(&grid);
    }
}

/* Without the band, all but a few rows are left over. */
TEST(a_band_with_heavy_dense_rows)
{
    enum { N = 50000, BORDER = 3 };
    for (int32_t width = 0; width <= 2; width += 2) {
        uint64_t seed = 1;
        struct sample band = empty_band(N, width, BORDER);
        for (int32_t k = 0; k < N; k++)
            for (int64_t p = band.a.start[k] + 1; p < band.a.start[k + 1]; p++)
                band.value[p] =
                    exp2(3 * random_real(&seed) + (band.a.row[p] < N - BORDER ? 0 : 10));
        assert_at_most(check_scaling(&band, scale_by_matching), 24);
        assert_int_equal(check_matching(&band), width ? N : 2 * BORDER);
        sample_free(&band);
    }
}

/* Variables and constraints alternate, with one variable to spare. */
TEST(a_long_and_nearly_square_band_of_constraints)
{
    enum { N = 100001 };
    uint64_t seed = 1;
    struct sample band = empty_band(N, 3, 0);
    for (int32_t k = 0; k < N; k++)
        for (int64_t p = band.a.start[k] + 1; p < band.a.start[k + 1]; p += 2)
            band.value[p] = exp2(random_real(&seed));
    assert_at_most(check_scaling(&band, scale_by_matching), 6);
    assert_int_equal(check_matching(&band), N - 1);
    sample_free(&band);
}

/* The rounding of the weights must not add up along a chain whose entries are all alike. */
TEST(factors_stay_level_along_a_chain)
{
    uint64_t seed = 1;
    struct sample chain = empty_band(100000, 1, 0);
    double before = 1;
    for (int32_t k = 0; k + 1 < chain.a.n; k++) {
        const double after = exp2(random_real(&seed));
        chain.value[2 * k + 1] = before * after;
        before = after;
    }
    assert_at_most(check_scaling(&chain, scale_by_matching), 3);
    assert_int_equal(check_matching(&chain), chain.a.n);
    sample_free(&chain);
}

static double scaled_condition(const double *dense, int32_t n)
{
    struct sample sample = sample_of_dense(dense, n);
    check_scaling(&sample, scale_by_matching);
    double *scaled = test_memory(n * n, sizeof(double));
    double *singular = test_memory(2 * n, sizeof(double));
    for (int32_t p = 0; p < n * n; p++)
        scaled[p] = dense[p] * sample.s.scale[p / n] * sample.s.scale[p % n];
    assert_int_equal(LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'N', 'N', n, n, scaled, n, singular, NULL, 1,
                                    NULL, 1, singular + n),
                     0);
    const double condition = singular[0] / singular[n - 1];
    free(singular);
    free(scaled);
    sample_free(&sample);
    return condition;
}

TEST(a_wild_diagonal_scaling_is_undone)
{
    enum { N = 120 };
    for (uint64_t trial = 1; trial <= 30; trial++) {
        uint64_t seed = trial;
        const int32_t primal = N / 2 + 2 * (int32_t)trial;
        double *k = random_saddle(&seed, N, primal, 4, 1);
        for (int32_t i = 0; i < N; i++)
            k[i * N + i % primal] = k[i % primal * N + i] = 3 + random_real(&seed);
        const double plain = scaled_condition(k, N);
        double *orders = random_vector(&seed, N);
        for (int32_t i = 0; i < N; i++)
            for (int32_t j = 0; j < N; j++)
                k[i * N + j] *= pow(10, 10 * (orders[i] + orders[j]));
        assert_at_most(scaled_condition(k, N), 4 * plain);
        free(orders);
        free(k);
    }
}

/* Splits the cycle 0, 1, ..., n - 1, whose entries are 1. */
static void assert_split(int32_t n, const double *diagonal, const int32_t *expected)
{
    struct sample cycle = empty_band(n, 1, 1);
    for (int32_t i = 0; i < n; i++) {
        cycle.value[cycle.a.start[i]] = diagonal[i];
        if (i + 1 < n)
            cycle.value[cycle.a.start[i] + 1] = 1;
        cycle.s.scale[i] = 1;
        cycle.s.match[i] = (i + 1) % n;
    }
    cycle.value[cycle.a.start[1] - 1] = 1;
    assert_ok(matching_pairs(&cycle.a, &cycle.s, cycle.partner));
    assert_memory_equal(cycle.partner, expected, (size_t)n * sizeof(int32_t));
    sample_free(&cycle);
}

TEST(cycles_split_around_their_large_diagonal_entries)
{
    assert_split(2, (double[]){0, 0}, (int32_t[]){1, 0});
    assert_split(2, (double[]){1, 1e-3}, (int32_t[]){1, 0});
    assert_split(2, (double[]){0.5, -0.5}, (int32_t[]){-1, -1});
    assert_split(3, (double[]){0, -1e-3, 1e-4}, (int32_t[]){2, -1, 0});
    assert_split(4, (double[]){0, 0, 1, 1}, (int32_t[]){1, 0, -1, -1});
    assert_split(4, (double[]){0, 1, 1, 0}, (int32_t[]){3, -1, -1, 0});
    assert_split(5, (double[]){0, 0, 1, 0, 0}, (int32_t[]){1, 0, -1, 4, 3});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_permutation_is_heavier),
        cmocka_unit_test(the_duals_prove_larger_matchings),
        cmocka_unit_test(a_scattered_saddle_point),
        cmocka_unit_test(a_grid_of_ties_with_defects),
        cmocka_unit_test(a_band_with_heavy_dense_rows),
        cmocka_unit_test(a_long_and_nearly_square_band_of_constraints),
        cmocka_unit_test(factors_stay_level_along_a_chain),
        cmocka_unit_test(a_wild_diagonal_scaling_is_undone),
        cmocka_unit_test(cycles_split_around_their_large_diagonal_entries),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
