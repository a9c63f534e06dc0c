/* Spica's options, from MA97's control and the environment variable SPICA_OPTIONS. */
#ifndef SPICA_BINDINGS_MA97_OPTIONS_H
#define SPICA_BINDINGS_MA97_OPTIONS_H

#include "report.h"

/* Sets the defaults for Ipopt, then what the control asks for, then what the environment does. */
bool options_fill(spica_options *options, const struct ma97_control *control);

/* Brings a factor's threshold and scaling up to date with the control, which Ipopt changes between
 * factorizations. */
bool options_update(spica_factor *factor, const spica_options *options,
                    const struct ma97_control *control);

#endif
