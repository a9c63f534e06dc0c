/* A second plan for an analysis. A plan for devices has a few huge tasks, which would leave most
 * cores idle in a factor that is told to use no device. */
#ifndef SPICA_LIB_ANALYSE_REPLAN_H
#define SPICA_LIB_ANALYSE_REPLAN_H

#include "lib/analyse/analysis.h"

/* Makes an analysis with the order and the tree of `base`, which it retains, and a plan for cores
 * alone, as many as the option `workers` gives. A failure leaves `*analysis` untouched. */
spica_status replan_for_cores(const spica_analysis *base, int workers, spica_analysis **analysis);

/* Frees such an analysis, for analysis_release(). */
void replan_free(spica_analysis *analysis);

#endif
