/* Extended sums: the detector on sums built around the discontinuities, and the exact fallback. */
#include "kernels/cpu/rounding.h"
#include "tests/kernels/cpu/sets.h"

static const double ULP = 0x1p-52;
static const double SWITCH = (0.5 - 0.2345) * 0x1p-52; /* above 1 */
static const double TINY = 0x1p-100;

enum verdict { PLAIN, CANCEL, BOUNDARY, REMAIN };

static void check_verdict(double high, double low, double bound, enum verdict verdict,
                          double expected)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        struct rounding_counts counts = {0};
        double result;
        const bool sure = round_bounded(sign * high, sign * low, bound, 1e-20, &result, &counts);
        assert_int_equal(sure, verdict != REMAIN);
        assert_int_equal(counts.cancel, verdict == CANCEL);
        assert_int_equal(counts.boundary, verdict == BOUNDARY);
        assert_int_equal(counts.remain, verdict == REMAIN);
        assert_true(!sure || result == sign * expected);
    }
}

TEST(sums_on_beside_and_across_the_shifted_discontinuity)
{
    check_verdict(1, SWITCH, TINY, REMAIN, 0);
    check_verdict(1, SWITCH - TINY / 2, TINY, REMAIN, 0);
    check_verdict(1, SWITCH + TINY, TINY, REMAIN, 0);
    check_verdict(1, SWITCH - 4 * TINY, TINY, PLAIN, 1);
    check_verdict(1, SWITCH + 4 * TINY, TINY, PLAIN, 1 + ULP);
    check_verdict(1, SWITCH, 0, PLAIN, 1 + ULP);
    check_verdict(1, 0, ULP, REMAIN, 0);
}

TEST(the_shift_settles_sums_halfway_between_doubles)
{
    check_verdict(1, ULP / 2, TINY, BOUNDARY, 1 + ULP);
    check_verdict(1 + ULP, -ULP / 2 + TINY, TINY, BOUNDARY, 1 + ULP);
    check_verdict(1, -ULP / 4, TINY, BOUNDARY, 1);
    check_verdict(2 - ULP, ULP / 2, TINY, BOUNDARY, 2);
    check_verdict(1, 0, TINY, PLAIN, 1);
}

TEST(the_drop_tolerance_settles_cancellation)
{
    check_verdict(1, -1, 1e-33, CANCEL, 0);
    check_verdict(1e-33, 0, 1e-33, CANCEL, 0);
    check_verdict(1, -1, 0, PLAIN, 0);
    check_verdict(1e-21, 0, 1e-60, PLAIN, 0);
    check_verdict(1e-20, 0, 1e-33, REMAIN, 0);
    check_verdict(1, -1, 1e-19, REMAIN, 0);
}

TEST(exact_sums_follow_the_same_rule)
{
    assert_true(round_exactly((double[]){0x1p-900, 1, SWITCH, -0x1p-900}, 4, 0) == 1 + ULP);
    assert_true(round_exactly((double[]){-1, 0x1p-900, -SWITCH}, 3, 0) == -1);
    assert_true(round_exactly((double[]){1e300, 3, -1e300, -0x1p-900}, 4, 0) == 3);
    assert_true(round_exactly((double[]){1, 1e-30, -1}, 3, 1e-20) == 0);
    assert_true(round_exactly((double[]){1, 1e-30, -1}, 3, 0) == 1e-30);
    assert_true(round_exactly((double[]){1, 0x1p-1074, -1}, 3, 0) == 0x1p-1074);
    assert_true(round_exactly((double[]){1, -1}, 2, 0) == 0);
}

enum { ROWS = 21, TERMS = 9 };
enum precision { DOUBLE_DOUBLE, QUAD, EXACT };

/* Adds the columns of `terms` in a random order. False if the rounding is not sure. */
static bool add_up(const struct kernels *kernels, uint64_t *seed, double terms[TERMS][ROWS],
                   enum precision precision, double *result)
{
    double low[ROWS] = {0}, bound[ROWS];
    quad wide[ROWS] = {0};
    bool inexact = false;
    struct spills spills = {0};
    const struct extension sum = {low, precision == QUAD ? wide : NULL, bound, &inexact,
                                  precision == EXACT ? &spills : NULL};
    const struct tile to = {{memset(result, 0, sizeof low)}, ROWS, 1, ROWS, 0, 0};
    int order[TERMS] = {0};
    for (int t = 0; t < TERMS; t++) {
        const int other = random_below(seed, t + 1);
        order[t] = order[other];
        order[other] = t;
    }
    for (int t = 0; t < TERMS; t++) {
        const struct tile from = {{terms[order[t]]}, ROWS, 1, ROWS, 0, 0};
        (precision == QUAD ? accumulate_in_quad : kernels->accumulate)(&from, NULL, &to, &sum);
    }
    const bool sure = round_tile(&to, &sum, 1e-20, &(struct rounding_counts){0});
    free(spills.item);
    return sure;
}

/* Terms of very different sizes, some of which cancel. If `nasty`, one row sums to a discontinuity.
 */
static void make_terms(uint64_t *seed, bool nasty, double terms[TERMS][ROWS], double *expected)
{
    const int32_t special = nasty ? random_below(seed, ROWS) : -1;
    for (int i = 0; i < ROWS; i++) {
        double row[TERMS] = {1, SWITCH, 0x1p-200, -0x1p-200};
        for (int t = 0; i != special && t < TERMS; t++)
            row[t] =
                t == 1 ? -row[0] : ldexp(random_real(seed), t == 2 ? 0 : -random_below(seed, 150));
        for (int t = 0; t < TERMS; t++)
            terms[t][i] = row[t];
        expected[i] = round_exactly(row, TERMS, 1e-20);
    }
}

TEST(every_order_gives_the_rounded_exact_sum_or_is_not_sure)
{
    extern const struct kernels stand_in_kernels;
    const struct kernels *sets[] = {NULL, NULL, &stand_in_kernels};
    assert_ok(kernels_select(KERNELS_AUTO, &sets[0]));
    assert_ok(kernels_select(KERNELS_PORTABLE, &sets[1]));
    uint64_t seed = 1;
    int outcomes[EXACT + 1][2] = {{0}};
    for (int round = 0; round < 3600; round++) {
        const enum precision precision = round % 3;
        const bool nasty = round / 3 % 2;
        double terms[TERMS][ROWS], expected[ROWS], result[ROWS];
        make_terms(&seed, nasty, terms, expected);
        const bool sure = add_up(sets[round / 6 % 3], &seed, terms, precision, result);
        if (sure)
            assert_memory_equal(result, expected, sizeof result);
        assert_true(sure || (nasty && precision != EXACT));
        outcomes[precision][sure] += nasty;
    }
    /* Only some orders see the ambiguity. */
    assert_true(outcomes[DOUBLE_DOUBLE][false] > 50 && outcomes[DOUBLE_DOUBLE][true] > 50);
    assert_true(outcomes[QUAD][false] > 50 && outcomes[QUAD][true] > 50);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sums_on_beside_and_across_the_shifted_discontinuity),
        cmocka_unit_test(the_shift_settles_sums_halfway_between_doubles),
        cmocka_unit_test(the_drop_tolerance_settles_cancellation),
        cmocka_unit_test(exact_sums_follow_the_same_rule),
        cmocka_unit_test(every_order_gives_the_rounded_exact_sum_or_is_not_sure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
