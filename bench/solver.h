/* What the harness asks of a solver. Each program links one implementation, which holds one
 * solver's state for the life of the process. A failure ends the program through give_up(). */
#ifndef SPICA_BENCH_SOLVER_H
#define SPICA_BENCH_SOLVER_H

#include "bench/problem.h"

#include <stdbool.h>

/* Puts A in the form that the solver likes best. Neither its time nor its memory is counted. */
void solver_start(const struct sparse *a);

/* Applies one NAME=VALUE of the command line. */
void solver_set(const char *name, const char *value);

void solver_analyse(void);

/* False if the solver has adjusted its settings and wants another try. Only the last is timed. */
bool solver_factor(void);

/* Solves without refinement. X holds a copy of B on entry. */
void solver_solve(const struct system *system);

/* Prints the solver's own fields, for which it may solve the system again. */
void solver_report(const struct system *system);

void solver_stop(void);

#endif
