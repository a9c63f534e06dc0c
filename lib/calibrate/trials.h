/* The problems whose tasks a calibration times. Together they have tasks of every type, and the
 * self-test uses them too. */
#ifndef SPICA_LIB_CALIBRATE_TRIALS_H
#define SPICA_LIB_CALIBRATE_TRIALS_H

#include "lib/calibrate/samples.h"
#include "lib/io/sparse.h"
#include "lib/settings.h"

/* The name of problem number `index`, counted from 0, or null past the last. */
const char *trial_name(int index);

/* Generates that problem for the size settings->tile, and sets the options that it needs. The
 * caller releases `a` with sparse_free(). */
spica_status trial_problem(int index, struct settings *settings, struct sparse *a);

/* Factors and solves definite and indefinite problems that are a few tiles wide, for the size
 * settings->tile, which must not be auto. Each runs twice. The tasks of the second run are added to
 * `samples`, and its wall-clock time to `*seconds`. After a failure, the samples added so far
 * stay. */
spica_status run_trials(const struct settings *settings, struct samples *samples, double *seconds);

#endif
