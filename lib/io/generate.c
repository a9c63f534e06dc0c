/* Builds the model problems, each as a lower triangle, column by column. With K the Dirichlet
 * Laplacian on a grid of side k, they are:
 *
 *     lap2d, lap3d   K, from the 5-point or the 7-point stencil
 *     helmholtz      K - 1.2345 I, in three dimensions
 *     solid          the Kronecker product of a 27-point Laplacian and a 3 x 3 block
 *     trefethen      the primes on the diagonal, and 1 wherever |i - j| is a power of two
 *     control        [I 0 K; 0 1e-4 I -I; K -I 0], in three dimensions
 *
 * Grid nodes are numbered lexicographically, with the first axis varying fastest. */
#include "lib/io/generate.h"

#include "base/machine.h"
#include "base/numbers.h"
#include "base/status.h"

#include <inttypes.h>
#include <stdbool.h>
#include <string.h>

/* Starts column j, empty, where column j - 1 ends. Columns must be built in order. */
static void begin_column(struct sparse *a, int32_t j)
{
    a->start[j + 1] = a->start[j];
}

/* Builds K - shift I, for the Dirichlet Laplacian K on a grid of side k. */
static void laplacian(struct sparse *a, int32_t k, int dimensions, double shift)
{
    for (int32_t j = 0; j < a->n; j++) {
        begin_column(a, j);
        sparse_put(a, j, j, 2 * dimensions - shift);
        for (int32_t axis = 0, stride = 1; axis < dimensions; axis++, stride *= k)
            if (j / stride % k + 1 < k)
                sparse_put(a, j + stride, j, -1);
    }
}

static void lap2d(struct sparse *a, int32_t k)
{
    laplacian(a, k, 2, 0);
}

static void lap3d(struct sparse *a, int32_t k)
{
    laplacian(a, k, 3, 0);
}

static void helmholtz(struct sparse *a, int32_t k)
{
    laplacian(a, k, 3, 1.2345);
}

/* The points of a 3 x 3 x 3 stencil are numbered like the nodes of the grid. */
enum { STENCIL_POINTS = 27, STENCIL_CENTRE = 13 };

/* The node at `point` of the stencil around `node`, or -1 outside the cube of side k. */
static int32_t neighbour(int32_t k, int32_t node, int point)
{
    int32_t other = 0;
    for (int32_t axis = 0, stride = 1; axis < 3; axis++, stride *= k, point /= 3) {
        const int32_t at = node / stride % k + point % 3 - 1;
        if (at < 0 || at >= k)
            return -1;
        other += at * stride;
    }
    return other;
}

static void solid(struct sparse *a, int32_t k)
{
    static const double block[3][3] = {{2, .3, .2}, {.3, 2, .1}, {.2, .1, 2}};
    for (int32_t j = 0; j < a->n; j++) {
        const int32_t node = j / 3;
        const double *coupling = block[j % 3];
        begin_column(a, j);
        for (int c = j % 3; c < 3; c++)
            sparse_put(a, 3 * node + c, j, 26 * coupling[c]);
        for (int point = STENCIL_CENTRE + 1; point < STENCIL_POINTS; point++) {
            const int32_t other = neighbour(k, node, point);
            for (int c = 0; c < 3 && other >= 0; c++)
                sparse_put(a, 3 * other + c, j, -coupling[c]);
        }
    }
}

/* Tests a candidate by trial division. The smaller primes are on the diagonal of the columns before
 * j. */
static bool is_prime(const struct sparse *a, int32_t j, int64_t candidate)
{
    for (int32_t earlier = 0; earlier < j; earlier++) {
        const int64_t prime = (int64_t)a->value[a->start[earlier]];
        if (prime * prime > candidate)
            break;
        if (candidate % prime == 0)
            return false;
    }
    return true;
}

static void trefethen(struct sparse *a, int32_t n)
{
    int64_t prime = 1;
    for (int32_t j = 0; j < n; j++) {
        do
            prime++;
        while (!is_prime(a, j, prime));
        begin_column(a, j);
        sparse_put(a, j, j, (double)prime);
        for (int64_t step = 1; j + step < n; step *= 2)
            sparse_put(a, (int32_t)(j + step), j, 1);
    }
}

