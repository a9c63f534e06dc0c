/* The commands of the spica program. Each run_ function prints its own report. After a failure it
 * returns the status and leaves the thread's message for its caller to print. */
#ifndef SPICA_CLI_COMMANDS_H
#define SPICA_CLI_COMMANDS_H

#include "cli/arguments.h"

/* The exit statuses: success, a numerical failure, bad input or usage, and a lack of resources. */
enum { EXIT_DONE, EXIT_NUMERICAL, EXIT_INPUT, EXIT_RESOURCES };

spica_status run_solve(const struct arguments *arguments);
spica_status run_analyse(const struct arguments *arguments);
spica_status run_generate(const struct arguments *arguments);
spica_status run_calibrate(const struct arguments *arguments);
spica_status run_selftest(const struct arguments *arguments);
spica_status run_info(const struct arguments *arguments);

/* Reads the MATRIX operand into `a`, which the caller frees, and which is empty after a failure.
 * Unless it is null, `first_index` gets the number that the file gives its first row. */
spica_status load_matrix(const struct arguments *arguments, struct sparse *a, int *first_index);

/* Analyses `a` under a progress bar, for the ranks of `cluster`, which may be null; only rank 0's
 * matrix is used. From this call on, Ctrl-C asks the solver to stop. The caller frees `*analysis`
 * whatever the result. */
spica_status analyse_matrix(const struct arguments *arguments, struct cluster *cluster,
                            const struct sparse *a, spica_analysis **analysis);

#endif
