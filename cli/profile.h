/* --profile and --trace: where the time of a factorization went. */
#ifndef SPICA_CLI_PROFILE_H
#define SPICA_CLI_PROFILE_H

#include "cli/arguments.h"

#include <stdio.h>

/* The seconds in the tasks of a factorization that is planned for, and run by, one thread. */
spica_status time_serial_tasks(const struct arguments *arguments, const struct sparse *a,
                               double *seconds);

/* These take a factor that has a profile, and those seconds. */
void print_profile(FILE *out, const spica_factor *factor, double serial_seconds);
void json_profile(const spica_factor *factor, double serial_seconds);

/* Writes its timeline as trace events in JSON, which Perfetto opens. */
spica_status save_trace(const char *path, const spica_factor *factor);

#endif
