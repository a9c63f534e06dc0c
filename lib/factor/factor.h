/* A factor: the values of A, their factorization, and what the solves keep between calls. */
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

/* The entries on the diagonal of what is eliminated. */
struct diagonal_summary {
    int32_t positive, zero;
    double trace, least;
};

/* The jobs that a calibration records beside the factorization. */
enum { PROFILE_FORWARD, PROFILE_BACKWARD, PROFILE_INVERSE, TRIAL_PROFILES };

struct spica_factor {
    spica_analysis *origin;   /* the caller's */
    spica_analysis *matched;  /* one that LDL^T has made to replace it, or null */
    spica_analysis *analysis; /* the one of those that is in use */
    struct settings settings;
    const struct kernels *kernels;
    bool ready; /* whether it holds a factorization */

    /* A and S A S, with a value for each slot of the pattern. They may be one array. */
    double *values, *scaled;
    struct scaler scaler;
    struct redundancy redundancy;
    struct border border;

    /* One of the two factorizations has memory at a time. */
    struct layout layout;
    struct cholesky cholesky;
    struct sums sums;
    struct ldlt ldlt;
    struct solve_cache *cache;

    /* What earlier factorizations have taught `auto`. */
    bool expects_indefinite, needs_matching;

    int32_t failed_variable; /* where Cholesky, asked for by name, has just failed; else -1 */
    struct diagonal_summary diagonal;
    double entry_size;       /* the size of the scaled matrix's largest entries, for LDL^T */
    enum doubt doubt;        /* about the inertia, as far as the factorization has looked */
    bool is_ill_conditioned; /* so that a backward stable x is worth refining */
    struct tally tally;
    struct rounding_counts rounding;
    struct determinant determinant; /* of L D L^T; kept only on a cluster */
    struct job_report report;
    struct profile profile;
    struct profile *trial_profiles; /* for a calibration; else null */
    double bytes, held_bytes;       /* on this rank: all, and those of L and D */
    double seconds;
};

/* factor.c: the object and its memory. */

spica_status factor_create(const spica_analysis *analysis, const struct settings *settings,
                           spica_factor **factor);
void factor_free(spica_factor *factor);

/* Who runs this factor's jobs, and how. The phase, flops and priorities are left to set. */
struct job_settings factor_job(const spica_factor *factor);

/* The threads for its passes over arrays. An application's own workers keep the cores busy. */
int factor_threads(const spica_factor *factor);

/* The settings, for a caller that is about to change who runs the factor's jobs. */
struct settings *factor_change_settings(spica_factor *factor);

/* Where the time of the latest factorization went, from its profile. It is worked out once. */
spica_status factor_breakdown(const spica_factor *factor, struct breakdown *breakdown);

/* In bytes, for this rank. */
double factor_memory_limit(const spica_factor *factor);

/* Loads the values of a checked view; on a cluster, of rank 0's. */
spica_status factor_load(spica_factor *factor, const spica_matrix *a);

/* Readies the memory for Cholesky or, if `pivoted`, for LDL^T, keeping what it has if it can. */
spica_status factor_prepare(spica_factor *factor, bool pivoted, bool scales);

/* Goes over to another analysis of the same pattern, unless that is in use, and loads the values.
 */
spica_status factor_switch(spica_factor *factor, const spica_analysis *analysis,
                           const spica_matrix *a);

/* Drops what earlier factorizations have taught, so that the next depends on its own values alone.
 */
void factor_forget(spica_factor *factor);

/* Whether the inertia is verified, and whether that decides which pivots are zero. */
bool factor_verifies(const spica_factor *factor);
bool factor_chooses_zeros(const spica_factor *factor);

static inline struct symmetric factor_matrix(const spica_factor *factor)
{
    return pattern_matrix(&factor->analysis->pattern, factor->values);
}

/* What is eliminated: A or, with a Schur complement, A11 among zeros. */
static inline struct symmetric factor_interior(const spica_factor *factor)
{
    const double *interior = factor->border.interior;
    return pattern_matrix(&factor->analysis->pattern, interior ? interior : factor->values);
}

/* compute.c: choosing a factorization and running it. */

spica_status factor_compute(spica_factor *factor, const spica_matrix *a);
struct determinant factor_determinant(const spica_factor *factor);

#endif
