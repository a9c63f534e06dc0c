/* --profile and --trace: reports of where the time of a factorization went, from its task
 * records. */
#ifndef SPICA_CLI_PROFILE_H
#define SPICA_CLI_PROFILE_H

#include "cli/arguments.h"

#include <stdio.h>

/* Analyses and factors `a` for one thread, with no devices, and gives the seconds spent in its
 * tasks. The task efficiency is this time over that in the tasks of the parallel run. */
spica_status time_serial_tasks(const struct arguments *arguments, const struct sparse *a,
                               double *seconds);

/* These report the time by task type and the efficiencies: as text, or as members of the open JSON
 * object. The factorization must have had profile=on. `serial_seconds` is from
 * time_serial_tasks(). */
void print_profile(FILE *out, const spica_factor *factor, double serial_seconds);
void json_profile(const spica_factor *factor, double serial_seconds);

/* Writes the timeline of a profiled factorization in the JSON trace event format, which Perfetto
 * opens. A failure leaves no partial file. */
spica_status save_trace(const char *path, const spica_factor *factor);

#endif
