/* The object behind spica_factor: the values of A, their factorization, and what the solves keep
 * between calls. S is the diagonal scaling, and a slot is a position in the pattern of A
 * (lib/matrix/pattern.h). */
#ifndef SPICA_LIB_FACTOR_FACTOR_H
#define SPICA_LIB_FACTOR_FACTOR_H

#include "lib/cholesky/cholesky.h"
#include "lib/cholesky/sums.h"
#include "lib/factor/border.h"
#include "lib/factor/scaler.h"
#include "lib/factor/solve_cache.h"
#include "lib/ldlt/ldlt.h"
#include "lib/ldlt/redundant.h"
#include "lib/storage/diagonal.h"

/* The unscaled diagonal of A, without the variables of a Schur complement: how many entries are
 * positive and how many zero, their sum, and the least of them. */
struct diagonal_summary {
    int32_t positive, zero;
    double trace, least;
};

/* Indices into `trial_profiles`: the forward solve, the backward solve and the selected inverse. */
enum { PROFILE_FORWARD, PROFILE_BACKWARD, PROFILE_INVERSE, TRIAL_PROFILES };

struct spica_factor {
    /* The factor holds a reference for each of these three. */
    spica_analysis *origin;   /* the caller's analysis, or its plan for cores alone */
    spica_analysis *matched;  /* one with the matching ordering, made during LDL^T; or null */
    spica_analysis *analysis; /* whichever of the two is in use */
    struct settings settings;
    const struct kernels *kernels;
    bool ready; /* whether it holds a factorization */

    /* A and S A S, with a value for each slot of the pattern. They may be one array. */
    double *values, *scaled;
    struct scaler scaler;
    struct redundancy redundancy;
    struct border border;

    /* The layout stores L and D. Either `cholesky`, with `sums` if its sums are extended, or `ldlt`
     * is allocated, never both. */
    struct layout layout;
    struct cholesky cholesky;
    struct sums sums;
    struct ldlt ldlt;
    struct solve_cache *cache;

    /* What the `auto` options remember from earlier factorizations: to try LDL^T before Cholesky,
     * and to scale by a matching. */
    bool expects_indefinite, needs_matching;

    int32_t failed_variable; /* the variable at which kind=spd has just failed; else -1 */
    struct diagonal_summary diagonal;
    double entry_size;       /* the size of the scaled matrix's largest entries, for LDL^T */
    enum doubt doubt;        /* about the inertia; `cache` has the result of a later test */
    bool is_ill_conditioned; /* if so, even a backward stable x is worth refining */
    struct tally tally;
    struct rounding_counts rounding;
    struct determinant determinant; /* of L D L^T; kept only on a cluster */
    struct job_report report;
    struct device_use use; /* by all attempts at the factorization, and by its verification */
    struct profile profile;
    struct profile *trial_profiles; /* where a calibration records other jobs; else null */
    double bytes, held_bytes;       /* on this rank: all memory, and that of L and D alone */
    double seconds;
};

/* Defined in factor.c. */

/* Makes a factor that has no values yet. It copies the settings and retains the analysis. The
 * caller frees it with factor_free(). A failure leaves `*factor` untouched. */
spica_status factor_create(const spica_analysis *analysis, const struct settings *settings,
                           spica_factor **factor);

/* Frees a factor, which may be null, and releases its analyses. */
void factor_free(spica_factor *factor);

/* The runtime, workers and kernels for a job (one run of a task flow) on this factor. The caller
 * still has to set the phase, the flops and the priorities. */
struct job_settings factor_job(const spica_factor *factor);

/* The number of threads for loops outside the task flow, such as loading the values. It is 1 if
 * jobs run on the calling thread, or in an application's StarPU context, whose workers already
 * occupy the cores. */
int factor_threads(const spica_factor *factor);

/* Returns the settings for the caller to change, and drops the cached factor_threads(). */
struct settings *factor_change_settings(spica_factor *factor);

/* Writes the breakdown of the latest factorization's time, which is computed from its profile on
 * first use. Threads may call this at the same time. */
spica_status factor_breakdown(const spica_factor *factor, struct breakdown *breakdown);

/* The bytes that this rank may use: the option memory_limit or, for `auto`, an equal share of the
 * machine's memory among its ranks. */
double factor_memory_limit(const spica_factor *factor);

/* Copies the values of `a`, which has passed view_check(), into `values`. On a cluster this is
 * collective, and all ranks get the values of rank 0. After a failure the values are undefined. */
spica_status factor_load(spica_factor *factor, const spica_matrix *a);

/* Allocates the storage for Cholesky or, if `pivoted`, for LDL^T, or keeps the present storage if
 * it suits. The values must be loaded. If `scales`, then `scaled` is an array apart from `values`.
 * Any earlier factorization is invalid afterwards. Fails if the predicted memory exceeds the limit
 * or cannot be allocated. */
spica_status factor_prepare(spica_factor *factor, bool pivoted, bool scales);

/* Makes the factor use another analysis of the same pattern, which it retains. This drops the
 * factorization and loads the values of `a` again. It does nothing if that analysis is in use. */
spica_status factor_switch(spica_factor *factor, const spica_analysis *analysis,
                           const spica_matrix *a);

/* Returns to the caller's analysis, and forgets the scaling and the choices of `auto`, so that the
 * next factorization depends on its own values alone. */
void factor_forget(spica_factor *factor);

/* Switches to a plan for cores alone if the caller's is for devices and the settings have none, and
 * back once they have. A switch drops the factorization, and forgets as factor_forget() does. */
spica_status factor_choose_plan(spica_factor *factor);

/* Whether the inertia is to be verified (lib/singular/verify.h). */
bool factor_verifies(const spica_factor *factor);

/* Whether that verification, and not a fixed tolerance, decides which pivots are zero. */
bool factor_chooses_zeros(const spica_factor *factor);

/* The unscaled A. It borrows the factor's arrays. */
static inline struct symmetric factor_matrix(const spica_factor *factor)
{
    return pattern_matrix(&factor->analysis->pattern, factor->values);
}

/* The unscaled matrix that is eliminated: A or, with a Schur complement, A11 padded with zeros to
 * the order of A. */
static inline struct symmetric factor_interior(const spica_factor *factor)
{
    const double *interior = factor->border.interior;
    return pattern_matrix(&factor->analysis->pattern, interior ? interior : factor->values);
}

/* Defined in lib/strategy/compute.c. */

/* Loads the values of `a`, chooses Cholesky or LDL^T, factors, and verifies the inertia. A warning
 * says that A is singular or that its inertia is unsure. After an error the factor holds no usable
 * factorization, but may be computed again. The caller sets `ready`. On a cluster this is
 * collective, and only rank 0's `a` is read. */
spica_status factor_compute(spica_factor *factor, const spica_matrix *a);

/* The determinant of the unscaled A, or of A11 with a Schur complement. The factor must be
 * ready. */
struct determinant factor_determinant(const spica_factor *factor);

#endif
