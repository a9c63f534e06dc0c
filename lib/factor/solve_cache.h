/* The part of a factor that solves change: what they derive from it, and what the latest reported.
 * Several threads may solve with one factor at once, so all of it is under a lock. */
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

/* The part of a right-hand side b that lies in the null space; see lib/singular/consistency.h. */
struct imbalance {
    enum consistency consistency;
    double share; /* the largest |y^T r| / |y|^T |b| among the null vectors y that are at fault */
};

/* The worst figures among a solve's right-hand sides. The errors are those of lib/solve/errors.h,
 * and NaN if they were not computed. */
struct solve_report {
    double backward_error, componentwise_error, rowwise_error, relative_residual;
    struct imbalance imbalance;
    bool has_diverged; /* whether refinement left a residual as large as b */
    int32_t refinement_steps;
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
    double *scale;        /* else, by the order of elimination: 1 / |z| at zero pivots, or 0 */
    double eigenvalue;    /* what a nearby nonsingular matrix has in place of the zeros */
};

/* Frees a null space, which may be null. */
void null_space_free(struct null_space *space);

struct solve_cache {
    pthread_mutex_t lock;
    struct workspace_pool workspaces; /* has a lock of its own */
    bool solved;                      /* whether `latest` is of the present factorization */
    struct solve_report latest;
    atomic_int threads; /* what factor_threads() has found, or 0 */

    /* These are made when first needed, and hold for one factorization. */
    double norm;     /* the infinity norm of A, or NaN */
    double *row_sum; /* the row sums of |A| */
    double *weight;  /* the diagonal of W; see lib/factor/units.h */
    bool has_row_sums, has_weights;
    struct null_space *null_space[NULL_FORMS];
    enum doubt doubt;
    struct breakdown breakdown; /* of the profile */
    bool has_breakdown;
};

/* Returns an empty cache, or null if memory is short. */
struct solve_cache *solve_cache_create(void);
void solve_cache_free(struct solve_cache *cache);

/* Drops what was derived from the latest factorization, but keeps the workspaces. */
void solve_cache_outdate(struct solve_cache *cache);

#endif
