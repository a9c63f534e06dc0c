/* Fitting a task type's regression to the times that its tasks took. */
#ifndef SPICA_PERFMODELS_FIT_H
#define SPICA_PERFMODELS_FIT_H

#include "perfmodels/model.h"
#include "spica/spica.h"

#include <stdint.h>

/* One task's work, and the time that it took. */
struct sample {
    struct work work;
    double seconds; /* positive */
};

struct fit {
    struct regression regression;
    double error; /* the median, over the samples, of |log(predicted / measured)| */
};

/* Fits by non-negative least squares on the relative errors, with little weight on outliers.
 * Coefficients that the samples do not determine stay near those of `prior`, which must be
 * positive. With no samples, `fit` is the prior with an error of 0; so it is after the only
 * possible failure, SPICA_ERROR_MEMORY. */
spica_status fit_regression(const struct sample *samples, int64_t count, struct regression prior,
                            struct fit *fit);

#endif
