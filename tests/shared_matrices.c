/* The public test matrices: their solutions, the inertia in their index, and their bits. */
#include "lib/io/read.h"
#include "lib/matrix/vectors.h"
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

/* A line of an index. */
struct item {
    char name[200], inertia[100], outcome[100];
    char title[2][240]; /* of its cases */
    struct sparse a;
};

static const struct sparse *load(struct item *item, const char *folder, const char *suffix)
{
    char path[300];
    snprintf(path, sizeof path, "%s/%s%s", folder, item->name, suffix);
    assert_ok(read_matrix(test_data_path(path), NULL, &item->a));
    return &item->a;
}

static int unload(void **state)
{
    sparse_free(&((struct item *)*state)->a);
    return 0;
}

#define COSTLY "this matrix is costly: set SPICA_TEST_ALL=1 to include it"

static void check_solution(void **state)
{
    struct item *item = *state;
    const char *name = item->name, *inertia = item->inertia;
    const struct sparse *a = load(item, "matrices", "");
    spica_factor *factor = empty_factor_of(a, "");
    if (statistic(factor, "flops") > 1e11 && !getenv("SPICA_TEST_ALL")) {
        spica_factor_free(factor);
        SKIP_TEST(COSTLY);
    }
    if (refactor(factor, a) < 0)
        STOP_TEST("%s: %s", name, spica_message());
    const double error = solve_error(factor, a);
    if (!(error <= 1e-14))
        STOP_TEST("%s: backward error %g", name, error);
    if (strcmp(inertia, "open") != 0)
        assert_known_inertia(name, factor, inertia);
    spica_factor_free(factor);
}

static void check_bits(void **state)
{
    struct item *item = *state;
    const char *name = item->name;
    const struct sparse *a = load(item, "matrices", "");
    const char *const runs[] = {
        "ordered runtime=inline", "ordered runtime=starpu workers=3 scheduler=random",
        "extended runtime=starpu workers=2", "extended runtime=starpu workers=4 scheduler=random"};
    if (a->start[a->n] > 100000 && !getenv("SPICA_TEST_ALL"))
        SKIP_TEST(COSTLY);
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

static void check_hard(void **state)
{
    struct item *item = *state;
    const struct sparse *a = load(item, "hard", ".mtx.gz");
    spica_factor *factor = factor_of(a, "");
    assert_known_inertia(item->name, factor, item->inertia);
    check_balanced_load(item->name, factor, a);
    if (strcmp(item->outcome, "-") != 0)
        check_own_load(item->name, factor, a->n, item->outcome);
    spica_factor_free(factor);
}

enum { MOST_ITEMS = 500 };
static struct item items[MOST_ITEMS];
static int item_count, public_count;

static void read_index(const char *name, const char *format)
{
    FILE *index = fopen(test_data_path(name), "r");
    if (!index)
        STOP_TEST("cannot open %s", name);
    const int before = item_count;
    for (char line[4000]; item_count < MOST_ITEMS && fgets(line, sizeof line, index);) {
        struct item *item = &items[item_count];
        item_count += sscanf(line, format, item->name, item->inertia, item->outcome) == 3;
    }
    fclose(index);
    assert_in_range(item_count, before + 1, MOST_ITEMS - 1);
}

TEST(the_indexes_list_matrices)
{
    read_index("matrices/INDEX.tsv", "%199s %*d %*d %99s %99s");
    public_count = item_count;
    read_index("hard/INDEX.tsv", "%199s %*d %99s %99s");
}

static struct CMUnitTest case_of(struct item *item, int which, const char *what,
                                 CMUnitTestFunction check)
{
    char name[sizeof item->name];
    snprintf(item->title[which], sizeof *item->title, "%s of %s", what,
             (char *)memcpy(name, item->name, sizeof name));
    return (struct CMUnitTest){item->title[which], check, NULL, unload, item};
}

/* Each matrix is a case of its own, so that those left out count as skipped. */
int main(void)
{
    const struct CMUnitTest indexes[] = {cmocka_unit_test(the_indexes_list_matrices)};
    static struct CMUnitTest tests[2 * MOST_ITEMS];
    if (cmocka_run_group_tests(indexes, NULL, NULL) != 0)
        return 1;
    size_t count = 0;
    for (int i = 0; i < item_count; i++) {
        const bool is_public = i < public_count;
        tests[count++] = case_of(&items[i], 0, "results", is_public ? check_solution : check_hard);
        if (is_public)
            tests[count++] = case_of(&items[i], 1, "bits", check_bits);
    }
    return _cmocka_run_group_tests("matrices", tests, count, NULL, NULL) != 0;
}
