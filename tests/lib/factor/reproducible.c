/* The same bits, whoever runs the tasks. */
#include "kernels/cpu/kernels.h"
#include "tests/support/problems.h"

static const char *const schedules[] = {
    "runtime=inline",
    "runtime=starpu workers=1",
    "runtime=starpu workers=2",
    "runtime=starpu workers=3 scheduler=eager",
    "runtime=starpu workers=3 scheduler=prio",
    "runtime=starpu workers=4 scheduler=ws",
    "runtime=starpu workers=2 scheduler=dmdas",
    "runtime=starpu workers=4 scheduler=random",
};

static struct digests digests_with(const struct sparse *a, const char *settings, const char *more)
{
    char all[300];
    snprintf(all, sizeof all, "%s %s", settings, more);
    return digests_of(a, all);
}

/* How many of the schedules, and of some repeats of the random one, differ from the first. */
static int count_differing(const struct sparse *a, const char *settings)
{
    const struct digests first = digests_with(a, settings, schedules[0]);
    int differing = 0;
    for (int s = 1; s < COUNT_OF(schedules) + 4; s++) {
        const struct digests other =
            digests_with(a, settings, schedules[min32(s, COUNT_OF(schedules) - 1)]);
        differing += !same_digests(&first, &other);
    }
    return differing;
}

TEST(off_differs_between_schedules_and_no_other_mode_does)
{
    struct sparse a = model_problem("solid", 6);
    assert_true(count_differing(&a, "tile=24 prune=30 reproducible=off") > 0);
    assert_int_equal(count_differing(&a, "tile=24 prune=30 reproducible=ordered"), 0);
    assert_int_equal(count_differing(&a, "tile=24 prune=30 reproducible=extended"), 0);
    assert_int_equal(count_differing(&a, "tile=24 prune=30 reproducible=quad"), 0);
    assert_int_equal(count_differing(&a, "tile=24 prune=30 reproducible=ordered kernels=blas"), 0);
    const struct digests extended = digests_of(&a, "tile=24 prune=30 reproducible=extended");
    const struct digests in_quad = digests_of(&a, "tile=24 prune=30 reproducible=quad");
    assert_true(same_digests(&extended, &in_quad));
    sparse_free(&a);
}

TEST(the_plan_ignores_the_workers)
{
    const char *const kinds[] = {"lap3d", "helmholtz"};
    for (int k = 0; k < COUNT_OF(kinds); k++) {
        struct sparse a = model_problem(kinds[k], 20);
        const struct digests one = digests_of(&a, "workers=1");
        const struct digests many = digests_of(&a, "workers=64");
        assert_false(same_digests(&one, &many));
        const struct digests ordered_one = digests_of(&a, "workers=1 reproducible=ordered");
        const struct digests ordered_many = digests_of(&a, "workers=64 reproducible=ordered");
        assert_true(same_digests(&ordered_one, &ordered_many));
        sparse_free(&a);
    }
}

TEST(ldlt_with_delays_gives_one_result_in_every_mode)
{
    uint64_t seed = 1;
    int inertia[3];
    struct sparse a = random_indefinite(&seed, 300, TINY_DIAGONAL, inertia);
    assert_int_equal(count_differing(&a, "tile=16 prune=20 ordering=amd reproducible=ordered"), 0);
    const struct digests ordered =
        digests_of(&a, "tile=16 prune=20 ordering=amd reproducible=ordered");
    const struct digests extended =
        digests_of(&a, "tile=16 prune=20 ordering=amd reproducible=extended runtime=starpu");
    assert_true(same_digests(&ordered, &extended));
    sparse_free(&a);
}

/* BLAS shows that the digests can tell kernels apart. */
static void compare_with_portable(enum kernel_set set, const char *option)
{
    const char *const cases[][2] = {
        {"solid", "reproducible=ordered tile=50"},
        {"solid", "reproducible=extended tile=50 prune=100"},
        {"control", "reproducible=ordered tile=50 prune=100 threshold=0.3"}};
    if (!kernels_supported(set))
        SKIP_TEST("the processor does not run these kernels; a stand-in or an emulator does");
    for (int c = 0; c < COUNT_OF(cases); c++) {
        struct sparse a = model_problem(cases[c][0], 8);
        const struct digests portable = digests_with(&a, cases[c][1], "kernels=portable");
        const struct digests other = digests_with(&a, cases[c][1], option);
        assert_true(same_digests(&portable, &other) == (set != KERNELS_BLAS));
        sparse_free(&a);
    }
}

TEST(avx512_has_the_portable_bits)
{
    compare_with_portable(KERNELS_AVX512, "kernels=avx512");
}

TEST(avx2_has_the_portable_bits)
{
    compare_with_portable(KERNELS_AVX2, "kernels=avx2");
}

TEST(neon_has_the_portable_bits)
{
    compare_with_portable(KERNELS_NEON, "kernels=neon");
}

TEST(blas_has_other_bits)
{
    compare_with_portable(KERNELS_BLAS, "kernels=blas");
}

