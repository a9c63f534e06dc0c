/* The prior: the performance model of a processor that has not been calibrated. */
#ifndef SPICA_PERFMODELS_PRIOR_H
#define SPICA_PERFMODELS_PRIOR_H

#include "perfmodels/model.h"

/* Sets `model` from the processor's nominal rates and the latencies of its kind. `exact` is as for
 * model_load(). Every coefficient is positive. */
void model_prior(const struct processor *processor, bool exact, struct model *model);

#endif
