/* Seeded random matrices under random options, against dense LAPACK's eigenvalues.
 * Arguments: the number of cases, the first seed, and options that override the random ones. A
 * failure names its seed. */
#include "config.h"
#include "runtime/runtime.h"
#include "tests/support/problems.h"

#include <inttypes.h>
#include <lapacke.h>

/* Restarting StarPU is slow, so this many cases in a row share its workers and scheduler. */
enum { STRETCH = 100 };

/* Eigenvalues between these shares of the largest are neither surely zero nor surely not. */
static const double ZERO = 1e-14, NONZERO = 1e-7;

static uint64_t first_seed, cases = 500;
static const char *overrides = "";

#define ANY(seed, ...)                                                                             \
    ((const char *[]){__VA_ARGS__})[random_below(seed, COUNT_OF(((const char *[]){__VA_ARGS__})))]

/* Small integers make exact ties, cancellations and singular blocks. */
static struct sparse unstructured(uint64_t *seed, int32_t n)
{
    double *dense = test_memory((int64_t)n * n, sizeof *dense);
    const bool whole = random_below(seed, 2);
    const int32_t band = 1 + random_below(seed, n), hubs = random_below(seed, 3);
    const int32_t per_column = random_below(seed, 5), diagonals = random_below(seed, 5);
    for (int64_t j = 0; j < n; j++) {
        for (int32_t k = -1; k < (j < hubs ? n : per_column); k++) {
            const int64_t i = k < 0 ? j : (j + 1 + random_below(seed, j < hubs ? n : band)) % n;
            const double value = whole ? random_below(seed, 5) - 2 : random_real(seed);
            if (k >= 0 || random_below(seed, 4) < diagonals)
                dense[j * n + i] = dense[i * n + j] = value;
        }
    }
    const struct sparse a = sparse_of(dense, n);
    free(dense);
    return a;
}

static struct sparse any_matrix(uint64_t *seed)
{
    const int32_t n = 1 + random_below(seed, random_below(seed, 20) ? 50 : 220);
    int inertia[3];
    switch (random_below(seed, 4)) {
    case 0:
        return random_definite(seed, n, random_below(seed, 8));
    case 1:
        return random_indefinite(seed, n + 5, random_below(seed, HARDSHIPS), inertia);
    default:
        return unstructured(seed, n);
    }
}

struct spectrum {
    int inertia[3];
    int large[2]; /* eigenvalues that are surely positive, and surely negative */
    bool is_clear;
    double log_determinant;
};