TEST(alignment_and_company_do_not_change_a_refined_solution)
{
    enum { COUNT = 11 };
    const char *const settings[] = {"reproducible=ordered threshold=1e-6",
                                    "reproducible=ordered kernels=blas"};
    struct sparse a = model_problem("helmholtz", 12);
    for (int s = 0; s < COUNT_OF(settings); s++) {
        uint64_t seed = 1;
        spica_factor *factor = factor_of(&a, settings[s]);
        double *b = random_vector(&seed, a.n * COUNT);
        double *block = test_memory(a.n * COUNT, sizeof *block);
        double *alone = test_memory(a.n + COUNT, sizeof *alone);
        memset(b, 0, a.n * sizeof *b); /* needs no refinement, unlike the others */
        assert_ok(spica_solve(factor, COUNT, b, a.n, block, a.n));
        assert_true(statistic(factor, "refinement_steps") > 0);
        for (int c = 0; c < COUNT; c++) {
            memcpy(alone + c, b + c * a.n, a.n * sizeof *b);
            assert_ok(spica_solve(factor, 1, alone + c, a.n, alone + c, a.n));
            assert_memory_equal(alone + c, block + c * a.n, a.n * sizeof *b);
        }
        free(b);
        free(block);
        free(alone);
        spica_factor_free(factor);
    }
    sparse_free(&a);
}

/* An arrow whose leaves each add a term to its entry (N - 1, N - 2) = 1. The exact sum is the point
 * where the shifted rounding switches, and most orders cannot tell. The last leaf joins the root.
 */
static struct sparse arrow_on_a_discontinuity(void)
{
    enum { N = 6 };
    const double terms[N - 2] = {0x1p-200, -0x1p-200, (0.5 - 0.2345) * 0x1p-52, 0.125};
    double dense[N * N] = {[(N - 2) * N + N - 2] = 64, 1, [N * N - 1] = 64};
    for (int j = 0; j < N - 2; j++) {
        dense[j * N + j] = dense[j * N + N - 2] = 1;
        dense[j * N + N - 1] = -terms[j];
    }
    return sparse_of(dense, N);
}

TEST(runs_that_meet_an_ambiguous_sum_agree_with_those_that_do_not)
{
    struct sparse a = arrow_on_a_discontinuity();
    struct digests first = {0};
    int ambiguous = 0;
    for (int mode = 0; mode < 2; mode++) {
        char settings[200];
        snprintf(settings, sizeof settings,
                 "ordering=natural nemin=1 prune=off tile=2 runtime=starpu workers=3 "
                 "scheduler=random reproducible=%s",
                 mode ? "quad" : "extended");
        spica_factor *factor = factor_of(&a, settings);
        for (int run = 0; run < 60; run++) {
            assert_ok(refactor(factor, &a));
            const struct digests digests = digests_from(factor, &a);
            first = mode + run == 0 ? digests : first;
            assert_true(same_digests(&first, &digests));
            ambiguous += statistic(factor, "sums_remain") > 0;
        }
        spica_factor_free(factor);
    }
    /* The serial order cancels the two tiny terms first, and so is exact. */
    spica_factor *serial =
        factor_of(&a, "ordering=natural nemin=1 prune=off tile=2 reproducible=extended");
    const struct digests digests = digests_from(serial, &a);
    assert_statistic_is(serial, "sums_remain", "0");
    assert_true(same_digests(&first, &digests));
    assert_true(ambiguous > 0);
    spica_factor_free(serial);
    sparse_free(&a);
}

TEST(earlier_factorizations_leave_no_trace)
{
    struct sparse definite = model_problem("lap3d", 8);
    struct sparse a = model_problem("helmholtz", 8);
    spica_factor *factor = factor_of(&a, "reproducible=ordered");
    for (int64_t e = 0; e < a.start[a.n]; e++)
        a.value[e] *= 8;
    const struct sparse *later[] = {&a, &definite};
    for (int m = 0; m < COUNT_OF(later); m++) {
        assert_ok(refactor(factor, later[m]));
        const struct digests used = digests_from(factor, later[m]);
        const struct digests fresh = digests_of(later[m], "reproducible=ordered");
        assert_true(same_digests(&used, &fresh));
    }
    spica_factor_free(factor);
    sparse_free(&a);
    sparse_free(&definite);
}

TEST(a_factor_cannot_promise_more_than_its_analysis)
{
    spica_options *options = options_of("reproducible=ordered");
    spica_analysis *analysis;
    spica_factor *factor;
    assert_ok(spica_analyse(&(spica_matrix){0}, NULL, &analysis));
    assert_status(spica_factor_create(analysis, options, &factor), SPICA_ERROR_ARGUMENT);
    spica_analysis_free(analysis);
    spica_options_free(options);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(off_differs_between_schedules_and_no_other_mode_does),
        cmocka_unit_test(the_plan_ignores_the_workers),
        cmocka_unit_test(ldlt_with_delays_gives_one_result_in_every_mode),
        cmocka_unit_test(avx512_has_the_portable_bits),
        cmocka_unit_test(avx2_has_the_portable_bits),
        cmocka_unit_test(neon_has_the_portable_bits),
        cmocka_unit_test(blas_has_other_bits),
        cmocka_unit_test(alignment_and_company_do_not_change_a_refined_solution),
        cmocka_unit_test(runs_that_meet_an_ambiguous_sum_agree_with_those_that_do_not),
        cmocka_unit_test(earlier_factorizations_leave_no_trace),
        cmocka_unit_test(a_factor_cannot_promise_more_than_its_analysis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
