/* The commands. Each prints its own report, and leaves a failure for its caller to print. */
#ifndef SPICA_CLI_COMMANDS_H
#define SPICA_CLI_COMMANDS_H

#include "cli/arguments.h"

enum { EXIT_DONE, EXIT_NUMERICAL, EXIT_INPUT, EXIT_RESOURCES };

spica_status run_solve(const struct arguments *arguments);
spica_status run_analyse(const struct arguments *arguments);
spica_status run_generate(const struct arguments *arguments);
spica_status run_calibrate(const struct arguments *arguments);
spica_status run_info(const struct arguments *arguments);

/* The steps that solve and analyse share. From the second on, Ctrl-C asks for a stop. */
spica_status load_matrix(const struct arguments *arguments, struct sparse *a, int *first_index);
spica_status analyse_matrix(const struct arguments *arguments, struct cluster *cluster,
                            const struct sparse *a, spica_analysis **analysis);

#endif
