/* Shares the analysis, which rank 0 makes, with the other ranks of a cluster. */
#ifndef SPICA_LIB_DISTRIBUTE_BROADCAST_H
#define SPICA_LIB_DISTRIBUTE_BROADCAST_H

#include "lib/analyse/analysis.h"

/* Sets `*analysis` on the other ranks of the settings' cluster, where it must be null, to a copy of
 * rank 0's. Each copy has that rank's own settings, and one reference, which the caller owns. The
 * call is collective, and does nothing on a single rank or an observer. After a failure `*analysis`
 * is released and null, on rank 0 too. */
spica_status broadcast_analysis(const struct settings *settings, spica_analysis **analysis);

#endif
