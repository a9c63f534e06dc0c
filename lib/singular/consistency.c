/* Classifies a right-hand side b by three numbers for each null vector y: the *residual* |y^T r|,
 * where r = b - A x; the *load* |y|^T |b|; and the *magnitude* |y|^T |A| |x|. b is out of the range
 * of A if some residual is significant beside its load, and rounding does not explain it. */
#include "lib/singular/consistency.h"

#include "base/status.h"
#include "lib/factor/factor.h"
#include "lib/matrix/vectors.h"
#include "lib/singular/null_space.h"

#include <float.h>

enum { PROBES = 3, SEED = 707 };

/* The residual that is tolerated as a share of the load, enough for data with eight digits. The
 * option `accuracy` takes its place if it is larger. */
static const double BALANCED = 1e-8;

/* Shares of the magnitude: the residual that rounding b and x explains, and the residual that
 * errors in A's entries might explain. */
static const double ROUNDING = 16 * DBL_EPSILON, SLOPPY = 1e-12;

/* A null vector may be zero but for rounding in all rows where b is not, as a constant pressure is
 * in the rows of a force. Its residual and its load are then both noise, under this share of b's
 * largest entry. */
static const double NOISE = 1e-11;

/* A residual above this share of the load is inconsistent even if x is so large that rounding would
 * explain it. */
static const double GROSS = 0.1;

/* The error in each entry of a null vector. Its residual picks up that share of r's other rows, and
 * proves nothing if it is no larger. */
static const double VECTOR_ERROR = 1e-14;

/* The largest magnitudes in b and in r. */
struct whole {
    double load, residual;
};

/* The three numbers for one null vector of length 1, in the scaled units of scaled.h. */
struct component {
    double residual, load, magnitude;
};

void imbalance_raise(struct imbalance *worst, struct imbalance other)
{
    if (other.consistency > worst->consistency ||
        (other.consistency == worst->consistency && other.share > worst->share))
        *worst = other;
}

/* Classifies one null vector's component, and raises `imbalance` to it. */
static void judge(struct component c, double tolerance, struct whole whole,
                  struct imbalance *imbalance)
{
    const bool is_signal = c.residual > NOISE * whole.load;
    const bool unexplained = c.residual > ROUNDING * c.magnitude;
    const bool is_out = c.residual > tolerance * c.load &&
                        c.residual > VECTOR_ERROR * whole.residual &&
                        (c.residual > SLOPPY * c.magnitude ||
                         (is_signal && (unexplained || c.residual > GROSS * c.load)));
    const enum consistency found = is_out ? OUT_OF_RANGE : unexplained ? NEAR_RANGE : IN_RANGE;
    if (found != IN_RANGE)
        imbalance_raise(imbalance, (struct imbalance){found, fmin(1, c.residual / c.load)});
}

/* The component of an explicit null vector y. The columns of `rows` are r, b and |A| |x|. */
static struct component dense_component(const double *y, const struct block *rows)
{
    const double *b = block_column(rows, 1), *magnitude = block_column(rows, 2);
    struct component c = {.residual = fabs(dot(y, rows->a, rows->n))};
    for (int64_t i = 0; i < rows->n; i++) {
        c.load += fabs(y[i] * b[i]);
        c.magnitude += fabs(y[i]) * magnitude[i];
    }
    return c;
}

/* For an implicit basis N, |N|^T |v| cannot be computed, so N^T times v with random weights of
 * either sign stands in for it. On entry the first columns of `rows` are r, b and |A| |x|. On
 * return they are N^T r, then PROBES such products for b, then as many for |A| |x|. The last
 * 2 PROBES columns are workspace. */
static spica_status probe_components(const struct null_space *space, const struct block *rows)
{
    const struct block first = block_columns(rows, 0, 1 + 2 * PROBES);
    const struct block random = block_columns(rows, 1 + 2 * PROBES, 2 * PROBES);
    block_randomize(&random, SEED);
    for (int32_t p = 0; p < 2; p++) {
        const struct block some = block_columns(&random, p * PROBES, PROBES);
        block_scale_rows(&some, block_column(rows, 1 + p));
    }
    const struct block probes = block_columns(rows, 1, 2 * PROBES);
    block_copy(&random, &probes);
    return null_space_components(space, &first);
}

/* The component of the zero pivot in column k, from the block that probe_components() left. */
static struct component probed_component(int32_t k, const struct block *rows)
{
    struct component c = {.residual = fabs(rows->a[k])};
    for (int32_t p = 0; p < PROBES; p++) {
        c.load += fabs(block_column(rows, 1 + p)[k]);
        c.magnitude += fabs(block_column(rows, 1 + PROBES + p)[k]);
    }
    return c;
}

static spica_status judge_all(const struct null_space *space, const struct block *rows,
                              struct imbalance *imbalance)
{
    const double tolerance = fmax(BALANCED, space->factor->settings.accuracy);
    const struct whole whole = {largest_magnitude(block_column(rows, 1), rows->n),
                                largest_magnitude(rows->a, rows->n)};
    *imbalance = (struct imbalance){IN_RANGE, 0};
    for (int32_t j = 0; j < space->basis.count; j++)
        judge(dense_component(block_column(&space->basis, j), rows), tolerance, whole, imbalance);
    if (!space->scale)
        return SPICA_OK;
    TRY(probe_components(space, rows));
    for (int32_t k = 0; k < rows->n; k++)
        if (space->scale[k] != 0)
            judge(probed_component(k, rows), tolerance, whole, imbalance);
    return SPICA_OK;
}

spica_status judge_consistency(const spica_factor *factor, const double *b, const double *r,
                               const double *magnitude, struct imbalance *imbalance)
{
    const struct null_space *space;
    TRY(null_space_of(factor, IN_SCALED_UNITS, &space));
    struct block rows;
    TRY(block_create(&rows, factor->analysis->pattern.n, space->scale ? 1 + 4 * PROBES : 3));
    const double *const given[] = {r, b, magnitude};
    for (int32_t j = 0; j < COUNT_OF(given); j++)
        for (int64_t i = 0; i < rows.n; i++)
            block_column(&rows, j)[i] = given[j][i] * space->weight[i];
    const spica_status status = judge_all(space, &rows, imbalance);
    block_free(&rows);
    return status;
}