/* Builds the KKT matrix of an optimal control problem for lap3d. The unknowns are the states, then
 * the controls, then the multipliers. */
static void control(struct sparse *a, int32_t k)
{
    /* The seven points of the 3 x 3 x 3 stencil that lie on its axes. */
    static const int points[] = {4, 10, 12, STENCIL_CENTRE, 14, 16, 22};
    const int32_t m = a->n / 3;
    for (int32_t j = 0; j < m; j++) {
        begin_column(a, j);
        sparse_put(a, j, j, 1);
        for (int p = 0; p < COUNT_OF(points); p++) {
            const int32_t other = neighbour(k, j, points[p]);
            if (other >= 0)
                sparse_put(a, 2 * m + other, j, other == j ? 6 : -1);
        }
    }
    for (int32_t j = m; j < 2 * m; j++) {
        begin_column(a, j);
        sparse_put(a, j, j, 1e-4);
        sparse_put(a, m + j, j, -1);
    }
    for (int32_t j = 2 * m; j < a->n; j++)
        begin_column(a, j);
}

static const struct model {
    struct model_description description;
    int dimensions;
    int unknowns; /* at each node of the grid */
    int entries;  /* an upper bound on the entries in one node's columns */
    void (*build)(struct sparse *a, int32_t size);
} models[] = {
    {{"lap2d", "5-point Laplacian on a square grid; definite"}, 2, 1, 3, lap2d},
    {{"lap3d", "7-point Laplacian on a cubic grid; definite"}, 3, 1, 4, lap3d},
    {{"solid", "27-point stencil, three unknowns at each node; definite"}, 3, 3, 123, solid},
    {{"trefethen", "primes on the diagonal, ones at powers of two; definite"}, 1, 1, 32, trefethen},
    {{"helmholtz", "lap3d less 1.2345 times the identity; indefinite"}, 3, 1, 4, helmholtz},
    {{"control", "saddle point from optimal control of lap3d; indefinite"}, 3, 3, 10, control},
};

const struct model_description *describe_model(int index)
{
    return index >= 0 && index < COUNT_OF(models) ? &models[index].description : NULL;
}

static spica_status build(const struct model *model, int64_t size, struct sparse *a)
{
    if (size < 1)
        return FAIL(SPICA_ERROR_ARGUMENT, "the size must be at least 1, not %" PRId64, size);
    int64_t nodes = 1;
    for (int axis = 0; axis < model->dimensions; axis++) {
        if (size > MAX_ORDER / (nodes * model->unknowns))
            return FAIL(SPICA_ERROR_ARGUMENT, "%s of size %" PRId64 " has more than %d unknowns",
                        model->description.kind, size, MAX_ORDER);
        nodes *= size;
    }
    /* The size is checked against the machine's memory first. With overcommit the allocations could
     * succeed, and the system then kill the process as it fills them. */
    const int64_t n = nodes * model->unknowns, entries = nodes * model->entries;
    const double bytes =
        (double)n * sizeof *a->start + (double)entries * (sizeof *a->row + sizeof *a->value);
    if (bytes > machine_memory())
        return FAIL(SPICA_ERROR_MEMORY,
                    "out of memory: %s of size %" PRId64 " needs %.0f MB, and there are %.0f",
                    model->description.kind, size, bytes / 1e6, machine_memory() / 1e6);
    TRY(sparse_create((int32_t)n, entries, a));
    model->build(a, (int32_t)size);
    return SPICA_OK;
}

spica_status generate(const char *kind, int64_t size, struct sparse *a)
{
    *a = (struct sparse){0};
    for (int m = 0; m < COUNT_OF(models); m++)
        if (strcmp(kind, models[m].description.kind) == 0)
            return build(&models[m], size, a);
    set_message("\"%.40s\" is not a model problem; the kinds are", kind);
    for (int m = 0; m < COUNT_OF(models); m++)
        set_message("%s%s %s", spica_message(), m > 0 ? "," : "", models[m].description.kind);
    return SPICA_ERROR_ARGUMENT;
}
