/* The public test matrices: their solutions, the inertia in their index, and their bits. */
#include "lib/io/read.h"
#include "lib/solve/vectors.h"
#include "tests/support/problems.h"

static void assert_known_inertia(const char *name, const spica_factor *factor, const char *inertia)
{
    char found[100], doubt[SPICA_TEXT_SIZE];
    snprintf(found, sizeof found, "%.0f,%.0f,%.0f", statistic(factor, "positive"),
             statistic(factor, "negative"), statistic(factor, "zero"));
    assert_ok(spica_factor_statistic_text(factor, "inertia_doubt", doubt, sizeof doubt));
    if (strcmp(inertia, found) != 0 || strcmp(doubt, "none") != 0)
        STOP_TEST("%s: inertia %s for %s; doubt: %s", name, found, inertia, doubt);
}

/* The costliest few are left out unless SPICA_TEST_ALL is set. */
static void check_solution(const char *name, const struct sparse *a, const char *inertia)
{
    spica_factor *factor = empty_factor_of(a, "");
    if (statistic(factor, "flops") > 1e11 && !getenv("SPICA_TEST_ALL")) {
        spica_factor_free(factor);
        return;
    }
    assert_true(refactor(factor, a) >= SPICA_OK);
    const double error = solve_error(factor, a);
    if (!(error <= 1e-14))
        STOP_TEST("%s: backward error %g", name, error);
    if (strcmp(inertia, "open") != 0)
        assert_known_inertia(name, factor, inertia);
    spica_factor_free(factor);
}

/* The small matrices, or all if SPICA_TEST_ALL is set. */
static void check_bits(const char *name, const struct sparse *a, const char *inertia)
{
    (void)inertia;
    const char *const runs[] = {
        "ordered runtime=inline", "ordered runtime=starpu workers=3 scheduler=random",
        "extended runtime=starpu workers=2", "extended runtime=starpu workers=4 scheduler=random"};
    if (a->start[a->n] > 100000 && !getenv("SPICA_TEST_ALL"))
        return;
    struct digests first = {0};
    for (int r = 0; r < COUNT_OF(runs); r++) {
        char settings[100];
        snprintf(settings, sizeof settings, "reproducible=%s", runs[r]);
        const struct digests digests = digests_of(a, settings);
        if (r % 2 == 0)
            first = digests;
        else if (!same_digests(&first, &digests))
            STOP_TEST("%s has other bits with %s", name, settings);
    }
}

static void check_folder(const char *folder, void (*check)(const char *name, const struct sparse *a,
                                                           const char *inertia))
{
    FILE *index = fopen(test_data_path("matrices/INDEX.tsv"), "r");
    if (!index)
        STOP_TEST("cannot open the index");
    int checked = 0;
    char line[4000], name[200], inertia[100];
    while (fgets(line, sizeof line, index)) {
        if (sscanf(line, "%199s %*s %*s %99s", name, inertia) == 2 &&
            strstr(name, folder) == name) {
            char path[300];
            snprintf(path, sizeof path, "matrices/%s", name);
            struct sparse a;
            assert_ok(read_matrix(test_data_path(path), NULL, &a));
            check(name, &a, inertia);
            sparse_free(&a);
            checked++;
        }
    }
    fclose(index);
    assert_true(checked > 0);
}

TEST(definite_matrices)
{
    check_folder("spd/", check_solution);
}

TEST(indefinite_matrices)
{
    check_folder("indefinite/", check_solution);
}

TEST(reproducible_modes_give_one_result)
{
    check_folder("spd/", check_bits);
    check_folder("indefinite/", check_bits);
}

static const char *hard_path(const char *name, const char *suffix)
{
    char path[300];
    snprintf(path, sizeof path, "hard/%s%s", name, suffix);
    return test_data_path(path);
}

static double *hard_vector(const char *name, const char *suffix, int32_t n)
{
    struct dense vector;
    assert_ok(read_right_hand_sides(hard_path(name, suffix), n, &vector));
    return vector.value;
}

/* `outcome` is the index's word for the system's own b. */
static void check_own_load(const char *name, const spica_factor *factor, int32_t n,
                           const char *outcome)
{
    double *x = hard_vector(name, ".b.txt.gz", n);
    const spica_status status = spica_solve(factor, 1, x, n, x, n);
    if (strcmp(outcome, "inconsistent") == 0 ? status != SPICA_ERROR_INCONSISTENT : status < 0)
        STOP_TEST("%s gave %s: %s", name, spica_status_name(status), spica_message());
    if (status >= 0) {
        double *expected = hard_vector(name, ".x.txt.gz", n);
        add_multiple(x, -1, expected, n);
        assert_at_most(largest_magnitude(x, n), 0.05 * largest_magnitude(expected, n));
        free(expected);
    }
    free(x);
}

static void check_balanced_load(const char *name, const spica_factor *factor,
                                const struct sparse *a)
{
    uint64_t seed = 4;
    double *x = random_vector(&seed, 2 * (int64_t)a->n), *b = x + a->n;
    sparse_multiply(a, x, b);
    const spica_status status = spica_solve(factor, 1, b, a->n, x, a->n);
    if (status < 0 || !(statistic(factor, "relative_residual") <= 1e-13) ||
        !(largest_magnitude(x, a->n) <= 1e3))
        STOP_TEST("%s: %s, residual %g, x up to %g", name, spica_status_name(status),
                  statistic(factor, "relative_residual"), largest_magnitude(x, a->n));
    free(x);
}

TEST(singular_and_stiff_systems)
{
    FILE *index = fopen(test_data_path("hard/INDEX.tsv"), "r");
    if (!index)
        STOP_TEST("cannot open the index");
    int checked = 0;
    char line[4000], name[200], inertia[100], outcome[100];
    while (fgets(line, sizeof line, index)) {
        if (sscanf(line, "%199s %*d %99s %99s", name, inertia, outcome) != 3)
            continue;
        struct sparse a;
        assert_ok(read_matrix(hard_path(name, ".mtx.gz"), NULL, &a));
        spica_factor *factor = factor_of(&a, "");
        assert_known_inertia(name, factor, inertia);
        check_balanced_load(name, factor, &a);
        if (strcmp(outcome, "-") != 0)
            check_own_load(name, factor, a.n, outcome);
        spica_factor_free(factor);
        sparse_free(&a);
        checked++;
    }
    fclose(index);
    assert_true(checked > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(definite_matrices),
        cmocka_unit_test(indefinite_matrices),
        cmocka_unit_test(reproducible_modes_give_one_result),
        cmocka_unit_test(singular_and_stiff_systems),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
