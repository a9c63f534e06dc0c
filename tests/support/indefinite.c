#include "tests/support/problems.h"

struct builder {
    uint64_t *seed;
    int64_t n;
    int32_t *name; /* a permutation that moves variables a short or a long way */
    double *dense;
};

static double *entry(const struct builder *b, int32_t i, int32_t j)
{
    return &b->dense[max32(b->name[i], b->name[j]) + min32(b->name[i], b->name[j]) * b->n];
}

/* Fills the square block whose corner is (row, column) with a few entries of at most 1/8 in each
 * row and column, off its diagonal; a diagonal of 2 then dominates. */
static void add_noise(const struct builder *b, int32_t row, int32_t column, int32_t size)
{
    for (int band = 0; band < 3 && size > 1; band++) {
        const int32_t shift = 1 + random_below(b->seed, band == 0 ? size - 1 : min32(size - 1, 6));
        for (int32_t k = 0; k < size; k++)
            if (random_below(b->seed, 3) > 0)
                *entry(b, row + (k + shift) % size, column + k) = random_real(b->seed) / 8;
    }
}

static void add_diagonal(const struct builder *b, int32_t row, int32_t column, int32_t size,
                         double value)
{
    for (int32_t k = 0; k < size; k++)
        *entry(b, row + k, column + k) = value;
}

/* The first `primal` variables, and a constraint of full rank on each of the next `bound`. */
static void add_saddle_point(const struct builder *b, int32_t primal, int32_t bound,
                             bool has_hessian)
{
    add_diagonal(b, 0, 0, primal, has_hessian ? 2 : 0);
    add_diagonal(b, bound, bound, primal - bound, 2);
    if (has_hessian)
        add_noise(b, 0, 0, primal);
    add_diagonal(b, primal, 0, bound, 2);
    add_noise(b, primal, 0, bound);
}

/* Each further constraint is empty or an exact multiple of an earlier one. */
static void add_dependent_rows(const struct builder *b, int32_t primal, int32_t bound)
{
    for (int32_t i = primal + bound; bound > 0 && i < b->n; i++) {
        const int32_t original = primal + random_below(b->seed, bound);
        const double factor = random_below(b->seed, 4) - 1;
        for (int32_t j = 0; j < primal; j++)
            *entry(b, i, j) = factor * *entry(b, original, j);
    }
}

struct sparse random_indefinite(uint64_t *seed, int32_t n, enum hardship hardship, int inertia[3])
{
    const struct builder b = {seed, n, test_memory(n, sizeof(int32_t)),
                              test_memory((int64_t)n * n, sizeof(double))};
    const int32_t reach = random_below(seed, 2) ? n : 4;
    for (int32_t i = 0; i < n; i++) {
        const int32_t other = i - random_below(seed, min32(i + 1, reach));
        b.name[i] = b.name[other];
        b.name[other] = i;
    }
    const bool paired = hardship == ZERO_DIAGONAL || hardship == TINY_DIAGONAL;
    inertia[2] = hardship == DEPENDENT_ROWS ? random_below(seed, n / 4 + 1) : 0;
    inertia[1] = paired ? n / 2 : random_below(seed, (n - inertia[2]) / 2 + 1);
    inertia[0] = n - inertia[1] - inertia[2];
    if (hardship == MIXED_SIGNS) {
        add_diagonal(&b, 0, 0, n, 2);
        add_diagonal(&b, 0, 0, inertia[1], -2);
        add_noise(&b, 0, 0, n);
    } else {
        add_saddle_point(&b, inertia[0], inertia[1], !paired);
        add_dependent_rows(&b, inertia[0], inertia[1]);
    }
    for (int32_t i = 0; hardship == TINY_DIAGONAL && i < n; i++)
        *entry(&b, i, i) += 1e-9 * random_real(seed);
    const struct sparse a = sparse_of(b.dense, n);
    free(b.name);
    free(b.dense);
    return a;
}

void assert_inertia(const spica_factor *factor, const int inertia[3], const char *settings)
{
    const double found[] = {statistic(factor, "positive"), statistic(factor, "negative"),
                            statistic(factor, "zero")};
    if (found[0] != inertia[0] || found[1] != inertia[1] || found[2] != inertia[2])
        STOP_TEST("with \"%s\" the inertia is (%g, %g, %g), not (%d, %d, %d)", settings, found[0],
                  found[1], found[2], inertia[0], inertia[1], inertia[2]);
}

struct sparse coupled_grids(int32_t side, double t)
{
    struct sparse k = model_problem("lap2d", side);
    struct sparse a;
    assert_ok(sparse_create(2 * k.n, 6 * (int64_t)k.n, &a));
    int64_t e = 0;
    for (int32_t j = 0; j < a.n; a.start[++j] = e) {
        const int32_t rows[] = {j,       k.n + j - side, k.n + j - 1,
                                k.n + j, k.n + j + 1,    k.n + j + side};
        const bool present[] = {true, j >= side,           j % side > 0,
                                true, j % side + 1 < side, j + side < k.n};
        for (int r = 0; j < k.n && r < COUNT_OF(rows); r++) {
            a.row[e] = rows[r];
            a.value[e] = r == 0 ? t : r == 3 ? 4 : -1;
            e += present[r];
        }
    }
    sparse_free(&k);
    return a;
}
