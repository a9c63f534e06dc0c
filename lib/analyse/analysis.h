/* The symbolic analysis: the elimination order, the assembly tree and the plan of tasks, all of
 * which follow from the pattern of A. Any number of factors may share one analysis. A "view" is the
 * caller's spica_matrix, and a "checked" one has passed view_check() of lib/matrix/view.h. */
#ifndef SPICA_LIB_ANALYSE_ANALYSIS_H
#define SPICA_LIB_ANALYSE_ANALYSIS_H

#include "lib/analyse/plan.h"
#include "lib/analyse/schur.h"
#include "lib/scale/scale.h"
#include "lib/settings.h"

#include <stdatomic.h>

struct spica_analysis {
    atomic_int references;
    spica_analysis *base; /* the analysis that this is another plan for (replan.h); or null */
    struct settings settings;
    struct pattern pattern;
    struct schur schur;
    struct tree tree;
    struct plan plan;
    int workers; /* the CPU workers on each rank that the plan is made for */

    /* The maximum-product matching of A's values, and its scaling, if the analysis computed them
     * (see matched.h). Otherwise the arrays are null. */
    struct scaling matching;

    /* With postorder=off, each variable's position in the order that the caller asked for. Null if
     * that option is on or does not apply. */
    int32_t *asked_place;

    enum ordering ordering; /* the method that gave the order */
    int64_t factor_entries; /* of L, before amalgamation adds zeros */
    double flops;           /* of Cholesky, also before amalgamation */
    double seconds;         /* the wall time that the analysis took */
};

/* Optional inputs to an analysis, which only borrows them. Any member may be null or all zeros. */
struct guide {
    const int32_t *order;   /* the caller's elimination order, counted from the view's base */
    const int32_t *partner; /* for each variable, the other half of its 2x2 pivot, or -1 */
    struct schur schur;     /* the variables that are not to be eliminated */
    struct graph *graph;    /* the view's graph, if already built; the analysis frees its arrays */
};

/* Analyses the pattern of a checked view, without reading its values. The result has one reference,
 * which the caller owns. A failure leaves `*analysis` untouched. */
spica_status analysis_make(const spica_matrix *a, const struct settings *settings,
                           struct guide guide, spica_analysis **analysis);

/* The last step of that: makes the plan for the analysis's settings, and frees the tree's lists. */
spica_status analysis_plan(spica_analysis *analysis);

/* The bytes that Cholesky allocates on this rank with `workers` workers and scalars of
 * `entry_bytes` each, not counting data in transit between ranks. If `pivoted`, a lower bound for
 * LDL^T instead. */
double analysis_memory(const spica_analysis *analysis, int workers, bool pivoted,
                       int64_t entry_bytes);

/* The number of columns that are eliminated: all but those of a Schur complement. */
static inline int32_t analysis_interior(const spica_analysis *analysis)
{
    return analysis->pattern.n - analysis->schur.count;
}

/* Adds a reference, from any thread, and returns the analysis. */
spica_analysis *analysis_retain(const spica_analysis *analysis);

/* Drops a reference, and frees the analysis if that was the last. Null is allowed. */
void analysis_release(spica_analysis *analysis);

#endif
