#ifndef SPICA_LIB_DISTRIBUTE_BROADCAST_H
#define SPICA_LIB_DISTRIBUTE_BROADCAST_H

#include "lib/analyse/analysis.h"

/* Gives the other ranks of the settings' cluster a copy of rank 0's analysis, with their own
 * settings. After a failure no rank has one. */
spica_status broadcast_analysis(const struct settings *settings, spica_analysis **analysis);

#endif