static struct spectrum spectrum_of(const struct sparse *a)
{
    double *dense = dense_of(a), *w = test_memory(a->n, sizeof *w);
    assert_int_equal(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', a->n, dense, a->n, w), 0);
    const double largest = fmax(-w[0], w[a->n - 1]);
    struct spectrum spectrum = {.is_clear = true};
    for (int32_t k = 0; k < a->n; k++) {
        spectrum.inertia[fabs(w[k]) <= ZERO * largest ? 2 : w[k] < 0]++;
        spectrum.large[w[k] < 0] += fabs(w[k]) > NONZERO * largest;
        spectrum.is_clear &= fabs(w[k]) <= ZERO * largest || fabs(w[k]) > NONZERO * largest;
        spectrum.log_determinant += w[k] == 0 ? 0 : log(fabs(w[k]));
    }
    free(dense);
    free(w);
    return spectrum;
}

static void choose_options(uint64_t number, uint64_t *seed, char *text, size_t size)
{
    uint64_t stretch = number / STRETCH;
    int schedulers = 0;
    while (runtime_scheduler(schedulers))
        schedulers++;
    const char *scheduler = runtime_scheduler(random_below(&stretch, schedulers));
    const int workers = 1 + random_below(&stretch, 3);
    const char *word[] = {
        ANY(seed, "auto", "auto", "spd", "indefinite"),
        ANY(seed, "auto", "scotch", "levels", "amd", "natural", "matching",
            SPICA_HAVE_METIS ? "metis" : "amd"),
        ANY(seed, "auto", "auto", "none", "equilibrate", "matching"),
        ANY(seed, "aptp", "aptp", "aptp", "tpp", "strict", "relaxed", "restricted", "static"),
        ANY(seed, "0.01", "0.01", "0.1", "0.5", "0.001"),
        ANY(seed, "off", "off", "ordered", "extended", "quad"),
        ANY(seed, "auto", "1", "4", "32"),
        ANY(seed, "auto", "3", "8", "17", "48"),
        ANY(seed, "auto", "off", "2", "9", "30"),
        ANY(seed, "auto", "auto", "portable", "blas"),
        ANY(seed, "inline", "inline", "inline", "auto", "starpu",
            SPICA_HAVE_OPENMP ? "openmp" : "inline")};
    snprintf(
        text, size,
        "kind=%s ordering=%s scaling=%s pivoting=%s threshold=%s reproducible=%s nemin=%s tile=%s "
        "prune=%s kernels=%s runtime=%s workers=%d scheduler=%s %s",
        word[0], word[1], word[2], word[3], word[4], word[5], word[6], word[7], word[8], word[9],
        word[10], workers, scheduler, overrides);
}

static bool contradicts(const spica_factor *factor, struct spectrum spectrum)
{
    return statistic(factor, "positive") < spectrum.large[0] ||
           statistic(factor, "negative") < spectrum.large[1] ||
           (spectrum.is_clear && statistic(factor, "zero") != spectrum.inertia[2]);
}

/* What a case must not do: the reason, or null. A method that does not bound L may fail to solve,
 * but must say so. */
static const char *fault_of(const struct sparse *a, const char *settings, spica_factor *factor,
                            struct spectrum spectrum, double *room)
{
    const bool bounds_l = !strstr(settings, "relaxed") && !strstr(settings, "restricted") &&
                          !strstr(settings, "static");
    const bool is_sure = spectrum.is_clear && bounds_l;
    spica_status status = refactor(factor, a);
    if (status == SPICA_ERROR_NOT_DEFINITE && strstr(settings, "kind=spd"))
        return spectrum.is_clear && spectrum.inertia[0] == a->n ? "a definite matrix was refused"
                                                                : NULL;
    if (status < 0)
        return bounds_l || status != SPICA_ERROR_OVERFLOW ? "the factorization failed" : NULL;
    if (statistic(factor, "inertia_sure") == 1 && contradicts(factor, spectrum))
        return "a wrong inertia is marked sure";
    if (is_sure && contradicts(factor, spectrum))
        return "the inertia is wrong";
    if (is_sure && statistic(factor, "inertia_sure") == 0)
        return "a clear inertia is unsure";
    if (is_sure && spectrum.inertia[2] == 0 &&
        !(fabs(statistic(factor, "log_determinant") - spectrum.log_determinant) < 1e-5))
        return "the determinant is wrong";
    double *b = room + a->n;
    sparse_multiply(a, room, b);
    status = spica_solve(factor, 1, b, a->n, room, a->n);
    if (status < 0)
        return is_sure ? "the solve failed" : NULL;
    return error_of(a, b, room) <= (is_sure && spectrum.inertia[2] == 0 ? 1e-15 : 1e-11)
               ? NULL
               : "the error is large";
}

/* Returns whether it passed, and counts it in `clear` if LAPACK could tell its inertia. */
static bool run_case(uint64_t number, uint64_t *clear)
{
    uint64_t seed = number * 7919;
    char settings[512];
    struct sparse a = any_matrix(&seed);
    const struct spectrum spectrum = spectrum_of(&a);
    choose_options(number, &seed, settings, sizeof settings);
    spica_factor *factor = empty_factor_of(&a, settings);
    double *room = random_vector(&seed, 2 * (int64_t)a.n);
    const char *fault = fault_of(&a, settings, factor, spectrum, room);
    if (fault)
        print_error("seed %" PRIu64 ", n %d, inertia %d %d %d: %s (%s) with %s\n", number, a.n,
                    spectrum.inertia[0], spectrum.inertia[1], spectrum.inertia[2], fault,
                    spica_message(), settings);
    *clear += spectrum.is_clear;
    free(room);
    spica_factor_free(factor);
    sparse_free(&a);
    return !fault;
}

TEST(random_cases_agree_with_lapack)
{
    uint64_t faults = 0, clear = 0;
    for (uint64_t number = first_seed; number < first_seed + cases; number++)
        faults += !run_case(number, &clear);
    assert_int_equal(faults, 0);
    assert_true(clear >= cases * 9 / 10);
}

/* Three whose zero leaves a large pivot, and two with many zeros that leave nothing. */
TEST(rare_cases_agree_too)
{
    static const uint64_t numbers[] = {42453, 58389, 65215, 16472, 57522};
    uint64_t clear = 0;
    for (int k = 0; k < COUNT_OF(numbers); k++)
        assert_true(run_case(numbers[k], &clear));
    assert_int_equal(clear, COUNT_OF(numbers));
}

int main(int argc, char **argv)
{
    cases = argc > 1 ? strtoull(argv[1], NULL, 10) : cases;
    first_seed = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
    overrides = argc > 3 ? argv[3] : "";
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_cases_agree_with_lapack),
                                       cmocka_unit_test(rare_cases_agree_too)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
