/* Analyses that look at the values: the matching-based ordering keeps the two variables of each
 * likely 2x2 pivot in one node, so that neither has to wait for the other. */
#ifndef SPICA_LIB_ANALYSE_MATCHED_H
#define SPICA_LIB_ANALYSE_MATCHED_H

#include "lib/analyse/analysis.h"

/* Analyses a checked view, by a matching if it has values and they or the settings call for one. */
spica_status analyse_view(const spica_matrix *a, const struct settings *settings,
                          struct guide guide, spica_analysis **analysis);

/* Analyses the pattern of `old` again, by the matching of some values in its slots. */
spica_status analyse_again(const spica_analysis *old, const double *values,
                           const struct scaling *matching, struct progress progress,
                           spica_analysis **analysis);

#endif
