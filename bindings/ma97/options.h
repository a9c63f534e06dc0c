/* Sets Spica's options from MA97's control and the environment variable SPICA_OPTIONS. Both
 * functions report an error and return false if an option is refused. */
#ifndef SPICA_BINDINGS_MA97_OPTIONS_H
#define SPICA_BINDINGS_MA97_OPTIONS_H

#include "report.h"

/* Sets the defaults for Ipopt, then the control's ordering and zero tolerance, and then the options
 * in SPICA_OPTIONS. Later settings override earlier ones. */
bool options_fill(spica_options *options, const struct ma97_control *control);

/* Brings a factor's threshold and scaling up to date with the control, which Ipopt changes between
 * factorizations. If the control asks for no scaling, the one in `options` applies. */
bool options_update(spica_factor *factor, const spica_options *options,
                    const struct ma97_control *control);

#endif
