/* The part of a factor that solves may change: data that they derive from it on first use, and the
 * report of the latest solve. Several threads may solve with one factor at once, so a lock guards
 * it. */
#ifndef SPICA_LIB_FACTOR_SOLVE_CACHE_H
#define SPICA_LIB_FACTOR_SOLVE_CACHE_H

#include "lib/factor/doubt.h"
#include "lib/matrix/block.h"
#include "lib/storage/workspace.h"
#include "runtime/graph.h"

#include <pthread.h>
#include <stdatomic.h>

/* Whether a right-hand side lies in the range of a singular matrix. */
enum consistency {
    IN_RANGE,   /* to rounding level */
    NEAR_RANGE, /* not quite, but its part in the null space is tiny beside it */
    OUT_OF_RANGE,
};

/* How far a right-hand side b is from the range of A; see lib/singular/consistency.h. r is the
 * residual. */
struct imbalance {
    enum consistency consistency;
    double share; /* the largest |y^T r| / |y|^T |b| over the null vectors y in that class */
};

/* The worst figures among a solve's right-hand sides. The errors are those of lib/solve/errors.h.
 * If they were not computed, `backward_error` is NaN and the others are 0. */
struct solve_report {
    double backward_error, componentwise_error, rowwise_error, relative_residual;
    struct imbalance imbalance;
    bool has_diverged; /* whether refinement stalled on large corrections, with a large residual */
    int32_t refinement_steps;
    struct device_use use;
    double seconds;
};

/* The forms in which a null space is kept. They differ in the units in which lengths are measured,
 * which are the caller's or those of the equilibrated matrix W A W. */
enum null_form {
    IN_SCALED_UNITS,
    FOR_ITERATION, /* scaled units, with `eigenvalue` set for inverse iteration */
    IN_CALLERS_UNITS,
    FOR_LEAST_NORM, /* the caller's units, with more work allowed for a dense basis */
    NULL_FORMS,
};

/* The null space of a factor that has zero pivots; see lib/singular/null_space.h. */
struct null_space {
    const spica_factor *factor;
    const double *weight; /* the diagonal of W; null for the caller's units */
    struct block basis;   /* orthonormal in those units; without columns if there are too many */
    /* `scale` is in elimination order. It has 1 / |z| at a zero pivot whose null vector is z, and 0
     * at the other pivots. */
    double *scale;     /* for a space without a basis; else null */
    double eigenvalue; /* for FOR_ITERATION: the tiny eigenvalue that replaces the zeros */
};

/* Frees a null space, which may be null. */
void null_space_free(struct null_space *space);

struct solve_cache {
    pthread_mutex_t lock;
    struct workspace_pool workspaces; /* has a lock of its own */
    bool solved;                      /* whether `latest` is of the present factorization */
    struct solve_report latest;
    atomic_int threads; /* the cached result of factor_threads(), or 0 */

    /* These are made when first needed, and hold for one factorization. */
    double norm;     /* the infinity norm of A, or NaN */
    double *row_sum; /* the row sums of |A| */
    double *weight;  /* the diagonal of W; see lib/factor/units.h */
    bool has_row_sums, has_weights;
    struct null_space *null_space[NULL_FORMS];
    enum doubt doubt;
    struct breakdown breakdown; /* of the factorization's time; see factor_breakdown() */
    bool has_breakdown;
};

/* Returns an empty cache, or null if memory is short. */
struct solve_cache *solve_cache_create(void);

/* Frees the cache, which must not be null, and all that it holds. */
void solve_cache_free(struct solve_cache *cache);

/* Invalidates the norms, weights, null spaces and breakdown of the latest factorization, but keeps
 * the workspaces. It takes no lock, so no solve may be running. */
void solve_cache_outdate(struct solve_cache *cache);

#endif
