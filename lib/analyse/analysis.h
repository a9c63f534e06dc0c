/* Everything that follows from the pattern alone. */
#ifndef SPICA_LIB_ANALYSE_ANALYSIS_H
#define SPICA_LIB_ANALYSE_ANALYSIS_H

#include "lib/analyse/plan.h"
#include "lib/analyse/schur.h"
#include "lib/scale/scale.h"
#include "lib/settings.h"

#include <stdatomic.h>

struct spica_analysis {
    atomic_int references;
    struct settings settings;
    struct pattern pattern;
    struct schur schur;
    struct tree tree;
    struct plan plan;
    int workers; /* on a rank, that the plan is made for */

    /* The matching of the values that it was given, if it needed one; else null arrays. */
    struct scaling matching;

    /* With postorder=off, the place of each variable in the order asked for; else null. */
    int32_t *asked_place;

    enum ordering ordering;
    int64_t factor_entries; /* before amalgamation, like the flops */
    double flops;
    double seconds;
};

/* What may guide the ordering. The arrays may be null. */
struct guide {
    const int32_t *order;   /* the caller's, counted from the view's base */
    const int32_t *partner; /* for each variable the one to keep it with, or -1 */
    struct schur schur;
    struct graph *graph; /* the view's, if the caller has built it; the analysis empties it */
};

/* Analyses the pattern of a checked view. */
spica_status analysis_make(const spica_matrix *a, const struct settings *settings,
                           struct guide guide, spica_analysis **analysis);

/* The bytes that Cholesky allocates on this rank with `workers` workers, but for the data that is
 * on its way to or from other ranks. If `pivoted`, the least that LDL^T does. */
double analysis_memory(const spica_analysis *analysis, int workers, bool pivoted,
                       int64_t entry_bytes);

/* The columns that are eliminated. */
static inline int32_t analysis_interior(const spica_analysis *analysis)
{
    return analysis->pattern.n - analysis->schur.count;
}

/* An analysis is freed when its last reference is released. */
spica_analysis *analysis_retain(const spica_analysis *analysis);
void analysis_release(spica_analysis *analysis);

#endif
