/* The problems whose tasks a calibration times. */
#ifndef SPICA_LIB_CALIBRATE_TRIALS_H
#define SPICA_LIB_CALIBRATE_TRIALS_H

#include "lib/calibrate/samples.h"
#include "lib/settings.h"

/* Factors and solves definite and indefinite problems that are a few tiles wide, for the size
 * settings->tile, which must not be auto. Each runs twice. The tasks of the second run are added to
 * `samples`, and its wall-clock time to `*seconds`. After a failure, the samples added so far
 * stay. */
spica_status run_trials(const struct settings *settings, struct samples *samples, double *seconds);

#endif
