/* The Rayleigh-Ritz procedure on the span of an orthonormal block Y: it diagonalizes
 * Y^T B Y = V diag(t) V^T and replaces Y by Y V. Each new column y then gets its margin,
 * |y^T B y| / (eps |y|^T |B| |y|), with the three adjustments that the constants below describe. B
 * is the equilibrated matrix of scaled.h. */
#include "lib/singular/ritz.h"

#include "base/status.h"
#include "lib/matrix/vectors.h"

#include <float.h>

/* A null vector of a saddle-point matrix may lie in the zero block, where |y|^T |B| |y| all but
 * vanishes and errors in the constraints do not average out. So the entries are allowed a relative
 * error of CONSTRAINT_ERROR in place of eps, as long as the eigenvalue stays under NEGLIGIBLE. */
static const double CONSTRAINT_ERROR = 1e3 * DBL_EPSILON;
static const double NEGLIGIBLE = 1e-2 * DBL_EPSILON;

/* A Ritz value can be small by chance, in a vector that mixes eigenvalues of both signs. A null
 * vector also has B y within this many times the factorization's rounding errors. */
static const double RESIDUAL_ALLOWANCE = 1e3;

/* Entries whose last six bits are zero were most likely never rounded, as when a penalty of 1e13 is
 * added to a small integer. If they make up all but ROUNDED_SHARE of rounding_bound(), rounding
 * does not explain a margin between that share and 1. Such a margin is raised by 1, so that its
 * vector does not count as a null vector. */
enum { LAST_BITS = 0x3f };
static const double ROUNDED_SHARE = 1e-3;

double rounding_bound(const struct scaled_system *system, const double *y)
{
    double sum = 0;
    for (int32_t i = 0; i < system->n; i++)
        sum += fabs(y[i]) * system->magnitude[i];
    return fmax(DBL_EPSILON * sum, fmin(CONSTRAINT_ERROR * sum, NEGLIGIBLE)) +
           CONSTRAINT_ERROR * CONSTRAINT_ERROR;
}

double residual_bound(const struct scaled_system *system)
{
    return RESIDUAL_ALLOWANCE * system->noise;
}

/* The part of |y|^T |B| |y| that comes from entries which look rounded. */
static double rounded_part(const struct scaled_system *system, const double *y)
{
    const struct symmetric a = factor_interior(system->factor);
    const double *w = system->weight;
    double sum = 0;
    for (int32_t k = 0; k < a.n; k++) {
        const int32_t j = a.row[a.start[k]];
        for (int64_t e = a.start[k]; e < a.start[k + 1]; e++) {
            const int32_t i = a.row[e];
            uint64_t bits;
            memcpy(&bits, &a.value[e], sizeof bits);
            if (bits & LAST_BITS)
                sum += (i == j ? 1 : 2) * fabs(a.value[e] * w[i] * w[j] * y[i] * y[j]);
        }
    }
    return sum;
}

/* Returns the adjusted margin of y, which has length 1 or 0, and sets product = B y. */
static double margin_of(const struct scaled_system *system, const double *y, double *product)
{
    scaled_multiply(system, y, product);
    const double bound = rounding_bound(system, y);
    const double margin = fabs(dot(y, product, system->n)) / bound;
    const double residual = sqrt(dot(product, product, system->n)) / residual_bound(system);
    if (isnan(margin + residual))
        return INFINITY;
    if (residual > 1)
        return fmax(margin, residual);
    const bool exact = margin > ROUNDED_SHARE && margin <= 1 && bound > NEGLIGIBLE * 2 &&
                       DBL_EPSILON * rounded_part(system, y) < ROUNDED_SHARE * bound;
    return exact ? 1 + margin : margin;
}

/* Y = Y V, where v[k] is column k of V. */
static void combine(const struct block *y, double v[][LARGEST_JACOBI])
{
    for (int64_t i = 0; i < y->n; i++) {
        double row[LARGEST_JACOBI];
        for (int32_t j = 0; j < y->count; j++)
            row[j] = block_column(y, j)[i];
        for (int32_t k = 0; k < y->count; k++)
            block_column(y, k)[i] = dot(row, v[k], y->count);
    }
}

/* Replaces Y by its Ritz vectors. `product` is a workspace of n doubles. */
static void diagonalize(const struct scaled_system *system, const struct block *y, double *product)
{
    double g[LARGEST_JACOBI][LARGEST_JACOBI], v[LARGEST_JACOBI][LARGEST_JACOBI];
    for (int32_t j = 0; j < y->count; j++) {
        scaled_multiply(system, block_column(y, j), product);
        for (int32_t i = 0; i <= j; i++)
            g[i][j] = g[j][i] = dot(block_column(y, i), product, y->n);
    }
    jacobi_eigenvectors(y->count, g, v);
    combine(y, v);
}

static void swap(double *x, double *y, int64_t n)
{
    for (int64_t i = 0; i < n; i++) {
        const double kept = x[i];
        x[i] = y[i];
        y[i] = kept;
    }
}

static void sort_by_margin(const struct block *y, double *margins)
{
    for (int32_t j = 0; j < y->count; j++) {
        int32_t least = j;
        for (int32_t k = j + 1; k < y->count; k++)
            least = margins[k] < margins[least] ? k : least;
        swap(&margins[j], &margins[least], 1);
        swap(block_column(y, j), block_column(y, least), least != j ? y->n : 0);
    }
}

spica_status ritz_margins(const struct scaled_system *system, const struct block *y,
                          double *margins)
{
    struct block product;
    TRY(block_create(&product, y->n, 1));
    if (y->count > 1)
        diagonalize(system, y, product.a);
    for (int32_t j = 0; j < y->count; j++)
        margins[j] = margin_of(system, block_column(y, j), product.a);
    block_free(&product);
    sort_by_margin(y, margins);
    return SPICA_OK;
}
