/* What the caller is told: in `info`, and on standard error, since a flag can name no cause. */
#ifndef SPICA_BINDINGS_MA97_REPORT_H
#define SPICA_BINDINGS_MA97_REPORT_H

#include "ma97.h"

#include <spica/spica.h>
#include <stdbool.h>

/* Prints an error, unless the control forbids it. */
void report_error(const struct ma97_control *control, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#define REFUSE(...) (report_error(__VA_ARGS__), false)

/* Whether `status` is no error; prints Spica's message if it is one. */
bool succeeded(const struct ma97_control *control, spica_status status);

void report_analysis(const spica_analysis *analysis, struct ma97_info *info);
void report_factor(const spica_factor *factor, struct ma97_info *info);

/* Prints a line of statistics. */
void report_line(const spica_factor *factor);

#endif
