/* Reports to the caller: counts go in `info`, and messages go to standard error, since MA97's flag
 * cannot name a cause. */
#ifndef SPICA_BINDINGS_MA97_REPORT_H
#define SPICA_BINDINGS_MA97_REPORT_H

#include "ma97.h"

#include <spica/spica.h>
#include <stdbool.h>

/* Prints a printf-style error, unless control->unit_error is negative. `control` may be null. */
void report_error(const struct ma97_control *control, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Calls report_error(), and evaluates to false. */
#define REFUSE(...) (report_error(__VA_ARGS__), false)

/* Returns true for success or a warning. For an error, reports Spica's message and returns
 * false. */
bool succeeded(const struct ma97_control *control, spica_status status);

/* These set the counts in `info`, as an analysis predicts them or as a factorization found them.
 * They leave its flag alone. */
void report_analysis(const spica_analysis *analysis, struct ma97_info *info);
void report_factor(const spica_factor *factor, struct ma97_info *info);

/* Prints one line of the factor's statistics, as name=value pairs. */
void report_line(const spica_factor *factor);

#endif
