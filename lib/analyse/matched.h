/* Analyses that read the values of A. A maximum-product matching suggests 2x2 pivots, and the
 * matching-based ordering keeps the two variables of each in one supernode, so that neither is
 * delayed while it waits for the other. */
#ifndef SPICA_LIB_ANALYSE_MATCHED_H
#define SPICA_LIB_ANALYSE_MATCHED_H

#include "lib/analyse/analysis.h"

/* As analysis_make(), but first computes a matching if ordering=matching, or if ordering=auto and
 * many diagonal entries are zero or tiny. It never does so without values, with a given order or
 * with kind=spd. `*analysis` must be null on entry, and is null after a failure. */
spica_status analyse_view(const spica_matrix *a, const struct settings *settings,
                          struct guide guide, spica_analysis **analysis);

/* Makes a new analysis of the pattern of `old`, with the matching-based ordering. `values` has an
 * item for each slot (stored entry) of the old pattern, and `matching` is their
 * scale_by_matching(). `progress` hears of this work as the start of a factorization. The caller
 * owns the result. After a failure there is nothing to release, and `*analysis` must not be
 * used. */
spica_status analyse_again(const spica_analysis *old, const double *values,
                           const struct scaling *matching, struct progress progress,
                           spica_analysis **analysis);

#endif
