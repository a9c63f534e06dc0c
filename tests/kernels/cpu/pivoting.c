/* The pivoting kernels: P A P^T = L D L^T, the bound on L, and the compressed matrices. */
#include "kernels/cpu/pivoting.h"
#include "tests/kernels/cpu/sets.h"

struct shape {
    int32_t m, p;
    enum selection selection;
    struct pivot_rule rule;
    const double *original;
};

static double original_entry(const struct shape *s, const int32_t *permutation, int32_t i,
                             int32_t j)
{
    i = i < s->p ? permutation[i] : i;
    j = permutation[j];
    return s->original[(int64_t)min32(i, j) * s->m + max32(i, j)];
}

/* Multiplies the factors out, with the leftover columns as the last term. */
static void check_factors(const struct shape *s, const struct tile *a, const struct pivots *pivots)
{
    double largest = 0;
    for (int32_t j = 0; j < s->p; j++) {
        for (int32_t i = j; i < s->m; i++) {
            double sum = j < pivots->eliminated ? 0 : tile_column(a, j)[i];
            double size = 1;
            for (int32_t k = 0; k <= min32(j, pivots->eliminated - 1); k++) {
                const double *d = pivots->d + 2 * k;
                double ld = tile_column(a, k)[i] * d[0];
                ld += d[1] != 0 && k < i ? tile_column(a, k + 1)[i] * d[1] : 0;
                ld += k > 0 && d[-1] != 0 ? tile_column(a, k - 1)[i] * d[-1] : 0;
                sum += ld * tile_column(a, k)[j];
                size += fabs(ld * tile_column(a, k)[j]);
            }
            assert_at_most(fabs(sum - original_entry(s, pivots->permutation, i, j)), 1e-11 * size);
            if (j < pivots->eliminated && i > j)
                largest = fmax(largest, fabs(tile_column(a, j)[i]));
        }
    }
    assert_true(largest == pivots->largest);
    if (s->selection == SELECT_ON_ALL || s->selection == SELECT_ON_BOUNDS)
        assert_at_most(largest, s->rule.growth);
}

static struct pivots factor_block(const struct kernels *kernels, const struct shape *s,
                                  double *data, double *scratch)
{
    const struct tile a = {{data}, s->m, s->p, s->m, 0, 0};
    struct pivots pivots = {test_memory(s->p, sizeof(int32_t)),
                            test_memory(2 * s->p, sizeof(double)), .eliminated = 0};
    double *work = test_memory(pivoting_work(s->selection, s->m, s->p), sizeof *work);
    factorize_pivoting(kernels, s->selection, s->rule, &a, &pivots,
                       (struct pivoting_workspace){work, scratch, {0}});
    free(work);
    return pivots;
}

static int64_t pairs_seen, leftovers_seen;

static void run_pivoting(const struct kernels *kernels, const void *shape, double *data,
                         double *scratch)
{
    const struct shape *s = shape;
    const struct pivots pivots = factor_block(kernels, s, data, scratch);
    check_factors(s, &(struct tile){{data}, s->m, s->p, s->m, 0, 0}, &pivots);
    struct tally tally = {0};
    tally_pivots(&tally, pivots.d, pivots.eliminated);
    pairs_seen += tally.pairs;
    leftovers_seen += s->p - pivots.eliminated;
    assert_true(s->m > s->p || s->p == 1 || pivots.eliminated == s->p);
    free(pivots.permutation);
    free(pivots.d);
}

TEST(every_selection_factors_and_the_safe_ones_bound_l)
{
    uint64_t seed = 1;
    for (int round = 0; round < 100; round++) {
        struct shape s = {.p = ragged_size(&seed, round % 10 ? 50 : 130), .selection = round % 4};
        s.m = s.p + (round % 5 ? ragged_size(&seed, 50) : 0);
        s.rule = (struct pivot_rule){round % 3 ? 10 : 2, 1e-12, s.selection == SELECT_ON_ALL,
                                     RESORT_DELAY, 0};
        double *data = random_vector(&seed, (int64_t)s.m * s.p);
        for (int32_t j = 0; j < s.p; j++) {
            data[j * s.m + j] *= random_below(&seed, 2);
            if (s.m > s.p && random_below(&seed, 8) == 0)
                data[j * s.m + s.p + random_below(&seed, s.m - s.p)] *= 100;
        }
        s.original = data;
        /* The factors are checked by multiplying them out, so only the bits are compared here. */
        check_all_sets(run_pivoting, &s, data, data, (int64_t)s.m * s.p, INFINITY);
        free(data);
    }
    assert_true(pairs_seen > 100 && leftovers_seen > 100);
}

static struct pivots factor_pair(double a, double b, double c, enum last_resort resort)
{
    static double scratch[KERNEL_SCRATCH];
    const struct kernels *kernels;
    assert_ok(kernels_select(KERNELS_AUTO, &kernels));
    const struct shape s = {
        2, 2, SELECT_ON_ALL, {100, 1e-12 * fabs(b), resort != RESORT_PERTURB, resort, 0}, NULL};
    return factor_block(kernels, &s, (double[]){a, b, NAN, c}, scratch);
}

TEST(pairs_survive_the_ends_of_the_range_and_cancellation)
{
    const struct {
        double a, b, c;
        struct tally expected;
    } cases[] = {
        {0, 1e300, 0, {.negative = 1, .pairs = 1}},
        {1e-305, 1e-300, -1e-305, {.negative = 1, .pairs = 1}},
        {0x1p-10, 1, 0x1p10, {.zero = 1}},
        {-0x1p-10, 1, -0x1p20, {.negative = 2, .pairs = 1}},
    };
    for (int c = 0; c < COUNT_OF(cases); c++) {
        const struct pivots pivots = factor_pair(cases[c].a, cases[c].b, cases[c].c, RESORT_ZERO);
        struct tally tally = {0};
        tally_pivots(&tally, pivots.d, pivots.eliminated);
        assert_false(tally.overflow);
        assert_int_equal(tally.negative, cases[c].expected.negative);
        assert_int_equal(tally.zero, cases[c].expected.zero);
        assert_int_equal(tally.pairs, cases[c].expected.pairs);
        free(pivots.permutation);
        free(pivots.d);
    }
}

/* The worked example of Hogg's slides on pivoting for manycore architectures. */
TEST(the_compressed_matrices_of_the_worked_example)
{
    double rows[] = {12, 2, 0, 4, 0, 10, 3, 10, -5, -6, 10, 4, -3, 4, 8};
    const double strict[] = {12, 4, 2, 10, 10, 6, 10, 4, 8};
    const double relaxed[] = {12, 0, 0, 10, 10, -6, 10, -3, 8};
    double c[9];
    bool taken[5];
    compress_to_bounds(&(struct tile){{rows}, 5, 3, 5, 0, 0}, &(struct tile){{c}, 3, 3, 3, 0, 0});
    assert_memory_equal(c, strict, sizeof c);
    compress_to_samples(&(struct tile){{rows}, 5, 3, 5, 0, 0}, &(struct tile){{c}, 3, 3, 3, 0, 0},
                        taken);
    assert_memory_equal(c, relaxed, sizeof c);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_selection_factors_and_the_safe_ones_bound_l),
        cmocka_unit_test(pairs_survive_the_ends_of_the_range_and_cancellation),
        cmocka_unit_test(the_compressed_matrices_of_the_worked_example),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
